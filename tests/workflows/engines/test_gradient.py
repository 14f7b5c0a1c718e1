"""`radier.gradient` against central differences of `radier.solve`, and against laws."""

import json

import numpy as np
import pytest

import radier
from helpers.mechanics import assert_close, box, column
from radier.study.keys import value_at

STEP = 1e-5  # small, because a new mesh can differ in its connections
CORNERS = np.array([[-3.5, -2.5], [3.2, -2.4], [3.4, 2.5], [-3, 2.4], [0, 0]])
MODULI = ["soil.layers.0.modulus", "soil.layers.1.modulus"]
OF_PILES = ["piles.positions", "piles.length", "piles.diameter"]
RESULTS = [
    "settlement_max",
    "settlement_differential",
    "pile_load_share",
    "probe_settlement",
    "pile_load",
]
TUNNEL = {"depth": 24, "diameter": 6, "volume_loss": 0.01, "offset": 4}
COARSE = {"raft.mesh_size": 2.5}
NO_RAFT = {
    "raft": None,
    "loads": [column(x, y, 600) for x, y in CORNERS.tolist()],
    "piles.positions": CORNERS.tolist(),
}
GRID = {
    "piles.positions": box(-3, -2, 3, 2),
    "piles.length": 12,
    "piles.diameter": 0.6,
    "loads": [{"pressure": 80}],
}
LIMITS = {"piles.shaft_limit": 35, "piles.base_limit": 1200}
# On the default mesh, differences of a probe beside a pile are themselves 3 % out when it lifts.
LIFTING = {
    "raft.mesh_size": 0.5,
    "raft.contact": "unilateral",
    "loads.2.my": 14000,
    "loads.0.pressure": 5,
}
FIXED = {"piles.head": "fixed", "loads.2.fx": 300}
COMBINED = {"combinations": {"SLS": {"dead": 1, "live": 0.5}, "ULS": {"dead": 1.2, "live": 1.3}}}


def random_study(seed, values=()):
    between = np.random.default_rng(seed).uniform
    upper = {"thickness": between(4, 8), "modulus": between(8e3, 3e4), "poisson": 0.35}
    study = radier.Study(
        soil={"layers": [upper, {"modulus": between(3e4, 9e4), "poisson": 0.3}]},
        raft={"rectangle": [10, 8], "thickness": between(0.5, 1)},
        piles={
            "positions": (CORNERS + between(-0.5, 0.5, (5, 2))).tolist(),
            "length": between(10, 16, 5).tolist(),
            "diameter": between(0.5, 0.8, 5).tolist(),
        },
        loads=[
            {"pressure": 40},
            {"self_weight": 25},
            column(1.7, 0.9, 4000, size=[1, 1], case="live"),
        ],
        output={"probes": [[1, -1], [8, 1]]},
    )
    return study.with_values(dict(values))


def slope_of(found, key):
    return found[key.replace(".", "_")].values


def check(study, results, keys, entries=None):
    """Each slope to 1 % of the greatest by its key, for that many of each key's entries."""
    found = {name: radier.gradient(study, name, keys) for name in results}
    for key in keys:
        value, errors = np.array(value_at(study, key), float), {name: [] for name in results}
        for index in list(np.ndindex(value.shape))[-(entries or value.size) :]:
            step = np.zeros(value.shape)
            step[index] = STEP * (1 if key == "piles.positions" else value[index])
            ahead, behind = (
                radier.solve(study.with_values({key: (value + s).tolist()})) for s in (step, -step)
            )
            for name in results:
                slope = slope_of(found[name], key)
                slope = slope.sum(axis=-1) if key.startswith("piles") and not index else slope
                expected = (ahead[name] - behind[name]).values / (2 * step[index])
                errors[name].append(
                    np.abs(slope[(..., *index)] - expected).max() / np.abs(slope).max()
                )
        assert not {name: max(each) for name, each in errors.items() if not max(each) < 0.01}, key


def warnings_of(study, result, key):
    return " ".join(json.loads(radier.gradient(study, result, key).attrs["warnings"]))


def test_slopes_of_a_limited_foundation_with_fixed_heads():
    study = random_study(0, COARSE | FIXED | LIMITS)
    check(
        study, ["probe_settlement", "pile_load"], ["piles.length", "raft.thickness", MODULI[1]], 1
    )


