"""Searches that may leave piles out. Each answer is checked by solving it afresh."""

import json
from itertools import product

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.spatial.distance import pdist

import radier
from helpers.layout_rules import assert_obeys, rows_of
from helpers.mechanics import box
from helpers.small_raft import small_study
from radier.engines.optimise.layout.selection.moves import Neighbourhood
from radier.engines.optimise.layout.space.compliance import study_values
from radier.engines.optimise.layout.space.sites import Grid, mended, sites_of
from radier.engines.optimise.problem import problem_of

GRID = [[x, y] for y in (-3, 0, 3) for x in (-4, -2, 0, 2, 4)]
BASE = {
    "piles.positions": GRID,
    "raft.mesh_size": 2.5,
    "loads.1": {"at": [0, 0], "size": [1, 1], "vertical": 5000},
    "cost": {"pile_volume": 400, "pile_count": 600},
    "output": None,
}
SEARCH = {
    "minimise": "cost",
    "vary": ["presence", "length"],
    "length": [6, 18],
    "length_step": 6,
    "limits": {"settlement_max": {"max": "23 mm"}},
    "trials": 3,
}


def searched(values=None, **keys):
    search = {key: value for key, value in (SEARCH | keys).items() if value is not None}
    return small_study(BASE | (values or {}) | {"optimise": search}), search


def best_of(study):
    return radier.optimise(study, workers=1)


def meets(design, limits):
    result = radier.solve(design, threads=1)
    return all(result[name].max() <= limit["max"] for name, limit in limits.items())


def with_rows(study, rows):
    rows = rows[rows[:, 2] > 0]
    keys = "piles.positions", "piles.length", "piles.diameter"
    return study.with_values(dict(zip(keys, (rows[:, :2], *rows[:, 2:].T), strict=True)))


@pytest.mark.slow
@pytest.mark.parametrize(
    "limits",
    [
        {"settlement_max": {"max": 0.023}},
        {"settlement_differential": {"max": 0.011}, "pile_load_max": {"max": 1700}},
    ],
)
def test_the_answer_is_the_cheapest_of_every_design(limits):
    nine = [[x, y] for y in (-2.5, 0, 2.5) for x in (-3, 0, 3)]
    study, _ = searched({"piles.positions": nine}, symmetry="both", limits=limits)
    rows = rows_of(study)
    family = (rows[:, 0] != 0) + 2 * (rows[:, 1] != 0)
    designs = [np.array(lengths)[family] for lengths in product([0, 6, 12, 18], repeat=4)][1:]
    costs = [400 * np.pi * 0.09 * each.sum() + 600 * np.count_nonzero(each) for each in designs]
    cheapest = next(
        costs[k]
        for k in np.argsort(costs)
        if meets(with_rows(study, np.column_stack([nine, designs[k], rows[:, 3]])), limits)
    )
    assert best_of(study).result.cost == pytest.approx(cheapest)


@pytest.mark.slow
@pytest.mark.parametrize("vary", [["presence", "length"], ["position", "length", "count"]])
def test_no_pile_of_the_answer_can_be_dropped_or_shortened(vary):
    limits = {"settlement_max": {"max": 0.023}, "pile_load_max": {"max": 1800}}
    count = [2, 9] if "count" in vary else None
    study, _ = searched(limits=limits, length_step=2, vary=vary, count=count)
    best = best_of(study)
    assert meets(best.study, limits)
    assert best.result.cost < 0.7 * best.trials.cost[0]
    rows = rows_of(best.study)
    for pile, length in enumerate(rows[:, 2]):
        for shorter in [0, length - 2][: 1 + (length > 6)]:
            other = rows.copy()
            other[pile, 2] = shorter
            assert not meets(with_rows(study, other), limits)


@pytest.mark.slow
@pytest.mark.usefixtures("short_descents")
@pytest.mark.parametrize("count", [[30, 45], [44, 46]])
def test_the_count_of_many_piles_falls_to_its_least(count):
    many = {"piles.positions": 1.2 * (np.mgrid[:7, :6].reshape(2, -1).T - [3, 2.5])}
    keys = {"vary": ["position", "length", "count"], "min_spacing": 1.1, "edge_distance": 0.5}
    study, _ = searched(many | {"piles.diameter": 0.3}, count=count, limits={}, **keys)
    result = best_of(study).result
    assert (result.pile_count, result.pile_length_total) == (count[0], 6 * count[0])


