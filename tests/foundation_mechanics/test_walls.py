"""Walls and cores, against beams, plane elements and laws. data/walls.toml has a solid core."""

from itertools import pairwise

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

import radier
from helpers.mechanics import CONCRETE, SOIL, assert_close, box, column, solve, winkler
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.analysis.solution import assembled, solutions
from radier.kinds.foundation.results import READINGS
from radier.kinds.foundation.results.slopes import with_steps
from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.foundation.results.walls import wall_loads
from radier_solver.workspace import Workspace

RAFT = {"rectangle": [12, 8], "thickness": 0.5, "mesh_size": 2}
PILES = {"positions": [[-4.4, -2.6], [-1.7, -1.9], [4, -2.5], [2.2, 1.8], [-4, 2.7]]}
PILES |= {"length": 8, "diameter": 0.6, "head": "pinned"}
CORE = [*box(-2, -2, 2, 2), [-2, -2]]
LOADS = [column(4.5, 2.5, 2000), column(-1, 0, 1500)]
BED = winkler(1e4)
EVEN = winkler(0.1)  # so soft that its pressure is even


def wall(line, height=3, thickness=0.3, **keys):
    return {"line": line, "height": height, "thickness": thickness, **keys}


def strip(length, height, loads, probes, element="dkmt"):
    """A wall 0.3 m thick along a raft 1 m wide and 0.4 m thick."""
    raft = {"rectangle": [length, 1], "thickness": 0.4, "poisson": 0, "mesh_size": 0.6}
    walls = [wall([[-length / 2, 0], [length / 2, 0]], height)]
    raft["element"] = element
    return solve(EVEN, raft=raft, walls=walls, loads=loads, output={"probes": probes})


@pytest.mark.parametrize("element", ["dkmt", "dkt", "hsm"])
def test_a_slender_wall_and_its_raft_bend_as_one_tee(element):
    ends = [{"line": [[x, -0.5], [x, 0.5]], "distributed": 100} for x in (-15, 15)]
    result = strip(30, 1.0, ends, [[0, 0], [15, 0]], element)
    pair, lever = 0.4 * 0.3 / 0.7, 0.7
    second_moment = 0.4**3 / 12 + 0.3 / 12 + pair * lever**2
    load, moment = 200 / 30, 200 * 30 / 8
    bending = 5 * load * 30**4 / (384 * CONCRETE * second_moment)
    shearing = moment / (CONCRETE / 2 * 0.3 * 1.4 * 5 / 6)
    assert np.diff(result.probe_settlement)[0] == pytest.approx(bending + shearing, rel=0.005)
    assert result.wall_moment_max == pytest.approx(moment * 0.3 / 12 / second_moment, rel=0.01)
    assert result.wall_axial_force_max == pytest.approx(
        moment * pair * lever / second_moment, rel=0.01
    )


@pytest.mark.parametrize("height", [2, 6, 30])
def test_a_deep_wall_deforms_as_plane_elements_do(height):
    places = [0, 2, 4]
    middle = [{"pressure": 500, "region": box(-1, -0.5, 1, 0.5)}]
    found = strip(8, height, middle, [[x, 0] for x in places]).probe_settlement
    concrete = {"modulus": CONCRETE, "poisson": 0}
    plane = solve(
        kind="plane",
        plane="stress",
        regions=[
            {"rectangle": [8, 0.4], "corner": [-4, -0.2], "thickness": 1, **concrete},
            {"rectangle": [8, height], "corner": [-4, 0.2], "thickness": 0.3, **concrete},
        ],
        supports=[{"at": [-4, -0.2], "fix": ["ux", "uy"]}, {"at": [4, -0.2], "fix": ["uy"]}],
        loads=[
            {"line": [[-1, -0.2], [1, -0.2]], "distributed": 500},
            {"line": [[-4, -0.2], [4, -0.2]], "distributed": -125},
        ],
        # At the wall's foot, since a plate is not squeezed through its thickness as these are.
        output={"probes": [[x, 0.2] for x in places]},
    ).probe_uy
    assert_close(found - found[0], plane[0] - plane, 0.01)


