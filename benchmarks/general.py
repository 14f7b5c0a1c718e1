"""The general model: against the 3D continuum, and its first run."""

from benchmarks.cases import B
from benchmarks.measuring import (
    EVERY_CACHE,
    baseline,
    check_same,
    timed_solve,
)
from benchmarks.processes import command, saved
from benchmarks.table import Row

FIXED = {"piles.head": "fixed"}
CACHES = (
    *EVERY_CACHE,
    "radier_solver.foundation.",
    "radier_solver.ground.spatial",
    "radier_solver.ground.spectral.transforms",
)


def general_against_the_3d_model(run):
    solid, ours = baseline(run), timed_solve(run, B.with_values(FIXED), CACHES)
    found = [*ours.answer.probe_settlement, ours.answer.pile_load_share]
    check_same("case B", found, [25.77e-3, 23.15e-3, 0.689], 0.02)
    yield Row("Case B with fixed heads / 3D model", ours.seconds, solid.seconds).faster(20)


def first_general_run(run):
    # Compiling cannot be shrunk, so a quick run leaves it out.
    for study in run.sized([B.with_values(FIXED | {"raft.base": "rough"})], []):
        path, cache = saved(run, study), str(run.scratch / "compiled general")
        first, second = (command("solve", path, NUMBA_CACHE_DIR=cache) for _ in range(2))
        label = "First `radier solve`, compiling (fixed heads, rough base) / the second"
        yield Row(label, first.seconds, second.seconds).under(30)


BENCHMARKS = (general_against_the_3d_model, first_general_run)
