"""CMA-ES on the presence and length of each family of piles, for a given wall time."""

import multiprocessing
import time
from contextlib import suppress

import numpy as np
from cmaes import CMA

from benchmarks.measuring import WORKERS, require
from radier_solver.workspace import Workspace

ABSENT = 0.25  # the lowest part of a family's variable, in which its piles are left out
STEP = 0.25  # of a variable's range, at first
PENALTY = 3.0  # the share of the start's cost that is charged for missing a limit by all of itself
_WORKER = {}


def cma_es(problem, seconds, workers=WORKERS, seed=0):
    """The cheapest feasible design found in the time, and the number of designs solved.

    As for Radier's search, the time includes starting the workers. The last check is not counted.
    """
    deadline, best, solved = time.perf_counter() + seconds, problem.start, 0
    count, (least, most) = problem.families.max() + 1, problem.rules["length"]
    mean = np.full(count, ABSENT + (1 - ABSENT) * (problem.start[0] - least) / (most - least))
    strategy = CMA(mean, STEP, seed=seed)  # `mended` clips, since few draws would be within bounds
    pool = multiprocessing.get_context("spawn").Pool(workers, _begin, (problem,))
    with pool, suppress(multiprocessing.TimeoutError):
        while time.perf_counter() < deadline:
            drawn = [strategy.ask() for _ in range(strategy.population_size)]
            designs, told = [mended(problem, x) for x in drawn], []
            verdicts = pool.imap(_judge, designs)
            for x, design in zip(drawn, designs, strict=True):
                verdict = verdicts.next(max(0.0, deadline - time.perf_counter()))
                solved += 1
                if verdict.feasible:
                    best = min(best, design, key=problem.cost)
                missed = PENALTY * np.maximum(verdict.misses, 0).sum()
                outside = np.mean((x - x.clip(0, 1)) ** 2)
                told.append((x, verdict.cost / problem.cost(problem.start) + missed + outside))
            strategy.tell(told)
            if strategy.should_stop():
                strategy = CMA(mean, STEP, seed=seed + solved)
    require(problem.judge(best).feasible, "the answer of CMA-ES misses a limit")
    return best, solved


def mended(problem, x):
    """The design that the variables stand for, in whole steps and the classes allowed."""
    (least, most), step = problem.rules["length"], problem.rules["length_step"]
    x = x.clip(0, 1)[problem.families]
    kept, design = x > ABSENT, np.zeros(len(x))
    if kept.any():
        lengths = least + (most - least) * (x[kept] - ABSENT) / (1 - ABSENT)
        design[kept] = step * np.round(_clustered(lengths, problem.rules["length_classes"]) / step)
    return design


def _clustered(lengths, classes):
    """Each length as the mean of its class, by Lloyd's iteration."""
    means = np.quantile(lengths, (np.arange(classes) + 0.5) / classes)
    for _ in range(20):
        nearest = np.unique(np.abs(lengths[:, None] - means).argmin(axis=1), return_inverse=True)[1]
        means = np.bincount(nearest, lengths) / np.bincount(nearest)
    return means[nearest]


def _begin(problem):
    _WORKER.update(problem=problem, workspace=Workspace())


def _judge(design):
    return _WORKER["problem"].judge(design, _WORKER["workspace"])