def test_a_wall_twists_with_saint_venants_stiffness():
    def stiffness(walls):
        raft = {"rectangle": [24, 1], "thickness": 0.1, "element": "dkt", "mesh_size": 1}
        torques = [column(x, 0, mx=x / 11.5, size=[1, 1]) for x in (-11.5, 11.5)]
        output = {"probes": [[x, y] for x in (-4, 4) for y in (-0.5, 0.5)]}
        result = solve(winkler(1e-2), raft=raft, walls=walls, loads=torques, output=output)
        return 8 / abs(float(result.probe_settlement.values @ [1, -1, -1, 1]))

    added = stiffness([wall([[-12, 0], [12, 0]], 2.0, 0.25)]) - stiffness([])
    assert added == pytest.approx(CONCRETE / 2.4 * 2 * 0.25**3 / 3 * (1 - 0.63 / 8), rel=0.04)


def test_a_pull_along_the_underside_bends_the_tee_about_its_own_centroid():
    raft = {"rectangle": [30, 1], "thickness": 0.4, "poisson": 0, "mesh_size": 1, "contact": "none"}
    piles = {"positions": [[-14, -0.3], [-14, 0.3], [14, -0.3], [14, 0.3]], "modulus": 1e3}
    result = solve(
        {"modulus": 10, "poisson": 0.3},  # so soft that the piles take none of the pull
        raft=raft,
        piles=piles | {"length": 2, "diameter": 0.2},
        walls=[wall([[-15, 0], [15, 0]], 1.0)],
        loads=[column(x, 0, fx=100 * x / 13, size=[1, 1]) for x in (-13, 13)],
        output={"probes": [[0, 0], [8, 0]]},
    )
    second_moment = 0.4**3 / 12 + 0.3 / 12 + 0.4 * 0.3 / 0.7 * 0.7**2
    curvature = 100 * (0.2 + 0.3) / (CONCRETE * second_moment)
    assert -np.diff(result.probe_settlement)[0] == pytest.approx(curvature * 32, rel=0.01)


def out_of_plane(walls, element="dkmt"):
    """How far the core's line lies from its best plane."""
    line = np.linspace(CORE[:-1], CORE[1:], 6, endpoint=False).reshape(-1, 2)
    raft, output = RAFT | {"element": element}, {"probes": line}
    settled = solve(BED, raft=raft, walls=walls, loads=LOADS, output=output).probe_settlement.values
    terms = np.column_stack([np.ones(len(line)), line])
    return np.abs(settled - terms @ np.linalg.lstsq(terms, settled)[0]).max()


@pytest.mark.parametrize("element", ["dkmt", "dkt", "hsm"])
@pytest.mark.parametrize(
    "sizes", [{"height": 100, "thickness": 10}, {"modulus": 1e5 * CONCRETE}], ids=["large", "hard"]
)
def test_a_very_stiff_core_keeps_its_line_in_one_plane(sizes, element):
    assert out_of_plane([wall(CORE) | sizes], element) < 0.01 * out_of_plane([], element)


@pytest.mark.parametrize(("stiffer", "tolerance"), [(1, 0.002), (1e4, 0.04)])
def test_a_wall_across_the_elements_converges_and_does_not_lock(stiffer, tolerance):
    """Round the ends of a rigid wall the raft's moments are singular, so that converges slowly."""
    walls = [wall([[-4, -1.3], [3, 0.9]], modulus=stiffer * CONCRETE)]
    coarse, fine = (
        solve(BED, raft=RAFT | {"mesh_size": size}, walls=walls, loads=LOADS).settlement_max
        for size in (1.0, 0.5)
    )
    assert float(coarse) == pytest.approx(float(fine), rel=tolerance)


