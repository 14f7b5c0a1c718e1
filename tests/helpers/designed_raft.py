"""A small piled raft with a design, two columns, a core, a thickening and a keep-out."""

from helpers.small_raft import small_study

SERVICE, ULTIMATE = ["QP", "SLS"], ["ULS", "UPL"]
CORE = [[-1, -1], [1, -1], [1, 1], [-1, 1], [-1, -1]]
KEEP_OUT = [[-1, 2], [1, 2], [1, 3], [-1, 3]]


def designed_study(values=None):
    piles = {
        "positions": [[-3.5, -2.5], [3.5, -2.5], [-3.5, 2.5], [3.5, 2.5]],
        "names": ["P1", "P2", "P3", "P4"],
        "length": [10, 14, 10, 14],
        "diameter": 0.6,
        "shaft_limit": 120,
        "base_limit": 3000,
    }
    loads = [
        {"name": "A", "at": [-3, 0], "size": [0.6, 0.6], "vertical": 1200},
        {"name": "B", "at": [3, 0], "size": [0.6, 0.6], "vertical": 3000},
        {"name": "B", "at": [3, 0], "size": [0.6, 0.6], "vertical": 1500, "case": "live"},
        {"pressure": -35, "case": "water"},
    ]
    combinations = {
        "QP": {"dead": 1},
        "SLS": {"dead": 1, "live": 1},
        "ULS": {"dead": 1.35, "live": 1.5},
        "UPL": {"dead": 0.9, "water": 1.1},
    }
    design = {"service": SERVICE, "ultimate": ULTIMATE, "pile_factors": {"shaft": 1.6, "base": 2}}
    own = {
        "raft.zones": [{"region": [[2, -4], [5, -4], [5, 4], [2, 4]], "thickness": 0.9}],
        "piles": piles,
        "loads": loads,
        "walls": [{"line": CORE, "height": 3, "thickness": 0.3}],
        "combinations": combinations,
        "design": design | {"limits": {"settlement_max": {"max": "50 mm"}}},
        "optimise": {"no_go": [KEEP_OUT]},
        "output": None,
    }
    return small_study(own).with_values(values or {})
