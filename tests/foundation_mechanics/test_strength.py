"""Limits that follow from the ground's strength, against hand calculations."""

import math

import numpy as np
import pytest
import tomli_w

import radier
from helpers.designs import quietly
from helpers.mechanics import box

ELASTIC = {"modulus": 3e4, "poisson": 0.3}
CLAY = ELASTIC | {"undrained_strength": 100, "unit_weight": 19}
SAND = ELASTIC | {"friction_angle": 30, "unit_weight": 20}
PILE = {"positions": [[0, 0]], "length": 12, "diameter": 0.5}
PERIMETER, AREA = math.pi * 0.5, math.pi * 0.25**2
NQ, BETA = 18.401, 0.5 / math.sqrt(3)  # at 30°, as the textbooks tabulate them
RAFT = {"rectangle": [4, 8], "rigid": True, "mesh_size": 2}


def pile_in(soil, load=10, **keys):
    loads = [{"at": [0, 0], "vertical": load}]
    return radier.Study(**{"soil": soil, "piles": PILE, "loads": loads} | keys)


def resistances(soil, **piles):
    """The limits of a lone pile's shaft and base."""
    design = {"pile_factors": {"shaft": 1, "base": 1}}
    result = quietly(radier.solve, pile_in(soil, piles=PILE | piles, design=design))
    shaft = result.pile_tension_resistance.item()
    return shaft, result.pile_capacity.item() - shaft


def bearing(soil, **keys):
    study = radier.Study(**{"soil": soil, "raft": RAFT, "loads": [{"pressure": 10}]} | keys)
    return 10 * quietly(radier.solve, study).get("factor_of_safety", np.array(math.inf)).item()


def test_a_pile_in_clay_has_alpha_and_nine_times_the_strength():
    assert resistances(CLAY) == pytest.approx([47.22525 * PERIMETER * 12, 900 * AREA])
    assert resistances(CLAY | {"undrained_strength": 10})[0] == pytest.approx(10 * PERIMETER * 12)
    assert resistances(CLAY, length=0.5)[1] == pytest.approx(720 * AREA)


def test_friction_follows_the_effective_stress_through_a_water_table():
    """The stress rises to 100 kPa at the water, 5 m down, and then by 10.19 kPa a metre."""
    toe = 100 + 7 * 10.19
    shaft, base = resistances(SAND | {"water_depth": 5, "methods": {"base_cap": 1e4}})
    assert shaft == pytest.approx(BETA * PERIMETER * (250 + 7 * (100 + toe) / 2))
    assert base == pytest.approx(NQ * toe * AREA, rel=1e-4)
    assert resistances(SAND)[1] == pytest.approx(2875 * AREA)


def test_a_raked_pile_feels_the_stress_at_its_depth():
    upright, raked = (resistances(SAND, rake=rake, rake_direction=0)[0] for rake in (0, 20))
    assert raked == pytest.approx(upright * math.cos(math.radians(20)))


def test_a_stated_limit_goes_before_a_layer_s_factor_and_that_before_the_method_s():
    layers = [CLAY | {"thickness": 2} | own for own in ({"shaft_limit": 7}, {"alpha": 0.8}, {})]
    soil = {"layers": [*layers, SAND | {"nq": 10}], "methods": {"alpha": 0.6, "beta": 0.25}}
    on_shaft = 2 * (7 + 80 + 60) + 6 * 0.25 * (114 + 60)
    assert resistances(soil) == pytest.approx([on_shaft * PERIMETER, 2340 * AREA])
    stated = resistances(soil, shaft_limit=20, base_limit=500)
    assert stated == pytest.approx([(14 + 200) * PERIMETER, 500 * AREA])


def test_a_layer_with_both_strengths_is_undrained_unless_told():
    both = SAND | {"undrained_strength": 100}
    assert resistances(both) == pytest.approx(resistances(CLAY))
    assert resistances(both | {"methods": {"drained": True}}) == pytest.approx(resistances(SAND))


