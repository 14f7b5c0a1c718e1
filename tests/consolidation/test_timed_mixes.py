"""Time with every other feature: a mix starts undrained and ends drained, or is refused."""

import re

import numpy as np
import pytest

import radier
from helpers.consolidating import undrained
from helpers.feature_mixes import Mix, RoughMix, TimedMix
from helpers.mechanics import assert_close
from helpers.small_raft import ROOT

MANUAL = (ROOT / "docs/theory/method.md").read_text("utf-8").partition("## What cannot be")[2]
REFUSED = set(re.findall(r"^\| `([\w.]+)`", MANUAL, re.MULTILINE))
ROUGH = 1000
COMPARED = ("settlement_max", "settlement_min", "pile_load", "probe_settlement", "column_load")


@pytest.mark.slow
@pytest.mark.parametrize("seed", [*range(1, 15), ROUGH, ROUGH + 1, ROUGH + 4])
def test_a_mix_goes_from_undrained_to_drained(seed):
    try:
        study = radier.Study(**TimedMix((Mix if seed < ROUGH else RoughMix)(seed)).study())
        result = radier.solve(study)
    except radier.InputError as error:
        key = re.sub(r"\.\d+", "", str(error).partition(":")[0])
        assert key in REFUSED
        return
    except radier.NoSolutionError as error:
        assert re.search("collapse|tips over|slides", str(error))  # noqa: PT017
        return
    assert result.equilibrium_error.max() < 1e-8
    assert result.contact_pressure.max() <= (1 + 1e-5) * (study.raft.bearing_limit or np.inf)
    assert study.raft.contact == "bilateral" or result.contact_pressure.min() >= -1e-6
    ends = {} if study.time.loading else {0: undrained(study)}
    if "factor_of_safety" not in result and study.raft.base == "smooth":  # nothing slips
        ends[-1] = study.with_values({"time": None})
    for place, alone in ends.items():
        expected = radier.solve(alone)
        for name in (name for name in COMPARED if name in result and result[name].size):
            assert_close(result[name].isel(time=place), expected[name], 0.005)
