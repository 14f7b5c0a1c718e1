"""A swept case is the same case solved alone, however the sweep is described."""

from itertools import product

import numpy as np
import pytest
import xarray as xr

import radier
from helpers.small_raft import assert_same_results, small_study
from radier.engines.sweep.block import Block
from radier.engines.sweep.plan import plan_sweep
from radier.kinds.foundation.analysis.cost import PILES
from radier_solver.workspace import Workspace

LAYERS = [{"thickness": 6, "modulus": 1e4, "poisson": 0.4}, {"modulus": 5e4, "poisson": 0.3}]
BED = {"model": "pasternak", "subgrade_modulus": 5e3, "shear_parameter": 4e3}

GRIDS = {
    "chart": (
        {},
        {"piles.length": [8, 14], "raft.stiffness_ratio": [0.05, 2], "soil.modulus": [2e4, 5e4]},
    ),
    "thin chart": (
        {"raft.element": "dkt"},
        {
            "soil.modulus": [2e4, 5e4],
            "raft.stiffness_ratio": [0.05, 2],
            "piles.stiffness_ratio": [300, 3000],
        },
    ),
    "pile count and mesh": (
        {"piles.grid.spacing": 3},
        {"piles.grid.nx": [3, 1], "raft.mesh_size": [1.7, 1.3]},
    ),
    "text": (
        {},
        {"raft.element": ["hsm", "dkmt"], "raft.contact": ["none", "unilateral", "bilateral"]},
    ),
    "soil models": (
        {"soil": BED, "piles.stiffness": 1e5},
        {"soil.model": ["winkler", "pasternak"]},
    ),
    "layers": (
        {"soil.layers": LAYERS},
        {
            "soil.layers.0.modulus": [8e3, 2e4],
            "soil.modulus_factor": [1, 2],
            "piles.shaft_limit": [20, 60],
        },
    ),
    "loads": (
        {"combinations": {"A": {"dead": 1}, "B": {"dead": 2}}},
        {"loads.1.mx": [0, 500], "loads.1.at.0": [1, 3], "combinations.B.dead": [2, 3]},
    ),
    "gauges": (
        {},
        {
            "output.gauge_length": [1, 3],
            "output.pressure_width": [0.5, 2],
            "piles.element": ["segments", "quadratic"],
        },
    ),
}


@pytest.mark.parametrize(("base", "values"), GRIDS.values(), ids=GRIDS)
def test_swept_cases_equal_single_solves(base, values):
    study = small_study(base)
    grid = radier.sweep(study, values)
    assert grid.status.dims == tuple(key.replace(".", "_") for key in values)
    for case in product(*values.values()):
        alone = radier.solve(study.with_values(dict(zip(values, case, strict=True))))
        assert_same_results(grid.sel(dict(zip(grid.status.dims, case, strict=True))), alone)


def test_costly_parts_are_built_once():
    _, values = GRIDS["chart"]
    plan, workspace = plan_sweep(small_study({"raft.element": "dkt"}), values), Workspace()
    Block(plan.base, plan.axes, plan.order, np.ones(plan.shape, bool), plan.layout)(workspace)
    built = [
        workspace.builds[part]
        for part in ("mesh", "ground patches", "plate", "ground supports", "patch factor")
    ]
    assert built == [1, 1, 1, 2, 2]


def test_ranges_and_units_become_coordinates():
    plan = plan_sweep(
        small_study(),
        {
            "soil": {"modulus": {"from": "1 MPa", "to": "1 GPa", "count": 4, "spacing": "log"}},
            "raft.thickness": {"from": 0.1, "to": "0.45 m", "step": "100 mm"},
            "soil.poisson": [0.1 + 0.2, 0.3],
        },
    )
    assert [next(iter(axis.columns.values())) for axis in plan.axes] == [
        [1e3, 1e4, 1e5, 1e6],
        [0.1, 0.2, 0.3, 0.4],
        [0.1 + 0.2],
    ]


def test_keys_vary_together_and_cases_are_listed():
    values = {
        "piles.length": [8, 14],
        "piles.diameter": [0.5, 0.8],
        "together": [["piles.length", "piles.diameter"]],
        "cases": [
            {"soil.modulus": 2e4, "soil.poisson": 0.5},
            {"soil": {"modulus": 6e4, "poisson": 0.2}},
        ],
    }
    grid = radier.sweep(small_study(), values)
    assert grid.status.dims == ("piles_length", "case")
    assert grid.soil_modulus.attrs["units"] == "kPa"
    last = {"piles.length": 14, "piles.diameter": 0.8, "soil.modulus": 6e4, "soil.poisson": 0.2}
    assert_same_results(grid.sel(piles_length=14, case=1), radier.solve(small_study(last)))


