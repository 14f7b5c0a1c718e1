"""What following a foundation through time adds to the cost of its drained solve."""

from typing import NamedTuple

from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.consolidation.history import creep_of, timeline_of
from radier_solver.foundation.consolidation.samples import Samples
from radier_solver.ground.elastic import ElasticGround
from radier_solver.ground.spectral.slices import slice_profile

ROUNDS = 5  # of a history, until its basis is whole
ROUNDS_WITH_LIMITS = 6, 3  # for each combination, in a small model and a large one
PATTERNS = 100  # of that basis, at most about


class Added(NamedTuple):
    """Seconds for the samples' blocks on the raft and on the piles, and for the steps; and
    bytes."""

    on_raft: float
    on_piles: float
    steps: float
    memory: float


def added_by_time(assembly: Assembly, on_raft: float, on_piles: float, held: float) -> Added:
    """From the drained ground's seconds for those blocks, and the forces that may be held."""
    foundation, samples = assembly.foundation, Samples(assembly, creep_of(assembly))
    count, size = len(samples) * (1 + bool(foundation.reloading)), assembly.unknowns.size
    assert isinstance(foundation.ground.soil, ElasticGround)
    slices = len(slice_profile(foundation.ground.soil.layers).depths)
    columns = 1 if foundation.components == 1 else 3 + 4 * any(p.rake for p in foundation.piles)
    recursions = bool(foundation.embedded) * columns * (6e-3 + 1.5e-4 * slices)
    raft, piles = count * (on_raft / 2 + 2e-4 * slices), count * (0.7 * on_piles + recursions)

    combinations, limited = len(foundation.intensities), foundation.has_limits
    each = ROUNDS_WITH_LIMITS[size > assembly.settings.most_timed_finely]
    rounds = each * combinations if limited else ROUNDS * min(combinations, 4) ** 0.5
    slides = bool(foundation.ground.interface or (foundation.raft and foundation.raft.slides))
    step = 3e-4 + limited * (1e-3 + 2e-9 * held * size + 2e-11 * held**3) * (1 + 3 * slides)
    marches = len(timeline_of(assembly).times) * step * (rounds + combinations)
    steps = rounds * count * samples.bytes_each * 4e-10 + marches
    steps += (not samples.are_kept) * rounds * (raft + piles)
    kept = count * samples.bytes_each if samples.are_kept else 2 * samples.bytes_each
    return Added(raft, piles, steps, kept + 8 * count * (2 * PATTERNS * size + 1800 * slices))