@pytest.mark.usefixtures("short_descents")
def test_a_start_that_breaks_rules_is_mended_and_the_fixed_piles_keep_their_images():
    marks = [f"P{number + 1}" for number in range(len(GRID))]
    keys = {"no_go": [box(-0.5, -0.5, 0.5, 0.5)], "symmetry": "x", "min_spacing": "4 D"}
    values = {"piles.names": marks, "piles.length": [7.7, *[10] * 14]}
    study, search = searched(values, fixed=["P1"], length_classes=2, trials=2, **keys)
    best = best_of(study)
    assert_obeys(study, best.study, search | {"fixed": [0]})
    assert not best.trials.feasible[0]
    kept = dict(zip(best.study.piles.names, rows_of(best.study).tolist(), strict=True))
    assert (kept["P1"], kept["P5"]) == ([-4, -3, 7.7, 0.6], [4, -3, 7.7, 0.6])
    assert all(row[:2] == GRID[marks.index(mark)] for mark, row in kept.items())


@pytest.mark.slow
@pytest.mark.usefixtures("short_descents")
def test_a_layout_is_the_same_about_any_centre():
    """The raft has a wing, so its middle is not the piles'."""
    outline = np.array([[-5, -4], [8, -4], [8, -1], [5, -1], [5, 4], [-5, 4]])
    found = []
    for centre in np.array([(0, 0), (512340, 5712345)]):
        values = {"raft.outline": outline + centre, "piles.positions": GRID + centre}
        study, search = searched(
            values | {"loads.1.at": centre}, symmetry="both", symmetry_centre=centre
        )
        found.append(rows_of(design := best_of(study).study) - [*centre, 0, 0])
        assert_obeys(study, design, search)
    np.testing.assert_allclose(*found, atol=1e-6)


@pytest.mark.slow
def test_each_group_has_its_own_freedom():
    groups = ["core" if abs(x) <= 2 and y == 0 else "wall" if y == 3 else "rest" for x, y in GRID]
    own = {
        "core": {
            "vary": ["position", "length", "diameter"],
            "length": [12, 24],
            "diameters": [0.5, 0.7],
            "region": box(-2.5, -1, 2.5, 1),
            "alike": True,
        },
        "wall": {"vary": []},
    }
    study, _ = searched({"piles.groups": groups}, groups=own, min_spacing=1.5)
    best = best_of(study)
    rows, found = rows_of(best.study), np.array(best.study.piles.groups)
    core, rest = rows[found == "core"], rows[found == "rest"]
    assert len(core) == 3
    assert (np.abs(core[:, :2]) <= [2.5, 1]).all()
    assert len({tuple(row) for row in core[:, 2:]}) == 1
    assert core[0, 2] in (12, 18, 24)
    assert core[0, 3] in (0.5, 0.7)
    np.testing.assert_array_equal(rows[found == "wall"], rows_of(study)[10:])
    assert len(rest) < 7
    assert all(row[:2] in GRID and row[3] == 0.6 for row in rest.tolist())
    assert best.result.settlement_max <= 0.023


@pytest.mark.slow
@pytest.mark.usefixtures("short_descents")
@pytest.mark.parametrize("method", ["gradient", "cmaes"])
def test_the_grid_the_diameters_and_the_thickness_are_chosen_together(method):
    study, search = searched(
        {"cost.raft_volume": 150},
        vary=["presence", "length", "diameter"],
        grid_spacing=[2, 3.5],
        diameters=[0.4, 0.5, 0.6],
        diameter_classes=2,
        min_spacing="4 D",
        position_step=0.1,
        ranges={"raft.thickness": {"choices": [0.5, 0.7]}},
        method=method,
        trials=6 if method == "gradient" else 40,
    )
    best = best_of(study)
    assert_obeys(study, best.study, search)
    places = rows_of(best.study)[:, :2]
    bays = (places - places[0]) / best.trials.get("grid_spacing", {}).get(best.trial, 0.1)
    np.testing.assert_allclose(bays, bays.round(), atol=1e-6)
    assert best.result.settlement_max <= 0.023
    assert best.result.cost < best.trials.cost[0]


