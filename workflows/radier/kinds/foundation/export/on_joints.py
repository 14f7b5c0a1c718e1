"""Moving the supports from Radier's mesh to the joints of the structural engineer's own model."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
import shapely
import xarray as xr
from scipy.spatial import Delaunay, KDTree

from radier.errors import InputError, warn
from radier.io.tables.body import some
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.export.springs import UP, Supports, on_base
from radier.kinds.foundation.inputs.loads.model_joints import read_joints
from radier_solver.arrays import Floats, Ints, Sparse, sparse
from radier_solver.mesh.mesh import Mesh
from radier_solver.structures.plate.shapes import nodal_values_at

ON_THE_EDGE = 0.05  # m; a joint this little off the raft is on it
ON_THE_AXIS = 0.05  # m; a pile this near to a joint stands on it
LEAST_SHARE = 1e-3  # of a pile; a corner that would take less takes none
_PLACING = "check their unit, and give any origin, rotation or up = y with --joints-option"


@dataclass(frozen=True, eq=False)
class JointLayout:
    """The joints that are on the raft, about the plan's origin. Without a raft there is no mesh."""

    model: Model
    mesh: Mesh | None
    labels: list[str]
    points: Floats

    @classmethod
    def read(cls, given: Any, model: Model, mesh: Mesh | None) -> "JointLayout":
        raft = model.raft
        depths = [raft.thickness or 0.0, *(zone.thickness for zone in raft.zones)] if raft else []
        file, labels, places, notes = read_joints(given, max(depths, default=0.0))
        points = places - model.plan.origin
        if raft:
            on_raft = raft.outline.depth(points) >= -max(ON_THE_EDGE, raft.outline.slack)
            off = [label for label, on in zip(labels, on_raft, strict=True) if not on]
            labels = [label for label, on in zip(labels, on_raft, strict=True) if on]
            points = points[on_raft]
            _check_spread(points, model, file)
            notes += [f"left out the joints that are off the raft: {some(off)}"] * bool(off)
        layout = cls(model, mesh, labels, points)
        warn(f"{file}: {note}" for note in [*notes, *layout._unsupported(file)])
        return layout

    def moved(self, supports: Supports, result: xr.Dataset) -> Supports:
        """The same forces on the joints, with the settlement that the raft has there."""
        if supports.kind == "ground":
            return self._ground(result)
        points = supports.places - self.model.plan.origin
        own, joints, shares = self._shares(points)
        movements = supports.movements[own]
        if self.mesh:
            ends = (
                self._at(at, result.settlement.to_numpy())
                for at in (self.points[joints], points[own])
            )
            movements[:, UP] -= np.subtract(*ends)
        return replace(
            supports,
            names=supports.names[own],
            places=self.points[joints] + self.model.plan.origin,
            forces=shares[:, None] * supports.forces[own],
            movements=movements,
            sizes=shares,
            radii=supports.radii[own],
            typical=None if supports.typical is None else shares * supports.typical[own],
            joints=joints,
        )

    def _ground(self, result: xr.Dataset) -> Supports:
        """Each joint takes the pressure on the part of the raft that is nearer to it than to any
        other."""
        (tractions, movements), areas = on_base(result), self._overlaps.sum(axis=1)
        return Supports(
            "ground",
            np.array(self.labels),
            self.points + self.model.plan.origin,
            self._overlaps @ tractions,
            self._at(self.points, movements),
            areas,
            np.sqrt(areas / np.pi),
            joints=np.arange(len(areas)),
        )

    def _at(self, points: Floats, by_node: Floats) -> Floats:
        assert self.mesh
        rows = nodal_values_at(self.mesh, self.mesh.outline.nearest(points))
        return np.asarray(rows @ by_node)

    @cached_property
    def _overlaps(self) -> Sparse:
        """(joint, node): the area that a joint's cell shares with a node's contact patch."""
        mesh = self.mesh
        assert mesh
        middles = mesh.corners + mesh.sides / 2
        centres = np.broadcast_to(mesh.corners.mean(axis=1, keepdims=True), middles.shape)
        corners = np.stack([mesh.corners, middles, centres, np.roll(middles, 1, 1)], 2)
        pieces, nodes = np.asarray(shapely.polygons(corners)).ravel(), mesh.triangles.ravel()
        cells = np.empty(len(self.points), dtype=object)
        part = mesh.outline.part_of(self.points)
        for index, polygon in enumerate(mesh.outline.parts):
            sites = shapely.multipoints(self.points[part == index])
            diagram = shapely.voronoi_polygons(sites, extend_to=polygon, ordered=True)
            cells[part == index] = shapely.get_parts(diagram)
        joint, piece = shapely.STRtree(pieces).query(cells, "intersects")
        alike = part[joint] == mesh.outline.part_of(mesh.nodes)[nodes[piece]]
        joint, piece = joint[alike], piece[alike]
        areas, cut = shapely.area(pieces[piece]), np.bincount(piece)[piece] > 1
        areas[cut] = shapely.area(shapely.intersection(cells[joint[cut]], pieces[piece[cut]]))
        return sparse(areas, joint, nodes[piece], (len(cells), len(mesh.nodes)))

    def _shares(self, points: Floats) -> tuple[Ints, Ints, Floats]:
        """Supports, the joints that carry them, and the share of each.

        One between joints is shared among three, which keeps its force and its moments.
        """
        gaps, nearest = KDTree(self.points).query(points)
        joints = np.repeat(np.reshape(nearest, (-1, 1)), 3, axis=1)
        shares = np.tile([1.0, 0.0, 0.0], (len(points), 1))
        for part in range(len(self.mesh.outline.parts)) if self.mesh else ():
            assert self.mesh
            own = np.flatnonzero(self.mesh.outline.part_of(self.points) == part)
            here = np.flatnonzero(
                (self.mesh.outline.part_of(points) == part) & (gaps > ON_THE_AXIS)
            )
            joints[here] = own[KDTree(self.points[own]).query(points[here])[1]][:, None]
            net = Delaunay(self.points[own])
            found = net.find_simplex(points[here])
            here, maps = here[found >= 0], net.transform[found[found >= 0]]
            two = np.einsum("pij,pj->pi", maps[:, :2], points[here] - maps[:, 2])
            shares[here] = np.column_stack([two, 1 - two.sum(axis=1)])
            joints[here] = own[net.simplices[found[found >= 0]]]
        shares[shares < LEAST_SHARE] = 0.0
        support, corner = np.nonzero(shares)
        return support, joints[support, corner], (shares / shares.sum(1)[:, None])[support, corner]

    def _unsupported(self, file: str) -> Iterator[str]:
        """A note on the piles that have no joint. With no raft to share them, that is an error."""
        if not (piles := self.model.study.piles):
            return
        gaps = KDTree(self.points).query(np.array(self.model.plan.pile_positions))[0]
        names = [
            str(piles.names[i] if piles.names else i) for i in np.flatnonzero(gaps > ON_THE_AXIS)
        ]
        if names and not self.mesh:
            raise InputError(f"has no joint on the piles {some(names)}; {_PLACING}", file)
        if names:
            yield f"has no joint on the piles {some(names)}, so nearby joints share their springs"


def _check_spread(points: Floats, model: Model, file: str) -> None:
    outline = model.plan.outline
    assert outline
    part = outline.part_of(points)
    for index in range(len(outline.parts)):
        own = points[part == index]
        if len(own) < 3 or np.linalg.matrix_rank(own - own[0], ON_THE_AXIS) < 2:
            where = f"part {index} of the raft" if outline.others else "the raft"
            problem = f"has {len(own)} joints on {where}, and it needs three that are not in line"
            raise InputError(f"{problem}; {_PLACING}", file)
