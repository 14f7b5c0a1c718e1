"""Cache keys are complete: after any one change, a warm workspace gives what a fresh one does."""

import math
from dataclasses import fields, replace

import numpy as np
import pytest

from helpers.foundations import (
    BED,
    CELLS,
    LAYERED,
    RAFT,
    REDUCED,
    SMALL,
    SPRING,
    UNIFORM,
    assembly_of,
    fixed,
    foundation,
    on_bed,
    piles,
    response_of,
)
from helpers.mechanics import assert_close
from radier_solver.foundation.model import (
    AreaLoad,
    Building,
    ColumnLoad,
    Foundation,
    Ground,
    Pit,
    Raft,
    Reloading,
    Zone,
)
from radier_solver.ground.at_rest import StressAtRest
from radier_solver.ground.half_space import HalfSpace
from radier_solver.ground.movement import Profile
from radier_solver.ground.strength import Clay, Strength
from radier_solver.mesh.outline import Outline
from radier_solver.structures.pile.interface import Interface, InterfaceLayer
from radier_solver.structures.pile.pile import Pile
from radier_solver.structures.walls.linework import Wall
from radier_solver.workspace import Workspace

SQUARE = ((-3.1, 0.4), (-1.3, 0.4), (-1.3, 2.2), (-3.1, 2.2))
BESIDE = ((6.0, 0.0), (8.0, 0.0), (8.0, 2.0), (6.0, 2.0))
AROUND = ((-5.0, -4.0), (5.0, -4.0), (5.0, 4.0), (-5.0, 4.0))
AT = (2.3, 1.4), (0.8, 0.8)


def building(stiffness):
    return Building(((AT[0], AT[1]), ((-2.0, 1.5), None)), (stiffness * np.eye(12)).tobytes())


OF_FOUNDATION = {
    "loads": [(AreaLoad(), ColumnLoad(*AT, "my")), (AreaLoad(SQUARE), ColumnLoad(*AT))],
    "intensities": [np.array([[20.0, 900.0]])],
    "springs": [(SPRING,), (SPRING._replace(stiffness=9e4),), (SPRING._replace(x=0.4),)],
    "components": [1, 6],
    "fixed_heads": [False, True],
    "pile_element": ["quadratic"],
    "building": [building(1e5), building(3e5)],
    "movements": [(Profile((0.0, 6.0), (each, 0.0)),) for each in (0.01, 0.02)],
    "neighbours": [((BESIDE, 50.0),), ((BESIDE, 90.0),)],
    "pit": [Pit((AROUND,), *sizes) for sizes in ((40.0, 0.5), (60.0, 0.5), (60.0, 0.8))],
    "reloading": [
        Reloading(Ground(soil, modulus), StressAtRest((), (20.0,), (ratio,)))
        for soil, modulus, ratio in ((UNIFORM.soil, 6e4, 1.2), (UNIFORM.soil, 9e4, 1.5))
    ],
    "probes": [((1.0, -2.0), (7.0, 0.0))],
    "gauge_length": [2.0],
    "pressure_width": [2.0],
}
OF_GROUND = {
    "soil": [HalfSpace(0.45), LAYERED.soil],
    "modulus": [5e4],
    "boundaries": [(3.0,), (5.0,)],
    "shaft_limits": [(5.0, 5.0), (9.0, 9.0)],
    "base_limits": [(50.0, 50.0)],
    "interface": [Interface("mohr_coulomb", (InterfaceLayer(c, 0, 0, 1, 0),)) for c in (20, 25)],
    "strength": [
        Strength((Clay(c),) * 2, (0.0,), StressAtRest((), (20.0,), (1.0,))) for c in (5.0, 9.0)
    ],
}
OF_RAFT = {
    "outline": [Outline(((-4.0, -3.0), (4.5, -3.0), (4.0, 3.0), (-4.0, 3.0)))],
    "thickness": [0.8, None],
    "modulus": [1e7],
    "poisson": [0.3],
    "element": ["dkt", "hsm"],
    "contact": ["none", "unilateral"],
    "bearing_limit": [40.0],
    "zones": [(Zone(SQUARE, 0.8),), (Zone(SQUARE, 1.1),)],
    "mesh_size": [2.5],
    "friction": [math.inf, 0.2, 0.3],
    "walls": [
        (Wall(SQUARE[:3], *sizes),) for sizes in ((2, 0.2), (3, 0.2), (3, 0.3), (3, 0.3, 1e7))
    ],
}
OF_PILE = {
    "x": [-2.0],
    "y": [-1.4],
    "length": [11.0],
    "diameter": [0.5],
    "base_diameter": [0.9],
    "rake": [0.1],
    "direction": [2.0],
    "free_length": [0.5, -0.5],
    "drop": [0.5],
    "axial_stiffness": [1e6],
    "shear_stiffness": [1e5],
    "bending_stiffness": [1e4],
    "torsional_stiffness": [1e4],
    "perimeter": [1.0],
    "base_area": [0.1],
    "shaft_limit": [5.0],
    "base_limit": [30.0],
    "shaft_factor": [0.5],
    "base_factor": [0.5],
    "presence": [0.5, 0.2],
    "spring": [2e4],
}
ONLY_IN_SPACE = {"rake", "direction", "free_length", "drop", "fixed_heads", "friction"}
NOT_ON_A_BED = ONLY_IN_SPACE | {"components", "soil", "interface", "strength", "neighbours"}
NOT_ON_A_BED |= {"pit", "reloading"}
SHARED = {"probes": ((0.5, 0.5), (6.0, 1.0))}
TWO_LAYERS = replace(UNIFORM, shaft_limits=(None, None), base_limits=(None, None))
BASES = {
    "pinned": (foundation(ground=TWO_LAYERS, **SHARED), SMALL, ONLY_IN_SPACE | {"spring"}),
    "fixed": (
        fixed(ground=TWO_LAYERS, piles=piles(rake=0.05), **SHARED),
        SMALL,
        {"components", "pile_element", "spring"},
    ),
    "reduced": (
        fixed(ground=TWO_LAYERS, **SHARED),
        REDUCED,
        {"components", "pile_element", "spring"},
    ),
    "cells": (
        fixed(ground=TWO_LAYERS, **SHARED),
        CELLS,
        {"components", "pile_element", "spring"},
    ),
    "bed": (on_bed(ground=BED, **SHARED), SMALL, NOT_ON_A_BED),
}


