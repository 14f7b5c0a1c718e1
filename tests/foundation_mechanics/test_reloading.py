"""Ground that is stiffer in reloading: closed forms, its two extremes, its memory, its slopes."""

import numpy as np
import pytest

import radier
from helpers.mechanics import assert_close, box, column, solve
from helpers.reloaded_solid import ReloadedSolid
from radier_solver.linalg import anderson

CLAY = {"modulus": 1e4, "poisson": 0.3, "unit_weight": 20, "reload_modulus": 4e4}
FIRST = 1e4 * 0.7 / (1.3 * 0.4)  # its constrained modulus
WIDE = {"raft": {"rectangle": [600, 600], "thickness": 0.3, "mesh_size": 75}}
CENTRE = {"output": {"probes": [[0, 0]]}}
LAYERS = [
    CLAY | {"thickness": 9, "modulus_gradient": 500},
    {"thickness": 25, "modulus": 4e4, "poisson": 0.25, "unit_weight": 21, "reload_modulus": 7e4},
]
RAFT = {"rectangle": [10, 8], "thickness": 0.6, "mesh_size": 2}
PILES = {"positions": [[-2.6, 0.3], [2.4, -0.5], [0.3, 2.1]], "length": 12.3, "diameter": 0.6}
PILED = {"raft": RAFT, "piles": PILES, "loads": [{"pressure": 120}, column(1, 1, 500)]}
slow = pytest.mark.slow


def linear(layers, key):
    """The same layers with this modulus alone."""
    return {
        "layers": [
            {"thickness": x["thickness"], "poisson": x["poisson"], "modulus": x[key]}
            | {"modulus_gradient": x.get("modulus_gradient", 0) * x[key] / x["modulus"]}
            for x in layers
        ]
    }


@pytest.mark.parametrize(
    ("pressure", "before"),
    [(200, 0.4), *(pytest.param(*x, marks=slow) for x in ((90, 1), (120, 0)))],
)
def test_a_wide_raft_reloads_what_was_dug_and_then_loads_afresh(pressure, before):
    result = solve(
        {"layers": [CLAY | {"thickness": 16}], "water_depth": 2},
        excavation={"depth": 6, "heave_before_raft": before},
        loads=[{"pressure": pressure}],
        **WIDE,
        **CENTRE,
    )
    water = 4 * 9.81
    dug, net = 120 - water, pressure - water
    again = min(net, dug) - (1 - before) * dug
    expected = 10 * (again / (4 * FIRST) + max(net - dug, 0) / FIRST)
    assert result["probe_settlement"].item() == pytest.approx(expected, rel=4e-3, abs=2e-5)


def test_overconsolidation_stiffens_the_ground_below_where_the_load_passes_it():
    """The margin is 20 z kPa, which 100 kPa passes down to 5 m: by 250 kN/m in all."""
    soil = {"layers": [CLAY | {"thickness": 10, "overconsolidation": 2}]}
    result = solve(soil, loads=[{"pressure": 100}], **WIDE, **CENTRE)
    expected = (1000 - 250) / (4 * FIRST) + 250 / FIRST
    assert result["probe_settlement"].item() == pytest.approx(expected, rel=0.01)


@slow
def test_a_fully_compensated_raft_settles_by_reloading_alone():
    keys = {"raft": RAFT | {"thickness": 0.01}, "loads": [{"pressure": 100}]}
    keys["output"] = {"probes": [[8, 1]]}
    dug = solve(CLAY, excavation={"depth": 5}, **keys)
    stiff = solve({"modulus": 4e4, "poisson": 0.3}, **keys)
    for name in ("settlement", "probe_settlement"):
        assert_close(dug[name], stiff[name], 1e-3)


@slow
@pytest.mark.parametrize("head", ["pinned", "fixed"])
def test_ground_that_has_carried_no_more_is_as_it_was(head):
    keys = PILED | {"piles": PILES | {"head": head}}
    plain = solve(linear(LAYERS, "modulus"), **keys)
    assert_close(solve({"layers": LAYERS}, **keys)["pile_load"], plain["pile_load"], 1e-12)
    hardly = solve({"layers": LAYERS}, excavation={"depth": 1e-3}, **keys)
    for name in ("settlement", "pile_load", "moment_x"):
        assert_close(hardly[name], plain[name], 1e-3)


@slow
@pytest.mark.parametrize("base", ["smooth", "rough"])
def test_ground_that_has_carried_far_more_is_linear_in_its_reload_modulus(base):
    keys = PILED | {"raft": RAFT | {"base": base, "contact": "unilateral"}}
    keys |= {"piles": PILES | {"shaft_limit": 45}, "output": {"probes": [[9, 2]]}}
    found = solve({"layers": LAYERS, "overconsolidation": 500}, **keys)
    stiff = solve(linear(LAYERS, "reload_modulus"), **keys)
    for name in ("settlement", "pile_load", "moment_x", "probe_settlement"):
        assert_close(found[name], stiff[name], 1e-3)
    if base == "rough":
        assert_close(found["stiffness_matrix"], stiff["stiffness_matrix"], 1e-3)


@slow
def test_unloading_is_stiff_and_leaves_a_settlement_behind():
    output = {"load_path": [1, 0, 1, 1.5], "load_steps": 2}
    soil = {"layers": [CLAY | {"thickness": 2}]}
    curve = solve(soil, loads=[{"pressure": 100}], output=output, **WIDE)["curve_settlement_mean"]
    expected = np.array([0, 0.5, 1, 0.875, 0.75, 0.875, 1, 1.5]) * curve.values[2]
    assert_close(curve, expected, 1e-3)


