"""What the optimiser offers is checked here by solving it afresh and measuring its geometry."""

import numpy as np
import pytest
import shapely
from scipy.spatial.distance import pdist

import radier
from helpers.small_raft import ROOT, small_study

SEARCH = {
    "minimise": "settlement_differential",
    "vary": ["position", "length"],
    "length": [5, 16],
    "min_spacing": 2.0,
    "edge_distance": 0.8,
    "limits": {"pile_length_total": {"max": 40}},
    "trials": 2,
}
L_SHAPE = [[0, 0], [14, 0], [14, 6], [7, 6], [7, 12], [0, 12]]
HOLE, NO_GO = [[9, 2], [11, 2], [11, 4], [9, 4]], [[3, 3], [5, 3], [5, 5], [3, 5]]


def search(settings, values=None, **options):
    return radier.optimise(
        small_study({**(values or {}), "optimise": SEARCH | settings}), workers=1, **options
    )


def places(result):
    return np.column_stack([result.pile_x, result.pile_y])


@pytest.mark.slow
def test_the_layout_study_reaches_its_target_in_one_descent():
    vertical = {"piles.head": "pinned", "raft.base": "smooth", "optimise.trials": 2}
    study = radier.load(ROOT / "studies/layout/layout.toml", vertical)
    best = radier.optimise(study, workers=1)
    result = radier.solve(best.study)
    assert best.trials.settlement_differential[0] == pytest.approx(0.0259, rel=0.01)
    assert result.settlement_differential == best.result.settlement_differential <= 0.0107
    assert result.pile_length_total <= 432
    assert pdist(places(result)).min() >= 2.4
    assert (np.abs(places(result)) <= [14, 9]).all()
    assert 8 <= result.pile_length.min() <= result.pile_length.max() <= 30
    assert "pile_length_total ≤ 432" in best.binding


def test_a_single_pile_goes_under_a_lone_column():
    values = {"piles.positions": [[-3, -2]], "loads": [{"at": [0, 0], "vertical": 2000}]}
    best = radier.optimise(
        small_study({**values, "optimise": {"minimise": "settlement_max", "trials": 2}})
    )
    np.testing.assert_allclose(places(best.result), [[0, 0]], atol=0.1)


@pytest.mark.slow
def test_a_buildable_layout_on_an_awkward_site():
    east, north = 512340, 5712345
    outline, hole, no_go = (np.add(ring, [east, north]) for ring in (L_SHAPE, HOLE, NO_GO))
    piles = np.add(
        [[1.5, 1.5], [0.43, 11.37], [7, 1.5], [12.5, 1.5], [12.5, 4.5], [5.5, 10], [1.5, 7]],
        [east, north],
    )
    values = {
        "raft.outline": outline,
        "raft.holes": [hole],
        "piles.positions": piles,
        "piles.length": [10, 7.77, 10, 10, 10, 10, 10],
        "loads.1.at": [east + 4, north + 4],
        "output": None,
    }
    settings = {
        "no_go": [no_go],
        "fixed": [1],
        "position_step": 0.25,
        "length_step": 0.5,
        "length_classes": 2,
    }
    best = search({**settings, "limits": {"pile_length_total": {"max": 68}}, "trials": 3}, values)
    result, free = best.result, [0, 2, 3, 4, 5, 6]
    points, lengths = places(result)[free], result.pile_length.values[free]
    raft = shapely.Polygon(outline, [hole])
    assert best.trials.feasible[1:].all()
    assert result.settlement_differential < 0.7 * best.trials.settlement_differential[0]
    assert (*places(result)[1], result.pile_length[1]) == (*piles[1], 7.77)
    assert raft.contains(shapely.multipoints(points))
    assert shapely.distance(raft.boundary, shapely.points(points)).min() >= 0.8 - 1e-9
    assert shapely.distance(shapely.Polygon(no_go), shapely.points(points)).min() >= 0.3 - 1e-9
    assert pdist(places(result)).min() >= 2 - 1e-9
    assert not (points % 0.25).any()
    assert not (lengths % 0.5).any()
    assert len(set(lengths)) <= 2
    assert result.pile_length_total <= 68


