"""Every reference value in data/, the command that runs them, and the page that shows them."""

import json
import re
from decimal import Decimal

import pytest

import radier
from radier.engines.verify import cases
from radier.engines.verify.checks import checked
from radier.kinds.registry import kind_of
from tools.manual import CASES, DOCS, checks_of, filled

VALUES = {
    f"{name}: {value.label} ({value.origin})": (name, index)
    for name, case in CASES.items()
    for index, value in enumerate(case.values)
}
NUMBER = re.compile(r"([-+]?\d+\.?\d*(?:e[-+]\d+)?)")
# A rigid plate on springs of 1e4 kN/m3, under 100 kPa, settles 10 mm.
BED = """
[[case]]
name = "Bed"
study.soil = { model = "winkler", subgrade_modulus = 1e4 }
study.raft = { rectangle = [2, 2], rigid = true, mesh_size = 1, bearing_limit = %s }
study.loads = [{ pressure = 100 }]
values = [{ label = "mean", result = "settlement_mean", origin = "exact", source = "q/k", %s }]
"""


@pytest.mark.parametrize(("name", "index"), VALUES.values(), ids=VALUES)
def test_reference_value(name, index):
    check = checks_of(name)[index]
    assert not check.missed, (check.computed, check.value, check.failure)


def test_no_case_or_value_hides_another():
    assert len(VALUES) == sum(len(case.values) for case in cases.reference_cases())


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
    study = radier.Study(**CASES[name].study)
    kind, finer = kind_of(study), {"raft.mesh_size": mesh_size}
    nodes = [kind.sizes(s, ["node"])["node"] for s in (study, study.with_values(finer))]
    assert nodes[1] > 1.5 * nodes[0]
    for before, after in zip(checks_of(name), checked(CASES[name], finer), strict=True):
        # A computed reference has an error of its own, up to about a third of its tolerance.
        own = 0 if before.value.origin == "exact" else before.value.allowance / 3
        assert abs(after.error) <= max(abs(before.error), own)


def test_the_page_is_current():
    """Another machine may round a last digit the other way. `make docs` mends a failure."""
    page = DOCS / "theory/verification.md"
    for old, new in zip(page.read_text("utf-8").split("\n"), filled(page).split("\n"), strict=True):
        old, new = NUMBER.split(old), NUMBER.split(new)
        assert old[::2] == new[::2]
        for one, other in zip(map(Decimal, old[1::2]), map(Decimal, new[1::2]), strict=True):
            assert abs(one - other).scaleb(-min(n.as_tuple().exponent for n in (one, other))) <= 1


def test_the_command_is_narrowed_by_name_and_shows_its_working(run):
    status, output, _ = run("verify", "RIGID SQUARE")
    assert status == 0
    assert re.search(
        r"Rigid square +settlement \(mm\) +exact \(1\) +2.63\d +2.63242 .* 1 % +ok", output
    )
    assert "(1) 0.86783 P" in output
    assert "Cases: 1. Values met: 1. Missed: 0." in output
    assert "Mendonça's thin raft" in run("verify", "--list", "mendonca")[1]
    assert run("verify", "rigid square", "bridge")[:2] == (2, "")


@pytest.mark.parametrize(
    ("limit", "keys", "status", "said"),
    [
        (200, "expected = 0.0101, tolerance = 0.01", 0, "-0.99 % +1 % +ok"),
        (200, "expected = 0.0102, tolerance = 0.01", 1, "-1.96 % +1 % +MISS"),
        (200, "expected = 0.0099, absolute_tolerance = 9e-5", 1, r"\+0.100 +0.09 +MISS"),
        (200, 'expected = 0.02, differs = "It creeps."', 0, r"-50.00 % +differs \(2\)"),
        (50, 'expected = 0.02, differs = "It creeps."', 1, "MISS: Bed: mean; no solution"),
        (200, "expected = 0.01", 2, "bed.toml: Bed: values.0.tolerance: is missing"),
        (200, "expected = 0, tolerance = 0.01", 2, "allows no error"),
    ],
)
def test_a_miss_is_not_passed_over(run, tmp_path, monkeypatch, limit, keys, status, said):
    (tmp_path / "bed.toml").write_text(BED % (limit, keys), "utf-8")
    monkeypatch.setattr(cases, "shipped_folder", lambda name: tmp_path)
    found, *printed = run("verify")
    assert found == status
    assert re.search(said, "".join(printed))
    if status < 2:
        assert json.loads(run("verify", "--json")[1])["values"][0]["missed"] == bool(status)
