"""Pictures of the mesh, of sections, and of a tunnel's wall and the surface above it."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from mpl_toolkits.mplot3d.art3d import Poly3DCollection  # type: ignore[import-untyped]
from scipy.spatial import Delaunay

from radier.kinds.cavity.geometry import Geometry, geometry_of, heading_of, tunnel_of
from radier.kinds.cavity.ground import Ground, footprint
from radier.kinds.cavity.present.cuts import UP, Cut, Slice
from radier.kinds.cavity.results import near_edges, principal
from radier.kinds.cavity.schema import CavityStudy
from radier.kinds.cavity.shapes import Tunnel, extent_of
from radier.present.style import figures
from radier_solver.arrays import Floats

_ROUND = [0, 4, 1, 5, 2, 6, 3, 7]
_VIEWS = (
    ("xy", "plan", UP),
    ("xz", "looking along y", [0, -1, 0]),
    ("yz", "looking against x", [1, 0, 0]),
)
_MESH_LINES: dict[str, Any] = {"edgecolors": figures.INK, "linewidths": 0.2}
SURFACE_GRID = 25


def draw_mesh(study: CavityStudy) -> Figure:
    """Three views, coloured by part. A body is drawn in outline, so that its opening shows."""
    geometry = geometry_of(study)
    probes = np.reshape(study.output.probes, (-1, 3))
    picture, panels = figures.new_figure(1, 3, height=3.2)
    for axes, (names, title, towards) in zip(panels, _VIEWS, strict=True):
        shown = ["xyz".index(name) for name in names]
        _draw_view(axes, geometry, shown, np.array(towards))
        if len(probes):
            axes.plot(*probes[:, shown].T, "+", color=figures.INK, label="probes")
        if geometry.domain == "half-space" and "z" in names:
            axes.axhline(0, color=figures.INK, linewidth=1, label="ground surface")
        figures.to_scale(axes, *names)
        axes.set_adjustable("datalim")
        axes.set_box_aspect(1)
        figures.label(axes, title=title)
    for index, name in enumerate(geometry.parts):
        panels[-1].fill([], [], color=_colour(index), label=name.replace(".", " ", 1))
    figures.legend(picture, panels[-1])
    return picture


def _colour(part: int) -> Floats:
    """The colour of a part, which is paler each time that the palette runs out."""
    turn, place = divmod(part, len(figures.PALETTE))
    return np.asarray(1 - (1 - np.array(to_rgb(figures.PALETTE[place]))) * 0.7 * 0.5**turn)


def _draw_view(axes: Axes, geometry: Geometry, shown: list[int], towards: Floats) -> None:
    """Draw the elements, the farthest first, so that the nearest cover them."""
    surface = geometry.surface
    order = np.argsort(surface.coordinates.mean(axis=1) @ towards)
    polygons = (surface.coordinates[order][:, _ROUND] + geometry.origin)[:, :, shown]
    colours = np.array([[*_colour(part), 1.0] for part in range(len(geometry.parts))])
    if geometry.opening and geometry.domain == "finite":
        colours[geometry.parts_named("body"), 3] = 0.15
    axes.add_collection(
        PolyCollection(list(polygons), facecolors=colours[surface.parts[order]], **_MESH_LINES)
    )


def draw_wall(study: CavityStudy, displacements: Floats) -> Figure:
    """The opening's mesh, or else the body's, in perspective. Of a tunnel, the face's end."""
    geometry = geometry_of(study)
    surface = geometry.opening or geometry.surface
    polygons = surface.coordinates[:, _ROUND] + geometry.origin
    sizes = np.linalg.norm(displacements, axis=1)[surface.elements].mean(axis=1)
    azimuth = -55.0
    if tunnel := tunnel_of(study):
        along = polygons @ heading_of(tunnel)
        shown = along.min(axis=1) > along.max() - 3 * extent_of(tunnel)[0]
        polygons, sizes, azimuth = polygons[shown], sizes[shown], tunnel.direction - 50
    sizes = figures.in_display_unit("displacement", "m", sizes)
    bands = figures.bands(np.append(sizes, 0))
    picture = Figure(figsize=(figures.WIDTH, 4.8), dpi=150, layout="constrained")
    axes: Any = picture.add_subplot(projection="3d", elev=22, azim=azimuth)
    lines = {"edgecolors": figures.GREY, "linewidths": 0.4}  # which show on dark and on pale
    mesh = Poly3DCollection(polygons, cmap=bands["cmap"], norm=bands["norm"], **lines)
    mesh.set_array(sizes)
    axes.add_collection3d(mesh)
    for name, own in zip("xyz", polygons.T, strict=True):
        axes.set(**{f"{name}lim": (own.min(), own.max())})
        getattr(axes, f"set_{name}label")(f"{name} (m)", size=figures.TEXT)
    axes.set_box_aspect(np.ptp(polygons, axis=(0, 1)), zoom=0.85)
    axes.tick_params(labelsize=figures.TEXT - 1)
    axes.locator_params(nbins=4)
    figures.colour_bar(axes, mesh, figures.axis_label("displacement", "m"))
    return picture


