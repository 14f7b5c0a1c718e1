"""Sweeps of pile length, raft stiffness ratio and soil modulus, each to a store."""

import math
import tempfile
from functools import cache
from pathlib import Path

import numpy as np

import radier
from benchmarks.cases import A, B
from benchmarks.measuring import WORKERS, Timing, baseline, check_same, empty_caches, require, timed
from benchmarks.processes import isolated
from benchmarks.table import Row, memory
from radier.engines.sweep.block import DONE

SWEEPS = {
    "A, dkmt": (A, "soil.modulus"),
    "B, dkmt": (B, "soil.layers.0.modulus"),
    "B, dkt": (B.with_values({"raft.element": "dkt"}), "soil.layers.0.modulus"),
    "A, dkt": (A.with_values({"raft.element": "dkt"}), "soil.modulus"),
}
FIXED = {
    "B, fixed": (B.with_values({"piles.head": "fixed"}), "soil.layers.0.modulus"),
}
SCALED = "A, dkmt"  # the default element


def case_against_the_3d_model(run):
    for name in SWEEPS | FIXED:
        solid, (seconds, _, grid) = baseline(run), _swept(run, name, 1)
        label = f"One case of {grid.size:,} ({name}), stored, on one core / 3D model"
        yield Row(label, seconds / grid.size, solid.seconds).faster(200 if name in FIXED else 1000)


def two_workers(run):
    one = _swept(run, SCALED, 1)
    for how, two in (
        (" that are running and warm", _swept(run, SCALED, WORKERS, running=True)),
        (", starting them included", _swept(run, SCALED, WORKERS)),
    ):
        check_same("two workers", two.answer, one.answer, 1e-9)
        label = f"{one.answer.size:,} cases on two workers{how} / on one, warm"
        yield Row(label, two.seconds, one.seconds).faster(1.7)


def ten_times_the_cases(run):
    # Time is taken without a cluster, whose start would pad the smaller sweep.
    many, few = _swept(run, SCALED, 1), _swept(run, SCALED, 1, tenth=True)
    sizes = f"{many.answer.size:,} cases / {few.answer.size:,}"
    yield Row(f"Time on one worker, {sizes}", many.seconds, few.seconds).at_most(11)
    many, few = _swept(run, SCALED, WORKERS), _swept(run, SCALED, WORKERS, tenth=True)
    label = f"Driver's peak memory with two workers, {sizes}"
    yield Row(label, many.memory, few.memory, memory).at_most(1.5)


@cache
def _swept(run, name, workers, tenth=False, running=False):
    study, modulus = (SWEEPS | FIXED)[name]
    lengths, ratios, moduli = run.sized((20, 10, 10) if name in FIXED else (25, 20, 20), (3, 10, 2))
    # Fewer ratios take away their factorisations too, so a tenth of the cases is a tenth the work.
    values = {
        "piles.length": np.linspace(6, 30, lengths).tolist(),
        "raft.stiffness_ratio": np.geomspace(0.01, 10, ratios)[:: 10 if tenth else 1].tolist(),
        modulus: np.geomspace(1e4, 1e5, moduli).tolist(),
    }
    return isolated(_on_a_cluster if running else _sweep, study, values, workers, run.scratch)


def _on_a_cluster(study, values, workers, scratch):
    from radier.engines.running.cluster import _local_client

    with _local_client(workers) as client:
        client.run(radier.solve, study.with_values({"raft.mesh_size": 3}))
        return _sweep(study, values, None, scratch, client)


def _sweep(study, values, workers, scratch, client=None):
    last = {key: axis[-1] for key, axis in values.items()}
    folder = Path(tempfile.mkdtemp(dir=scratch))
    # A sweep of one case loads the libraries and the compiled code.
    radier.sweep(study, {key: [value] for key, value in last.items()}, folder / "warm.zarr")
    empty_caches()
    seconds, grid = timed(
        lambda: radier.sweep(
            study, values, folder / "sweep.zarr", client, workers=workers, progress=False
        )
    )
    cases = math.prod(map(len, values.values()))
    require(int((grid.status == DONE).sum()) == cases, "some cases of the sweep failed")
    settlements = grid.settlement_max.to_numpy()
    alone = radier.solve(study.with_values(last)).settlement_max
    check_same("a swept case", settlements.flat[-1], alone, 1e-6)
    return Timing(seconds, settlements)


BENCHMARKS = (case_against_the_3d_model, two_workers, ten_times_the_cases)