def test_walls_store_no_energy_as_the_raft_settles_and_tilts():
    walls = [wall(CORE), wall([[-6, 0.5], [5, 0.5], [5, 4]], 7, 0.5), wall([[0, -4], [0, -2]], 1)]
    raft = RAFT | {"zones": [{"region": box(-1, -9, 9, 9), "thickness": 1.1}]}
    plate = assembled(Model(study_of(raft=raft, walls=walls)), Workspace()).raft.plate
    count, joint = len(plate.joint.points), plate.joint
    # A rigid movement of the raft, which the walls' own unknowns are left to follow.
    x, y = joint.points.T
    slopes = np.repeat([0.3, -0.7], (len(joint.places) - 3 * count) // 2)
    samples = np.concatenate([1 + 0.3 * x - 0.7 * y, 2 - 0.4 * y, 0.4 * x - 1, slopes])
    stiffness = (plate.spreading.T @ plate.shells.stiffness).tocsr()
    held, own = plate.spreading[:, : len(samples)] @ samples, plate.spreading[:, len(samples) :]
    inner = stiffness[len(samples) :]
    moved = held - own @ spsolve((inner @ own).tocsc(), inner @ held)
    assert np.abs(plate.shells.strains @ moved).max() < 1e-7


def study_of(soil=SOIL, raft=RAFT, loads=LOADS, **keys):
    return radier.Study(soil=soil, raft=raft, loads=loads, **keys)


def test_what_walls_pass_to_the_raft_balances_and_closes_the_statics_of_a_cut():
    loads = [{"line": [[x, -0.5], [x, 0.5]], "distributed": 100} for x in (-6, 6)]
    raft = {"rectangle": [12, 1], "thickness": 0.4, "poisson": 0, "mesh_size": 0.6}
    walls, output = [wall([[-6, 0], [6, 0]], 0.6)], {"probes": [[0, 0.29]]}
    model = Model(study_of(EVEN, raft, loads, walls=walls, output=output))
    (solved,) = solutions(model, Analysis(assembled(model, Workspace())))
    points, downward, couples, in_plane = wall_loads(solved.response)
    moments = downward[:, None] * points + couples
    assert np.abs([downward.sum(), *moments.sum(axis=0), *in_plane.sum(axis=0)]).max() < 1e-6
    own = (solved.raft.probes.moments @ solved.raft.corner_moments)[0, 0]
    assert own + moments[points[:, 0] > 0, 0].sum() == pytest.approx(-200 * 12 / 8, rel=0.01)


def test_walls_are_the_same_however_their_lines_are_cut_up():
    def settled(*lines):
        # Loads of no size draw the same lines in each, so that the raft's mesh is the same.
        marks = [{"line": line, "distributed": 0} for line in (CORE, whole, *halves, short)]
        walls = [{"lines": lines, "height": 3, "thickness": 0.3}]
        return solve(BED, raft=RAFT, walls=walls, loads=LOADS + marks).settlement

    whole, halves = [[-2, 0], [5, 0]], [[[-2, 0], [2, 0]], [[5, 0], [2, 0]]]
    short = [[-1.85, 0], [5, 0]]  # which ends on the core's face
    joined = settled(CORE, whole)
    assert_close(settled(*pairwise(CORE), *halves), joined, 1e-8)
    assert_close(settled(CORE, short), joined, 1e-3)


def test_a_wall_of_no_stiffness_leaves_a_rough_raft_on_fixed_heads_as_it_was():
    keys = {"raft": RAFT | {"base": "rough"}, "piles": PILES | {"head": "fixed"}}
    keys["loads"] = [column(1, 1, 3000, fx=300, mz=200), {"line": CORE, "distributed": 10}]
    bare, limp = (solve(walls=w, **keys) for w in ([], [wall(CORE, modulus=1e-3)]))
    for name in ("settlement", "pile_ux", "pile_my", "raft_displacement_max", "membrane_force_max"):
        assert_close(limp[name], bare[name], 1e-6)


def test_a_wall_of_no_stiffness_and_a_wall_on_a_rigid_raft_change_nothing():
    loads = [*LOADS, {"line": CORE, "distributed": 10}, {"self_weight": 25}]
    bare, limp = (solve(raft=RAFT, loads=loads, walls=w) for w in ([], [wall(CORE, modulus=1e-3)]))
    assert_close(limp.settlement, bare.settlement, 1e-7)
    assert (limp.total_load, limp.concrete_volume) == (bare.total_load, bare.concrete_volume)
    rigid = {"rectangle": [12, 8], "rigid": True, "mesh_size": 2}
    bare, walled = (solve(raft=rigid, loads=LOADS, walls=w) for w in ([], [wall(CORE)]))
    assert_close(walled.settlement, bare.settlement, 1e-12)
    assert "add nothing to a rigid raft" in str(walled.attrs["warnings"])
    assert "wall_moment" not in walled


PARTS = {"parts": [{"outline": box(-6, -4, 2.1, 4)}, {"outline": box(2.15, -4, 6, 4)}]}
MODELS = {
    "lift-off": {"raft": RAFT | {"contact": "unilateral"}, "piles": None},
    "general": {"piles": PILES | {"head": "fixed"}, "loads": [column(1, 1, 3000, fx=300)]},
    "rough": {"raft": RAFT | {"base": "rough"}, "piles": None},
    "caps": {"raft": PARTS | {"thickness": 0.5, "mesh_size": 2}},
    "springs": {"soil": BED, "piles": PILES | {"stiffness": 1e5}},
}


@pytest.mark.parametrize("keys", MODELS.values(), ids=MODELS)
def test_a_core_flattens_the_raft_under_it_in_every_model(keys):
    keys = {"raft": RAFT, "piles": PILES, "loads": LOADS, **keys}
    output = {"probes": [[-2, -2], [0, -2], [2, -2], [2, 0], [2, 2], [0, 2], [-2, 2], [-2, 0]]}
    bare, walled = (solve(walls=w, output=output, **keys) for w in ([], [wall(CORE, 6, 0.5)]))
    sags = [
        np.abs(2 * w[1::2] - w[::2] - np.roll(w[::2], -1)).max()
        for w in (bare.probe_settlement.values, walled.probe_settlement.values)
    ]
    assert sags[1] < 0.2 * sags[0]
    assert walled.equilibrium_error < 1e-9


WALLS = [wall(CORE), wall([[2, 0.5], [5, 0.5]], 2.0, modulus=2e7)]


@pytest.mark.parametrize(
    ("name", "head"), [("settlement_max", "fixed"), ("wall_moment_max", "pinned")]
)
@pytest.mark.slow
def test_slopes_by_the_walls_and_the_raft_are_those_of_solving_again(name, head):
    study = study_of(walls=WALLS, piles=PILES | {"head": head})
    keys = {"walls.0.height": 3, "walls.1.thickness": 0.3, "raft.thickness": 0.5}
    keys |= {"raft.modulus": CONCRETE}
    slopes = radier.gradient(study, name, list(keys))
    for key, value in keys.items():
        less, more = (radier.solve(study.with_values({key: value * f})) for f in (0.999, 1.001))
        expected = float(more[name] - less[name]) / (0.002 * value)
        assert float(slopes[key.replace(".", "_")]) == pytest.approx(expected, rel=2e-3)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["raft_displacement_max", "membrane_force_max"])
