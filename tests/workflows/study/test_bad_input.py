"""Each slip is refused as the study is read, with its key and what is wrong."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import radier
from helpers.small_raft import small_study

LAYERS = [
    {"thickness": 4, "modulus": 1e4, "poisson": 0.4},
    {"thickness": 4, "modulus": 3e4, "poisson": 0.3},
]
HOLE = [[0, 0], [2, 0], [2, 2], [0, 2]]
ZONE = {"region": HOLE, "thickness": 1}
BED = {"model": "winkler", "subgrade_modulus": 1e4}

SLIPS = [
    ({"soil.modulus": -1}, "soil.modulus", "at least 0"),
    ({"soil.modulus": 0}, "soil.modulus", "greater than 0"),
    ({"soil.modulus": math.inf}, "soil.modulus", "finite"),
    ({"soil.modulus": "30 mm"}, "soil.modulus", "wrong unit"),
    ({"soil.modulus": True}, "soil.modulus", "needs a number"),
    ({"soil.poisson": 0.51}, "soil.poisson", "at most 0.5"),
    ({"soil.poisson": None}, "soil.poisson", "missing"),
    ({"soil.poison": 0.3}, "soil.poison", "did you mean poisson"),
    ({"soil": {"modulus": 1e4, "poisson": 0.3, "layers": LAYERS}}, "soil.layers", "keep one"),
    ({"soil.layers": LAYERS}, "piles.length", "passes the rigid base at 8"),
    ({"soil.layers": [{"modulus": 1, "poisson": 0}] * 2}, "soil.layers.0.thickness", "last layer"),
    ({"soil.modulus_gradient": -5}, "soil.modulus_gradient", "to zero"),
    ({"soil.subgrade_modulus": 1e4}, "soil.model", "winkler"),
    ({"soil": BED}, "piles.stiffness", "missing"),
    ({"piles.stiffness": 1e5}, "piles.stiffness", "bed of springs"),
    ({"raft.thickness": math.nan}, "raft.thickness", "finite"),
    ({"raft.thickness": -0.5}, "raft.thickness", "greater than 0"),
    ({"raft.thickness": 1, "raft.rigid": True}, "raft.thickness", "keep one"),
    ({"raft.rectangle": [10]}, "raft.rectangle", "needs 2 values"),
    ({"raft.element": "q4"}, "raft.element", "dkmt"),
    ({"raft.outline": [[-5, -4], [5, 4], [5, -4], [-5, 4]]}, "raft.outline", r"itself at \(0, 0\)"),
    ({"raft.outline": [[0, 0], [1, 1], [2, 2]]}, "raft.outline", "no area"),
    ({"raft.outline": "plan.dxf"}, "raft.outline", "cannot be read"),
    ({"raft.holes": [[[4, 0], [6, 0], [6, 1]]]}, "raft.holes.0", "inside the raft"),
    ({"raft.holes": [HOLE]}, "loads.1.at", "not on the raft"),
    ({"raft.zones": [ZONE, ZONE]}, "raft.zones.1", "overlaps zone 0"),
    ({"raft.mesh_size": 0.01}, "raft.mesh_size", "limit is 50,000"),
    ({"raft.contact": "none", "piles": None}, "raft.contact", "nothing to hold"),
    ({"raft": None}, "loads.0.pressure", "needs a raft"),
    ({"piles.positions": [[0, 0], [0.5, 0]]}, "piles.positions", "pile 1 .* overlaps pile 0"),
    ({"piles.positions": [[1, 1], [3, 1], [1, 1]]}, "piles.positions", "pile 2 .* repeats"),
    ({"piles.positions": [[0, 0], [5.1, 0]]}, "piles.positions", r"\(5.1, 0\) is not under"),
    ({"piles.grid.nx": 1000}, "piles.grid", "limit is 1,500"),
    ({"piles.grid.nx": 2.5}, "piles.grid.nx", "whole number"),
    ({"piles.length": [10, 12]}, "piles.length", "2 values for 4 piles"),
    ({"piles.diameter": 60}, "piles.length", "in metres"),
    ({"piles.wall_thickness": 0.4}, "piles.wall_thickness", "half the diameter"),
    ({"piles.base_diameter": 0.4}, "piles.base_diameter", "1 to 4 diameters"),
    ({"piles.element": "quadratic", "piles.shaft_limit": 40}, "piles.element", "linear"),
    ({"loads": []}, "loads", "at least one"),
    ({"loads": {"pressure": 1}}, "loads", r"\[\[loads\]\]"),
    ({"loads.1.at": [20, 0]}, "loads.1.at", "not on the raft"),
    ({"loads.0.fx": 10}, "loads.0.fx", "does not apply"),
    ({"loads.0.vertical": 10}, "loads.0.vertical", "does not apply"),
    ({"loads.0.region": [[0, 0], [9, 0], [9, 2]]}, "loads.0.region", "off the raft"),
    ({"loads.0": {"line": [[0, 0], [9, 0]], "distributed": 5}}, "loads.0.line", "off the raft"),
    ({"loads.5.pressure": 1}, "loads.5.pressure", "0 to 1"),
    ({"combinations": {"A": {"daed": 1}}}, "combinations.A.daed", "did you mean dead"),
    ({"loads.1.case": "live", "combinations.A.live": 1}, "loads.0.case", "no combination"),
    ({"sweep": {"piles.length": 5}}, 'sweep."piles.length"', "list of values"),
    ({"optimise": {"minimise": "tilt", "vary": ["length"]}}, "optimise.length", "missing"),
]


@pytest.mark.parametrize(("values", "key", "words"), SLIPS, ids=[key for _, key, _ in SLIPS])
def test_slip_is_named(values, key, words):
    with pytest.raises(radier.InputError, match=words) as refusal:
        small_study(values)
    assert refusal.value.key == key


KEYS = sorted({key for values, _, _ in SLIPS for key in values})
ATOMS = st.one_of(st.none(), st.booleans(), st.floats(), st.integers(), st.text(max_size=6))
ANYTHING = st.recursive(
    ATOMS,
    lambda inner: (
        st.lists(inner, max_size=4) | st.dictionaries(st.text(max_size=4), inner, max_size=2)
    ),
    max_leaves=8,
)


@settings(max_examples=200)
@given(st.sampled_from(KEYS), ANYTHING)
def test_any_value_is_taken_or_refused_plainly(key, value):
    try:
        outcome = small_study({key: value})
    except radier.InputError as error:
        outcome = error.key
    assert outcome