@pytest.mark.slow
@pytest.mark.usefixtures("short_descents")
def test_a_design_keeps_to_each_limit_state_on_the_true_model():
    values = {
        "piles.head": "fixed",
        "raft.base": "rough",
        "raft.contact": "unilateral",
        "raft.thickness": 0.9,
        "piles.shaft_limit": 90,
        "piles.base_limit": 3000,
        "combinations": {"SLS": {"dead": 1}, "ULS": {"dead": 1.35}},
        "design": {
            "service": "SLS",
            "ultimate": "ULS",
            "pile_factors": {"shaft": 1.4, "base": 1.6},
            "code": "EC2",
            "concrete": "35 MPa",
            "steel": "500 MPa",
            "cover": 0.07,
            "reinforcement_ratio": 0.006,
        },
        "cost.steel_mass": 900,
    }
    limits = {
        "settlement_max": {"max": 0.017},
        "pile_design_ratio_max": {"max": 0.8},
        "pile_punching_ratio_max": {"max": 1},
    }
    study, _ = searched(values, limits=limits, symmetry="both", length_step=2)
    best = best_of(study)
    result = radier.solve(best.study)
    assert result.settlement_max.sel(combination="SLS") <= 0.017 < result.settlement_max.max()
    assert 0.7 < result.pile_design_ratio.max() <= 0.8
    assert result.pile_punching_ratio.max() <= 1
    piles = 400 * np.pi * 0.09 * result.pile_length_total + 600 * result.pile_count
    assert best.trials.cost[best.trial] == pytest.approx(float(piles + 900 * result.steel_mass))
    assert result.cost < best.trials.cost[0]


@pytest.mark.slow
def test_what_a_limit_costs_is_what_relaxing_it_saves(run, tmp_path):
    """With no contact, each metre of shaft adds as much to the load at collapse."""
    values = {"raft.contact": "none", "piles.shaft_limit": 60, "piles.base_limit": 0}
    keys = {"minimise": "pile_length_total", "length_step": 0.25, "symmetry": "both"}
    study, _ = searched(values, limits={"factor_of_safety": {"min": 2}}, **keys)
    study.save("s.toml")
    status, printed, progress = run("optimise", "s.toml", "-o", "out", "--workers", 1)
    result, needed = xr.load_dataset("out/best.nc"), 2 * 8200 / (60 * np.pi * 0.6)
    assert status == 0
    assert needed <= result.pile_length_total <= needed + 0.25
    (saved,) = json.loads(result.attrs["savings"]).values()
    assert saved == pytest.approx(needed / 10, abs=0.5)
    assert "Relaxing factor_of_safety ≥ 2 by 10 % would lower pile_length_total by about 14" in (
        " ".join(printed.split())
    )
    assert "best pile_length_total so far: 145" in " ".join(progress.split())
    assert run("report", "out", "-o", "page.html")[0] == 0
    assert "What the limits cost" in (tmp_path / "page.html").read_text("utf-8")


@pytest.mark.usefixtures("short_descents")
def test_with_no_feasible_design_the_nearest_has_all_the_pile_allowed():
    study, _ = searched(limits={"settlement_max": {"max": "2 mm"}}, symmetry="both", trials=2)
    least = float(radier.solve(study.with_values({"piles.length": 18})).settlement_max)
    with pytest.raises(radier.NoSolutionError, match=f"it has {least:.5g}"):
        best_of(study)


@settings(max_examples=25)
@given(
    seed=st.integers(0, 999),
    symmetry=st.sampled_from([None, "x", "y", "both"]),
    spacing=st.sampled_from([None, 2.6, "3 D", "4.5 D"]),
    classes=st.tuples(*[st.sampled_from([None, 1, 2])] * 2),
    grid=st.sampled_from([None, 1.5, 2.4]),
    fixed=st.lists(st.integers(0, 14), max_size=1),
)
def test_a_mended_layout_and_all_its_neighbours_obey_the_rules(
    seed, symmetry, spacing, classes, grid, fixed
):
    study, search = searched(
        vary=["presence", "length", "diameter"],
        diameters=[0.4, 0.5, 0.65],
        length_step=1.5,
        length_classes=classes[0],
        diameter_classes=classes[1] or 3,
        symmetry=symmetry,
        min_spacing=spacing,
        grid_spacing=grid and [grid, 3],
        fixed=fixed,
        no_go=[box(1.5, -1, 2.5, 1)],
    )
    own, random = problem_of(study).strategy.rules, np.random.default_rng(seed)
    rules = type(own)(own.study, own.settings, {"": 0.5})
    sites = sites_of(rules, grid and Grid(grid), None)
    drawn = random.uniform([0, 0, 6, 0.4, 0], [0, 0, 18, 0.65, 1], sites.piles.shape)
    for mirror in rules.mirrors:  # mirror images take the same draw
        twins = np.abs(sites.piles[:, None, :2] * mirror - sites.piles[:, :2]).sum(axis=2).argmin(1)
        drawn = np.maximum(drawn, drawn[twins])
    layout = mended(rules, sites.replacing(np.where(rules.may_change(sites), drawn, sites.piles)))
    near = Neighbourhood(rules, layout)
    pairs = random.integers(len(near.moves), size=(4, 2))
    after = (near.after([near.moves[k] for k in pair]) for pair in pairs)
    for each in filter(None, [layout, *after]):
        assert_obeys(study, study.with_values(study_values(rules, each)), search)


