"""The cost of one step of a descent."""

import numpy as np

from benchmarks.cases import LAYOUT
from benchmarks.measuring import check_same, timed, timed_solve
from benchmarks.table import Row
from radier.engines.optimise.layout.evaluation import Evaluation, Scenario, Term
from radier.engines.optimise.layout.rules import DIAMETER, LENGTH, Rules, X, Y
from radier_solver.workspace import Workspace

TERMS = [Term("settlement_differential")]
SMOOTHING = np.array([1e-4])  # m
MOVES = {X: 0.3, Y: 0.3, LENGTH: 2.0, DIAMETER: 0.02}  # m


def gradient_and_evaluation(run):
    own, scenarios = Rules(LAYOUT, LAYOUT.optimise).own, [Scenario.of(LAYOUT, Workspace())]
    random = np.random.default_rng(0)

    def move():
        """Every pile differs from the others and from the last time, so nothing can be reused."""
        return random.uniform(-1, 1, own.piles.shape) * [MOVES[key] for key in sorted(MOVES)]

    def evaluate(change):
        evaluation = Evaluation(scenarios, own.replacing(own.piles + change), TERMS)
        return evaluation, evaluation.smoothed(SMOOTHING)[0]

    def differentiate(change):
        return evaluate(change)[0].gradients(set(MOVES))[0]

    start, step = move(), 1e-3 * move()
    difference = (evaluate(start + step)[1] - evaluate(start - step)[1]) / 2
    check_same("the gradient", np.sum(differentiate(start) * step), difference, 0.02)
    solved = timed_solve(run, LAYOUT)
    # The search model has a coarser mesh and fewer segments to a pile.
    check_same("the evaluation", evaluate(0)[0].exact(), solved.answer[TERMS[0].name], 0.05)

    # In turn, so that a change in the machine's load falls on both.
    pairs = [
        (timed(lambda: evaluate(move())).seconds, timed(lambda: differentiate(move())).seconds)
        for _ in range(run.sized(30, 2))
    ]
    value, gradient = map(min, zip(*pairs, strict=True))
    label = f"Gradient in {own.piles.size} variables, with its evaluation / an evaluation"
    yield Row(label, gradient, value).at_most(4)
    yield Row("Evaluation of a new layout / solve from scratch", value, solved.seconds).at_most(0.1)


BENCHMARKS = (gradient_and_evaluation,)
