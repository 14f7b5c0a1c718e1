"""The design of a raft's concrete, against statics done by hand."""

import math

import numpy as np
import pytest
import shapely

import radier
from helpers.concrete_rafts import COLUMN, DESIGN, mixed, study
from radier.errors import InputError
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.analysis.solution import assembled, solutions
from radier.kinds.foundation.design.catalogue import design_checks
from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.foundation.results.free_body import FreeBodies
from radier_solver.workspace import Workspace

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

LAYERS = ("bottom_x", "bottom_y", "top_x", "top_y")


def response_of(given):
    model = Model(given)
    return solutions(model, Analysis(assembled(model, Workspace())))[0].response


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"raft.contact": "none"},
        {"piles.head": "fixed", "loads.0.fx": 300, "loads.0.height": 2},
        pytest.param({"raft.base": "rough", "loads.1.fy": 200}, marks=pytest.mark.slow),
    ],
)
def test_the_whole_raft_balances_and_its_halves_cancel(changes):
    boxes = shapely.box([-9, -9, 0.1], -9, [9, 0.1, 9], 9)
    response = response_of(mixed().with_values(changes))
    whole, left, right = FreeBodies(boxes, np.zeros((3, 2))).resultants(response)
    np.testing.assert_allclose(whole, 0, atol=0.1)  # 200 kN on the edge acts 0.35 mm within it
    np.testing.assert_allclose(left + right, whole, atol=1e-6)
    assert abs(left[1]) > 1000


def test_a_footing_punches_within_two_depths_as_by_hand():
    result, d, pressure = radier.solve(study()), 0.6, 3000 / 16
    a = np.linspace(0.01, 2 * d, 500)
    force = 3000 - pressure * (0.25 + 2 * a + math.pi * a**2)
    strength = 35 * (1 + math.sqrt(0.2 / d)) ** 1.5 * math.sqrt(30)
    ratios = force / (2 + 2 * math.pi * a) / d / (strength * 2 * d / a)
    assert result.column_punching_ratio_max == pytest.approx(ratios.max(), rel=4e-3)
    assert result.column_punching_distance.item() == pytest.approx(a[ratios.argmax()], abs=0.06)
    assert result.one_way_shear_force[:2].values == pytest.approx(pressure * 4 * 1.15, rel=1e-4)
    assert result.one_way_shear_ratio_max == pytest.approx(pressure * 1.15 / d / strength, rel=1e-4)


def test_a_footing_to_aci_as_by_hand():
    result = radier.solve(study("ACI318", loads=[COLUMN | {"my": 400}]))
    force, moment = 3000 * (1 - 1.1**2 / 16), 400 * (1 - (1.1 / 4) ** 4)
    polar = 0.6 * 1.1**3 * 2 / 3 + 1.1 * 0.6**3 / 6
    stress = force / 4.4 / 0.6 + 0.4 * moment * 0.55 / polar
    assert result.column_punching_ratio_max == pytest.approx(
        stress / (750 * 0.33 * 30**0.5), rel=1e-3
    )
    shear = 750 * 1.15 + 400 * 12 / 4**3 * (2**2 - 0.85**2) / 2
    assert result.one_way_shear_force.sel(cut="x") == pytest.approx(shear, rel=5e-3)


def test_a_small_column_on_a_deep_raft_crushes_at_its_face():
    raft = {"rectangle": [4, 4], "thickness": 1.6, "mesh_size": 1}
    result = radier.solve(study(raft=raft, loads=[COLUMN | {"size": [0.2, 0.2]}]))
    assert result.column_punching_distance == 0
    assert result.column_punching_ratio_max == pytest.approx(2992.5 / 0.8 / 1.5 / 4224, rel=1e-3)


def cap(places, code="ACI318", **raft):
    raft = {"rectangle": [9, 9], "thickness": 0.7, "contact": "none", "mesh_size": 1.5} | raft
    piles = {"positions": places, "length": 10, "diameter": 0.4, "stiffness": 1e5}
    return radier.solve(study(code, raft=raft, piles=piles))


def test_a_pile_counts_by_its_share_within_a_column_s_perimeter():
    """The perimeter is 0.55 m from the column's middle."""
    for x, share in ((0.3, 1), (0.55, 0.5), (0.65, 1 / 3 - 3**0.5 / 4 / math.pi), (0.8, 0)):
        result = cap([[x, 0], [-3, 3], [-3, -3], [3, 2]])
        expected = 3000 - share * result.pile_load[0].item()
        assert result.column_punching_force.item() == pytest.approx(expected, abs=1.0)


def test_piles_punch_upward_and_worst_at_a_corner():
    result = cap([[-4.2, -4.2], [4.2, 0], [-2, 2.5]])
    np.testing.assert_allclose(result.pile_punching_force, -result.pile_load, rtol=1e-6)
    assert result.pile_punching_free_edges.values.tolist() == [2, 1, 0]
    assert (np.diff(result.pile_punching_ratio / result.pile_load) < 0).all()
    size = math.sqrt(2 / (1 + 4 * 0.6))
    expected = result.pile_load[2] / math.pi / 0.6 / (750 * 0.33 * size * 30**0.5)
    assert result.pile_punching_ratio[2] == pytest.approx(expected.item(), rel=2e-3)


