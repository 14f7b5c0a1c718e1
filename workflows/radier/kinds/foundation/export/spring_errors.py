"""How far a raft on its exported springs is from the coupled answer."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import xarray as xr

from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.analysis.solution import assembled, translated_errors
from radier.kinds.foundation.export.springs import UP, Springs, Supports
from radier_solver.arrays import Floats, Sparse
from radier_solver.foundation.analysis import on_springs
from radier_solver.foundation.assembly.footprints import discs
from radier_solver.foundation.assembly.raft import RaftModel
from radier_solver.mesh.mesh import Mesh
from radier_solver.structures.plate.shapes import deflection_at
from radier_solver.workspace import Workspace


class Difference(NamedTuple):
    """One result at its `places`, in the coupled model and on the springs."""

    name: str
    unit: str
    places: Floats
    coupled: Floats
    sprung: Floats

    @property
    def errors(self) -> Floats:
        return self.sprung - self.coupled

    @property
    def worst(self) -> int:
        return int(np.abs(self.errors).argmax())

    @property
    def share(self) -> float:
        """The greatest error, over the greatest coupled value."""
        return float(abs(self.errors[self.worst]) / (np.abs(self.coupled).max() or np.inf))


class SprungRaft:
    """The study's raft, with its walls and any frame, on the mesh that a result holds.

    Only the vertical springs are tried: the piles' other forces stay as they were.
    """

    def __init__(self, model: Model, mesh: Mesh | None) -> None:
        self.model, self.mesh = model, mesh

    def differences(
        self, result: xr.Dataset, coupled: Sequence[Supports], springs: Sequence[Springs]
    ) -> Iterator[Difference]:
        if not self.mesh:
            yield from _of_bare_piles(springs[0])
            return
        rows = [self._springs(each) for each in springs]
        reactions = sum(self._reactions(each, result) for each in coupled)
        with translated_errors():
            added, moments = on_springs.change_on_springs(
                self._raft, self.model.building, np.asarray(reactions), rows
            )
        nodes, settled = np.column_stack([result.node_x, result.node_y]), result.settlement.values
        more = deflection_at(self.mesh, self.mesh.nodes) @ added
        yield Difference("settlement", "mm", nodes, 1000 * settled, 1000 * (settled + more))
        if (piles := coupled[0]).kind == "pile":
            number = {name: index for index, name in enumerate(piles.names)}
            parts = rows[0].forces + rows[0].stiffnesses * (rows[0].reading @ added)
            owners = [number[name] for name in springs[0].supports.names]
            loads = np.bincount(owners, parts).astype(float)
            yield Difference("pile load", "kN", piles.places, -piles.forces[:, UP], loads)
        for axis, change in zip("xy", moments.T, strict=False):
            moment = result[f"moment_{axis}"].to_numpy()
            yield Difference(f"moment {axis}", "kNm/m", nodes, moment, moment + change)

    @cached_property
    def _raft(self) -> RaftModel:
        raft, mesh = assembled(self.model, Workspace()).raft, self.mesh
        assert raft
        assert mesh
        return replace(raft, make_mesh=lambda plan: (replace(mesh, size=plan.size), 1.0))

    def _reactions(self, supports: Supports, result: xr.Dataset) -> Floats:
        if supports.kind == "ground":
            forces = result.contact_pressure.to_numpy() * supports.sizes
            return np.asarray(forces @ self._raft.meshed.patch_means)
        return np.asarray(-supports.forces[:, UP] @ self._rows(supports, supports.radii))

    def _springs(self, springs: Springs) -> on_springs.Springs:
        """A force is spread over its support, since one at a point has no finite moment."""
        supports, stiffnesses = springs.supports, springs.stiffnesses[:, UP]
        spreading = reading = self._rows(supports, supports.radii)
        if supports.kind == "ground":
            reading = self._rows(supports, 0 * supports.radii)
        forces = springs.extra_loads[:, UP] - stiffnesses * supports.movements[:, UP]
        return on_springs.Springs(reading, spreading, stiffnesses, forces)

    def _rows(self, supports: Supports, radii: Floats) -> Sparse:
        mesh = self._raft.meshed.mesh
        points = mesh.outline.nearest(supports.places - self.model.plan.origin)
        if not radii.any():
            return deflection_at(mesh, points)
        return discs(mesh.outline, points, radii).rows(mesh, [0])


def _of_bare_piles(springs: Springs) -> Iterator[Difference]:
    """With no cap each pile keeps its load."""
    piles = springs.supports
    moved = (piles.forces + springs.extra_loads)[:, UP] / springs.stiffnesses[:, UP]
    yield Difference(
        "settlement", "mm", piles.places, -1000 * piles.movements[:, UP], -1000 * moved
    )
