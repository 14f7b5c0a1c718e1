"""The law of ground that is stiffer in reloading, as a movement that it adds to that of H.

H has the ground's flexibility F in first loading, and F′ is that in reloading. Both are exact, and
the cells only say how the ground is divided between them. With σ = S q, the share φ of first
loading in each cell, and θ the mean of φ weighted by σ D σ, the ground moves by

    F′ q + θ (F − F′) q + Sᵀ (φ − θ) D σ.

Cells that resolved every stress would have Sᵀ D S = F − F′, and θ would drop out. It stands for φ
in what they miss, at a pile's wall and a raft's edge, and makes both extremes exact.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.assembly.free_field import FreeField
from radier_solver.foundation.assembly.terms.cells import Cells, slice_properties
from radier_solver.foundation.assembly.terms.ground import GroundTerm
from radier_solver.foundation.model import Foundation
from radier_solver.ground.cells import spreading
from radier_solver.ground.cells.first_loading import Compliance, FirstLoading, inner, size_of
from radier_solver.ground.cells.grid import Grid
from radier_solver.linalg.operator import Deformed, Owners


class Memory(NamedTuple):
    """What earlier loading has left: each cell's `reach`, and a permanent `movement` at each
    unknown. That is the reading of `displacements` on the grid, plus F − F′ times `forces` and
    times this share of the `neighbours`' loads."""

    reach: Floats
    movement: Floats
    displacements: Floats
    forces: Floats
    neighbours: float


@dataclass(frozen=True, eq=False)
class ReloadingLaw:
    """`first` and `again` are the ground's terms for F and F′."""

    first: GroundTerm
    again: GroundTerm
    grid: Grid

    @property
    def foundation(self) -> Foundation:
        return self.first.supports.foundation

    @cached_property
    def cells(self) -> Cells:
        """Their stresses are those of ground that is midway between the two."""
        (first, poisson), (again, _), term = *self._slices, self.first
        moduli = np.sqrt(first * again)
        return Cells(self.grid, moduli, poisson, term.supports, term.contact, term.workspace)

    @cached_property
    def compliance(self) -> Compliance:
        """D."""
        (first, poisson), (again, _) = self._slices
        softer = (1 / first - 1 / again)[:, None, None]
        return Compliance(softer * self.grid.volumes, poisson[:, None, None])

    @cached_property
    def reach(self) -> Floats:
        """How far each cell can be reloaded: by what digging took off it, and by what it had
        carried before that beyond its own weight."""
        pit, reloading = self.foundation.pit, self.foundation.reloading
        assert reloading
        reach = np.zeros(self.grid.shape) + reloading.margin(self.grid.middles[0])[:, None, None]
        if pit:
            dug = self.cells.on_grid((region, pit.relief) for region in pit.regions)
            reach += size_of(self.cells.stresses(dug))
        return reach

    @cached_property
    def neighbours(self) -> tuple[Floats, Floats]:
        """Their forces on the grid, and how much more they move each unknown in first loading."""
        term, named = self.first, zip(self._neighbours_fields, ("first", "again"), strict=True)
        first, again = (
            field.at_unknowns(term.supports, term.contact, term.workspace, f"neighbours {name}")
            for field, name in named
        )
        return self.cells.on_grid(self.foundation.neighbours), first - again

    def softer(self, forces: Floats) -> Floats:
        """(F − F′) times these."""
        return self.first.apply(forces) - self.again.apply(forces)

    def softer_at(self, points: Floats, forces: Floats, neighbours: float) -> Floats:
        """The same at points of the surface, with a share of the neighbours' loads."""
        first, again = (field.on_surface(points) for field in self._neighbours_fields)
        more = neighbours * (first - again)
        if forces.any():
            more += (self.first.at_points(points) - self.again.at_points(points)) @ forces
        return more

    @cached_property
    def _slices(self) -> list[tuple[Floats, Floats]]:
        return [slice_properties(self.grid, term.ground) for term in (self.first, self.again)]

    @property
    def _neighbours_fields(self) -> list[FreeField]:
        grounds = self.first.ground, self.again.ground
        return [FreeField(replace(self.foundation, ground=each, movements=())) for each in grounds]