def test_chosen_fields_are_kept_with_their_mesh():
    values = {"raft.rectangle": [[10, 8], [12, 8]], "keep": ["settlement", "shaft_force"]}
    grid = radier.sweep(small_study(), values)
    assert {"settlement", "node_x", "pile_length", "settlement_max"} <= set(grid)
    assert not {"moment_x", "pile_load", "probe_settlement"} & set(grid)
    for place, sides in enumerate(values["raft.rectangle"]):
        assert_same_results(
            grid.isel(raft_rectangle=place), radier.solve(small_study({"raft.rectangle": sides}))
        )


def test_a_failed_case_keeps_its_reason_and_the_rest_go_on():
    values = {"piles.grid.spacing": [3, 30], "raft.bearing_limit": [500, 1]}
    with pytest.warns(radier.RadierWarning, match="3 of 4 cases failed"):
        grid = radier.sweep(small_study({"piles.shaft_limit": 20, "piles.base_limit": 500}), values)
    assert grid.status.values.tolist() == [[1, 2], [2, 2]]
    assert "greatest load factor" in grid.reason.values[0, 1]
    assert "not under the raft" in grid.reason.values[1, 0]
    xr.testing.assert_equal(grid.settlement_max.notnull(), grid.status == 1)


def test_derived_results_see_the_whole_solution():
    def bearing(result):
        return {"raft_load": (result.contact_pressure * result.node_area).sum()}

    grid = radier.sweep(small_study(), {"piles.length": [8, 14]}, derive=bearing)
    np.testing.assert_allclose(grid.raft_load + grid.pile_load.sum("pile"), 40 * 80 + 3000)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({}, "nothing to sweep"),
        ({"piles.lenght": [1]}, "did you mean length"),
        ({"piles.length": [10, -1]}, "greater than 0"),
        ({"piles.length": []}, "from 1 to"),
        ({"piles.length": {"from": 5, "to": 9}}, "count: is missing"),
        ({"raft.thickness": [1], "raft.stiffness_ratio": [1]}, "keep one"),
        ({"piles.grid": [{"nx": 1, "ny": 1, "spacing": 1}], "piles.grid.nx": [2]}, "same thing"),
        ({"optimise.seed": [1]}, "not a part of the model"),
        ({"piles.length": [9], "keep": ["setlement"]}, "did you mean settlement"),
        (
            {
                "piles.length": [9, 8],
                "soil.poisson": [0.2],
                "together": [["piles.length", "soil.poisson"]],
            },
            "has 1 values",
        ),
        (
            {
                key: {"from": 0.1, "to": 0.4, "count": 300}
                for key in ("soil.poisson", "raft.poisson", "raft.thickness")
            },
            "the limit is",
        ),
    ],
)
def test_a_bad_sweep_is_refused_before_anything_is_written(tmp_path, values, words):
    with pytest.raises(radier.InputError, match=words):
        radier.sweep(small_study(), values, tmp_path / "out.zarr")
    assert not any(tmp_path.iterdir())


def test_the_estimate_builds_each_set_of_piles_once_under_many_rafts():
    study, lengths = small_study({"piles.head": "fixed"}), {"piles.length": [6, 8, 10]}
    rafts, soils = (
        plan_sweep(study, lengths | {key: [0.3, 0.35, 0.4, 0.45]})
        for key in ("raft.thickness", "soil.poisson")
    )
    workspace = Workspace()
    Block(rafts.base, rafts.axes, rafts.order, np.ones((3, 4), bool), rafts.layout)(workspace)
    assert rafts._repeats(PILES) == workspace.builds["ground supports"] == 3
    assert soils._repeats(PILES) == 12


def test_a_million_cases_are_few_blocks():
    keys = ("soil.poisson", "raft.poisson", "raft.thickness")
    plan = plan_sweep(small_study(), {key: {"from": 0.1, "to": 0.4, "count": 100} for key in keys})
    assert plan.count == 10**6
    assert plan.count / np.prod(plan.block_shape) < 20_000


@pytest.mark.parametrize(
    ("error", "statuses"), [(radier.NoSolutionError("collapse"), [1, 1]), (KeyError("bug"), [2, 1])]
)
def test_a_bug_in_solving_cases_together_is_not_hidden(monkeypatch, error, statuses):
    def failing(*_):
        raise error

    monkeypatch.setattr("radier.kinds.foundation.adapter.FoundationKind.solve_together", failing)
    grid = radier.sweep(small_study(), {"piles.length": [8, 9], "keep": []})
    assert grid.status.values.tolist() == statuses
    assert grid.reason.values[0] == ("KeyError: 'bug'" if 2 in statuses else "")
