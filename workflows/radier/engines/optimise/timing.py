"""Sharing a search's timeout among its trials, the review of its best design, and the answer."""

import math
from typing import NamedTuple

REVIEW = 0.15  # of the timeout
LEAST_FOR_TRIALS = 0.4
GRACE = 0.07  # for work that is late, before it is given up
WRITING_SECONDS = 3.0  # to stop the workers, and to draw and write the answer


class Deadlines(NamedTuple):
    """In seconds since the epoch. At `trials` and at `review`, that work stops searching and
    confirms what it has. At `workers`, whatever still runs is given up."""

    trials: float = math.inf
    review: float = math.inf
    workers: float = math.inf

    @classmethod
    def within(
        cls, timeout: float, started: float, solving: float, scenarios: int, reviews: bool
    ) -> "Deadlines":
        """`solving` is how long the study's own design took on the full model."""
        answer = started + timeout - 1.2 * solving - min(WRITING_SECONDS, timeout / 4)
        review = answer - solving * scenarios / 2
        trials = review - max(reviews * REVIEW * timeout, solving * scenarios)
        trials = max(trials, started + LEAST_FOR_TRIALS * timeout)
        workers = max(answer + GRACE * timeout, trials + 2 * solving * scenarios)
        return cls(trials, max(review, trials), workers)