@pytest.mark.parametrize(
    ("symmetry", "count", "mirrors"), [("x", 5, [(-1, 1)]), ("both", 7, [(-1, 1), (1, -1)])]
)
def test_mirror_symmetry_with_piles_on_the_axes(symmetry, count, mirrors):
    settings = {
        "symmetry": symmetry,
        "vary": ["position", "length", "count"],
        "count": [count, count],
    }
    result = search(settings).result
    piles = np.column_stack([places(result), result.pile_length])
    assert len(piles) == count
    for mirror in mirrors:
        assert sorted(map(tuple, piles * [*mirror, 1])) == sorted(map(tuple, piles))


@pytest.mark.slow
def test_limits_hold_on_the_full_mesh_in_every_combination_and_scenario():
    values = {
        "loads.1.case": "live",
        "combinations": {"A": {"dead": 1, "live": 1}, "B": {"dead": 2.2, "live": 0.2}},
    }
    scenarios = [{"soil.modulus": 2.5e4}, {"soil": {"modulus": 5e4}}]
    limits = {
        "settlement_max": {"max": "16 mm"},
        "pile_load_max": {"max": 1500},
        "moment_max": {"max": 600},
    }
    settings = {
        "minimise": "concrete_volume",
        "length": [4, 30],
        "limits": limits,
        "scenarios": scenarios,
    }
    best = search(settings, values)
    results = [
        radier.solve(best.study.with_values({"soil.modulus": modulus})) for modulus in (2.5e4, 5e4)
    ]
    used = [
        max(float(r[name].max()) for r in results) / limit
        for name, limit in zip(limits, (0.016, 1500, 600), strict=True)
    ]
    # With the least concrete, some limit must be all but reached.
    assert 0.99 < max(used) <= 1
    assert any(name.split()[0] in limits for name in best.binding)


@pytest.mark.slow
def test_the_cheapest_choice_of_count_diameter_and_thickness():
    settings = {
        "minimise": "cost",
        "vary": ["position", "length", "diameter", "count"],
        "count": [2, 5],
        "diameters": [0.4, 0.6],
        "ranges": {"raft.thickness": [0.4, 0.5, 0.6]},
        "limits": {"settlement_max": {"max": "18 mm"}},
        "trials": 5,
    }
    best = search(settings, {"cost": {"raft_volume": 200, "pile_volume": 300, "pile_count": 1000}})
    result = best.result
    volume = float((np.pi / 4 * result.pile_diameter**2 * result.pile_length).sum())
    assert result.cost == pytest.approx(
        200 * 80 * best.study.raft.thickness + 300 * volume + 1000 * result.pile_count
    )
    assert result.cost == best.trials.query("feasible").cost.min() < best.trials.cost[0]
    assert result.settlement_max <= 0.018
    assert set(result.pile_diameter.values) <= {0.4, 0.6}


def test_a_front_trades_one_objective_for_the_other():
    best = search(
        {
            "minimise": ["pile_length_total", "settlement_max"],
            "vary": ["length"],
            "limits": {},
            "trials": 6,
        }
    )
    front = best.pareto
    assert front.pile_length_total.iloc[[0, -1]].tolist() == [20, 64]
    assert len(front) >= 5
    assert (np.diff(front.settlement_max) < 0).all()
    assert radier.solve(best.design(front.index[1])).settlement_max == front.settlement_max.iloc[1]


def test_an_impossible_limit_says_what_is_missed_and_by_how_much():
    with pytest.raises(
        radier.NoSolutionError, match=r"settlement_max ≤ 0.001: it has 0.0\d+, which is .* m \(\d+"
    ):
        search({"vary": ["length"], "limits": {"settlement_max": {"max": "1 mm"}}})


def test_piles_that_cannot_fit_are_reported():
    with pytest.raises(radier.NoSolutionError, match="do not fit"):
        search({"min_spacing": 9})


