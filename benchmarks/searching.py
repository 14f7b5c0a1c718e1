"""Timing a search."""

from functools import cache

import radier
from benchmarks.cases import A
from benchmarks.measuring import WORKERS, check_same, require, timed


def timed_search(study, **settings):
    """Starting the workers is included. The winner is solved again and held to the pile limit."""
    _compile()
    study = study.with_values({f"optimise.{key}": value for key, value in settings.items()})
    timing = timed(lambda: radier.optimise(study, workers=WORKERS, progress=False))
    (name,), again = study.optimise.minimise, radier.solve(timing.answer.study)
    check_same("the best design", timing.answer.result[name], again[name], 1e-6)
    allowed = study.optimise.limits["pile_length_total"].max
    require(again.pile_length_total <= float(allowed) + 1e-6, "the best design has too much pile")
    return timing


@cache
def _compile():
    """A small search leaves the compiled code on disk for the workers."""
    settings = {"minimise": "settlement_differential", "vary": ["position", "length"]}
    small = A.with_values({"optimise": settings | {"length": [8, 20], "trials": 2}})
    radier.optimise(small, workers=1, progress=False)
