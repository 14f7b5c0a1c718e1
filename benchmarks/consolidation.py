"""Following a large foundation through time, against solving it drained."""

import numpy as np

import radier
from benchmarks.measuring import Timing, check_same, empty_caches, timed
from benchmarks.predicting import compared
from benchmarks.processes import isolated, saved
from benchmarks.real_sizes import LAYERS, field
from benchmarks.table import Row

PERMEABILITIES = (1e-9, 3e-10, 1e-9)
TIMES = [0, *np.geomspace(1, 3650, 8).tolist(), "1000 years"]
COMPARED = ("settlement_max", "settlement_differential", "pile_load")


def in_time(study):
    layers = [layer | {"permeability": k} for layer, k in zip(LAYERS, PERMEABILITIES, strict=True)]
    return study.with_values({"soil.layers": layers, "time": {"at": TIMES}})


def undrained(study):
    stiffer = [{"modulus": 1.5 * each["modulus"] / (1 + each["poisson"])} for each in LAYERS]
    layers = [a | b | {"poisson": 0.5} for a, b in zip(LAYERS, stiffer, strict=True)]
    return study.with_values({"soil.layers": layers})


def ten_times(run):
    study = field(*run.sized((11, 11), (4, 4)))
    name = f"{study.piles.grid.nx**2} fixed piles"
    drained, consolidating = isolated(_both, study, run.sized(3, 1)).answer
    yield Row(f"Ten times on {name} / their drained solve", consolidating, drained).at_most(8)
    yield from compared(f"{name} at ten times", "solve", saved(run, in_time(study)))


def _both(study, repeats):
    """The best time of each, from scratch. They alternate, since a machine's speed drifts."""
    radier.solve(in_time(field(3, 3)))
    studies = (study, in_time(study)) * repeats
    runs = [timed(lambda s=s: radier.solve(s, threads=1), 1, _forget) for s in studies]
    first, last, found = radier.solve(undrained(study)), runs[0].answer, runs[1].answer
    for name in COMPARED:
        check_same(f"{name} at once", found[name][0], first[name], 0.005)
        check_same(f"{name} in the end", found[name][-1], last[name], 0.005)
    best = tuple(min(each.seconds for each in runs[start::2]) for start in (0, 1))
    return Timing(best[1], best)


def _forget():
    empty_caches()
    empty_caches(("radier_solver.ground.porous", "radier_solver.foundation.consolidation"))


BENCHMARKS = (ten_times,)