@pytest.mark.slow
@pytest.mark.parametrize(
    ("seed", "values"),
    list(
        enumerate(
            [
                FIXED,
                LIMITS | COMBINED,
                LIFTING,
                FIXED | LIMITS | LIFTING | {"raft.mesh_size": None},
            ],
            1,
        )
    ),
    ids=["fixed heads", "limits and combinations", "lifting", "all together"],
)
def test_slopes_of_random_layered_foundations(seed, values):
    study = random_study(seed, values)
    if "raft.contact" in values:
        assert radier.solve(study).contact_fraction.min() < 0.95
    check(study, RESULTS, [*OF_PILES, "raft.thickness", *MODULI], 3)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("values", "results", "keys"),
    [
        (
            FIXED | {"piles.rake": [8, 5, 10, 3, 0]},
            ["pile_deflection_max", "pile_load"],
            OF_PILES[:1],
        ),
        (
            COARSE | FIXED,
            [
                "moment_max",
                "moment_min",
                "tilt",
                "angular_distortion",
                "deflection_ratio",
                "contact_pressure_max",
                "pile_moment_max",
                "pile_shear_max",
            ],
            [
                "piles.length",
                "raft.thickness",
                "soil.layers.0.thickness",
                "soil.layers.0.poisson",
                "loads.2.fx",
            ],
        ),
        (
            COARSE | LIMITS | {"raft.bearing_limit": 90},
            ["factor_of_safety", "settlement_max"],
            ["piles.length", "piles.shaft_limit", "raft.bearing_limit"],
        ),
        (
            COARSE | {"ground_movement": {"tunnel": TUNNEL}},
            ["added_settlement_max", "added_pile_load"],
            ["piles.length", "soil.layers.1.poisson", *MODULI],
        ),
        (COARSE | {"interface": {"cohesion": 25}}, ["settlement_max"], ["piles.length", MODULI[0]]),
        (
            COARSE | LIMITS | {"output.load_path": [1, 0]},
            ["settlement_permanent"],
            ["piles.shaft_limit"],
        ),
        (NO_RAFT, ["settlement_max", "tilt"], ["piles.length", "piles.diameter", *MODULI]),
        (
            COARSE | {"piles.shape": "square", "piles.base_diameter": 1.0},
            ["concrete_volume"],
            ["piles.diameter", "piles.base_diameter", "raft.thickness"],
        ),
    ],
    ids=[
        "outward rakes",
        "every measure",
        "collapse",
        "tunnel",
        "interface",
        "path",
        "no raft",
        "quantities",
    ],
)
def test_slopes_with_other_features(values, results, keys):
    check(random_study(5, values), results, keys, 2)


def test_settlement_goes_inversely_with_all_moduli_together_and_loads_do_not_change():
    """Euler's theorem for homogeneous functions."""
    study, keys = random_study(6, COARSE | FIXED), [*MODULI, "raft.modulus", "piles.modulus"]
    for name, degree in (("probe_settlement", -1), ("pile_load", 0)):
        found = radier.gradient(study, name, keys)
        parts = (
            value_at(study, k) * slope_of(found, k).reshape(found[name].size, -1) for k in keys
        )
        total = np.hstack(list(parts)).sum(axis=1)
        assert np.abs(total - degree * found[name].values).max() < 1e-4 * found[name].max()


ROUGH = FIXED | {"raft.base": "rough", "loads.2.mz": 500}
SLIDING = ROUGH | {"raft.friction": 0.5, "raft.contact": "unilateral", "loads.2.fx": 900}
IN_PLAN = ["pile_shear_share", "pile_torsion_share", "base_shear_ratio", "raft_displacement_max"]


def test_slopes_of_a_sliding_base():
    study = random_study(10, COARSE | SLIDING)
    assert 0.1 < radier.solve(study).sliding_fraction < 0.9
    check(study, ["pile_shear_share", "pile_load"], ["raft.friction", "piles.length"], 1)