def test_a_thickening_may_punch_through_as_a_whole():
    zone = {"region": [[-1, -1], [1, -1], [1, 1], [-1, 1]], "thickness": 1.4}
    result = cap([[-3, -3], [3, -3], [0, 3]], thickness=0.4, zones=[zone])
    found = [result[f"column_punching_{key}"].item() for key in ("force", "length", "depth")]
    assert found == pytest.approx([3000, 4 * 2.3, 0.3])


def test_a_pit_is_the_same_however_its_zones_are_drawn():
    def box(x0, y0, x1, y1, thickness):
        return {"region": [[x0, y0], [x1, y0], [x1, y1], [x0, y1]], "thickness": thickness}

    pit, places = box(-1, -1, 1, 1, 0.6), [[0.2, 0.1], [-3, -3], [3, -3], [0, 3]]
    sides = [(-4.5, -4.5, 4.5, -1), (-4.5, 1, 4.5, 4.5), (-4.5, -1, -1, 1), (1, -1, 4.5, 1)]
    nested = cap(places, thickness=0.3, zones=[box(-4.5, -4.5, 4.5, 4.5, 1), pit])
    tiled = cap(places, thickness=0.3, zones=[*(box(*side, 1) for side in sides), pit])
    for result in (nested, tiled):
        assert result.column_punching_depth.item() == pytest.approx(0.5)
        assert result.one_way_shear_length.sel(cut="other") == pytest.approx(4 * 1.0)


def test_each_wing_is_cut_apart():
    """One wing is pushed down and the other up, so a cut across both would carry nothing."""
    outline = [[0, 0], [8, 0], [8, 1], [2, 1], [2, 3], [8, 3], [8, 4], [0, 4]]
    loads = [
        {"at": [7.5, y], "size": [0.4, 0.4], "vertical": p} for y, p in ((0.5, 90), (3.5, -90))
    ]
    springs = [{"at": at, "stiffness": 1e5} for at in ([1, 0.3], [1, 3.7], [0.3, 2])]
    raft = {"outline": outline, "thickness": 0.5, "contact": "none", "mesh_size": 1}
    result = radier.solve(study(raft=raft, loads=loads, springs=springs))
    across = result.sel(cut="x")
    assert [across.one_way_shear_force, across.one_way_shear_length] == pytest.approx([90, 1])


def test_a_skew_strip_is_cut_square_and_a_far_origin_changes_nothing():
    corners = np.array([-4 - 0.5j, 4 - 0.5j, 4 + 0.5j, -4 + 0.5j]) * np.exp(0.7j) + 5e5 + 4e6j
    raft = {"outline": corners.view(float).reshape(-1, 2).tolist(), "thickness": 0.7}
    result = radier.solve(study(raft=raft, loads=[{"at": [5e5, 4e6], "vertical": 800}]))
    skew = result.sel(cut="other")
    reach = 0.6 + math.sqrt(8) / 80
    assert skew.one_way_shear_force == pytest.approx(100 * (4 - reach), rel=1e-3)
    assert skew.one_way_shear_length == pytest.approx(1)
    assert math.hypot(skew.one_way_shear_x - 5e5, skew.one_way_shear_y - 4e6) == pytest.approx(
        reach
    )


def test_the_section_round_a_core_carries_all_that_is_outside_it():
    line = [[-2, -2], [2, -2], [2, 2], [-2, 2], [-2, -2]]
    raft, walls = (
        {"rectangle": [12, 12], "thickness": 0.7, "mesh_size": 2},
        [{"line": line, "height": 3, "thickness": 0.4}],
    )
    result = radier.solve(study(raft=raft, walls=walls, loads=[{"line": line, "vertical": 7200}]))
    closed = result.sel(cut="other")
    assert closed.one_way_shear_force == pytest.approx(50 * (144 - 5.6**2), rel=1e-3)
    assert closed.one_way_shear_length == pytest.approx(4 * 5.6)


def test_a_strip_across_the_whole_raft_gives_the_moment_of_statics():
    raft = {"rectangle": [8, 1], "thickness": 0.5, "poisson": 0.0, "mesh_size": 0.25}
    loads = [{"line": [[0, -0.5], [0, 0.5]], "vertical": 800}]
    result = radier.solve(study(raft=raft, loads=loads, output={"strip_width": 2}))
    away = abs(result.node_x) > 0.5
    expected = 50 * (4 - abs(result.node_x)) ** 2
    np.testing.assert_allclose(result.design_moment_bottom_x[away], expected[away], atol=8)


