"""Searches that run through the real engine, on formulas in place of the solver."""

from pathlib import Path
from types import SimpleNamespace

from radier.engines.optimise.engine import _optuna_quiet, _Search
from radier.engines.optimise.goal import Assessment
from radier.engines.optimise.strategy import RangeSearch
from radier.engines.optimise.timing import Deadlines
from radier.engines.optimise.trial_log import TrialLog
from radier.engines.running.pool import InProcess


def search_formula(formula, ranges, method, trials, *, seed=0, journal=None, pool=None, count=1):
    """`formula` assesses some values, with `count` objectives. Returns the log of trials."""
    goal = SimpleNamespace(assess=lambda _, values, __: formula(values), objectives=(), units={})
    problem = SimpleNamespace(
        trials=trials, goal=goal, strategy=RangeSearch(None, goal, ranges, method)
    )
    with _optuna_quiet():
        trial_log = TrialLog(method, seed, count, journal)
        search = _Search(problem, trial_log, Deadlines(), Path("memory"))
        search.begin(Assessment({}, [9.0] * count))
        search.run(InProcess() if pool is None else pool, lambda *_: None)
    return trial_log