@pytest.mark.parametrize(
    ("soil", "piles"),
    [
        (SAND, {}),
        ({"layers": [ELASTIC | {"shaft_limit": 40}]}, {"base_limit": 900}),
    ],
)
def test_the_piles_factors_scale_every_limit(soil, piles):
    scaled = resistances(soil, **piles, shaft_limit_factor=0.5, base_limit_factor=2)
    assert scaled == pytest.approx(np.multiply(resistances(soil, **piles), [0.5, 2]))


def test_a_pile_collapses_at_its_derived_capacity():
    with pytest.raises(radier.NoSolutionError):
        radier.solve(pile_in(CLAY, 1.01 * sum(resistances(CLAY))))


def test_a_raft_bears_as_eurocode_7_has_it():
    assert bearing(CLAY) == pytest.approx(5.1416 * 1.1 * 100, rel=1e-4)
    dry = 0.5 * 20 * 4 * 20.093 * 0.85  # Nγ is 20.093 at 30°
    assert bearing(SAND) == pytest.approx(dry, rel=1e-4)
    assert bearing(SAND | {"water_depth": 0}) == pytest.approx(dry * 10.19 / 20, rel=1e-4)
    assert bearing(CLAY | {"methods": {"raft_nc": 6}}) == pytest.approx(600)
    assert bearing(CLAY, raft=RAFT | {"bearing_limit": 50}) == pytest.approx(50)
    assert bearing(CLAY | {"methods": {"bearing": False}}) == math.inf


def test_a_raft_punches_through_a_crust_to_soft_clay():
    layers = [CLAY | {"thickness": 2}, CLAY | {"undrained_strength": 20}]
    assert bearing({"layers": layers}) == pytest.approx(5.1416 * 1.12 * 20 * 60 / 32, rel=1e-4)


def test_strengths_that_served_block_failure_alone_still_do():
    assert bearing({"layers": [ELASTIC | {"undrained_strength": 100}]}) == math.inf


def test_the_interface_takes_the_ground_s_stresses():
    def capacity(soil, **own):
        study = pile_in(soil, interface={"friction_angle": 30, "earth_pressure": 1} | own)
        return quietly(radier.solve, study.with_values({"piles.base_limit": 0})).pile_capacity

    flooded = ELASTIC | {"unit_weight": 19.81, "water_depth": 0}
    assert capacity(flooded).item() == pytest.approx(0.5 * 60 * PERIMETER * 12)
    assert capacity(flooded, unit_weight=5).item() == pytest.approx(0.5 * 30 * PERIMETER * 12)


GROUP = {
    "soil": {
        "layers": [CLAY | {"thickness": 3}, SAND | {"overconsolidation": 2}],
        "water_depth": 4,
        "methods": {"base_cap": 1e4},
    },
    "raft": {"rectangle": [4, 4], "rigid": True, "mesh_size": 2},
    "piles": {"grid": {"nx": 2, "ny": 2, "spacing": 2}, "length": 8, "diameter": 0.5},
    "loads": [{"pressure": 400}],
    "design": {"pile_factors": {"shaft": 1.5, "base": 2}, "bearing_factor": 3},
}


def test_a_block_in_sand_has_friction_on_its_sides():
    study = radier.Study(
        **GROUP | {"soil": SAND, "design": {"pile_factors": {"shaft": 1, "base": 1}}}
    )
    resistance = 10 * 8 * BETA * 80 + 2.5**2 * 2875
    assert quietly(radier.solve, study).block_failure_ratio.item() == pytest.approx(
        6400 / resistance
    )


