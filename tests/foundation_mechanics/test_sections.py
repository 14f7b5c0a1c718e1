"""The forces across whole sections, against statics and against the plate's own moments."""

import numpy as np
import pandas as pd
import pytest

import radier
from helpers.foundations import CELLS
from helpers.mechanics import SOIL, assert_close, box, column, solve, winkler
from radier.kinds.foundation.adapter import KIND

RAFT = {"rectangle": [10, 6], "thickness": 0.6}
PILES = {"positions": box(-3.5, -2, 3.2, 1.8), "length": 8, "diameter": 0.6, "head": "pinned"}
LOADS = [column(0.5, 0.4, 2000, size=[0.6, 0.6]), {"pressure": 20}]
EVEN = winkler(10)  # so soft that the pressure on it is linear


def across(x):
    return [[x, -3], [x, 3]]


def cut(sections, soil=None, **keys):
    return solve(soil, **{"raft": RAFT, "output": {"sections": sections}} | keys)


@pytest.mark.parametrize(
    "walls", [[], [{"line": [[-4, 1], [4, 1]], "height": 2, "thickness": 0.3}]]
)
def test_a_footing_under_an_eccentric_column_follows_statics(walls):
    x = np.array([-3.0, 0.0, 0.8, 1.0, 2.5])
    loads = [column(1, 0.5, 1200, size=[1, 0.4])]
    found = cut([across(each) for each in x], EVEN, loads=loads, walls=walls)
    # The ground pushes up by 120 + 14.4 x on each metre, and the column down by 1200 from x = 0.5.
    s, under = x + 5, np.clip(x - 0.5, 0, 1)
    moments = 48 * s**2 / 2 + 14.4 * s**3 / 6 - 1200 * under * (x - 0.5 - under / 2)
    assert_close(found.section_moment, moments, 3e-3)
    assert_close(found.section_shear, 48 * s + 7.2 * s**2 - 1200 * under, 3e-3)
    assert found.section_moment_max == found.section_moment.max()
    assert found.section_moment_min == found.section_moment.min()
    assert found.section_shear_max == abs(found.section_shear).max()


def test_a_cap_on_two_piles_is_a_simple_beam_however_it_is_cut_and_wherever_it_stands():
    far = np.array([5e5, 4e6])
    raft = RAFT | {"contact": "none", "centre": far, "holes": [far + box(0.5, 1, 1.5, 2)]}
    piles = PILES | {"positions": np.add(far, [[-4, 0], [4, 0]])}
    sections = np.add(far, [across(1), across(1)[::-1], [[-5, -8], [7, 8]]])
    found = cut(sections, raft=raft, piles=piles, loads=[column(far[0] - 2.5, far[1], 800)])
    # The right pile carries 150 kN. The third cut meets its line at x = 1, at a slope of 4 in 3.
    assert found.section_moment.values == pytest.approx([450, 450, 450 * 0.8], rel=1e-5)
    assert found.section_shear.values == pytest.approx([-150, 150, -150], rel=1e-5)
    assert found.section_length.values[:2] == pytest.approx([5, 5])


def test_a_cut_may_free_one_wing_or_two_and_cross_several_parts():
    u = [[0, 0], [6, 0], [6, 8], [4, 8], [4, 2], [2, 2], [2, 8], [0, 8]]
    raft = {"parts": [{"outline": u}, {"outline": box(8, 0, 10, 8)}], "thickness": 0.5}
    places = [[1, 1], [5, 1], [3, 0.5], [8.5, 1], [9.5, 1], [9, 2]]
    piles = PILES | {"positions": places, "diameter": 0.3}
    sections = [[[end, 5], [-1, 5]] for end in (3, 7, 11)] + [[[6, 2], [0, 2]]]
    found = cut(sections, raft=raft | {"contact": "none"}, piles=piles, loads=[{"pressure": 10}])
    assert found.section_length.values == pytest.approx([2, 4, 6, 4], abs=1e-3)
    assert found.section_moment.values == pytest.approx([-90, -180, -270, -720], rel=1e-4)
    assert found.section_shear.values == pytest.approx([60, 120, 180, 240], rel=1e-4)