@pytest.mark.slow
@pytest.mark.parametrize("values", [ROUGH, SLIDING], ids=["bonded", "sliding"])
def test_slopes_on_a_rough_base(values):
    study, keys = (
        random_study(11, values),
        ["piles.length", "raft.thickness", *MODULI, "loads.2.fx"],
    )
    check(study, [*RESULTS[:3], *IN_PLAN, "membrane_force_min"], keys, 1)
    check(study, RESULTS, OF_PILES[::2], 3)


def test_moving_a_whole_group_changes_nothing():
    study = random_study(7, NO_RAFT | {"piles.head": "fixed"})
    slopes = radier.gradient(study, "pile_settlement", "piles.positions").piles_positions
    assert np.abs(slopes.sum("varied_pile")).max() < 1e-4 * np.abs(slopes).max()


def test_survey_coordinates_give_the_same_slopes():
    study, shift = random_study(8, COARSE), np.array([512345.0, 6123456.0])
    keys = ("raft.centre", "piles.positions", "loads.2.at", "output.probes")
    far = study.with_values({key: (value_at(study, key) + shift).tolist() for key in keys})
    here, there = (radier.gradient(s, "probe_settlement", OF_PILES) for s in (study, far))
    for key in OF_PILES:
        assert_close(slope_of(there, key), slope_of(here, key), 1e-4)


def test_the_piles_loads_under_a_clear_cap_add_up_to_its_weight_whatever_changes():
    study = random_study(9, COARSE | {"raft.contact": "none"})
    found = radier.gradient(study, "pile_load", [*OF_PILES, "raft.thickness"])
    assert float(found.raft_thickness.sum()) == pytest.approx(25 * 80, rel=1e-4)
    for key in OF_PILES:
        assert (
            np.abs(slope_of(found, key).sum(axis=0)).max()
            < 1e-4 * np.abs(slope_of(found, key)).max()
        )


def test_the_dataset_has_the_result_and_a_variable_for_each_key():
    study = random_study(0, COARSE | COMBINED)
    found = radier.gradient(study, "pile_load", [*OF_PILES[:2], MODULI[0], "soil.layers.0.poisson"])
    own = ("combination", "pile")
    assert {name: (each.dims, each.units) for name, each in found.items()} == {
        "pile_load": (own, "kN"),
        "piles_positions": ((*own, "varied_pile", "axis"), "kN/m"),
        "piles_length": ((*own, "varied_pile"), "kN/m"),
        "soil_layers_0_modulus": (own, "kN/kPa"),
        "soil_layers_0_poisson": (own, "kN"),
    }
    assert found.combination.values.tolist() == ["SLS", "ULS"]
    assert found.axis.values.tolist() == ["x", "y"]
    assert_close(found.pile_load, radier.solve(study).pile_load, 1e-12)
    length = radier.gradient(study, "pile_length_total", "piles.length").piles_length
    assert length.dims == ("pile",)
    assert_close(length, np.ones(5), 1e-6)
    assert (
        radier.gradient(study, "moment_max", "raft.thickness").raft_thickness.units == "(kN m/m)/m"
    )


IN_LINE = {
    "piles.positions": [[x, 0] for x in (-4, -2, 0, 2, 4)],
    "raft.contact": "none",
    "loads": [{"pressure": 9}],
}


@pytest.mark.parametrize(
    ("values", "result", "key", "message"),
    [
        ({}, "setlement_max", "piles.length", "setlement_max: .*settlement_max"),
        ({}, "pile_moment_max", "piles.length", "pile_moment_max: .*result of this study"),
        ({}, "pile_x", "piles.length", "pile_x: has no gradient; give a scalar"),
        ({}, "contact_fraction", "piles.length", "contact_fraction: .*one whole patch"),
        ({}, "equilibrium_error", "piles.length", "equilibrium_error: .*only rounding"),
        ({"piles": None}, "pile_load", "raft.thickness", "pile_load: is empty.* no piles"),
        ({"output.probes": []}, "probe_settlement", "raft.thickness", "is empty.* no probes"),
        ({}, "tilt", [], "keys: are missing"),
        ({}, "tilt", "raft.mesh_size", "raft.mesh_size: has no gradient. Give piles.positions"),
        ({}, "tilt", "piles.length.0", "piles.length.0: .*gives every pile's"),
        ({}, "tilt", "soil.layers.2.modulus", "soil.layers.2.modulus: is not given"),
        ({"piles": None}, "tilt", "piles.positions", "piles.positions: is not given"),
        (
            {"raft.rigid": True, "loads": [{"pressure": 9}]},
            "tilt",
            "raft.thickness",
            "raft.thickness: is not given",
        ),
        ({"piles.rigid": True}, "tilt", "piles.modulus", "piles.modulus: is not given"),
        ({"piles.stiffness_ratio": 900}, "tilt", "piles.modulus", "piles.modulus: is not given"),
        ({}, "tilt", "loads.2.fx", "loads.2.fx: is 0, where the model changes"),
        ({}, ["tilt"], "piles.length", "result: must be one name"),
        (IN_LINE, "settlement_max", "piles.positions", "piles.positions: .*stay in line"),
    ],
)
def test_what_has_no_slope_is_refused(values, result, key, message):
    with pytest.raises(radier.InputError, match=message):
        radier.gradient(random_study(0, COARSE | values), result, key)