def test_moments_are_enveloped_over_the_ultimate_combinations():
    combinations = {"down": {"dead": 1}, "up": {"dead": -0.5}, "service": {"dead": 9}}
    design = DESIGN | {"ultimate": ["down", "up"], "service": "service"}
    keys = {"loads": [COLUMN | {"case": "dead"}], "combinations": combinations, "design": design}
    given = study(**keys)
    result, averaged = radier.solve(given), radier.solve(study(**keys, output={"strip_width": 2}))
    down = result.sel(combination="down")
    sagging = (down.moment_y > 0) & (down.moment_x > 0)
    expected = (down.moment_x + abs(down.moment_xy))[sagging]
    np.testing.assert_allclose(result.design_moment_bottom_x[sagging], expected)
    np.testing.assert_allclose(result.design_moment_top_x[sagging], expected / 2)
    assert 0.6 < averaged.design_moment_bottom_x.max() / result.design_moment_bottom_x.max() < 0.9
    assert result.steel_bottom_x.max() == down.steel_bottom_x_max
    checks = {(c.title, c.where[:6]): c for c in design_checks(given, result)}
    assert checks["Bending of the raft", "top ba"].combination == "up"
    for key, name in (
        (("Bending of the raft", "bottom"), "bending_ratio_bottom_y_max"),
        (("Punching at columns", "loads."), "column_punching_ratio_max"),
        (("One-way shear", "across"), "one_way_shear_ratio_max"),
    ):
        assert (checks[key].ratio, checks[key].combination) == (
            pytest.approx(down[name].item(), 1e-4),
            "down",
        )


def test_a_strip_does_not_average_across_a_step():
    zone = {"region": [[-4, 0], [4, 0], [4, 1], [-4, 1]], "thickness": 0.9}
    raft = {"rectangle": [8, 2], "thickness": 0.3, "zones": [zone], "mesh_size": 0.3}
    loads = [{"line": [[0, -1], [0, 1]], "vertical": 400}]
    result = radier.solve(study(raft=raft, loads=loads, output={"strip_width": 4}))
    moments, y = result.design_moment_bottom_x, result.node_y
    assert moments[y > 0.01].max() > 3 * moments[y < 0.01].max()
    np.testing.assert_allclose(result.effective_depth, np.where(y > 1e-6, 0.8, 0.2))


def test_a_section_that_needs_compression_steel_fails():
    given = study(raft={"rectangle": [4, 4], "thickness": 0.35})
    result = radier.solve(given)
    assert result.bending_ratio_max > 1
    assert np.isfinite(result.steel_bottom_x).all()
    assert any("compression steel" in check.note for check in design_checks(given, result))


def test_a_frame_s_columns_punch_with_the_loads_that_they_come_to_carry():
    places = {"A": [-3, 0], "B": [0, 0], "C": [3, 0]}
    feet = {name: [*at, 0] for name, at in places.items()}
    frame = {
        "nodes": feet | {f"{name}1": [*at, 3] for name, at in places.items()},
        "sections": {"all": {"EA": 7e6, "EI": 6e5, "GJ": 1e5}},
        "members": [
            {"nodes": ends, "section": "all"}
            for ends in (["A", "A1"], ["B", "B1"], ["C", "C1"], ["A1", "B1"], ["B1", "C1"])
        ],
        "supports": [
            {"node": name, "fix": ["ux", "uy", "uz", "rx", "ry", "rz"]} for name in places
        ],
        "loads": [{"node": "B1", "fz": -900}],
        "column_size": [0.4, 0.4],
    }
    raft = {"rectangle": [10, 6], "thickness": 0.4, "contact": "none", "mesh_size": 1.5}
    springs = [{"at": [x, y], "stiffness": 1e5} for x in (-4.5, 4.5) for y in (-2.5, 2.5)]
    result = radier.solve(study("ACI318", raft=raft, springs=springs, frame=frame, loads=[]))
    np.testing.assert_allclose(result.column_punching_force, result.column_load, rtol=1e-6)
    assert result.column_load[1] < 700


def test_the_materials_can_be_swept():
    grid = radier.sweep(study(), {"design.concrete": [2e4, 8e4], "design.cover": [0.1, 0.2]})
    ratios = grid.one_way_shear_ratio_max.values
    np.testing.assert_allclose(ratios[0], 2 * ratios[1])
    assert grid.column_punching_ratio[0, 1] > grid.column_punching_ratio[0, 0]


def test_no_code_means_no_checks_and_no_design_no_results():
    plain = radier.solve(study(design=None))
    names = set(radier.solve(study(design={"concrete": "30 MPa"}))) - set(plain)
    assert {f"design_moment_{layer}" for layer in LAYERS} <= names
    for word in ("punching", "steel", "one_way"):
        assert not any(word in name for name in (*names, *plain))


@pytest.mark.parametrize(
    ("keys", "named"),
    [
        ({"design": {"code": "EC2", "cover": 0.1}}, "design.concrete"),
        ({"design": {"code": "ACI318", "concrete": "30 MPa"}}, "design.cover"),
        ({"design": DESIGN | {"concrete": "100 MPa"}}, "design.concrete"),
        ({"design": DESIGN | {"cover": 0.7}}, "design.cover"),
        ({"raft": {"rectangle": [4, 4], "rigid": True}}, "raft.rigid"),
    ],
)
def test_a_check_that_lacks_a_strength_or_a_thickness_is_refused(keys, named):
    with pytest.raises(InputError, match=named):
        study(**keys)