@pytest.mark.parametrize(
    "keys",
    [
        {"piles": PILES},
        {
            "raft": {"contact": "unilateral", "mesh_size": 0.3},
            "loads": [column(2, 0, 2000, my=2000)],
        },
        pytest.param({"raft": {"mesh_size": 0.22}, "piles": PILES}, marks=pytest.mark.slow),
        {"raft": RAFT | {"base": "rough"}, "loads": [column(3, 0, 500, fx=2000)]},
        {"piles": PILES | {"head": "fixed"}, "loads": [column(2, 0, 500, fx=900)]},
    ],
    ids=["piles", "lift-off", "coarse contact", "rough", "fixed heads"],
)
def test_the_plates_own_moments_add_up_to_a_sections(keys):
    xs, y = (-1.5, 1.2), np.linspace(-3, 3, 121)
    output = {"sections": [across(x) for x in xs], "probes": [[x, v] for x in xs for v in y]}
    # On the default mesh the plate's moments are themselves out by up to 3 % near a column.
    raft = RAFT | {"mesh_size": 0.4} | keys.get("raft", {})
    found = solve(**{"loads": LOADS, "output": output} | keys | {"raft": raft})
    summed = np.trapezoid(found.probe_moment_x.values.reshape(2, -1), y)
    assert_close(found.section_moment, summed, 0.01)


def test_contact_cells_that_are_coarser_than_the_mesh_leave_statics_exact(monkeypatch):
    """A raft too soft to spread a pressure is pushed up just as it is pushed down."""
    monkeypatch.setattr(KIND, "settings", CELLS)
    raft = RAFT | {"thickness": 0.05, "modulus": 1e5, "mesh_size": 1}
    found = cut([across(-1.3), across(2)], raft=raft, loads=[{"pressure": 100}])
    # Gathered to the nodes, that pressure would give a moment of about 100 × 1² × 6 / 12.
    assert abs(found.section_moment).max() < 1


STUDY = radier.Study(
    soil=SOIL,
    raft=RAFT | {"mesh_size": 1},
    piles=PILES,
    loads=LOADS,
    output={"sections": [across(-3.4), [[-6, -4], [6, 3]]]},
)


@pytest.mark.parametrize("name", ["section_moment_max", "section_shear_max"])
def test_slopes_are_those_of_solving_again(name):
    keys = {"raft.thickness": 0.6, "piles.length": 8, "loads.0.vertical": 2000}
    slopes = radier.gradient(STUDY, name, list(keys))
    for key, value in keys.items():
        less, more = (
            radier.solve(STUDY.with_values({key: value * f}))[name] for f in (0.999, 1.001)
        )
        expected = float(more - less) / (0.002 * value)
        assert float(slopes[key.replace(".", "_")].sum()) == pytest.approx(expected, rel=2e-3)


@pytest.mark.slow
def test_a_search_holds_a_sections_moment_to_its_limit():
    piles = PILES | {"positions": [[-4, -2], [4, -2], [4, 2], [-4, 2]]}
    study = STUDY.with_values({"piles": piles, "output.sections": [across(0.5)]})
    limit = 0.7 * float(radier.solve(study).section_moment_max)
    search = {"minimise": "settlement_max", "vary": ["position"], "trials": 2}
    search["limits"] = {"section_moment_max": {"max": limit}}
    best = radier.optimise(study.with_values({"optimise": search}))
    assert radier.solve(best.study).section_moment_max <= limit


def test_a_section_can_be_swept_along_the_raft_and_exported(tmp_path):
    base = radier.Study(
        soil=EVEN, raft=RAFT, loads=[column(0, 0, 1200)], output={"sections": [across(0)]}
    )
    swept = radier.sweep(base, {"output.sections": [[across(-4)], [across(-2), across(3)]]})
    assert_close(np.nan_to_num(swept.section_moment), [[60, 0], [540, 240]], 3e-3)
    radier.export(radier.solve(base), tmp_path / "cuts.csv", table="sections")
    assert pd.read_csv(tmp_path / "cuts.csv").filter(like="section_length").values.item() == 6


@pytest.mark.parametrize(
    ("ends", "words"),
    [
        (across(7), "does not cross the raft"),
        (across(5), "does not cross the raft"),
        ([[0, -3], [0, 2]], "does not part the raft"),
        ([[3, -4], [3, 0]], "does not part the raft"),
        ([[1, 1], [1, 1]], "has no length"),
    ],
    ids=["off", "along an edge", "short", "into a hole", "a point"],
)
def test_a_section_that_frees_nothing_is_refused(ends, words):
    raft, output = RAFT | {"holes": [box(2, -1, 4, 1)]}, {"sections": [across(0), ends]}
    with pytest.raises(radier.InputError, match=rf"output\.sections\.1.*{words}"):
        radier.Study(soil=SOIL, raft=raft, loads=LOADS, output=output)
