"""Lift-off and slip over one step of time."""

from typing import NamedTuple

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.contact import friction, yielding
from radier_solver.contact.bounded import AT_LOWER, BoundedProblem
from radier_solver.contact.limits import Limits
from radier_solver.contact.yielding import PlasticState
from radier_solver.linalg.system import System


class Slip(NamedTuple):
    """What a step leaves at the contacts, and the `gaps` that it opened beyond the earlier slip."""

    plastic: PlasticState
    gaps: Floats

    @property
    def active(self) -> Ints:
        return np.asarray(np.sign(self.gaps), np.int64)


def advance(
    limits: Limits, system: System, elastic: Floats, last: Slip | None, guess: Slip | None
) -> tuple[Floats, Slip]:
    """All the gaps after the step, and its record. The search for them starts from those of the
    `guess`, or else of the `last` step."""
    before, like = last.plastic if last else PlasticState.virgin(limits), guess or last
    if limits.friction or len(limits.hardening):
        start = before._replace(slip=before.permanent - like.gaps) if like else before
        after = (friction if limits.friction else yielding).advance(system, limits, start, elastic)
        return -after.slip, Slip(after, before.permanent - after.slip)
    trial = elastic - system.relief(before.permanent)
    problem = BoundedProblem(system, trial, limits.lower, limits.upper)
    found = problem.solve(start=like.active if like else None)
    slip, opened = before.permanent - found.gaps, (found.active == AT_LOWER) & (limits.lower == 0)
    after = PlasticState(slip, np.where(opened, before.permanent, slip), before.radius)
    return -slip, Slip(after, found.gaps)
