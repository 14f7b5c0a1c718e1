"""What a raft's concrete is checked round: its columns and piles."""

import numpy as np
import shapely

from radier_solver.arrays import Point
from radier_solver.foundation.model import Foundation, Raft
from radier_solver.foundation.results.free_body import column_footprint
from radier_solver.structures.concrete.loaded_areas import LoadedAreas
from radier_solver.structures.concrete.slab import Slab

Columns = tuple[tuple[Point, Point | None], ...]
"""The place and the size of each column."""


def slab_of(raft: Raft) -> Slab:
    thicknesses = [*(zone.thickness for zone in raft.zones), raft.thickness or 0.0]
    return Slab(raft.outline, raft.zoning, np.array(thicknesses))


def supports_of(foundation: Foundation, columns: Columns) -> LoadedAreas:
    """The footprints of the columns, then of the piles, and then of the springs."""
    raft = foundation.raft
    assert raft
    areas = [column_footprint(*column, raft.outline) for column in columns]
    heads = foundation.piles + foundation.springs
    areas += [(shapely.Point(head.x, head.y), head.diameter / 2) for head in heads]
    cores, radii = np.array([core for core, _ in areas]), np.array([radius for _, radius in areas])
    return LoadedAreas(slab_of(raft), cores.astype(object), radii)


def geometry_key(foundation: Foundation, columns: Columns) -> tuple[object, ...]:
    """All that `supports_of` depends on."""
    raft, heads = foundation.raft, foundation.piles + foundation.springs
    assert raft
    places = tuple((head.x, head.y, head.diameter) for head in heads)
    return (
        raft.outline,
        raft.thickness,
        raft.zones,
        raft.walls,
        columns,
        places,
        len(foundation.piles),
    )
