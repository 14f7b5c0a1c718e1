"""A layout search with hundreds of variables."""

import radier
from benchmarks.cases import LAYOUT
from benchmarks.searching import timed_search
from benchmarks.table import Row, settlement

SPACING = 4
ALLOWED, TIMEOUT = 600, 120  # s
MARKEDLY = 0.75


def two_hundred_piles(run):
    nx, ny = run.sized((20, 10), (7, 6))
    width, depth, piles = nx * SPACING, ny * SPACING, nx * ny
    cores = (((-width / 4, depth / 10), 500), ((width / 4, -depth / 10), 300))
    loads = [{"at": at, "size": [width / 6, depth / 4], "vertical": piles * p} for at, p in cores]
    study = LAYOUT.with_values(
        {
            "raft.rectangle": [width, depth],
            "piles.grid": {"nx": nx, "ny": ny, "spacing": SPACING},
            "loads": [{"pressure": 60}, *loads],
            "optimise.limits": {"pile_length_total": {"max": piles * LAYOUT.piles.length}},
        }
    )
    before = float(radier.solve(study).settlement_differential)
    seconds, best = timed_search(study, timeout=run.sized(TIMEOUT, 8))
    label = (
        f"Differential settlement, {piles} piles with positions and lengths free: after / before"
    )
    after = float(best.result.settlement_differential)
    yield Row(label, after, before, settlement).at_most(MARKEDLY)
    label = f"Time for that search, {len(best.trials)} trials on two workers"
    yield Row(label, seconds).under(ALLOWED)


BENCHMARKS = (two_hundred_piles,)