@dataclass(frozen=True, eq=False)
class Strained:
    """The ground under some forces and a share of the `neighbours`' loads, after any earlier
    loading. `unloaded` is as in `FirstLoading`."""

    law: ReloadingLaw
    forces: Floats
    neighbours: float = 0.0
    unloaded: bool = False
    earlier: Memory | None = None

    @cached_property
    def softer(self) -> Floats:
        """How much more the ground would move in first loading than in reloading."""
        more = self.law.softer(self.forces)
        return more + self.neighbours * self.law.neighbours[1] if self.neighbours else more

    @property
    def first_share(self) -> float:
        """θ."""
        return self._mean[0]

    @property
    def movement(self) -> Floats:
        """What is to be added to the movement of first loading, at each unknown."""
        return self._permanent - self.softer

    @property
    def memory(self) -> Memory:
        """What these forces leave behind them."""
        share, then = self.first_share, self.earlier
        return Memory(
            self._cells.next_reach,
            self._permanent,
            self._displacements + (then.displacements if then else 0.0),
            share * self.forces + (then.forces if then else 0.0),
            share * self.neighbours + (then.neighbours if then else 0.0),
        )

    def on_surface(self, points: Floats) -> Floats:
        """`movement` at these points of the surface."""
        _, _, displacements, forces, neighbours = self.memory
        more = self.law.softer_at(points, forces - self.forces, neighbours - self.neighbours)
        return np.asarray(spreading.of_points(self.law.grid, points) @ displacements + more)

    def slopes(self, weights: Floats) -> tuple[Floats, Floats]:
        """Of this weighted sum of `movement` by each force, and of the same sum of `softer`."""
        softer = self.law.softer(weights)
        by_cells = self.law.cells.spreading @ self._pulled(weights)
        return by_cells + (self.first_share - 1) * softer, softer

    def variation(self, varied: ReloadingLaw, weights: Floats, owners: Owners) -> Floats:
        """(pile and then the rest, column): how each column's weighted sum of `movement` changes
        with the law, to first order, as in `Term.variation`."""
        law, mine, theirs = self.law, self.law.foundation, varied.foundation
        if any(
            getattr(mine, key) != getattr(theirs, key) for key in ("ground", "reloading", "pit")
        ):
            change = replace(self, law=varied).movement - self.movement
            return owners.total(owners.unknowns, weights * change[:, None])
        right = Deformed(np.repeat(self.forces[:, None], weights.shape[1], axis=1), {})
        shares = np.zeros((owners.piles + 1, weights.shape[1]))
        if law.first.key == varied.first.key:
            return shares
        for sign, term, other in ((1, law.first, varied.first), (-1, law.again, varied.again)):
            change = term.variation(other, Deformed(weights, {}), right, owners)
            shares += sign * (self.first_share - 1) * change
        moved = varied.cells.spreading - law.cells.spreading
        rows = np.column_stack([moved @ self._pulled(each) for each in weights.T]) * right.forces
        rows += weights * (moved @ self._displacements)[:, None]
        return shares + owners.total(owners.unknowns, rows)

    @cached_property
    def _cells(self) -> FirstLoading:
        law, on_grid = self.law, self.forces @ self.law.cells.spreading
        if self.neighbours:
            on_grid += self.neighbours * law.neighbours[0]
        reach = self.earlier.reach if self.earlier else law.reach
        return FirstLoading(law.cells.stresses(on_grid), reach, self.unloaded)

    @cached_property
    def _strains(self) -> Floats:
        """D σ."""
        return self.law.compliance.strains(self._cells.stresses)

    @cached_property
    def _mean(self) -> tuple[float, Floats]:
        """θ, and each cell's σ D σ."""
        energies = inner(self._strains, self._cells.stresses)
        total = energies.sum()
        return float(np.vdot(self._cells.shares, energies) / total) if total else 0.0, energies

    @cached_property
    def _displacements(self) -> Floats:
        return self.law.cells.displacements((self._cells.shares - self.first_share) * self._strains)

    @cached_property
    def _permanent(self) -> Floats:
        """All that the ground has moved beyond what reloading would give."""
        moved = self.law.cells.spreading @ self._displacements + self.first_share * self.softer
        return np.asarray(moved + self.earlier.movement if self.earlier else moved)

    def _pulled(self, weights: Floats) -> Floats:
        """The slopes of the weighted sum of `movement` by the forces on the grid."""
        law, cells, (mean, energies) = self.law, self._cells, self._mean
        virtual = law.cells.stresses(weights @ law.cells.spreading)
        works, total = inner(virtual, self._strains), energies.sum()
        by_mean = (weights @ self.softer - works.sum()) / total if total else 0.0
        strains = law.compliance.strains(virtual) + 2 * by_mean * self._strains
        by_shares = (works + by_mean * energies) * cells.slopes
        return law.cells.displacements((cells.shares - mean) * strains + by_shares)