def test_a_grid_fills_the_raft_but_for_its_edges_and_the_fixed_piles():
    keys = {"grid_spacing": [2, 3], "fixed": [7], "min_spacing": 2, "edge_distance": 1}
    rules = problem_of(searched({"piles.head_depth": [0] * 10 + [1] * 5}, **keys)[0]).strategy.rules
    values = study_values(rules, Grid(2.0, "y").layout(rules))
    wanted = {(x, y) for x in range(-4, 5, 2) for y in (-3, -1, 1, 3)} - {(0, 1), (0, -1)}
    assert {tuple(place) for place in values["piles.positions"]} == wanted | {(0, 0)}
    assert pdist(values["piles.positions"]).min() == 2
    assert values["piles.head_depth"] == [1.0 * (y == 3) for _, y in values["piles.positions"]]


def test_a_pile_that_would_crowd_its_mirror_image_is_no_candidate():
    pairs = {"piles.positions": [[-1, 0], [1, 0], [-3.5, 0], [3.5, 0]]}
    rules = problem_of(searched(pairs, symmetry="x", min_spacing="4 D")[0]).strategy.rules
    assert sites_of(rules, None, None).sources.tolist() == [2, 3]


GROUPED = {"piles.groups": ["a"] * 5 + ["b"] * 10}


@pytest.mark.parametrize(
    ("values", "keys", "words"),
    [
        ({}, {"groups": {"a": {}}}, "optimise.groups.a: is no group; give piles.groups"),
        (GROUPED, {"groups": {"aa": {}}}, "did you mean a"),
        (GROUPED, {"groups": {"a": {"diameters": [0.5]}}}, "groups.a.diameters: has no effect"),
        (GROUPED, {"groups": {"a": {"vary": "diameter"}}}, "groups.a.diameter: is missing"),
        (GROUPED, {"groups": {"a": {"length": [24, 30]}}, "length_classes": 1}, "too few"),
        (GROUPED, {"groups": {"a": {"length": [0.1, 0.2]}}}, "length of group a"),
        (GROUPED, {"groups": {"a": {"vary": "length"}}, "symmetry": "y"}, "in its own group"),
        (
            GROUPED,
            {"groups": {"a": {"vary": "length", "region": box(0, 0, 1, 1)}}},
            "optimise.groups: is broken by piles that cannot move",
        ),
        ({}, {"fixed": ["P1"]}, "no marks"),
        ({"piles.names": list("abcdefghijklmno")}, {"fixed": ["P1"]}, "run from a to o"),
        ({}, {"min_spacing": "0.5 D"}, "at least 1"),
        ({}, {"symmetry_centre": [0, 0]}, "no effect unless symmetry"),
        ({}, {"symmetry": "x", "symmetry_centre": [0.3, 0]}, "piles' own symmetry_centre"),
        ({}, {"diameter_classes": 2}, "no effect unless vary"),
        ({}, {"vary": ["presence", "position", "count", "length"], "count": [2, 4]}, "cannot go"),
        ({}, {"grid_spacing": [0.2, 3]}, "more than 1,000 piles"),
        ({}, {"grid_spacing": [2.1, 2.9], "position_step": 0.5}, "twice the position_step"),
        ({}, {"grid_spacing": [1, 2], "min_spacing": 3, "vary": "length"}, "must reach"),
    ],
)
def test_a_bad_search_is_refused_before_any_work(tmp_path, values, keys, words):
    with pytest.raises(radier.InputError, match=words):
        radier.optimise(searched(values, **keys)[0], tmp_path / "out")
    assert not any(tmp_path.iterdir())
