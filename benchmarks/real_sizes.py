"""Fixed heads and a rough base at the sizes of real projects, and against the first release."""

import io
import json
import os
import subprocess
import tarfile
from functools import cache, partial

import numpy as np

import radier
from benchmarks.cases import STUDIES, layered, pile_field
from benchmarks.measuring import Timing, check_same, require, timed
from benchmarks.predicting import compared
from benchmarks.processes import Usage, isolated, python, saved
from benchmarks.table import MissingPeerError, Row, memory

RELEASE = "a1c6806"
FIXED, ROUGH = {"piles.head": "fixed"}, {"raft.base": "rough"}
LAYERS = (
    {"thickness": 8, "modulus": 2e4, "poisson": 0.35},
    {"thickness": 15, "modulus": 5e4, "poisson": 0.3},
    {"thickness": 40, "modulus": 1.2e5, "poisson": 0.3},
)
# Run in a process of its own, by either version. Nine piles load the compiled code first.
SOLVE = """
import json, sys, time, warnings
import radier
warnings.simplefilter("ignore")
study, options = radier.load(sys.argv[1]), json.loads(sys.argv[2])
radier.solve(radier.load(sys.argv[3]))
times = []
for _ in range(int(sys.argv[4])):
    start = time.perf_counter()
    result = radier.solve(study, **options)
    times.append(time.perf_counter() - start)
names = "settlement_max", "settlement_differential", "pile_load", "equilibrium_error"
print(json.dumps([min(times), [result[name].values.tolist() for name in names]]))
"""


def field(nx, ny):
    sizes = {"piles.length": 30, "piles.diameter": 1.2, "raft.thickness": 2}
    study = layered(pile_field(nx, ny, 3.6), *LAYERS)
    return study.with_values(FIXED | sizes | {"loads": [{"pressure": 400}]})


def tower_and_podium(count):
    """Columns on a thick raft, beside a light podium that water lifts, in seven combinations."""
    half, along = 1.9 * count, 3.8 * (np.arange(count) - (count - 1) / 2)
    podium = [
        [half + x, y] for x in np.linspace(4, half, 4) for y in np.linspace(-16, 16, 5) * count / 10
    ]
    piles = [[x, y] for x in along for y in along] + podium
    outline = [[-half, -half], [2.3 * half, -half], [2.3 * half, half], [-half, half]]
    core = [[-half, -half], [half, -half], [half, half], [-half, half]]
    loads = [{"self_weight": 25}, {"pressure": -60, "case": "water"}]
    for x, y in (0.4 * half * (np.mgrid[:5, :5].reshape(2, -1).T - 2)).tolist():
        at, share = {"at": [x, y], "size": [1.2, 1.2]}, count**2 / 100
        loads += [at | {"vertical": 2e4 * share}, at | {"vertical": 5e3 * share, "case": "live"}]
        loads += [at | {"vertical": 12 * x * count, "fx": 300 * share, "case": "wind"}]
    factors = [
        (1, 0.3, 0),
        (1, 0.7, 1),
        (1.35, 1.5, 0),
        (1.35, 1, 1.5),
        (1.35, 1, -1.5),
        (1, 0, 1.5),
        (0.9, 0, -1.5),
    ]
    raft = {"outline": outline, "thickness": 1.2, "zones": [{"region": core, "thickness": 2.5}]}
    return field(3, 3).with_values(
        {
            "raft": raft | {"base": "rough", "contact": "unilateral", "bearing_limit": 900},
            "piles": {
                "positions": np.array(piles).tolist(),
                "length": [28] * count**2 + [18] * len(podium),
                "diameter": [1.2] * count**2 + [0.9] * len(podium),
                "head": "fixed",
                "shaft_limit": 110,
                "base_limit": 4000,
            },
            "loads": loads,
            "combinations": {
                f"C{i}": {"dead": dead, "live": live, "wind": wind, "water": 1}
                for i, (dead, live, wind) in enumerate(factors)
            },
        }
    )


def against_the_first_release(run):
    study = field(*run.sized((11, 11), (4, 4)))
    name, old = f"{study.piles.grid.nx**2} fixed piles", _solved(run, study, 1, released=True)
    new, rough = _solved(run, study, 3), _solved(run, study.with_values(ROUGH), 3)
    for ours, theirs, tolerance in zip(new.answer, old.answer, (0.01, 0.03, 0.03), strict=False):
        check_same(name, ours, theirs, tolerance)
    yield Row(f"{name} / release {RELEASE}", new.seconds, old.seconds).faster(4)
    yield Row(f"Peak memory, {name} / the release's", new.memory, old.memory, memory).at_most(0.6)
    yield Row(f"{name}, rough / the release, smooth", rough.seconds, old.seconds).faster(2.5)
    yield from compared(f"{name}, rough", "solve", saved(run, study.with_values(ROUGH)))


