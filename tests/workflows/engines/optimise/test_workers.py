"""A search keeps as many trials open as there are workers just now."""

from helpers.formula_searches import search_formula
from radier.engines.optimise.goal import Assessment
from radier.engines.optimise.ranges import KeyRange
from radier.engines.running.pool import InProcess


class QueuedCluster(InProcess):
    """Twelve workers join while the first trials wait, and all but six leave after 20 trials."""

    def __init__(self):
        super().__init__()
        self.open = []

    def wait(self, seconds):
        if self.workers == 1:
            self.workers = 12
            return False
        return True

    def collect(self):
        self.open.append(len(self))
        if len(self.open) == 20:
            self.workers = 6
        return super().collect()


def test_a_search_follows_workers_as_they_join_and_leave():
    pool, ranges = QueuedCluster(), [KeyRange("x", low=0.0, high=1.0)]
    search_formula(lambda values: Assessment(values, [values["x"]]), ranges, "nsga2", 41, pool=pool)
    assert pool.open[:20] == [12] * 20
    assert pool.open[25:35] == [6] * 10
