"""Adjoint gradients of any measure by every pile's x, y, length and diameter.

One extra solve with the same factors, and with the same forces held at their bounds, gives the
gradient for all piles. It is contracted with the derivatives of the flexibility blocks, which come
from nudging all piles at once, so they cost a few block builds whatever the number of piles.
"""

from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse
from radier_solver.contact.bounded import AT_LOWER, AT_UPPER
from radier_solver.foundation.coupling import Coupling
from radier_solver.foundation.free_field import FreeField
from radier_solver.foundation.measures import Measure
from radier_solver.foundation.model import Pile
from radier_solver.foundation.ports import Head, Ports
from radier_solver.foundation.response import Response
from radier_solver.foundation.supports import Supports

X, Y, LENGTH, DIAMETER = range(4)
STEP = 2e-6  # m

Nudge = Callable[[int, Floats], tuple[Pile, ...]]
"""The piles, with one of the four parameters changed by so much in each."""


@dataclass(frozen=True, eq=False)
class _Rates:
    """Per unit of one parameter. A pile's columns, head and limits depend on that pile alone."""

    patches: Floats
    heads: Sparse
    limits: Floats
    free_field: Floats
    between: Callable[[Floats], tuple[Floats, Floats]]
    """From the supports' forces to (unknown, head) rates of their settlement due to each head's
    forces: by the unknown's own pile, and by that head's."""


