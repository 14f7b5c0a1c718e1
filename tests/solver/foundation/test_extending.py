"""A soil and a term that the package knows nothing of, in a solve and in a gradient."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
import pytest

from helpers.foundations import RAFT, assembly_of, fixed, piles, response_of, stepped
from helpers.mechanics import assert_close
from radier_solver.foundation.adjoint import Adjoint
from radier_solver.foundation.model import AreaLoad, ColumnLoad, Ground
from radier_solver.foundation.results import fields
from radier_solver.ground.half_space import HalfSpace
from radier_solver.linalg.operator import Block, Term

MODULUS, STEP = 2e4, 1e-6
LOADS = {
    "loads": (AreaLoad(), ColumnLoad((2.3, 1.4), (0.8, 0.8)), ColumnLoad((0.0, -1.0), None, "fx")),
    "intensities": np.array([[30.0, 700.0, 150.0]]),
    "probes": ((1.0, 0.0), (7.0, 1.0)),
}


@dataclass(frozen=True)
class InSeries:
    """Soils that all carry the same forces, and whose movements add: (compliance, soil) each."""

    parts: tuple

    def patch_flexibility(self, patches):
        return sum(share * soil.patch_flexibility(patches) for share, soil in self.parts)

    def point_patch_flexibility(self, points, patches):
        return sum(share * s.point_patch_flexibility(points, patches) for share, s in self.parts)

    def pile_flexibility(self, piles, pairs):
        return self._by_pile(lambda soil: soil.pile_flexibility(piles, pairs))

    def patch_pile_flexibility(self, *arguments):
        return self._by_pile(lambda soil: soil.patch_pile_flexibility(*arguments))

    def _by_pile(self, blocks_of):
        total = {}
        for share, soil in self.parts:
            for pile, block in blocks_of(soil):
                total[pile] = total.get(pile, 0) + share * block
        return reversed(total.items())  # the protocol allows any order


class Pads(Term):
    """An elastic pad on each pile's head, which shortens by its load over `modulus` × its area."""

    def __init__(self, modulus, assembly):
        supports = assembly.supports
        self.areas = np.pi * supports.heads[:, 2] ** 2
        self.loads = supports.axial * (supports.head_of == np.arange(len(self.areas))[:, None])
        keys = {Block.SUPPORTS: (supports.key, self.areas.tobytes())}
        super().__init__("pads", assembly.unknowns, assembly.workspace, keys, 1 / modulus)

    def build(self, block):
        return self.loads.T / self.areas @ self.loads

    def variation(self, varied, left, right, owners):
        first, second = (self.loads @ self.unknowns.split(s.forces)[1] for s in (left, right))
        change = varied.scale / varied.areas - self.scale / self.areas
        return np.pad(change[:, None] * first * second, ((0, 1), (0, 0)))


def in_series(second, poisson):
    return Ground(InSeries(((1.0, HalfSpace(0.3)), (second, HalfSpace(poisson)))), MODULUS)


def measures(response):
    return [
        fields.probe_settlements(response),
        fields.pile_loads(response),
        fields.section_forces(response, slice(4, 6)).norm().max(),
    ]


def test_two_half_spaces_in_series_are_one_softer_half_space():
    both = response_of(assembly_of(fixed(ground=in_series(0.5, 0.3), **LOADS)))
    one = response_of(assembly_of(fixed(ground=Ground(HalfSpace(0.3), MODULUS / 1.5), **LOADS)))
    assert np.abs(one.piles.head_forces[:, 3:5]).min() > 0.1  # the heads are fixed
    assert_close(both.piles.head_forces, one.piles.head_forces, 1e-9)
    assert_close(both.piles.head_movements, one.piles.head_movements, 1e-9)
    assert_close(both.probe_settlements, one.probe_settlements, 1e-9)


def test_pads_under_a_level_cap_add_their_own_shortening_and_change_no_force():
    model = fixed(
        ground=in_series(0.5, 0.45),
        raft=replace(RAFT, thickness=None, contact="none"),
        piles=tuple(piles()[0]._replace(x=x, y=y) for x in (-2.0, 2.0) for y in (-1.5, 1.5)),
        loads=(AreaLoad(),),
        intensities=np.array([[30.0]]),
    )
    bare = response_of(assembly_of(model))
    padded = response_of(assembly_of(model, added_terms=(partial(Pads, 4e5),)))
    shortening = 30 * 48 / 4 / (4e5 * np.pi * 0.3**2)
    assert_close(padded.head_settlements - bare.head_settlements, [shortening] * 4, 1e-8)
    assert_close(padded.piles.head_forces, bare.piles.head_forces, 1e-8)


@pytest.fixture(scope="module")
def solved():
    model = fixed(ground=in_series(0.5, 0.45), raft=replace(RAFT, mesh_size=None), **LOADS)
    assembly = assembly_of(model, added_terms=(partial(Pads, 4e5),))
    response = response_of(assembly)
    return assembly, Adjoint([(response, measure) for measure in measures(response)])


def compare(found, ahead, behind):
    """Each measure's slopes with central differences between pairs of solved assemblies."""
    values = [
        [np.hstack([m.value for m in measures(response_of(a))]) for a in side]
        for side in (ahead, behind)
    ]
    expected = np.subtract(*values).T / 2
    for rows in (slice(0, 2), slice(2, 5), slice(5, 6)):
        assert_close(found[rows], expected[rows], 0.01)


@pytest.mark.parametrize("field", ["x", "length", "diameter"])
def test_both_give_slopes_by_each_pile(solved, field):
    assembly, adjoint = solved
    model, steps = assembly.foundation, np.full(3, STEP)
    found = adjoint.changes(assembly.varied(stepped(model, field, steps)))[:, :-1]
    sides = (
        [assembly.varied(stepped(model, field, s)) for s in np.diag(way * steps)] for way in (1, -1)
    )
    compare(found, *sides)


def test_both_give_slopes_by_their_own_parameters(solved):
    assembly, adjoint = solved

    def softer_soil(step):
        return assembly.varied(replace(assembly.foundation, ground=in_series(0.5 + step, 0.45)))

    def stiffer_pads(step):
        terms = (partial(Pads, 4e5 * (1 + step)),)
        return replace(assembly.varied(assembly.foundation), added_terms=terms)

    for varied in (softer_soil, stiffer_pads):
        found = adjoint.changes(varied(STEP)).sum(axis=1, keepdims=True)
        compare(found, [varied(STEP)], [varied(-STEP)])
