"""The moments that consolidation is stepped through. They do not depend on the times asked for."""

from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np

from radier_solver.arrays import Floats, steps_in
from radier_solver.foundation.consolidation.creep import Creep
from radier_solver.foundation.model import LoadHistory

STEPS_TO_A_SAMPLE = 2
AFTER_A_BEND = 0.02  # the first step, as a share of the shorter ramp beside it
CLEAR = 0.7  # of the way to the next change of rate; no step ends nearer


@dataclass(frozen=True, eq=False)
class Timeline:
    """Forces change evenly from each moment to the next, starting from none. A load that goes on
    at once has two moments at one time. `shares` are by (moment, history)."""

    creep: Creep
    times: Floats
    shares: Floats

    @classmethod
    def of(
        cls, creep: Creep, histories: tuple[LoadHistory, ...], ramp_steps: int, jump_steps: int
    ) -> "Timeline":
        """A whole load takes at least so many steps, if it rises over a time or at once."""
        breaks = sorted({0.0, *(time for history in histories for time, _ in history)})
        spans = np.diff([*breaks, np.inf])
        offsets = 1 / creep.spaced(tuple(STEPS_TO_A_SAMPLE * max(n, 1) for n in creep.counts))
        before, after = (shares_at(histories, np.array(breaks), side) for side in ("left", "right"))
        times: list[float] = []
        shares: list[Floats] = []
        for i, (start, span) in enumerate(zip(breaks, spans, strict=True)):
            jump = np.abs(after[i] - before[i]).max()
            rise = np.abs(before[i + 1] - after[i]).max() if span < np.inf else 0.0
            sudden = np.linspace(
                before[i], after[i], steps_in(jump_steps * jump) + 1 if jump else 1
            )
            soonest = 0.0 if jump else AFTER_A_BEND * spans[max(i - 1, 0) : i + 1].min()
            even = span / steps_in(ramp_steps * rise) if rise else np.inf
            later = offsets[(offsets > soonest) & (offsets < CLEAR * min(even, span))][::-1]
            later = np.append(
                later, np.arange(1, steps_in(ramp_steps * rise)) * even if rise else []
            )
            later = np.unique(start + later[later > 1e-12 * start])
            sudden = sudden[1:] if jump and not i else sudden
            times += [start] * len(sudden) + later.tolist()
            shares += [*sudden, *shares_at(histories, later)]
        return cls(creep, np.array(times), np.array(shares))

    def until(self, time: float, histories: tuple[LoadHistory, ...]) -> "Timeline":
        """The moments up to this time, and itself if it is not one of them."""
        count = int(self.times.searchsorted(time, side="right"))
        times, shares = self.times[:count], self.shares[:count]
        if times[-1] < time:
            times = np.append(times, time)
            shares = np.vstack([shares, shares_at(histories, times[-1:])])
        return Timeline(self.creep, times, shares)

    @property
    def corners(self) -> list[int]:
        """The moments between which every load changes evenly."""
        moves = np.diff(self.shares, axis=0, prepend=0 * self.shares[:1])
        ways = moves / np.maximum(np.linalg.norm(moves, axis=1, keepdims=True), 1e-300)
        turns = [not np.allclose(one, other) for one, other in pairwise(ways)]
        return np.flatnonzero(np.array([*turns, True]) & moves.any(axis=1)).tolist()

    @cached_property
    def memory(self) -> list[Floats]:
        return [self.remembered(moment) for moment in range(len(self.times))]

    def remembered(self, moment: int) -> Floats:
        """(moment up to this one, sample): the weight of the forces then in the lag now."""
        times = self.times[: moment + 1]
        by_step = self.creep.weights(times[-1] - times, np.diff(times, prepend=0.0))
        return np.asarray(-np.diff(by_step, axis=0, append=0 * by_step[:1]))


def shares_at(histories: tuple[LoadHistory, ...], times: Floats, side: str = "right") -> Floats:
    """(time, history): just before each time if the side is "left", or else just after it."""
    columns = []
    for history in histories:
        at, shares = np.array([(history[0][0], 0.0), *history, (np.inf, history[-1][1])]).T
        end = np.where(side == "left", at.searchsorted(times), at.searchsorted(times, "right"))
        start = np.maximum(end - 1, 0)
        way = (times - at[start]) / np.where(end > 0, at[end] - at[start], np.inf)
        columns.append(shares[start] + way * (shares[end] - shares[start]))
    return np.column_stack(columns)
