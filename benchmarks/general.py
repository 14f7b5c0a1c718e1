"""The general model: against the 3D continuum, and on large groups."""

import radier
from benchmarks.cases import B, layered, pile_field
from benchmarks.measuring import (
    EVERY_CACHE,
    Timing,
    baseline,
    check_same,
    require,
    timed,
    timed_solve,
)
from benchmarks.predicting import compared
from benchmarks.processes import command, isolated, saved
from benchmarks.table import Row, memory

FIXED = {"piles.head": "fixed"}
CACHES = (
    *EVERY_CACHE,
    "radier_solver.foundation.",
    "radier_solver.ground.spatial",
    "radier_solver.ground.spectral.transforms",
)
STRATA = (
    {"thickness": 3, "modulus": 8e3, "poisson": 0.4},
    {"thickness": 6, "modulus": 1.5e4, "poisson": 0.4},
    {"thickness": 10, "modulus": 3e4, "modulus_gradient": 2e3, "poisson": 0.3},
    {"thickness": 5, "modulus": 6e4, "poisson": 0.3},
    {"modulus": 1.5e5, "poisson": 0.25},
)


def tower(nx, ny):
    """A tall building's core in the wind, on five layers."""
    wind = {"at": [0, 0], "size": [nx, ny], "fx": 50 * nx * ny, "height": 70, "mz": 130 * nx * ny}
    sizes = {"piles.length": 28, "piles.diameter": 0.9, "raft.thickness": 2}
    study = layered(pile_field(nx, ny, 3), *STRATA)
    return study.with_values(FIXED | sizes | {"loads": [{"pressure": 400}, wind]})


def general_against_the_3d_model(run):
    solid, ours = baseline(run), timed_solve(run, B.with_values(FIXED), CACHES)
    found = [*ours.answer.probe_settlement, ours.answer.pile_load_share]
    check_same("case B", found, [25.77e-3, 23.15e-3, 0.689], 0.02)
    yield Row("Case B with fixed heads / 3D model", ours.seconds, solid.seconds).faster(3)


def large_groups(run):
    field = pile_field(*run.sized((10, 10), (4, 4)), 4).with_values(FIXED)
    for name, study, seconds, size in (
        ("with fixed heads", field, 20, 2.5e9),
        ("under a tower in wind, in five layers", tower(*run.sized((15, 10), (5, 4))), 40, 4e9),
    ):
        solved = isolated(_solve, study)
        require(solved.answer < 1e-6, "the reactions do not balance the load")
        name = f"{study.piles.grid.nx * study.piles.grid.ny} piles {name}"
        yield Row(name, solved.seconds).under(seconds)
        yield Row(f"Peak memory, {name}", solved.memory, None, memory).under(size)
        yield from compared(name, "solve", saved(run, study))


def first_general_run(run):
    # Compiling cannot be shrunk, so a quick run leaves it out.
    for study in run.sized([B.with_values(FIXED)], []):
        path, cache = saved(run, study), str(run.scratch / "compiled general")
        first, second = (command("solve", path, NUMBA_CACHE_DIR=cache) for _ in range(2))
        label = "First `radier solve`, compiling (general model) / the second"
        yield Row(label, first.seconds, second.seconds).under(30)


def _solve(study):
    radier.solve(tower(3, 3))  # loads the compiled code
    seconds, result = timed(lambda: radier.solve(study))
    return Timing(seconds, abs(float(result.equilibrium_error)))


BENCHMARKS = (general_against_the_3d_model, large_groups, first_general_run)
