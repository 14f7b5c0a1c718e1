"""The search on ten seeded foundations, against rings by COBYLA and against CMA-ES."""

from statistics import median
from typing import NamedTuple

from benchmarks.layouts.evolution import cma_es
from benchmarks.layouts.foundations import SEEDS, random_foundation
from benchmarks.layouts.problem import money
from benchmarks.layouts.rings import SOLVES_PER_RING, ring_baseline
from benchmarks.layouts.searches import search
from benchmarks.measuring import require
from benchmarks.table import Row, seconds

TIMEOUT = 30  # s


class Costs(NamedTuple):
    start: float
    ours: float
    rings: float
    cma_es: float
    seconds: float
    ring_solves: int
    cma_es_solves: int


def compared(seed, timeout=TIMEOUT, solves_per_ring=SOLVES_PER_RING):
    problem = random_foundation(seed)
    ours = search(problem, timeout=timeout)
    rings, evolved = ring_baseline(problem, solves_per_ring), cma_es(problem, ours.seconds)
    start, *peers = (problem.cost(design) for design in (problem.start, rings[0], evolved[0]))
    return Costs(start, ours.cost, *peers, ours.seconds, rings[1], evolved[1])


def random_foundations(run):
    found = []
    for seed in run.sized(SEEDS, SEEDS[:1]):
        found.append(own := compared(seed, *run.sized((), (6, 2))))
        name = f"{random_foundation(seed).name}, from {money(own.start)}"
        label = f"{name}: cost / rings by COBYLA, {own.ring_solves} solves"
        yield Row(label, own.ours, own.rings, money).at_most(1)
        label = f"{name}: cost / CMA-ES, {own.cma_es_solves:,} solves in {seconds(own.seconds)}"
        yield Row(label, own.ours, own.cma_es, money).at_most(1)
    for peer, name in (("rings", "rings by COBYLA"), ("cma_es", "CMA-ES")):
        gain = median(1 - getattr(own, peer) / own.start for own in found)
        require(run.quick or gain > 0, f"{name} does not improve on the start")
        share = median(own.ours / getattr(own, peer) for own in found)
        label = f"Median cost as a share of that of {name}, which gains {gain:.1%} on the start"
        yield Row(label, share, None, lambda x: f"{x:.1%} (gain {1 - x:.1%})").under(1)


BENCHMARKS = (random_foundations,)
