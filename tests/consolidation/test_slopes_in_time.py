"""Gradients through time, against differences of whole solves."""

import pytest

import radier
from helpers.consolidating import PILED
from helpers.mechanics import assert_close
from radier.kinds.foundation.results import gradient
from radier.study.keys import value_at

COLUMN = {"at": [2, 1], "size": [0.8, 0.8], "vertical": 900, "case": "live"}
RISING = PILED.with_values(
    {
        "time": {"at": [0, 20, 300], "loading": {"dead": [[0, 0.5], [100, 1]]}},
        "loads": [{"pressure": 100}, COLUMN],
    }
)
SLIPPING = RISING.with_values(
    {"piles.shaft_limit": 35, "piles.base_limit": 900, "raft.contact": "unilateral"}
    | {"time.loading.live": [[0, 3], [10, 3], [50, 0.2]]}
)
STUDIES = {
    "linear": RISING,
    "slipping": SLIPPING,
    "fixed": RISING.with_values({"piles.head": "fixed"}),
}
pytestmark = pytest.mark.slow


@pytest.mark.parametrize("name", STUDIES)
def test_slopes_agree_with_differences_of_solves(name):
    study = STUDIES[name]
    keys = ["piles.length", "raft.thickness", "soil.layers.1.permeability", "soil.layers.1.modulus"]
    slopes = radier.gradient(study, "settlement_mean", keys)
    for key in keys:
        value = value_at(study, key)
        up, down = (radier.solve(study.with_values({key: value * f})) for f in (1.003, 0.997))
        slope = slopes[key.replace(".", "_")]
        difference = (up.settlement_mean - down.settlement_mean) / (0.006 * value)
        assert_close(slope.sum("pile") if "pile" in slope.dims else slope, difference, 0.01)


@pytest.mark.parametrize("name", STUDIES)
def test_the_adjoint_gives_each_piles_slope(name, monkeypatch):
    keys = ["piles.positions", "piles.diameter", *["piles.shaft_limit"] * (name == "slipping")]
    solved = []
    monkeypatch.setattr(gradient, "solutions", lambda *given: solved.append(given))
    adjoint = radier.gradient(STUDIES[name], "pile_load", keys)
    assert not solved
    monkeypatch.undo()
    monkeypatch.setattr(gradient, "has_adjoint", lambda *measure: False)
    for key, differences in radier.gradient(STUDIES[name], "pile_load", keys).items():
        assert_close(adjoint[key], differences, 5e-3)
