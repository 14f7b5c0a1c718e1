"""Large arrays must be freed as soon as a layout is done with. The garbage collector counts objects
and not bytes, so it lets arrays in reference cycles pile up to gigabytes."""

import gc
from collections import Counter

import numpy as np
import pytest

import radier
from helpers.small_raft import small_study

SEARCH = {"minimise": "settlement_max", "vary": ["position", "length"], "length": [5, 16]}
COLLAPSING = {"raft.contact": "none", "piles.shaft_limit": 60, "piles.base_limit": 1000}
LARGE = 1000  # bytes


def holders_in_cycles(work):
    """The types of the unreachable objects that hold large arrays after the work."""
    gc.collect()
    gc.disable()
    try:
        work()
        gc.set_debug(gc.DEBUG_SAVEALL)
        gc.collect()
        return Counter(type(each).__qualname__ for each in gc.garbage if holds_large_array(each))
    finally:
        gc.set_debug(0)
        gc.garbage.clear()
        gc.enable()


def holds_large_array(holder):
    parts = gc.get_referents(holder)
    # The collector does not list a dict or a tuple that holds only arrays.
    parts += [
        inner for part in parts if not gc.is_tracked(part) for inner in gc.get_referents(part)
    ]
    return any(isinstance(part, np.ndarray) and part.nbytes > LARGE for part in parts)


@pytest.mark.filterwarnings("ignore::radier.RadierWarning")
@pytest.mark.parametrize(
    "values",
    [
        {"optimise": SEARCH | {"trials": 2}},
        {"optimise": SEARCH | {"trials": 4, "method": "cmaes"}},
        {"optimise": SEARCH | {"trials": 8, "method": "tpe", "length": [5, 30]}} | COLLAPSING,
    ],
    ids=["descent", "sampled", "collapsing"],
)
def test_a_search_leaves_no_large_arrays_in_cycles(values):
    def search():
        radier.optimise(small_study(values), workers=1, progress=False)

    search()  # loading and compiling make garbage once
    assert not holders_in_cycles(search)