def test_slopes_of_a_rough_rafts_stretching_follow_its_walls(name):
    loads = [*LOADS, column(0, 3, 100, fx=200)]
    study = study_of(walls=WALLS, raft=RAFT | {"base": "rough"}, loads=loads)
    slope = radier.gradient(study, name, ["raft.thickness"]).raft_thickness
    less, more = (radier.solve(study.with_values({"raft.thickness": t})) for t in (0.4995, 0.5005))
    assert float(slope) == pytest.approx(float(more[name] - less[name]) / 0.001, rel=2e-3)


@pytest.mark.parametrize("name", ["settlement_max", "wall_shear_max"])
@pytest.mark.slow
def test_slopes_by_the_places_of_piles_under_a_wall_go_to_the_right_piles(name):
    """Each pile is moved alone, on the mesh that follows it."""
    piles = PILES | {"positions": [[-4.4, -2.6], [-1.1, -1.9], [1.2, -2.1], [2.2, 1.8], [-4, 2.7]]}
    study = study_of(walls=WALLS, piles=piles, raft=RAFT | {"mesh_size": 1.2})
    slopes = radier.gradient(study, name, ["piles.positions"]).piles_positions.values[:, 1]
    model, read = Model(study), READINGS[name].read
    assembly = assembled(model, Workspace())
    before = read(solutions(model, Analysis(assembly))[0])
    for pile in (1, 2):
        moved = with_steps(model, "y", 1e-6 * np.eye(5)[pile])
        after = read(solutions(moved, Analysis(assembly.varied(moved.foundation)))[0])
        assert slopes[pile] == pytest.approx((after - before) / 1e-6, abs=2e-3 * abs(slopes).max())


