"""Results that would mislead come with a warning, and sound ones with none."""

import json

import pytest

import radier
from helpers.mechanics import SOIL, box, column, solve, winkler

RAFT = {"rectangle": [12, 8], "thickness": 0.6, "mesh_size": 2}
RIGID = {"rectangle": [6, 4], "rigid": True}
PILES = {"positions": box(-4, -2, 4, 2), "length": 12, "diameter": 0.6, "head": "pinned"}
LIMITED = SOIL | {"shaft_limit": 50, "base_limit": 900}
WALL = [{"line": [[0, -30], [0, 30]], "distributed": 200}, {"pressure": 20}]


def layers(lower):
    return {"layers": [LIMITED | {"thickness": 10}, lower]}


# Words of the warning, keys that raise it, and a change that ends it.
CASES = {
    "soil.layers.1.shaft_limit": (
        {"soil": layers(SOIL | {"base_limit": 900}), "piles": PILES},
        {"piles": PILES | {"length": 10}},
    ),
    "soil.layers.1.base_limit": (
        {"soil": layers(SOIL | {"shaft_limit": 50}), "piles": PILES | {"length": 10}},
        {"piles": PILES | {"base_limit": 900}},
    ),
    "piles.base_limit": ({"piles": PILES | {"shaft_limit": 50}}, {"soil": layers(LIMITED)}),
    "counts on the raft pulling": (
        {"raft": RIGID | {"bearing_limit": 300}, "loads": [column(1, 0, 1000)]},
        {"loads": [column(0, 0, 1000)]},
    ),
    "is in contact": (
        {"raft": RIGID | {"contact": "unilateral"}, "loads": [column(0, 0, 1000, my=2800)]},
        {"loads": [column(0, 0, 1000, my=2000)]},
    ),
    "inner corner": ({"raft": RAFT | {"holes": [box(-1, -1, 1, 1)]}}, {"raft": RAFT}),
    "too flexible": (
        {"soil": winkler(2e4), "raft": {"rectangle": [60, 60], "thickness": 0.3}, "loads": WALL},
        {"raft": {"rectangle": [60, 60], "thickness": 0.8}},
    ),
    "piles.head is not given": (
        {"piles": {key: PILES[key] for key in ("positions", "length", "diameter")}},
        {"raft": RAFT | {"thickness": None, "rigid": True}},
    ),
    "800 mm": ({"raft": RAFT | {"thickness": 800}}, {"raft": RAFT}),
    "concrete is about 25": ({"loads": [{"self_weight": 2500}]}, {"loads": [{"self_weight": 25}]}),
}


def warnings(keys):
    """All but that of the error in moments, which so coarse a mesh as RAFT's earns."""
    found = solve(**{"raft": RAFT, "loads": [{"pressure": 50}]} | keys).attrs["warnings"]
    return [warning for warning in json.loads(found) if "moment_error" not in warning]


@pytest.mark.parametrize("words", CASES)
def test_a_warning_comes_and_goes(words):
    keys, mended = CASES[words]
    assert any(words in warning for warning in warnings(keys))
    assert warnings(keys | mended) == []


def test_moment_under_a_wall_on_a_wide_slab_is_that_of_a_beam_on_springs():
    raft = {"rectangle": [60, 60], "thickness": 0.3, "element": "dkt"}
    result = solve(winkler(2e4), raft=raft, loads=WALL, output={"probes": [[0, 0]]})
    # A knife edge gives P / 4λ, with λ⁴ = k / 4D. The rows of nodes beside the line round that off,
    # by less than the P b / 8 of a wall 0.3 m thick. The default elements are 5 m across.
    assert 96.8 - 200 * 0.3 / 8 < result.probe_moment_x.item() < 96.8


@pytest.mark.parametrize("key", ["gauge_length", "pressure_width"])
def test_a_gauge_larger_than_the_raft_is_refused(key):
    with pytest.raises(radier.InputError, match=key):
        solve(raft=RAFT, loads=[{"pressure": 50}], output={key: 50})


def test_each_combination_prints_its_own_load_curve(run, tmp_path):
    (tmp_path / "s.toml").write_text("""
        soil = { model = "winkler", subgrade_modulus = 1e4 }
        raft = { rectangle = [6, 4], rigid = true, mesh_size = 2 }
        loads = [{ pressure = 100 }]
        combinations = { half = { dead = 0.5 }, whole = { dead = 1 } }
    """)
    printed = run("solve", "s.toml", "--set", "output.load_curve=True")[1]
    last_rows = [line.split()[:3] for line in printed.splitlines() if line.startswith("20 ")]
    assert last_rows == [["20", "3", "15"], ["20", "3", "30"]]