@pytest.mark.slow
def test_a_layout_that_collapses_is_mended():
    values = {"raft.contact": "none", "piles.shaft_limit": 60, "piles.base_limit": 1000}
    limits = {"factor_of_safety": {"min": 1.5}}
    best = search({"minimise": "pile_length_total", "length": [5, 30], "limits": limits}, values)
    # With the resultant at the group's centre of capacity, every pile is fully used.
    least = (1.5 * 6200 - 4 * 1000 * np.pi * 0.09) / (60 * np.pi * 0.6)
    assert best.trials.state[0] == "failed"
    assert best.result.factor_of_safety >= 1.5
    assert best.result.pile_length_total == pytest.approx(least, rel=0.01)


@pytest.mark.parametrize(
    ("method", "minimise"),
    [
        ("tpe", "settlement_max"),
        ("cmaes", "settlement_max"),
        ("nsga2", ["settlement_max", "concrete_volume"]),
    ],
)
def test_plain_samplers_obey_the_same_rules(method, minimise):
    best = search({"method": method, "minimise": minimise, "trials": 16})
    assert best.trials.confirmed[best.trial]
    assert best.pareto.settlement_max.min() < best.trials.settlement_max[0]
    assert best.result.pile_length_total <= 40
    assert pdist(places(best.result)).min() >= 2 - 1e-9


def test_a_users_objective_over_ranges_finds_its_known_minimum():
    settings = {
        "ranges": {
            "raft.thickness": {"from": 0.3, "to": 0.7, "step": 0.1},
            "raft.element": ["dkt", "dkmt"],
        },
        "trials": 25,
    }
    calls = []

    def objective(result):
        calls.append(result.attrs["study"])
        return abs(float(result.thickness) - 0.6)

    best = radier.optimise(small_study({"optimise": settings}), objective=objective, workers=1)
    assert (best.study.raft.thickness, len(best.trials)) == (0.6, 25)
    assert len(calls) <= 1 + 10  # the study's own, then no pick twice


THICKNESS = {"ranges": {"raft.thickness": [0.3, 1.5]}}


@pytest.mark.parametrize(
    "settings", [{"symmetry": "x"}, {"vary": ["position", "count"], "count": [4, 6]}]
)
def test_unlike_piles_are_not_multiplied_or_paired(settings):
    search = {"minimise": "settlement_max", **settings}
    with pytest.raises(radier.InputError, match=r"piles\.diameter: must be the same"):
        radier.optimise(small_study({"piles.diameter": [0.5, 0.6, 0.7, 0.8], "optimise": search}))


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"minimise": "setlement_max"}, "did you mean settlement_max"),
        ({"limits": {"settlement_max": {"max": "5 kN"}}}, "wrong unit"),
        ({"limits": {"settlement_max": 5}}, "needs a table"),
        ({"length": [0.2, 5]}, "not valid"),
        ({"fixed": [9]}, "no pile 9"),
        ({"vary": ["length"], "min_spacing": 6}, "cannot move"),
        ({"minimise": "contact_fraction", "method": "gradient"}, "needs piles to vary"),
        ({"scenarios": [{"piles.length": 5}]}, "belongs to the design"),
        ({"ranges": {"piles.length": [5, 9]}}, "in vary too"),
        (THICKNESS | {"scenarios": [{"raft.thickness": 1}]}, "which is in ranges"),
        (THICKNESS | {"scenarios": [{}, {"raft.rigid": True}]}, "which is in ranges"),
        (
            {"ranges": {"raft.stiffness_ratio": [0.1, 1]}, "scenarios": [{"soil.modulus": 1e4}]},
            "would change the design",
        ),
    ],
)
def test_a_bad_search_is_refused_before_anything_is_written(tmp_path, settings, words):
    with pytest.raises(radier.InputError, match=words):
        search(settings, folder=tmp_path / "out")
    assert not any(tmp_path.iterdir())