@pytest.mark.slow
def test_a_search_holds_a_limit_on_a_walls_moment_with_stepped_heads():
    study = study_of(walls=WALLS, piles=PILES | {"head_depth": [0, 2, 0, -1, 0]})
    most = 0.97 * float(radier.solve(study).wall_moment_max)
    search = {"minimise": "settlement_max", "vary": "length", "length": [5, 14]}
    search |= {"limits": {"wall_moment_max": {"max": most}, "pile_length_total": {"max": 45}}}
    best = radier.optimise(study.with_values({"optimise": search}), workers=1).study
    assert best.piles.head_depth == (0, 2, 0, -1, 0)
    assert radier.solve(best).wall_moment_max <= most


@pytest.mark.slow
def test_a_sweep_over_walls_gives_what_single_solves_do():
    raft = {"rectangle": [12, 8], "stiffness_ratio": 0.1, "element": "dkt", "mesh_size": 2}
    study = study_of(walls=WALLS, raft=raft)
    values = {"walls.0.height": [1.0, 4.0], "raft.stiffness_ratio": [0.1, 1.0]}
    grid = radier.sweep(study, values | {"raft.modulus": [2e7, 3e7]}, workers=1)
    last = radier.solve(study.with_values({key: each[-1] for key, each in values.items()}))
    for name in ("settlement_max", "wall_moment_max"):
        assert grid[name].values[-1, -1, -1] == pytest.approx(float(last[name]), rel=1e-8)
        assert len(np.unique(grid[name])) == 8


@pytest.mark.parametrize(
    ("keys", "message"),
    [
        (
            {"walls": [wall([[0, 0], [7, 0]])]},
            r"walls\.0\.line.*off the raft.*\(0, 0\) to \(7, 0\)",
        ),
        (
            {"walls": [wall(CORE)], "raft": RAFT | {"holes": [box(1, -1, 3, 1)]}},
            r"walls\.0\.line.*across a hole",
        ),
        ({"walls": [wall(CORE), wall([[2, -3], [2, 1]])]}, r"walls\.1\.line.*along walls\.0\.line"),
        ({"walls": [wall([[1, 1], [1, 1]])]}, "no length"),
        ({"walls": [wall(CORE)], "raft": None, "piles": PILES}, "need a raft"),
        ({"walls": [{"line": CORE, "thickness": 0.3}]}, r"walls\.0\.height.*missing"),
    ],
)
def test_a_wall_that_cannot_stand_is_refused(keys, message):
    with pytest.raises(radier.InputError, match=message):
        study_of(**keys)
