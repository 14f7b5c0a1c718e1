"""The manual's examples run, its links lead somewhere, and it names every key and result."""

import re
import shlex
import tomllib

import pytest

import radier
from radier.kinds.foundation import piles, raft, schema
from radier.kinds.foundation.results import READINGS
from radier.study.optimise_settings import Optimise
from radier.study.sweep_settings import Distribution, Samples, SweepOptions
from small import ROOT

PAGES = {path: path.read_text("utf-8") for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
MANUAL = "\n".join(PAGES.values())


def blocks(language, text=MANUAL):
    return re.findall(rf"^```{language}\n(.*?)^```", text, re.DOTALL | re.MULTILINE)


def test_the_commands_and_scripts_run(run, tmp_path):
    (tmp_path / "raft.toml").write_text(blocks("toml")[0], "utf-8")
    commands = [shlex.split(line, comments=True) for line in "".join(blocks("sh")).splitlines()]
    statuses = [run(*words[1:])[0] for words in commands if words[0] == "radier"]
    assert statuses == [0] * 5
    names = {}
    for script in blocks("python"):
        exec(script, names)
    assert len(names["trials"]) == 3


@pytest.mark.parametrize("text", blocks("toml")[1:])
def test_each_fragment_completes_a_study(run, tmp_path, text):
    model = blocks("toml")[0].partition("\n\n")[0]
    if "combinations" in tomllib.loads(text):
        model = model.replace("loads = [", 'loads = [{ pressure = 20, case = "live" }, ')
    (tmp_path / "raft.toml").write_text(f"{model}\n{text}", "utf-8")
    status, _, errors = run("check", "raft.toml")
    assert status == 0, errors


def test_links_lead_somewhere():
    for path, text in PAGES.items():
        for target in re.findall(r"\]\(([^)#]+)", text):
            assert (path.parent / target).exists(), (path.name, target)


def test_every_key_and_result_is_named():
    sections = [radier.Study, radier.Soil, radier.Layer, radier.Raft, radier.Piles, radier.Load]
    sections += [raft.Zone, piles.Grid, piles.Ring, piles.Spring, schema.Output, schema.Rates]
    sections += [Optimise, SweepOptions, Samples, Distribution]
    names = {*READINGS, *(name for section in sections for name in section.model_fields)}
    spans = re.findall(r"`([^`\n]+)`", MANUAL)
    assert names <= set(re.findall(r"\w+", " ".join(spans)))
