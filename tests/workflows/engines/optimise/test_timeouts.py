"""Keeping to a timeout, on a clock that the tests move."""

import time
from contextlib import nullcontext

import pytest
from hypothesis import given
from hypothesis import strategies as st

import radier
from helpers.small_raft import small_study
from radier.engines.optimise import engine
from radier.engines.optimise.layout.evaluation import Evaluation
from radier.engines.optimise.timing import Deadlines
from radier.engines.running.pool import InProcess

SEARCH = {"minimise": "pile_length_total", "length": [5, 16], "trials": 500, "timeout": 100}
SEARCH["limits"] = {"settlement_max": {"max": "20 mm"}}


@pytest.fixture
def clock(monkeypatch):
    now = [1e9]
    monkeypatch.setattr(time, "time", lambda: now[0])
    return now


@given(timeout=st.floats(1, 1e5), share=st.floats(0, 0.08), scenarios=st.integers(1, 3))
def test_the_deadlines_leave_time_to_confirm_and_to_answer(timeout, share, scenarios):
    solving = share * timeout
    trials, review, workers = Deadlines.within(timeout, 0.0, solving, scenarios, True)
    assert 0.4 * timeout <= trials <= review <= workers
    assert trials + solving * scenarios <= workers <= 1.1 * timeout - solving


@pytest.mark.parametrize("vary", [["presence", "length"], ["position", "length"]])
def test_a_search_on_a_slow_machine_ends_in_time_with_an_answer(clock, monkeypatch, vary):
    exact, started = Evaluation.__init__, clock[0]

    def slowly(*arguments):
        clock[0] += 4
        exact(*arguments)

    monkeypatch.setattr(Evaluation, "__init__", slowly)
    best = radier.optimise(small_study({"optimise": SEARCH | {"vary": vary}}), workers=1)
    assert 70 < clock[0] - started <= 115
    assert best.result.settlement_max <= 0.02
    assert set(best.trials.state) == {"complete"}


def test_a_trial_that_never_ends_is_given_up(clock, monkeypatch):
    class Stuck(InProcess):
        """The second trial hangs, while the next three end."""

        def submit(self, tag, task):
            self._hangs = getattr(self, "_hangs", 0) + 1
            if self._hangs != 2:
                super().submit(tag, task)

        def wait(self, seconds):
            clock[0] += seconds * (not len(self))
            return bool(len(self))

    monkeypatch.setattr(engine, "open_pool", lambda *_: nullcontext(Stuck()))
    search = {"minimise": "settlement_max", "ranges": {"piles.length": [5, 16]}, "timeout": 100}
    started = clock[0]
    best = radier.optimise(small_study({"optimise": search}), workers=2)
    assert clock[0] - started <= 115
    assert len(best.trials) == 1 + 1 + 3
    assert best.study.piles.length == best.trials["piles.length"].max()
