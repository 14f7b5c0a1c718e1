"""Features together: a mix passes its self-checks, or is refused for a reason the manual gives."""

import re

import numpy as np
import pytest

import radier
from helpers.feature_mixes import Mix
from helpers.small_raft import ROOT

MANUAL = (
    (ROOT / "docs/theory/method.md").read_text("utf-8").partition("## What cannot be combined")[2]
)
REFUSED = set(re.findall(r"^\| `([\w.]+)`", MANUAL, re.MULTILINE))
MAY_BE_NAN = ("probe_moment", "pile_base_load")


@pytest.mark.parametrize("seed", [*range(1, 17), 78])
def test_a_mix_is_solved_or_refused(seed):
    try:
        study = radier.Study(**Mix(seed).study())
    except radier.InputError as error:
        key = str(error).partition(":")[0]
    else:
        return check_solves(study)
    assert re.sub(r"\.\d+", "", key) in REFUSED
    return None


def check_solves(study):
    try:
        result = radier.solve(study)
    except radier.NoSolutionError as error:
        reason = str(error)
    else:
        assert result.equilibrium_error.max() < 1e-8
        assert not [n for n in result if not n.startswith(MAY_BE_NAN) and result[n].isnull().any()]
        return
    assert re.search("collapse|tips over|slides", reason)


@pytest.mark.parametrize("seed", [1, 7])
def test_a_mix_sweeps_as_it_solves(seed):
    study = radier.Study(**Mix(seed).study())
    grid = radier.sweep(study, {"piles.length": [9, 11], "loads.1.vertical": [300, 700]}, workers=1)
    alone = radier.solve(study.with_values({"piles.length": 11, "loads.1.vertical": 700}))
    case = grid.sel(piles_length=11, loads_1_vertical=700)
    for name in ("settlement_max", "pile_load", "moment_min", "probe_settlement"):
        np.testing.assert_allclose(case[name], alone[name], rtol=1e-8)
        assert not np.allclose(grid[name][0], grid[name][1], rtol=1e-8, atol=0)