@slow
def test_a_neighbour_loads_afresh_but_unloads_stiffly():
    def added(pressure):
        beside = {"surface_loads": [{"region": box(301, -300, 900, 300), "pressure": pressure}]}
        return solve(
            {"layers": [CLAY | {"thickness": 10}]},
            loads=[{"pressure": 1}],
            ground_movement=beside,
            output={"probes": [[600, 0]]},
            **WIDE,
        )

    for pressure, modulus in ((50, FIRST), (-50, 4 * FIRST)):
        result = added(pressure)
        for name in ("added_probe_settlement", "probe_free_field_settlement"):
            assert result[name].item() == pytest.approx(10 * pressure / modulus, rel=0.01)


@slow
def test_a_rigid_cap_on_a_pile_agrees_with_continuum_elements():
    solid = ReloadedSolid(
        [(30, 1e4, 4e4, 0.3)], 3, 80, lambda z: 0.2 * 20 * (z + 4), (0.3, 15), growth=1.35
    )
    result = solve(
        {"layers": [CLAY | {"thickness": 34, "overconsolidation": 1.2}]},
        raft={"radius": 3, "rigid": True},
        piles={"positions": [[0, 0]], "length": 15, "diameter": 0.6},
        excavation={"depth": 4},
        loads=[{"pressure": 200}],
    )
    assert result["settlement_mean"] == pytest.approx(solid.settlements(200, True)[0], rel=0.05)


def test_an_iteration_that_does_not_settle_is_an_error(monkeypatch):
    monkeypatch.setattr(anderson, "MOST_STEPS", 2)
    with pytest.raises(radier.NoSolutionError, match="reloaded did not settle"):
        solve({"layers": LAYERS}, excavation={"depth": 3}, **PILED)


@pytest.mark.parametrize(
    ("soil", "message"),
    [
        (CLAY | {"reload_modulus": 90}, "soil.reload_modulus.*90 MPa"),
        ({"layers": [CLAY | {"reload_modulus": 9e7}]}, "layers.0.reload_modulus.*50 times"),
        ({"layers": LAYERS, "reload_modulus": 9e4}, "soil.reload_modulus.*each of the layers"),
        (CLAY | {"unit_weight": None, "overconsolidation": 2}, "soil.unit_weight.*is missing"),
    ],
)
def test_a_reload_modulus_that_cannot_act_is_refused(soil, message):
    with pytest.raises(radier.InputError, match=message):
        solve(soil, **PILED)


def in_a_pit(**keys):
    return radier.Study(
        **PILED | {"piles": PILES | {"shaft_limit": 50, "head": "pinned"}} | keys,
        soil={"layers": LAYERS, "water_depth": 1.5, "overconsolidation": 1.2},
        excavation={"depth": 3.2, "heave_before_raft": 0.6},
    )


@slow
@pytest.mark.filterwarnings("ignore::radier.RadierWarning")
@pytest.mark.parametrize(
    "keys",
    [{}, {"raft": RAFT | {"base": "rough", "friction": 0.15}, "piles": PILES | {"head": "fixed"}}],
)
def test_the_adjoint_agrees_with_differences(keys, monkeypatch):
    study = in_a_pit(**keys)
    by = ["piles.length", "piles.positions", "piles.diameter", "raft.thickness", "loads.0.pressure"]
    by += ["excavation.depth", "excavation.heave_before_raft", "soil.water_depth"]
    by += [f"soil.layers.0.{key}" for key in ("modulus", "reload_modulus", "unit_weight")]
    by += ["soil.overconsolidation"]
    by = ["piles.length", "excavation.depth"] if keys else by
    adjoint = radier.gradient(study, "pile_load", by)
    monkeypatch.setattr("radier.kinds.foundation.results.gradient.has_adjoint", lambda *_: False)
    for name, expected in radier.gradient(study, "pile_load", by).items():
        if name == "piles_positions":  # so coarse a mesh blurs which pile a change is due to
            assert_close(adjoint[name], expected, 0.03)
            assert_close(adjoint[name].values.sum(axis=1), expected.values.sum(axis=1), 1e-3)
        else:
            assert_close(adjoint[name], expected, 1e-3)


@slow
@pytest.mark.filterwarnings("ignore::radier.RadierWarning")
def test_a_basement_sweeps_as_it_solves():
    study = in_a_pit()
    axes = {"excavation.depth": [0, 10], "soil.layers.1.reload_modulus": [5e4, 9e4]}
    axes |= {"soil.overconsolidation": [1, 1.5], "excavation.heave_before_raft": [1, 0.2]}
    grid = radier.sweep(study, axes, workers=1)
    for places in ((0, 0, 1, 0), (1, 0, 0, 1), (1, 1, 1, 0), (1, 1, 1, 1)):
        values = {key: axes[key][place] for key, place in zip(axes, places, strict=True)}
        case = grid.sel({key.replace(".", "_"): value for key, value in values.items()})
        alone = radier.solve(study.with_values(values))
        for name in ("settlement_max", "pile_load", "heave_max"):
            np.testing.assert_allclose(case[name], alone[name], rtol=1e-9)