def draw_movements(cut: Cut, cutting: Slice) -> Figure:
    picture, (axes,) = figures.new_figure(height=figures.height_for(*cutting.places.T))
    sizes = np.linalg.norm(cutting.displacements, axis=1)
    figures.fill_field(axes, cutting.places, cutting.triangles, sizes, "displacement", "m")
    cell = np.ptp(cutting.places, axis=0).max() / 12
    solid = np.flatnonzero(sizes > 0)
    cells, first = np.unique(np.round(cutting.places[solid] / cell), axis=0, return_index=True)
    if len(cells):
        arrows = cutting.displacements[solid[first]] @ np.array([cut.heading, UP]).T
        style: dict[str, Any] = {"angles": "xy", "scale_units": "xy", "width": 0.004}
        style |= {"color": "white", "edgecolor": figures.INK, "linewidth": 0.4, "pivot": "tip"}
        axes.quiver(
            *cutting.places[solid[first]].T, *arrows.T, scale=sizes[solid].max() / cell, **style
        )
    _frame(axes, cut, cutting)
    return picture


def draw_stresses(ground: Ground, cut: Cut, cutting: Slice) -> Figure:
    """Draw the stresses on a cut.

    Colours stop at the extremes away from sharp edges, which would otherwise drown the rest.
    """
    stresses = principal(cutting.stresses)
    stresses[np.abs(stresses) < 1e-4 * np.nanmax(np.abs(stresses), initial=0)] = 0
    height = figures.height_for(*cutting.places.T)
    wide = np.ptp(cutting.places[:, 0]) > 1.8 * np.ptp(cutting.places[:, 1])
    picture, panels = figures.new_figure(*((2, 1, 2 * height) if wide else (1, 2, 0.55 * height)))
    bounded = stresses[~near_edges(ground.geometry.opening, cutting.points)]
    for axes, column, name in zip(panels, (0, 2), ("major", "minor"), strict=True):
        values = stresses[:, column]
        if np.isfinite(bounded).any():
            values = values.clip(np.nanmin(bounded[:, column]), np.nanmax(bounded[:, column]))
        text = f"{name} principal stress"
        figures.fill_field(
            axes, cutting.places, cutting.triangles, values, "stress", "kPa", text=text
        )
        _frame(axes, cut, cutting)
    return picture


def _frame(axes: Axes, cut: Cut, cutting: Slice) -> None:
    outline = LineCollection(list(cutting.outline), colors=figures.INK, linewidths=1)
    axes.add_collection(outline, autolim=False)
    figures.to_scale(axes, cut.axis, "z")


def draw_convergence(ground: Ground, tunnel: Tunnel) -> Figure:
    """Draw the inward movement of the crown and the invert, and of the two sides, on into the
    ground ahead of the face."""
    assert ground.geometry.opening
    ahead, (diameter, length) = heading_of(tunnel), extent_of(tunnel)
    face = ground.geometry.opening.nodes.mean(axis=0) + ground.geometry.origin + length / 2 * ahead
    steps = np.linspace(0, 1, 25) ** 3
    along = np.concatenate([-min(length / 2, 4 * diameter) * steps[:0:-1], 2 * diameter * steps])
    picture, (axes,) = figures.new_figure(height=3.4)
    side = np.cross(ahead, UP)
    for name, ways in (("crown", [UP]), ("sides", [side, -side]), ("invert", [-UP])):
        lines = (face + along[:, None] * ahead + diameter / 2 * way for way in ways)
        inward = [-ground.displacements(line) @ way for line, way in zip(lines, ways, strict=True)]
        shown = figures.in_display_unit("displacement", "m", np.mean(inward, axis=0))
        axes.plot(along, shown, {"crown": "-", "sides": "--", "invert": ":"}[name], label=name)
    axes.axvline(0, color=figures.GREY, linewidth=0.8)
    figures.label(axes, "distance ahead of the face (m)", "inward movement (mm)")
    figures.legend(picture, axes)
    return picture


def draw_surface(ground: Ground) -> Figure:
    nodes = ground.geometry.surface.nodes + ground.geometry.origin
    margin = -1.5 * nodes[:, 2].mean()
    low, high = nodes[:, :2].min(axis=0) - margin, nodes[:, :2].max(axis=0) + margin
    counts = (SURFACE_GRID * np.sqrt((high - low) / (high - low).min())).astype(int) | 1
    places = np.stack(np.meshgrid(*map(np.linspace, low, high, counts)), axis=-1).reshape(-1, 2)
    settlements = -ground.displacements(np.column_stack([places, np.zeros(len(places))]))[:, 2]
    picture, (axes,) = figures.new_figure(height=figures.height_for(*places.T))
    figures.fill_field(axes, places, Delaunay(places).simplices, settlements, "settlement", "m")
    for part in shapely.get_parts(footprint(ground.study)):
        axes.plot(*part.exterior.xy, "--", color="white", linewidth=0.9)
    return picture
