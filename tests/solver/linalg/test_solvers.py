"""Each solver's first answer, with no refinement, satisfies H q − C m = residual, Cᵀ q = load."""

from dataclasses import replace

import numpy as np
import pytest

from helpers.foundations import (
    RAFT,
    REDUCED,
    SMALL,
    SPRING,
    assembly_of,
    fixed,
    foundation,
    matrix_of,
    on_bed,
    stepped,
)
from helpers.mechanics import assert_close
from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.foundation.model import Ground
from radier_solver.ground.beds import Pasternak
from radier_solver.linalg import solvers
from radier_solver.linalg.bordered import DenseSystem
from radier_solver.linalg.common_basis import CommonBasis
from radier_solver.linalg.halved import HalvedSystem
from radier_solver.linalg.operator import Block
from radier_solver.linalg.reduced import ReducedSystem
from radier_solver.linalg.system import ConstrainedSystem
from radier_solver.linalg.woodbury import SpringSystem
from radier_solver.workspace import Workspace

RIGID, CLEAR = replace(RAFT, thickness=None), replace(RAFT, contact="none")
CASES = {
    "bordered": (foundation(springs=(SPRING,)), SMALL, DenseSystem),
    "bordered, fixed heads": (fixed(), SMALL, DenseSystem),
    "bordered, pins": (foundation(components=6), SMALL, DenseSystem),
    "bordered, rigid": (fixed(raft=RIGID), SMALL, DenseSystem),
    "bordered, no patches": (fixed(raft=CLEAR), SMALL, DenseSystem),
    "bordered, no supports": (foundation(piles=()), SMALL, DenseSystem),
    "bordered, shear layer": (on_bed(ground=Ground(Pasternak(1.5), 5e3)), SMALL, DenseSystem),
    "shapes": (fixed(springs=(SPRING,)), REDUCED, ReducedSystem),
    "shapes, pins": (foundation(components=6), REDUCED, ReducedSystem),
    "shapes, no patches": (fixed(raft=CLEAR), REDUCED, ReducedSystem),
    "Woodbury": (on_bed(springs=(SPRING,)), SMALL, SpringSystem),
}


def check(assembly, system):
    random, modes, operator = np.random.default_rng(0), assembly.kinematics.modes, assembly.operator
    forces, movement = random.normal(size=(len(modes), 2)), random.normal(size=(modes.shape[1], 2))
    movement *= operator.scale
    residual = sum(map(matrix_of, operator.terms)) @ forces - modes @ movement
    found, moved = system.solve(residual, modes.T @ forces)
    assert_close(operator.apply(found) - modes @ moved, residual, 1e-8)
    assert_close(found, forces, 1e-6)
    assert_close(moved, movement, 1e-6)
    assert_close(system.solve(residual[:, 0], modes.T @ forces[:, 0])[0], forces[:, 0], 1e-6)


@pytest.mark.parametrize(("model", "settings", "kind"), CASES.values(), ids=CASES)
def test_a_solver_satisfies_the_operator(model, settings, kind):
    assembly = assembly_of(model, settings)
    system = Analysis(assembly).system
    assert type(system) is kind
    check(assembly, system)


@pytest.mark.parametrize(
    ("model", "settings"),
    [(foundation(springs=(SPRING,)), SMALL), (fixed(), SMALL), (fixed(), REDUCED)],
    ids=["pinned", "fixed heads", "with shapes"],
)
def test_a_common_basis_serves_every_set_of_piles_under_every_raft(model, settings):
    workspace = Workspace()
    series = [
        assembly_of(
            replace(stepped(model, "length", [more] * 3), raft=raft), settings, workspace=workspace
        )
        for raft in (RAFT, RIGID)
        for more in (0.0, 3.0)
    ]
    grounds = [assembly.ground for assembly in series]
    basis = CommonBasis.of(
        {g.keys[Block.COUPLING]: np.array_split(g.block(Block.COUPLING), 2, 1) for g in grounds}
    )
    for assembly in series:
        check(assembly, Analysis(assembly, basis).system)
    assert workspace.builds["substituted basis"] >= 2


@pytest.mark.parametrize("name", ["bordered", "shapes", "Woodbury"])
def test_held_forces_keep_their_values_and_gaps_open_only_there(name):
    assembly = assembly_of(*CASES[name][:2])
    modes, held = assembly.kinematics.modes, np.array([3, 40, assembly.unknowns.size - 2])
    resultant, values = 100 * np.ones(modes.shape[1]), np.array([0.0, 2.0, -5.0])
    system = ConstrainedSystem(Analysis(assembly).system, held)
    forces, movement, gaps = system.solve(np.zeros(len(modes)), resultant, values)
    assert_close(forces[held], values, 1e-8)
    assert_close(forces @ modes, resultant, 1e-9)
    assert_close(assembly.operator.apply(forces), modes @ movement + gaps, 1e-8)
    assert np.flatnonzero(gaps).tolist() == held.tolist()


@pytest.mark.parametrize("name", ["bordered", "bordered, rigid", "shapes", "shapes, no patches"])
def test_half_solves_give_the_forces_for_gaps_as_they_come(name, monkeypatch):
    monkeypatch.setattr(solvers, "MOST_WHOLE", 0)
    assembly, random = assembly_of(*CASES[name][:2]), np.random.default_rng(0)
    system, modes = Analysis(assembly).system, assembly.kinematics.modes
    assert type(system) is HalvedSystem
    size, matrix = len(modes), sum(map(matrix_of, assembly.operator.terms))
    scale = np.abs(matrix).max()
    whole = np.block([[matrix / scale, modes], [modes.T, 0 * modes.T @ modes]])
    expected = np.linalg.inv(whole)[:size, :size] / scale
    for where in (np.arange(size - 9, size), *(random.choice(size, n, False) for n in (1, 30, 30))):
        at, gaps = random.choice(size, 7, False), np.zeros(size)
        gaps[where] = random.normal(size=len(where))
        assert_close(system.relief(gaps), expected @ gaps, 1e-6)
        assert_close(system.gap_responses(where, where), expected[np.ix_(where, where)], 1e-6)
        assert_close(system.gap_responses(at, where).T, system.gap_responses(where, at), 1e-12)
        assert_close(system.gap_stiffness(at), expected[at, at], 1e-6)