def test_a_load_path_past_collapse_has_no_solution():
    study = random_study(
        0, COARSE | {"piles": None, "raft.contact": "unilateral", "output.load_path": [1, -1, 0]}
    )
    with pytest.raises(radier.NoSolutionError, match="collapses at 0 times"):
        radier.gradient(study, "settlement_permanent", "raft.thickness")


def test_another_kind_of_study_is_refused():
    beam = radier.BeamStudy(
        soil={"modulus": 3e4, "poisson": 0.3},
        beam={"length": 5, "width": 1, "EI": 1e4},
        loads=[{"at": 2, "vertical": 9}],
    )
    with pytest.raises(radier.InputError, match="kind: has no gradients"):
        radier.gradient(beam, "settlement_max", "soil.modulus")


CLEAR_CAP = GRID | {"raft.rigid": True, "raft.contact": "none"}
AT_12 = {"piles.length": [10, 12, 11, 11, 10], "soil.layers.0.thickness": 12}
ON_ROCK = AT_12 | {"soil.layers.0.thickness": 5, "soil.layers.1.thickness": 7}


@pytest.mark.parametrize(
    ("values", "result", "key", "message"),
    [
        (GRID, "settlement_min", "piles.length", "reached in several places"),
        (GRID, "pile_load_max", "piles.length", "reached in several places"),
        (CLEAR_CAP, "pile_load_max", "piles.positions", "reached in several places"),
        (
            CLEAR_CAP | {"interface": {"cohesion": 90}},
            "pile_load_max",
            "piles.length",
            "reached in several places",
        ),
        (GRID, "tilt", "piles.length", "tilt is nearly 0"),
        (AT_12, "settlement_max", "piles.length", "toe of pile 1 is on a layer boundary"),
        (AT_12, "settlement_max", "soil.layers.0.thickness", "slope by thickness jumps"),
        (ON_ROCK, "settlement_max", "piles.length", "slope by length jumps"),
        (ON_ROCK, "settlement_max", "soil.layers.0.thickness", "slope by thickness jumps"),
        ({}, "settlement_max", "piles.positions", "so coarse a mesh"),
        ({}, "moment_min", "piles.diameter", "smaller raft.mesh_size"),
        (
            NO_RAFT | {"ground_movement": {"tunnel": TUNNEL}},
            "settlement_max",
            "piles.positions",
            "hold the ground's movement",
        ),
    ],
)
def test_a_slope_that_cannot_be_relied_on_comes_with_a_warning(values, result, key, message):
    with pytest.warns(radier.RadierWarning, match=message):
        assert message in warnings_of(random_study(0, COARSE).with_values(values), result, key)


@pytest.mark.parametrize(
    ("values", "result", "key"),
    [
        ({"raft.mesh_size": None}, "settlement_differential", "piles.positions"),
        ({}, "tilt", "piles.length"),
        (GRID, "pile_load_max", MODULI[0]),  # the piles that tie change alike
        (GRID, "settlement_mean", "piles.length"),
    ],
)
def test_a_sound_slope_comes_with_no_warning_of_its_own(values, result, key):
    study = random_study(0, COARSE | values)
    assert warnings_of(study, result, key) == " ".join(
        json.loads(radier.solve(study).attrs["warnings"])
    )