@dataclass(frozen=True, eq=False)
class Sensitivity:
    coupling: Coupling
    nudge: Nudge
    parameters: Collection[int]

    def gradients(self, response: Response, measures: Sequence[Measure]) -> Floats:
        """(measure, pile, parameter). Parameters that were not asked for stay zero."""
        coupling, state, raft = self.coupling, response.equilibrium, response.raft
        assert raft
        plate, modulus, count = raft.stages.plate, coupling.foundation.ground.modulus, self._count
        by_forces = _stacked([m.by_forces for m in measures], len(state.forces))
        by_bending = _stacked([m.by_bending for m in measures], len(state.bending))
        by_rigid = _stacked([m.by_rigid for m in measures], coupling.links.bodies.width)
        by_limits = _stacked([m.by_limits for m in measures], 2 * len(coupling.supports.head_of))
        free_bending = [plate.factor.solve(row) for row in by_bending]
        mismatch = by_forces - [coupling.plate_deflection(bent) for bent in free_bending]
        held = np.zeros((len(state.system.held), 1))
        adjoint = state.system.solve(
            mismatch.T, -coupling.links.on_modes(by_rigid).T / modulus, held
        )
        bent = [plate.factor.solve(coupling.plate_load(y)) for y in adjoint.forces.T]
        states = np.array(free_bending) + raft.stages.compliance * np.array(bent)
        shapes = (plate.coefficients @ states.T).T
        on_heads = np.array([coupling.port_forces(y)[:count] for y in adjoint.forces.T])
        shapes -= (raft.rigid_shapes @ coupling.links.movements(adjoint.movement)).T
        sides, gaps = state.sides[coupling.patch_count :], adjoint.gaps[coupling.patch_count :].T
        by_limits = by_limits - np.hstack([gaps * (sides == side) for side in (AT_LOWER, AT_UPPER)])

        result = np.zeros((len(measures), count, 4))
        for parameter, rates in self._rates.items():
            sinking = (rates.heads @ raft.deflection)[:count]
            felt = (rates.heads @ shapes.T).T[:, :count]
            limits = (by_limits * rates.limits.ravel()).reshape(len(measures), 2, -1).sum(axis=1)
            result[..., parameter] = (
                modulus * on_heads * sinking
                - response.pile_loads * felt
                - adjoint.forces.T @ self._settling(rates, state.forces, response.loaded.moved)
                + self._by_head(limits)[:, :count]
            )
        result[..., :2] += np.array([np.broadcast_to(m.by_position, (count, 2)) for m in measures])
        return result

    @property
    def _count(self) -> int:
        return len(self.coupling.foundation.piles)

    @cached_property
    def _first(self) -> Ints:
        head_of = self.coupling.supports.head_of
        return np.searchsorted(head_of, np.arange(head_of[-1] + 1))

    def _by_head(self, columns: Floats) -> Floats:
        return np.add.reduceat(columns, self._first, axis=-1)

    def _settling(self, rates: _Rates, forces: Floats, moved: float) -> Floats:
        """(unknown, pile): how the soil's settlement under fixed forces changes with each pile."""
        patches, head_of = self.coupling.patch_count, self.coupling.supports.head_of
        by_own, by_other = rates.between(forces[patches:])
        by_other[np.arange(len(head_of)), head_of] += (
            by_own.sum(axis=1) + forces[:patches] @ rates.patches + moved * rates.free_field
        )
        on_patches = self._by_head(rates.patches * forces[patches:])
        return np.concatenate([on_patches, by_other])[:, : self._count]

    @cached_property
    def _rates(self) -> dict[int, _Rates]:
        coupling, rates = self.coupling, {}
        assert coupling.raft
        for parameter in self.parameters:
            step = STEP
            nudged = self._nudged(parameter, np.full(self._count, step))
            if not np.array_equal(nudged.head_of, coupling.supports.head_of):
                step = -STEP  # forward, a toe would gain a segment
                nudged = self._nudged(parameter, np.full(self._count, step))
            columns = coupling.patches_by_piles(nudged)
            meshed = coupling.raft.meshed
            ports = Ports(tuple(map(Head._make, nudged.heads.tolist())), 1)
            heads = ports.on_plate(meshed.mesh, meshed.patches, 0.0)
            old, new = (
                np.nan_to_num(s.limits, posinf=0.0, neginf=0.0) for s in (coupling.supports, nudged)
            )
            rates[parameter] = _Rates(
                (columns - coupling.through_soil[0]) / step,
                (heads - coupling.port_rows[: len(ports)]) / step,
                (new - old) / step,
                self._free_field_change(nudged) / step,
                self._moved(parameter) if parameter in (X, Y) else self._resized(parameter, step),
            )
        return rates

    def _free_field_change(self, nudged: Supports) -> Floats:
        coupling, foundation = self.coupling, self.coupling.foundation
        if not foundation.ground_moves:
            return np.zeros(len(nudged.head_of))
        felt = foundation.ground.modulus * FreeField(foundation).on_supports(nudged)
        return felt - coupling.free_field[coupling.patch_count :]

    def _nudged(self, parameter: int, steps: Floats) -> Supports:
        return Supports(replace(self.coupling.foundation, piles=self.nudge(parameter, steps)))

    def _change(self, supports: Supports) -> Floats:
        coupling = self.coupling
        own = supports.own_flexibility - coupling.supports.own_flexibility
        return np.asarray(supports.between() - coupling.through_soil[1] + own)

    @cached_property
    def _spreading(self) -> Floats:
        """The rate of the flexibility between supports with the logarithm of every distance."""
        foundation, scale = self.coupling.foundation, 1 + STEP / 10
        piles = tuple(
            pile._replace(x=pile.x * scale, y=pile.y * scale) for pile in foundation.piles
        )
        return self._change(Supports(replace(foundation, piles=piles))) / (scale - 1)

    def _moved(self, axis: int) -> Callable[[Floats], tuple[Floats, Floats]]:
        supports = self.coupling.supports
        heads = np.resize(supports.heads[:, :2], (len(self._first), 2))  # a building's is a dummy
        apart = heads[:, None] - heads
        rate = (apart[..., axis] / np.maximum((apart**2).sum(axis=-1), 1e-300))[supports.head_of]

        def between(forces: Floats) -> tuple[Floats, Floats]:
            change = self._by_head(self._spreading * forces) * rate
            return change, -change

        return between

    def _resized(self, parameter: int, step: float) -> Callable[[Floats], tuple[Floats, Floats]]:
        """A block changes with both its piles. Nudging all alike, then each by its own amount,
        gives two equations that tell the two parts apart."""
        supports = self.coupling.supports
        shares = np.linspace(0, 1, len(self._first))
        alike, varied = (
            self._change(self._nudged(parameter, step * amounts[: self._count])) / step
            for amounts in (np.ones(len(shares)), shares)
        )
        unlike = (shares[:, None] - shares)[supports.head_of]

        def between(forces: Floats) -> tuple[Floats, Floats]:
            both, weighted = self._by_head(alike * forces), self._by_head(varied * forces)
            own = np.divide(weighted - shares * both, unlike, out=both.copy(), where=unlike != 0)
            return own, both - own

        return between


def _stacked(derivatives: Sequence[Floats | float], size: int) -> Floats:
    return np.array([np.broadcast_to(np.ravel(each), size) for each in derivatives])
