"""Input past a size limit is refused before any of the work that it would take."""

import tomllib
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import radier
from helpers.small_raft import small_study, write_study
from radier.engines.sweep import axes
from radier.io.files.text import read_toml

LONG = "piles" + ".a" * 59_999
UNIFORM = {"distribution": "uniform", "min": 1, "max": 2}
WIDE = {"from": 1, "to": 2, "count": 99_999}


@pytest.mark.parametrize(
    ("line", "setting"),
    [
        ("KEY = 1", "title=a"),
        ("[KEY]", "title=a"),
        ("x = { KEY = 1 }", "title=a"),
        ('[sweep]\n"KEY" = [1]', "title=a"),
        ('[sweep]\ncases = [{ "KEY" = 1 }]', "title=a"),
        ('[sweep]\n"piles.length" = [9]\ntogether = [["KEY"]]', "title=a"),
        ('[sweep]\ncases = "cases.csv"', "title=a"),
        ('[optimise]\nminimise = "tilt"\nscenarios = [{ "KEY" = 1 }]', "title=a"),
        ('[optimise]\nminimise = "tilt"\nranges = { "KEY" = [1, 2] }', "title=a"),
        ("", "KEY=1"),
        ("", "sweep={ KEY = [1] }"),
    ],
)
def test_a_key_of_60_000_parts(run, line, setting):
    path = write_study("s.toml")
    path.write_text(f"{path.read_text()}\n{line.replace('KEY', LONG)}\n")
    Path("cases.csv").write_text(f"piles.length,{LONG}\n8,1\n")
    status, _, errors = run("check", path, "--set", setting.replace("KEY", LONG))
    assert status == 2
    assert "has 60,000 parts; a key may have 32" in errors
    assert len(errors) < 250


@given(st.lists(st.sampled_from(["a", '"b.#"', "'c\".'", '"\\""', "1"]), min_size=1, max_size=40))
def test_parts_are_counted_as_the_parser_counts_them(parts):
    dots = "a." * 40
    text = f'# {dots}\nx = """\n{dots}"\\""""\ny = [\'{dots}\', "{dots}", \'\'\'\n{dots}\'\'\']\n'
    text += " . ".join(parts) + " = 1.5"
    if len(parts) <= 32:
        assert read_toml(text) == tomllib.loads(text)
    else:
        with pytest.raises(radier.InputError, match=f"has {len(parts)} parts"):
            read_toml(text)


def test_tables_nested_past_the_limit(run):
    path = write_study("s.toml")
    path.write_text(f"{path.read_text()}\n[sweep]\nx = {'{ a.a.a.a.a.a.a.a = ' * 150}1{'}' * 150}")
    status, _, errors = run("check", path)
    assert (status, "nested more than 100 deep" in errors) == (2, True)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"piles.length": WIDE, "raft.thickness": WIDE}, "9,999,800,001 cases"),
        ({"piles.length": WIDE, "cases": [{"raft.thickness": 1}] * 201}, "20,099,799 cases"),
        (
            {"piles.length": {"from": 1, "to": 10, "step": 1}, "raft.thickness": UNIFORM}
            | {"samples": {"count": 2**20, "sensitivity": True}},
            "31,457,280 cases",
        ),
        ({f"loads.{index}.pressure": [1] for index in range(70)}, "70 dimensions"),
    ],
)
def test_too_large_a_sweep_is_refused_before_its_values_are_read(monkeypatch, values, words):
    monkeypatch.delattr(axes, "read_as")
    monkeypatch.delattr(axes, "draw")
    with pytest.raises(radier.InputError, match=f"sweep: has {words}; the limit is"):
        radier.sweep(small_study(), values)


def test_a_result_s_own_dimensions_count_towards_the_limit():
    study = small_study({"loads": [{"pressure": 1}] * 32})
    with pytest.raises(radier.InputError, match="32 dimensions; the limit is 32, less 1"):
        radier.sweep(study, {f"loads.{index}.pressure": [2] for index in range(32)})


def test_keys_that_vary_together_and_repeated_values_count_once(monkeypatch):
    monkeypatch.setattr(axes, "MAX_CASES", 2)
    values = {"piles.length": [8, 9, 8], "raft.thickness": [0.5, 0.6, 0.5], "keep": []}
    grid = radier.sweep(small_study(), values | {"together": [["piles.length", "raft.thickness"]]})
    assert grid.status.values.tolist() == [1, 1]