def two_threads(run):
    study = field(*run.sized((11, 11), (4, 4)))
    for how, each in (("", study), (", rough", study.with_values(ROUGH))):
        one, two = isolated(_on_one_and_two, each, run.sized(4, 1)).answer
        label = f"{study.piles.grid.nx**2} fixed piles{how}, on two threads / on one"
        yield Row(label, two, one).faster(1.4)


def _on_one_and_two(study, repeats):
    """The best time of each. They alternate, since a shared machine's speed drifts."""
    times, loads = {1: [], 2: []}, {}
    for threads in (1, 2) * repeats:
        seconds, result = timed(partial(radier.solve, study, threads=threads))
        times[threads].append(seconds)
        loads[threads] = result.pile_load.values
    check_same("two threads", loads[2], loads[1], 1e-6)
    return Timing(min(times[2]), (min(times[1]), min(times[2])))


def many_combinations(run):
    study = field(*run.sized((11, 11), (4, 4))).with_values(ROUGH)
    others = [
        {"pressure": 50, "case": "live"},
        {"at": [0, 0], "size": [8, 8], "fx": 1e4, "case": "wind"},
    ]
    study = study.with_values({"loads": [{"pressure": 400}, *others]})
    factors = {f"C{i}": {"dead": 1 + i / 50, "live": i % 3, "wind": i % 4 - 1.5} for i in range(20)}
    one, many = (
        _solved(run, study, 2),
        _solved(run, study.with_values({"combinations": factors}), 2),
    )
    yield Row("A rough piled raft in 20 combinations / in one", many.seconds, one.seconds).at_most(
        2
    )


def a_tower_and_its_podium(run):
    study = tower_and_podium(run.sized(10, 4))
    solved, name = _solved(run, study, 1), f"{len(study.piles.positions)} piles under a tower"
    yield Row(f"{name}, rough, lifting and limited, in 7 combinations", solved.seconds).under(15)
    yield Row(f"Peak memory, {name}", solved.memory, None, memory).under(2e9)
    yield from compared(name, "solve", saved(run, study))


def a_thousand_piles_that_bend(run):
    study = field(*run.sized((40, 25), (6, 5))).with_values(ROUGH)
    solved, name = (
        _solved(run, study, 1, threads=2),
        f"{study.piles.grid.nx * study.piles.grid.ny:,} fixed piles",
    )
    yield Row(f"{name}, rough, on two threads", solved.seconds).under(180)
    yield Row(f"Peak memory, {name}", solved.memory, None, memory).under(1e10)


def _solved(run, study, repeats, released=False, **options):
    """The best of some solves, each with nothing prepared."""
    small = field(3, 3).with_values({"raft.base": study.raft.base})
    paths = [run.scratch / name for name in ("timed.toml", "small.toml")]
    for path, each in zip(paths, (study, small), strict=True):
        text = saved(run, each).read_text("utf-8")
        path.write_text(text.replace('base = "smooth"\n', "") if released else text, "utf-8")
    words = "-c", SOLVE, paths[0], json.dumps(options), paths[1]
    environment = {"PYTHONPATH": _release(run)} if released else {}
    if released:  # which compiles first, and that must not count in its memory
        python("-c", SOLVE, paths[1], "{}", paths[1], 1, **environment)
    used = python(*words, run.sized(repeats, 1), **environment)
    seconds, answer = Timing(*json.loads(used.answer.splitlines()[-1]))
    require(np.max(answer[3]) < 1e-6, "the reactions do not balance the load")
    return Usage(seconds, used.memory, answer)


@cache
def _release(run):
    """The path to the release's two packages, from the repository's history."""
    try:
        archive = ["git", "archive", RELEASE, "solver", "workflows"]
        packed = subprocess.run(archive, cwd=STUDIES.parent, capture_output=True, check=True).stdout
    except (OSError, subprocess.CalledProcessError):
        raise MissingPeerError(f"needs git, and a clone that holds {RELEASE}") from None
    with tarfile.open(fileobj=io.BytesIO(packed)) as files:
        files.extractall(run.scratch / "release", filter="data")
    return os.pathsep.join(str(run.scratch / "release" / name) for name in ("solver", "workflows"))


BENCHMARKS = (
    against_the_first_release,
    two_threads,
    many_combinations,
    a_tower_and_its_podium,
    a_thousand_piles_that_bend,
)
