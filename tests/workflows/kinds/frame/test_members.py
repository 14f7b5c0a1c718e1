"""Single members against closed forms, and laws that any frame obeys."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.spatial.transform import Rotation

from helpers import mechanics
from helpers.frames import ACTIONS, ALL, EA, EI, SECTION, frame, random_frame, solve, stacked
from helpers.mechanics import assert_close, seeded
from radier.kinds.frame.build import FrameModel
from radier.kinds.frame.schema import Structure
from radier_solver.frame.response import respond

L = 5.0
SPAN = {"A": [0, 0, 0], "B": [L, 0, 0]}
SIMPLE = {"A": "ux uz", "B": "uz"}
SEEDS = st.integers(0, 10_000)


def test_peaks_between_stations_are_exact():
    result = solve(SPAN, "AB", SIMPLE, {"member": "A-B", "distributed": [0, 12]})
    assert result.moment_max == pytest.approx(12 * L**2 / (9 * np.sqrt(3)))
    assert result.displacement_max == pytest.approx(0.00652218 * 12 * L**4 / EI)
    result = solve(SPAN, "AB", SIMPLE, {"member": "A-B", "at": 1.3, "vertical": 10})
    assert result.moment_max == pytest.approx(10 * 1.3 * (L - 1.3) / L)
    assert result.member_shear_z[0].values == pytest.approx([10 * (L - 1.3) / L, -10 * 1.3 / L])


@pytest.mark.parametrize(("way", "shear", "bending"), [("z", "GAz", "EIy"), ("y", "GAy", "EIz")])
def test_shear_deformation_of_a_propped_cantilever(way, shear, bending):
    ga, load = 2e4, {"member": "A-B", f"q{way}": -6}
    section = {"EA": EA, "EIy": 7.0, "EIz": 7.0, bending: EI, shear: ga}
    free = solve(SPAN, "AB", {"A": ""}, load, section=section)
    x = L * free.station.values
    sag = 6 * x**2 * (6 * L**2 - 4 * L * x + x**2) / (24 * EI) + 6 * x * (L - x / 2) / ga
    assert_close(-free[f"u{way}"][0], sag, 1e-10)
    propped = solve(SPAN, "AB", {"A": "", "B": f"u{way}"}, load, section=section)
    assert propped[f"reaction_f{way}"][1] == pytest.approx(sag[-1] / (L**3 / (3 * EI) + L / ga))


def test_a_bar_hands_its_span_load_to_its_ends():
    load = {"member": "A-B", "distributed": 4}
    result = solve(SPAN, "AB", {"A": "", "B": ""}, load, section={"EA": EA})
    assert result.reaction_fz.values == pytest.approx([10, 10])
    assert not result.reaction_my.any()
    assert result.moment_max == pytest.approx(4 * L**2 / 8)


@pytest.mark.parametrize(("end", "tip"), [("start", 0), ("end", -1)])
def test_a_sliding_end_moves_apart_from_its_node(end, tip):
    members = [{"nodes": ["A", "B"], "releases": {end: "ux"}, **SECTION}]
    result = solve(SPAN, members, {"A": "", "B": ""}, {"member": "A-B", "qx": 3})
    assert result.ux[0, tip] == pytest.approx(3 * L**2 / (2 * EA))
    assert result.reaction_fx[tip] == 0


def test_settling_the_base_of_a_spring():
    supports = [{"node": "A", "fix": ALL}, {"node": "B", "springs": {"uz": 900}}]
    result = solve(SPAN, "AB", supports, {"node": "B", "settlement": "20 mm"})
    assert result.reaction_fz[1] == pytest.approx(-0.02 / (1 / 900 + L**3 / (3 * EI)))


def test_settlement_moves_a_determinate_beam_without_force():
    result = solve(SPAN, "AB", SIMPLE, {"node": "B", "settlement": 0.01})
    assert result.node_ry.values == pytest.approx(0.01 / L)
    assert result.reaction_fz.values == pytest.approx(0, abs=1e-10)


def test_loads_at_the_very_ends_of_a_member_go_to_its_nodes():
    loads = [{"member": "A-B", "at": at, "vertical": 10} for at in (0, L)]
    result = solve(SPAN, "AB", SIMPLE, *loads)
    assert result.reaction_fz.values == pytest.approx([10, 10])
    assert result.shear_max == pytest.approx(0, abs=1e-12)


def test_combinations_add_their_cases():
    keys = random_frame(1)
    keys["loads"] = [load | {"case": "ab"[i % 2]} for i, load in enumerate(keys["loads"])]
    factors = {"a": {"a": 1}, "b": {"b": 1}, "both": {"a": 1.35, "b": -0.5}}
    result = mechanics.solve(**keys, combinations=factors)
    for name in ("node_uz", "reaction_mx", "moment_y", "ux"):
        a, b, both = result[name].values
        assert_close(both, 1.35 * a - 0.5 * b, 1e-10)


@seeded(6)
@given(SEEDS)
def test_cutting_a_member_changes_nothing(seed):
    """The new node checks the movement along the member against the stiffness method."""
    rng = np.random.default_rng(seed)
    end, section = rng.uniform(1, 4, 3), {"EA": EA, "GJ": 1e4, "EIy": EI, "EIz": 9e3, "GA": 5e4}
    nodes, supports = {"A": [0, 0, 0], "B": end}, {"A": "", "B": "ux uy uz"}
    first, last = rng.normal(size=(2, 3))
    point = {"at": 0.3} | dict(zip(ACTIONS, rng.normal(size=6), strict=True))

    def spread(member, start, stop):
        return {"member": member} | {f"q{w}": [start[i], stop[i]] for i, w in enumerate("xyz")}

    loads = spread("A-B", first, last), point | {"member": "A-B"}
    whole = solve(nodes, "AB", supports, *loads, section=section)
    middle = 0.3 * first + 0.7 * last
    loads = spread("A-C", first, middle), spread("C-B", middle, last), point | {"member": "A-C"}
    cut = solve(nodes | {"C": 0.7 * end}, "AC CB", supports, *loads, section=section)
    assert_close(stacked(whole, "", ALL[:3])[0, 7], stacked(cut, "node_", ALL[:3])[2], 1e-9)
    assert_close(stacked(whole, "reaction_", ACTIONS), stacked(cut, "reaction_", ACTIONS), 1e-9)


@seeded(6)
@given(SEEDS)
def test_turning_and_moving_a_frame_leaves_its_forces(seed):
    keys = random_frame(seed)
    keys["supports"] = keys["supports"][:1]
    keys["members"] = [*keys["members"][1:], {"nodes": ["n0", "n1"], **SECTION}]
    keys["loads"] = [load for load in keys["loads"] if "axes" in load]
    turn = Rotation.from_euler("z", seed, degrees=True)
    moved = {name: np.add(turn.apply(at), [5e5, 7e6, 80]) for name, at in keys["nodes"].items()}
    before, after = mechanics.solve(**keys), mechanics.solve(**keys | {"nodes": moved})
    assert_close(after.moment_z[:-1], before.moment_z[:-1], 1e-7)


def test_given_movements_give_the_same_forces_as_the_solve():
    keys = random_frame(2)
    result = mechanics.solve(**keys)
    model = FrameModel(Structure(**{key: keys[key] for key in keys.keys() - {"kind"}}))
    (loading,), movements = model.combined({}), stacked(result, "node_", ALL)
    response = respond(loading, movements)
    assert_close(response.reactions[model.supported], stacked(result, "reaction_", ACTIONS), 1e-9)
    loads = loading.applied + model.frame.springs * loading.imposed
    residual = (model.frame.stiffness @ movements.ravel()).reshape(-1, 6) - loads
    assert_close(residual, response.reactions * model.frame.fixed, 1e-9)


def test_a_cantilever_of_a_thousand_members_keeps_its_digits():
    nodes = {str(i): [i / 200, 0, 0] for i in range(1001)}
    members = [{"nodes": [i, i + 1], **SECTION} for i in range(1000)]
    result = mechanics.solve(**frame(nodes, members, {"0": ""}, {"node": 1000, "vertical": 1}))
    assert result.node_uz[-1] == pytest.approx(-(L**3) / (3 * EI), rel=1e-9)


def test_members_that_are_all_but_rigid_in_length():
    nodes = {"A": [0, 0, 0], "B": [0, 0, 4], "C": [4, 0, 4], "D": [4, 0, 0]}
    section = {"EA": 1e16, "EI": EI}
    result = solve(nodes, "AB BC CD", {"A": "", "D": ""}, {"node": "B", "fx": 10}, section=section)
    assert result.node_ux[1] == pytest.approx(5 * 10 * 4**3 / (84 * EI), rel=1e-9)
    assert result.member_axial_force[1].values == pytest.approx(-5, rel=1e-9)
