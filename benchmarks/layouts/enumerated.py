"""The search on grids so small that the true optimum is known."""

from itertools import product

import numpy as np

from benchmarks.layouts.foundations import SMALL_GRIDS, small_grid
from benchmarks.layouts.problem import money
from benchmarks.layouts.searches import search
from benchmarks.measuring import check_same, require
from benchmarks.table import Row
from radier_solver.workspace import Workspace


def every_design(problem):
    """Each family of piles is absent, or has one of the lengths allowed."""
    (least, most), step = problem.rules["length"], problem.rules["length_step"]
    choices = product([0.0, *range(least, most + 1, step)], repeat=problem.families.max() + 1)
    return [np.array(choice)[problem.families] for choice in choices]


def true_optimum(problem):
    """Designs are solved from the cheapest up, so the first that is feasible is the optimum."""
    workspace, designs = Workspace(), sorted(every_design(problem), key=problem.cost)
    best = next(design for design in designs if problem.judge(design, workspace).feasible)
    verdict = problem.judge(best)
    require(verdict.feasible, "the optimum misses a limit")
    check_same("its cost", problem.cost(best), verdict.cost, 1e-9)
    return best


def small_grids(run):
    for problem in map(small_grid, range(run.sized(len(SMALL_GRIDS), 1))):
        least, ours = problem.cost(true_optimum(problem)), search(problem)
        require(ours.cost > least * (1 - 1e-9), "the search is cheaper than every design")
        label = f"{problem.name}: cost / the least of all {len(every_design(problem)):,} designs"
        yield Row(label, ours.cost, least, money).at_most(1.01)


BENCHMARKS = (small_grids,)
