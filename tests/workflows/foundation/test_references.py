"""Every reference value in data/, at the default mesh."""

from functools import cache

import pytest

from mechanics import allowance, computed, reference_cases, solve

CASES = reference_cases()
VALUES = {
    f"{name}: {value['label']} ({value['origin']})": (name, value)
    for name, case in CASES.items()
    for value in case["values"]
}


@cache
def solved(name):
    return solve(**CASES[name]["study"])


@pytest.mark.parametrize(("name", "value"), VALUES.values(), ids=VALUES)
def test_reference_value(name, value):
    assert value["origin"] in {"exact", "published", "FE", "G"}
    assert computed(solved(name), value) == pytest.approx(value["expected"], abs=allowance(value))


@pytest.mark.parametrize(
    ("name", "mesh_size"),
    [
        ("Rigid square", 0.5),
        ("Flexible circle on P3", 0.7),
        ("Round raft", 0.6),
        ("Piled raft A", 0.7),
        ("Raft that lifts off", 0.4),
    ],
)
def test_refining_does_not_make_it_worse(name, mesh_size):
    study = CASES[name]["study"]
    fine = solve(**study | {"raft": study["raft"] | {"mesh_size": mesh_size}})
    assert fine.sizes["node"] > 1.5 * solved(name).sizes["node"]
    for value in CASES[name]["values"]:
        before, after = (abs(computed(r, value) - value["expected"]) for r in (solved(name), fine))
        # A computed reference has an error of its own, up to about a third of its tolerance.
        assert after <= max(before, 0 if value["origin"] == "exact" else allowance(value) / 3)