@pytest.mark.slow
@pytest.mark.parametrize("name", ["settlement_max", "overall_design_ratio", "block_failure_ratio"])
def test_slopes_agree_with_differences(name):
    steps = {
        "piles.length": 8,
        "piles.diameter": 0.5,
        "piles.shaft_limit_factor": 1,
        "soil.water_depth": 4,
        "soil.layers.0.thickness": 3,
        "soil.layers.0.undrained_strength": 100,
        "soil.layers.0.unit_weight": 19,
        "soil.layers.1.friction_angle": 30,
        "soil.layers.1.overconsolidation": 2,
    }
    study = radier.Study(**GROUP)
    slopes, at = quietly(radier.gradient, study, name, list(steps)), quietly(radier.solve, study)
    for key, value in steps.items():
        ends = (
            quietly(radier.solve, study.with_values({key: value * k})) for k in (1.0001, 0.9999)
        )
        difference = np.subtract(*(end[name].item() for end in ends)) / 2e-4
        slope = slopes[key.replace(".", "_")].sum().item() * value
        assert slope == pytest.approx(difference, rel=0.02, abs=1e-4 * at[name].item()), key


def test_a_swept_strength_equals_its_own_solve():
    angles = {"soil.friction_angle": [30, 35], "soil.water_depth": [0, 20]}
    grid = quietly(radier.sweep, pile_in(SAND, 300), angles, workers=1)
    alone = quietly(radier.solve, pile_in(SAND | {"friction_angle": 35, "water_depth": 0}, 300))
    case = grid.sel(soil_friction_angle=35, soil_water_depth=0)
    assert case.settlement_max.item() == pytest.approx(alone.settlement_max.item())
    assert len(np.unique(grid.factor_of_safety)) == 4


@pytest.mark.parametrize(
    ("soil", "message"),
    [
        (SAND | {"unit_weight": None}, "soil.unit_weight: is missing; friction_angle needs"),
        ({"layers": [ELASTIC | {"thickness": 2}, SAND]}, "layers.0.unit_weight: is missing"),
        (SAND | {"unit_weight": 1.9}, 'write "1.9 tf/m3"'),
        (SAND | {"unit_weight": 120}, 'write "120 pcf"'),
        (SAND | {"unit_weight": 1900}, 'write "1900 kgf/m3"'),
        (SAND | {"unit_weight": 9, "water_depth": 3}, "would float; give the total weight"),
        (SAND | {"friction_angle": 0.52}, "for radians"),
        (SAND | {"overconsolidation": 0.5}, "at least 1"),
        ({"layers": [CLAY], "friction_angle": 30}, "is for a half-space"),
        ({"layers": [CLAY], "unit_weight": 20}, "every layer has its own"),
        ({"layers": [CLAY | {"beta": 0.3}]}, "friction_angle: is missing; beta"),
    ],
)
def test_unlikely_ground_is_refused_when_read(soil, message):
    with pytest.raises(radier.InputError, match=message):
        pile_in(soil)


def test_water_that_changes_nothing_is_warned_of():
    with pytest.warns(UserWarning, match="water_depth changes nothing"):
        radier.solve(pile_in(CLAY | {"water_depth": 2}))


def test_a_table_s_strengths_act_only_when_asked(tmp_path):
    path = tmp_path / "ground.csv"
    header = "Thickness,E (MPa),Poisson,γ (kN/m³),cu (kPa),φ' (°),OCR"
    path.write_text(f"{header}\n4,30,0.3,19,100,,\n,30,0.3,20,,30,2\n", "utf-8")
    typed = (radier.Layer(**CLAY, thickness=4), radier.Layer(**SAND, overconsolidation=2))
    for asking in ({"methods": {}}, {"water_depth": 2}):
        assert pile_in({"table": path} | asking).soil.layers == typed
    assert resistances({"table": path}) == resistances({"layers": typed})
    assert "pile_capacity" not in radier.solve(pile_in({"table": path}))
    assert bearing({"table": path}) == math.inf
    assert bearing({"table": path}, design={}) == math.inf
    with pytest.raises(radier.InputError, match=r"water_depth: .*raft_depth drops"):
        pile_in({"table": path, "raft_depth": 2, "water_depth": 3})
    with pytest.raises(radier.InputError, match="raft_depth drops"):
        pile_in({"table": path, "raft_depth": 2}).with_values({"soil.water_depth": 3})