def changes(base):
    """The name of each field, with the foundations that have its other values."""
    first, *others = base.piles
    for table, changed in (
        (OF_FOUNDATION, lambda new: new),
        (OF_GROUND, lambda new: {"ground": replace(base.ground, **new)}),
        (OF_RAFT, lambda new: {"raft": replace(RAFT, **new)}),
        (OF_PILE, lambda new: {"piles": (first._replace(**new), *others)}),
    ):
        for name, values in table.items():
            yield name, [replace(base, **changed({name: value})) for value in values]


def readings(model, settings, workspace):
    response = response_of(assembly_of(model, settings, workspace=workspace))
    raft = response.raft
    of_raft = raft.gauged, raft.moments, raft.averaged_pressure, raft.rotations, raft.best_plane
    return response.state.forces, response.port_movements, response.probe_settlements, *of_raft


def test_every_field_has_a_change():
    apart = "ground", "raft", "piles", "consolidation"  # the last is swept in its own tests
    assert {f.name for f in fields(Foundation)} == {*OF_FOUNDATION, *apart}
    assert {f.name for f in fields(Ground)} == set(OF_GROUND)
    assert {f.name for f in fields(Raft)} == set(OF_RAFT)
    assert set(Pile._fields) == set(OF_PILE)


@pytest.mark.slow
@pytest.mark.parametrize("name", BASES)
def test_a_warm_workspace_gives_what_a_fresh_one_does(name):
    (base, settings, left_out), warm = BASES[name], Workspace()
    readings(base, settings, warm)
    for field, models in changes(base):
        workspace = warm.branch()
        for model in models * (field not in left_out):
            found, fresh = (readings(model, settings, each) for each in (workspace, Workspace()))
            for actual, expected in zip(found, fresh, strict=True):
                try:
                    assert_close(actual, expected, 1e-8)
                except AssertionError as error:
                    pytest.fail(f"after a change of {field}: {error}")


def test_an_unchanged_foundation_builds_nothing_again():
    workspace = Workspace()
    readings(fixed(), SMALL, workspace)
    built = workspace.builds.copy()
    readings(fixed(), SMALL, workspace)
    assert workspace.builds == built
