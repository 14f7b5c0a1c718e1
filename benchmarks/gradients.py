"""The cost of a gradient, and of one step of a descent."""

import numpy as np

import radier
from benchmarks.cases import LAYOUT, A, layered
from benchmarks.measuring import check_same, empty_caches, timed, timed_solve
from benchmarks.table import Row
from radier.engines.optimise.layout.evaluation import Evaluation, Scenario, Term
from radier.engines.optimise.layout.space.layouts import DIAMETER, LENGTH, X, Y
from radier.engines.optimise.layout.space.rules import Rules
from radier_solver.workspace import Workspace

TERMS = [Term("settlement_differential")]
SMOOTHING = np.array([1e-4])  # m
MOVES = {X: 0.3, Y: 0.3, LENGTH: 2.0, DIAMETER: 0.02}  # m
ON_LAYERS = layered(
    A,
    {"thickness": 10, "modulus": 2e4, "poisson": 0.35},
    {"modulus": 6e4, "poisson": 0.3},
)
MODELS = {
    "in layers": ON_LAYERS,
    "in layers, with limits": ON_LAYERS.with_values({"piles.shaft_limit": 50}),
    "in layers, with fixed heads": ON_LAYERS.with_values({"piles.head": "fixed"}),
}
KEYS = [
    "piles.positions",
    "piles.length",
    "piles.diameter",
    "raft.thickness",
    "soil.layers.0.modulus",
]


def gradient_and_solve(run):
    name = "settlement_mean"

    def from_scratch(function, *arguments):
        empty_caches()
        return timed(lambda: function(*arguments))

    for label, study in MODELS.items():
        # In turn, so that a change in the machine's load falls on both.
        pairs = [
            (from_scratch(radier.gradient, study, name, KEYS), from_scratch(radier.solve, study))
            for _ in range(run.sized(8, 2))
        ]
        slopes, solve = (min(each, key=lambda t: t.seconds) for each in zip(*pairs, strict=True))
        more, less = (
            radier.solve(study.with_values({"piles.length": study.piles.length + step}))[name]
            for step in (0.005, -0.005)
        )
        check_same("the gradient", slopes.answer.piles_length.sum(), (more - less) / 0.01, 0.01)
        label = f"`radier.gradient` by five keys, nine piles {label} / a solve"
        yield Row(label, slopes.seconds, solve.seconds).at_most(3)


def gradient_and_evaluation(run):
    own, scenarios = Rules(LAYOUT, LAYOUT.optimise).own, [Scenario.of(LAYOUT, Workspace())]
    random = np.random.default_rng(0)

    def move():
        """Every pile differs from the others and from the last time, so nothing can be reused."""
        sizes = [MOVES.get(column, 0.0) for column in range(own.piles.shape[1])]
        return random.uniform(-1, 1, own.piles.shape) * sizes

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
    label = (
        f"Gradient in {len(MOVES) * len(own.piles)} variables, with its evaluation / an evaluation"
    )
    yield Row(label, gradient, value).at_most(4)
    yield Row("Evaluation of a new layout / solve from scratch", value, solved.seconds).at_most(0.1)


BENCHMARKS = (
    gradient_and_solve,
    gradient_and_evaluation,
)
