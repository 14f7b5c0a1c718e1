"""Searches that run through the real engine, on formulas in place of the solver."""

import math
from pathlib import Path
from types import SimpleNamespace

from radier.optimise.engine import _optuna_quiet, _Search
from radier.optimise.goal import Verdict
from radier.optimise.ledger import Ledger
from radier.optimise.strategy import RangeSearch
from radier.running.pool import InProcess


def search_formula(formula, ranges, method, trials, *, seed=0, journal=None, pool=None, count=1):
    """`formula` gives the verdict on some values, with `count` objectives. Returns the ledger."""
    goal = SimpleNamespace(judge=lambda base, values, workspace: formula(values))
    problem = SimpleNamespace(trials=trials, strategy=RangeSearch(None, goal, ranges, method))
    with _optuna_quiet():
        ledger = Ledger(method, seed, count, journal)
        search = _Search(problem, ledger, math.inf, Path("memory"))
        search.begin(Verdict({}, [9.0] * count))
        search.run(InProcess() if pool is None else pool, lambda _: None)
    return ledger
