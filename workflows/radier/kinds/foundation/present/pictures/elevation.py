"""The foundation and what stands on it, seen from the side through the ground."""

import math

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection
from matplotlib.patches import Rectangle

from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.common.layer import Layer
from radier.kinds.foundation.present.pictures.site import Site
from radier.kinds.foundation.present.pictures.surroundings import Surroundings, View
from radier.kinds.foundation.schema.excavation import under_raft
from radier.kinds.foundation.schema.soil import Soil, layer_bottoms, layers_of
from radier.kinds.foundation.schema.walls import lines_of
from radier.present.style import figures
from radier.present.style.figures import BLUE, GREY, INK, PALE
from radier.present.style.numbers import number

STRATA = ("#f3ead8", "#e6d8bb")
_TITLES = {"x": "Elevation, looking along y", "y": "Elevation, looking against x"}


def draw_elevation(axes: Axes, around: Surroundings, least_aspect: float) -> None:
    site, view = around.site, around.view
    soil, toe = under_raft(site.study), site.depths[:, 1]
    depth = max(1.2 * toe.max(initial=0.0), 0.3 * site.size, 1.25 * around.depth)
    if soil.model == "elastic":
        known = [bottom for bottom in layer_bottoms(soil) if bottom < 1.5 * depth]
        depth = max(depth, 1.15 * max(known, default=0.0))
    _draw_ground(axes, soil, depth)
    around.draw_section(axes)
    draw_piles(axes, site, view)
    base = draw_raft(axes, site, view, -site.of_piles("free_length").max(initial=0.0))
    top = min(_draw_walls(axes, site, view, base, depth / 2), _draw_frame(axes, site, view, base))
    seen = view.of(np.vstack([*site.rings, site.piles, site.toes, site.joints, around.points]))
    spare = max(
        0.1 * np.ptp(seen), 0.05 * site.size, (least_aspect * (depth - top) - np.ptp(seen)) / 2
    )
    axes.set(xlim=(seen.min() - spare, seen.max() + spare), ylim=(depth, top - 0.06 * depth))
    figures.to_scale(axes, view.name, "depth")
    figures.label(axes, title=_TITLES.get(view.name, "Elevation, looking along the tunnel"))


def draw_piles(axes: Axes, site: Site, view: View) -> None:
    shafts = []
    widths = site.of_piles("diameter")
    bases = np.fmax(site.of_piles("base_diameter"), widths)
    for head, toe, (top, bottom), width, base in zip(
        view.of(site.piles), view.of(site.toes), site.depths, widths, bases, strict=True
    ):
        levels = np.array([top, bottom - (base - width) / 2, bottom])
        middle, half = (
            np.interp(levels, [top, bottom], [head, toe]),
            np.array([width, width, base]) / 2,
        )
        left, right = (np.column_stack([middle + side * half, levels]) for side in (-1, 1))
        shafts.append(np.vstack([left, right[::-1]]))
    axes.add_collection(PolyCollection(shafts, facecolor="white", edgecolor=INK, linewidth=0.5))


def draw_raft(axes: Axes, site: Site, view: View, underside: float) -> float:
    """Draw the raft, and return the depth of its top. That is level, so zones thicken downward."""
    if not (site.study.raft and site.plan.outline):
        return underside
    thickness = Model(site.study).thickness or 0.02 * site.size
    slabs = [(np.array(zone.region), zone.thickness) for zone in site.study.raft.zones]
    for part in site.plan.outline.parts:
        slabs.append((shapely.get_coordinates(part) + site.plan.origin, thickness))
    edges, top = view.of(np.vstack(site.rings)), underside - thickness
    for corners, height in sorted(slabs, key=lambda slab: -slab[1]):
        left, right = np.sort(view.of(corners))[[0, -1]].clip(edges.min(), edges.max())
        axes.add_patch(
            Rectangle(
                (left, top + height), right - left, -height, fc=GREY, ec=INK, lw=0.6, zorder=3
            )
        )
    return top


def _draw_walls(axes: Axes, site: Site, view: View, base: float, tallest: float) -> float:
    """Draw any walls, cut off if they are very tall, and return the depth of their top."""
    top = base
    for wall, line, _ in lines_of(site.study.walls):
        seen, height = view.of(np.array(line)), min(wall.height, tallest)
        corner, width = (seen.min() - wall.thickness / 2, base), np.ptp(seen) + wall.thickness
        style = "-" if height == wall.height else "--"
        axes.add_patch(Rectangle(corner, width, -height, fc=PALE, ec=INK, lw=0.6, ls=style))
        top = min(top, base - height)
    return top


def _draw_frame(axes: Axes, site: Site, view: View, base: float) -> float:
    """Draw any frame, and return the depth of its top."""
    if not (frame := site.study.frame):
        return base
    level = base + frame.nodes[frame.supports[0].node][2]
    ends = site.members
    lines = np.stack([view.of(ends[..., :2]), level - ends[..., 2]], axis=-1)
    axes.add_collection(LineCollection(list(lines), color=BLUE, linewidth=1))
    return min(base, float(lines[..., 1].min()))


def _draw_ground(axes: Axes, soil: Soil, depth: float) -> None:
    if soil.model != "elastic":
        modulus = number(soil.modulus_factor * (soil.subgrade_modulus or 0))
        strata = [(math.inf, f"{soil.model.title()} bed\n{modulus} kN/m³")]
    else:
        texts = (_described(layer, soil.modulus_factor) for layer in layers_of(soil))
        strata = [*zip(layer_bottoms(soil), texts, strict=True), (math.inf, "rigid base")]
    top = 0.0
    for index, (bottom, text) in enumerate(strata):
        if (bottom := min(bottom, depth)) > top:
            axes.axhspan(top, bottom, color=GREY if text == "rigid base" else STRATA[index % 2])
        if bottom - top > depth / 25:
            axes.annotate(
                text if bottom - top > depth / 7 else text.replace("\n", ", "),
                (1.02, (top + bottom) / 2),
                xycoords=("axes fraction", "data"),
                va="center",
                size=figures.TEXT - 2,
                color=INK,
                parse_math=False,
            )
        top = bottom


def _described(layer: Layer, factor: float) -> str:
    rise = f" {factor * layer.modulus_gradient / 1e3:+.3g}/m" if layer.modulus_gradient else ""
    lines = [layer.name, f"E {factor * layer.modulus / 1e3:.4g}{rise} MPa", f"ν {layer.poisson:g}"]
    return "\n".join(filter(None, lines))
