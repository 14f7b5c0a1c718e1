"""One solve: against other programs, and one kind of solve against another."""

import numpy as np

from benchmarks.cases import A, B, layered, with_nodes
from benchmarks.measuring import STUDY_CACHES, baseline, check_same, peer, timed, timed_solve
from benchmarks.table import Row

PROFILES = {
    "case B": B,
    "three layers": layered(
        A,
        {"thickness": 8, "modulus": 1e4, "poisson": 0.4},
        {"thickness": 10, "modulus": 3e4, "poisson": 0.3},
        {"modulus": 1.5e5, "poisson": 0.25},
    ),
    "modulus rising with depth": layered(
        A, {"thickness": 50, "modulus": 5e3, "modulus_gradient": 2e3, "poisson": 0.3}
    ),
}
ECCENTRIC = A.with_values(
    {
        "soil.modulus": 4e4,
        "raft": {"rectangle": [10, 6], "thickness": 1.0},
        "piles": None,
        "loads": [{"at": [3.2, 0], "vertical": 3000}],
        "output.probes": [[5, 3]],
    }
)


def against_the_3d_model(run):
    solid, on_layer, on_half_space = baseline(run), timed_solve(run, B), timed_solve(run, A)
    found = [*on_layer.answer.probe_settlement, on_layer.answer.pile_load_share]
    # Pinned heads and vertical forces alone account for 3 %, and the coarse bricks for 2 %.
    check_same("case B", found, solid.answer, 0.05)
    yield Row("Case B from scratch / 3D model", on_layer.seconds, solid.seconds).faster(35)
    # The 3D model needs a base, so A is checked against a separate Galerkin solution.
    check_same("case A", on_half_space.answer.probe_settlement, [34.20e-3, 30.53e-3], 0.01)
    yield Row("Case A from scratch / 3D model", on_half_space.seconds, solid.seconds).faster(30)


def layered_ground(run):
    for name, study in PROFILES.items():
        # In turn, so that a change in the machine's load falls on all three.
        rounds = [
            (timed_solve(run, A), timed_solve(run, study), timed_solve(run, study, STUDY_CACHES))
            for _ in range(run.sized(4, 1))
        ]
        (uniform, _), fresh, tabled = (
            min(each, key=lambda timing: timing.seconds) for each in zip(*rounds, strict=True)
        )
        check_same(name, tabled.answer.settlement, fresh.answer.settlement, 1e-9)
        label = f"Layered solve, table built ({name}) / half-space solve"
        yield Row(label, tabled.seconds, uniform).at_most(1.5)
        building = max(fresh.seconds - tabled.seconds, 0.0)
        yield Row(f"Building the table ({name}) / half-space solve", building, uniform).at_most(5)


def nonlinear_solves(run):
    limits = {"piles.shaft_limit": 40, "piles.base_limit": 1000}
    # The settlements at the first probe are those of a separate Galerkin solution.
    for name, study, values, expected in (
        ("lift-off", ECCENTRIC, {"raft.contact": "unilateral"}, 13.95e-3),
        ("pile limits", A, limits, 38.94e-3),
    ):
        linear, bounded = timed_solve(run, study), timed_solve(run, study.with_values(values))
        check_same(name, bounded.answer.probe_settlement[0], expected, 0.02)
        yield Row(f"Solve with {name} / linear solve", bounded.seconds, linear.seconds).at_most(5)


def against_pynite(run):
    pynite, side, step = peer("pynite_mat"), run.sized(50, 20), 0.5
    width, core = (side - 1) * step, 5.5 * step
    loaded = core * np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]])
    mat = A.with_values(
        {
            "soil": {"model": "winkler", "subgrade_modulus": 2e4},
            "raft": {"rectangle": [width, width], "thickness": 0.5},
            "piles": None,
            "loads": [{"pressure": 100}, {"pressure": 200, "region": loaded.tolist()}],
            "output.probes": [[at, at] for at in (step / 2, core, width / 2)],
        }
    )
    mat, nodes = with_nodes(mat, side**2, step * np.geomspace(1, 2, 36))
    ours, theirs = timed_solve(run, mat), timed(lambda: pynite.solve(mat, side), run.sized(2, 1))
    check_same("the mat", ours.answer.probe_settlement, theirs.answer, run.sized(0.01, 0.03))
    label = f"Mat on springs, {nodes:,} nodes / PyNite, {side**2:,} nodes"
    yield Row(label, ours.seconds, theirs.seconds).faster(50)


BENCHMARKS = (against_the_3d_model, layered_ground, nonlinear_solves, against_pynite)
