"""The equations of a beam and its contacts.

With s the internal forces and reactions, u the beam's unknowns and v the settlements of the ground,

    D u − C s = imposed movements,        Dᵀ s + Bᵀ S v = loads.

The contact forces are S v and the gaps v − B u. One more equation at each contact says how the two
are related there. On a bed the matrix is banded, so the work grows only as the number of elements.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import scipy.sparse
from scipy.sparse.linalg import splu

from radier_solver.arrays import Bools, Floats, Ints, Sparse
from radier_solver.beam.contacts import Contacts
from radier_solver.beam.elements import Basis
from radier_solver.beam.loading import Loading
from radier_solver.beam.model import Beam
from radier_solver.errors import SelfCheckError

REFINEMENTS = 2


class State(NamedTuple):
    """A solution of the beam's equations.

    `reactions` are those of the restraints. `forces` and `gaps` are those of the contacts.
    """

    unknowns: Floats
    reactions: Floats
    forces: Floats
    gaps: Floats


@dataclass(frozen=True, eq=False)
class Equations:
    beam: Beam
    basis: Basis
    loading: Loading
    contacts: Contacts

    @cached_property
    def at_points(self) -> Sparse:
        return self.basis.shapes(self.loading.cells.points)

    @cached_property
    def rotations(self) -> Sparse:
        """The matrix from the unknowns to the rotations at the edges of the cells."""
        return self.basis.shapes(self.loading.cells.edges, turns=True)

    @cached_property
    def coupling(self) -> Sparse:
        """The matrix B, from the unknowns to the beam's settlement at each contact."""
        return Sparse(self.contacts.means @ self.at_points)

    @cached_property
    def restrained(self) -> Sparse:
        """The matrix from the unknowns to the movement that each restraint resists."""
        return Sparse(self._movements[self._restrained_rows])

    @cached_property
    def loads(self) -> Floats:
        """The loads on the unknowns.

        Those that stand on supports are left out, so that they leave no rounding error in the beam.
        """
        actions = self._actions.copy()
        np.subtract.at(actions, self._restrained_rows, self._on_supports)
        return np.asarray(actions @ self._movements)

    @cached_property
    def own_stiffness(self) -> Floats:
        """The diagonal of S: each contact's force per unit of its own settlement."""
        return np.asarray(self.contacts.stiffness.diagonal())

    def solve(self, touching: Bools) -> State:
        """The state with no gap where the beam is `touching`, and no contact force elsewhere."""
        of_force, of_gap = np.array([~touching, touching], dtype=float)
        return self.factorise(of_force, of_gap)(np.zeros(len(touching)), True)

    def factorise(self, of_force: Floats, of_gap: Floats) -> Callable[[Floats, bool], State]:
        """Factorise with `of_force` × force + `of_gap` × gap = given at each contact.

        The function returned takes what is given, with a second axis if wanted, and whether the
        loads act.
        """
        fixed, forces, gaps = self._parts
        first = fixed.shape[0] - len(of_gap)
        scale = of_force * self.own_stiffness + of_gap
        values = [
            fixed.data,
            forces.data * (of_force / scale)[forces.row],
            gaps.data * (of_gap / scale)[gaps.row],
        ]
        rows = np.concatenate([fixed.row, first + forces.row, first + gaps.row])
        columns = np.concatenate([fixed.col, first + forces.col, gaps.col])
        matrix = scipy.sparse.csc_array((np.concatenate(values), (rows, columns)), fixed.shape)
        matrix.eliminate_zeros()
        try:
            factor = splu(matrix)
        except RuntimeError:
            raise SelfCheckError("the equations are singular to rounding") from None

        def solve(given: Floats, loaded: bool) -> State:
            known = np.multiply.outer(self._known * loaded, np.ones(given.shape[1:]))
            right = np.concatenate([known, (given.T / scale).T])
            found = factor.solve(right)
            for _ in range(REFINEMENTS):  # forces and movements differ by many orders of size
                found += factor.solve(right - matrix @ found)
            return self._state(found, loaded)

        return solve

    @cached_property
    def _movements(self) -> Sparse:
        """Takes the unknowns to the settlements at the cells' points, and then the rotations."""
        return Sparse(scipy.sparse.vstack([self.at_points, self.rotations]))

    @cached_property
    def _actions(self) -> Floats:
        """The applied forces and moments that work on `_movements`."""
        return np.append(self.loading.at_points, self.loading.moments)

    @cached_property
    def _restrained_rows(self) -> Ints:
        restraints, first_rotation = self.beam.restraints, self.at_points.shape[0]
        edges = self.loading.cells.nearest_edge([restraint.at for restraint in restraints])
        return np.where([r.turns for r in restraints], first_rotation + edges, 3 * edges)

    @cached_property
    def _on_supports(self) -> Floats:
        rigid = [not restraint.flexibility for restraint in self.beam.restraints]
        return np.where(rigid, self._actions[self._restrained_rows], 0.0)

    @cached_property
    def _known(self) -> Floats:
        movements = [restraint.movement for restraint in self.beam.restraints]
        return np.concatenate([np.zeros(self.basis.deformation.shape[0]), movements, self.loads])

    @cached_property
    def _parts(self) -> tuple[scipy.sparse.coo_array, ...]:
        """The matrix of the first two equations, and those that give the forces and the gaps."""
        stiffness, count = self.contacts.stiffness, len(self.contacts.places)
        inner, springs = self.basis.deformation.shape[0], len(self.beam.restraints)
        first, size = inner + springs, len(self._known) + count
        giving = scipy.sparse.diags_array([-float(r.flexibility) for r in self.beam.restraints])
        fixed = _placed(
            (size, size),
            (-self.basis.flexibility, 0, 0),
            (self.basis.deformation, 0, first),
            (giving, inner, inner),
            (self.restrained, inner, first),
            (self.basis.deformation.T, first, 0),
            (self.restrained.T, first, inner),
            (self.coupling.T @ stiffness, first, size - count),
        )
        ground = scipy.sparse.eye_array(count)
        gaps = _placed((count, size), (-self.coupling, 0, first), (ground, 0, size - count))
        return fixed, stiffness.tocoo(), gaps

    def _state(self, found: Floats, loaded: bool) -> State:
        inner, last = self.basis.deformation.shape[0], len(self._known)
        _, reactions, unknowns, ground = np.split(found, [inner, last - len(self.loads), last])
        forces, gaps = self.contacts.stiffness @ ground, ground - self.coupling @ unknowns
        return State(unknowns, (reactions.T + loaded * self._on_supports).T, forces, gaps)


def _placed(shape: tuple[int, int], *blocks: tuple[Any, int, int]) -> scipy.sparse.coo_array:
    """A matrix from blocks, each with its first row and column."""
    parts = [(block.tocoo(), row, column) for block, row, column in blocks]
    rows = np.concatenate([part.row + row for part, row, _ in parts])
    columns = np.concatenate([part.col + column for part, _, column in parts])
    values = np.concatenate([part.data for part, _, _ in parts])
    return scipy.sparse.coo_array((values, (rows, columns)), shape)