def test_under_a_pit_friction_acts_on_what_digging_leaves():
    """The pit, 6 m deep, takes all of the first layer. Its floor is under water."""
    fill, dug = (
        ELASTIC | {"unit_weight": 18, "thickness": 2},
        {"depth": 6, "outline": box(-9, -9, 9, 9)},
    )

    def capacity(values=(), **keys):
        soil = {"layers": [fill, SAND], "water_depth": 2}
        study = pile_in(soil, excavation=dug, **keys).with_values(dict(values))
        return quietly(radier.solve, study).pile_capacity.item() - NQ * 10.19 * 12 * AREA

    integral = PERIMETER * 10.19 * 12**2 / 2
    assert capacity({"soil.methods.beta": 0.3}) == pytest.approx(0.3 * integral, rel=1e-4)
    lining = {"friction_angle": 30, "earth_pressure": 1}
    assert capacity(interface=lining) == pytest.approx(0.5 * integral, rel=1e-4)
    left = 10.19 * (np.arange(12000) + 0.5) / 1000  # some horizontal stress stays locked in
    locked = np.minimum(0.5 * np.sqrt(left * (left + 76.76)), 3 * left).mean() / math.sqrt(3)
    assert capacity() == pytest.approx(locked * PERIMETER * 12, rel=1e-3)


def test_the_ground_beside_a_pit_adds_to_the_bearing_limit():
    assert bearing(CLAY, excavation={"depth": 3}) == pytest.approx(bearing(CLAY) + 57)
    surcharge = 60 * NQ * 1.25
    assert bearing(SAND, excavation={"depth": 3}) == pytest.approx(bearing(SAND) + surcharge, 1e-4)


@pytest.mark.parametrize(
    ("heading", "weight", "message"),
    [("Unit weight", 120, "row 2, Unit weight: .*120 pcf"), ("γ'", 10, "is a submerged weight")],
)
def test_a_column_of_unlikely_weights_stops_only_a_study_that_needs_it(
    tmp_path, heading, weight, message
):
    path = tmp_path / "ground.csv"
    path.write_text(f"Thickness,E (MPa),Poisson,{heading}\n40,30,0.3,{weight}\n", "utf-8")
    assert pile_in({"table": path}).soil.layers[0].unit_weight is None
    with pytest.raises(radier.InputError, match=message):
        pile_in({"table": path, "water_depth": 2})
    with pytest.raises(radier.InputError, match=f"an excavation needs.*{message}"):
        bearing({"table": path}, excavation={"depth": 2})


@pytest.mark.slow
@pytest.mark.parametrize(
    "keys",
    [
        {"raft": RAFT, "loads": [{"pressure": 10}]},
        {
            "kind": "beam",
            "beam": {"length": 6, "width": 1, "thickness": 0.5},
            "loads": [{"distributed": 10}],
        },
    ],
)
def test_columns_that_change_nothing_do_not_stop_a_store_resuming(tmp_path, keys):
    table, path, store = (tmp_path / name for name in ("ground.csv", "study.toml", "grid.zarr"))
    path.write_text(tomli_w.dumps(keys | {"soil": {"table": table.name}}), "utf-8")
    for columns, cells, factors in (("", "", [1]), (",Unit weight,Phi", ",19,30", [1, 2])):
        table.write_text(f"Thickness,E (MPa),Poisson{columns}\n40,30,0.3{cells}\n", "utf-8")
        values = {"soil.modulus_factor": factors}
        grid = quietly(radier.sweep, radier.load(path), values, store=store, workers=1)
    assert grid.sizes["soil_modulus_factor"] == 2
