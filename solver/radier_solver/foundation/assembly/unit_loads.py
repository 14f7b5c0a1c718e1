"""Unit loads as the plate and the contact patches receive them."""

import math
from dataclasses import dataclass

import numpy as np
import shapely

from radier_solver.arrays import Bools, Floats, Point, Sparse, composite_gauss, stacked, steps_in
from radier_solver.foundation.assembly import footprints
from radier_solver.foundation.model import COMPONENTS, AreaLoad, ColumnLoad, LineLoad, Load
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.outline import Outline
from radier_solver.mesh.patches import Patches, areas_within


@dataclass(frozen=True, eq=False)
class UnitLoads:
    """Pressures go on the patches, as (load, patch), where the soil can meet them directly however
    soft the raft. The rest does work on the plate, as (deflection shape, load)."""

    on_patches: Floats
    on_plate: Sparse

    @classmethod
    def of(cls, loads: tuple[Load, ...], mesh: Mesh, patches: Patches) -> "UnitLoads":
        on_patches = np.zeros((len(loads), len(mesh.nodes)))
        rows, columns = [Sparse((0, 9 * len(mesh.triangles)))], _columns(loads, mesh)
        for index, load in enumerate(loads):
            if isinstance(load, AreaLoad):
                on_patches[index] = _on_patches(load, mesh, patches)
                rows.append(Sparse((1, 9 * len(mesh.triangles))))
            elif isinstance(load, LineLoad):
                rows.append(_line(load, mesh))
            else:
                rows.append(columns[load])
        return cls(on_patches, Sparse(stacked(rows).T))


def resultant(load: Load, outline: Outline | None) -> Floats:
    """The downward force and its first moments in x and y."""
    if isinstance(load, ColumnLoad):
        by_component = {"vertical": (1, *load.at), "mx": (0, 0, -1), "my": (0, 1, 0)}
        return np.array(by_component.get(load.component, (0, 0, 0)), dtype=float)
    assert outline is not None
    return np.asarray(part_resultants(load, outline).sum(axis=0))


def part_resultants(load: AreaLoad | LineLoad, outline: Outline) -> Floats:
    """(part of the outline, 3): the downward force on each, and its first moments in x and y."""
    totals = np.zeros((len(outline.parts), 3))
    if isinstance(load, LineLoad):
        middle = np.mean([load.start, load.end], axis=0)
        totals[outline.part_of(middle[None])] = [1, *middle]
        return totals
    for total, part in zip(totals, outline.parts, strict=True):
        loaded = part.intersection(shapely.Polygon(load.region)) if load.region else part
        if loaded.area:
            total[:] = np.multiply(loaded.area, [1, loaded.centroid.x, loaded.centroid.y])
    return totals


def _on_patches(load: AreaLoad, mesh: Mesh, patches: Patches) -> Floats:
    if load.region is None:
        return patches.areas
    forces = areas_within(mesh, shapely.Polygon(load.region))
    parts = mesh.outline.part_of(mesh.nodes)
    for part, total in enumerate(part_resultants(load, mesh.outline)):
        if total[0]:
            own = parts == part
            forces[own] = _recentred(forces[own], patches, own, total, mesh.size)
    return forces


def _recentred(forces: Floats, patches: Patches, own: Bools, total: Floats, size: float) -> Floats:
    # A cut patch moves its share to its own centroid. Tilt the load a little to undo that, using
    # the patches round the region too if it lies within too few of them.
    middle = total[1:] / total[0]
    arms = np.column_stack([np.ones(len(forces)), (patches.centroids[own] - middle) / size])
    nearby = patches.areas[own] * np.exp(-2 * (arms[:, 1:] ** 2).sum(axis=1))
    weights = forces + 1e-3 * total[0] * nearby / (nearby.sum() + 1e-300)
    missing = [total[0], 0, 0] - forces @ arms
    plane = np.linalg.solve((arms.T * weights) @ arms, missing)
    return np.asarray(forces + weights * (arms @ plane))


def _line(load: LineLoad, mesh: Mesh) -> Sparse:
    step = min(mesh.size / 8, footprints.least_side(mesh, np.linspace(load.start, load.end, 3)))
    pieces = steps_in(math.dist(load.start, load.end) / step)
    along, weights = composite_gauss(min(pieces, footprints.MOST_ALONG))
    points = load.start + along[:, None] * np.subtract(load.end, load.start)
    return footprints.weighted_deflection(mesh, points[None], weights[None])


def _columns(loads: tuple[Load, ...], mesh: Mesh) -> dict[ColumnLoad, Sparse]:
    """A column's components share its footprint. A force in plan bends nothing here: it acts
    through a port."""
    by_place: dict[tuple[Point, Point | None], list[ColumnLoad]] = {}
    for load in loads:
        if isinstance(load, ColumnLoad):
            by_place.setdefault((load.at, load.size), []).append(load)
    found: dict[ColumnLoad, Sparse] = {}
    for place, own in by_place.items():
        components = [COMPONENTS.index(load.component) for load in own]
        rows = footprints.column(mesh, *place).rows(mesh, components)
        found |= {load: rows[index : index + 1] for index, load in enumerate(own)}
    return found
