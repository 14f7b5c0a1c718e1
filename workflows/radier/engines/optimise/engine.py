"""Running a search: Optuna proposes, workers try, and the winner is confirmed in full."""

import hashlib
import time
import warnings
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import optuna
import xarray as xr

from radier.engines.optimise.conclusion import Conclusion
from radier.engines.optimise.folder import Folder
from radier.engines.optimise.goal import Assessment, custom_names
from radier.engines.optimise.optimum import Optimum
from radier.engines.optimise.problem import Problem, problem_of
from radier.engines.optimise.strategy import Attempt, guarded
from radier.engines.optimise.timing import Deadlines
from radier.engines.optimise.trial_log import TrialLog
from radier.engines.running.pool import InProcess, Pool, check_placement, open_pool, worker_count
from radier.engines.running.progress import Advance, progress_bar
from radier.engines.running.task import WorkerDied
from radier.engines.solve import solve
from radier.errors import ClashError, InputError, NoSolutionError, RadierWarning
from radier.io.files.output import sole_writer, writing_to
from radier.io.files.text import PathLike
from radier.kinds.registry import kind_of
from radier.present.style.numbers import display_unit, figure
from radier.study.base import BaseStudy
from radier_solver import parallel
from radier_solver.workspace import Workspace

WINDOW = 4
"""A trial is proposed knowing all but the last few before it, whichever of those has finished. So a
seed gives the same search on any number of workers up to this."""
RECOUNT_SECONDS = 0.5  # the longest wait for a trial before the workers are counted again
SLOWEST = 5.0  # times its estimate; a first solve that takes longer has been compiling


def run_search(
    study: BaseStudy,
    target: PathLike | None,
    client: Any,
    workers: int | None,
    objective: Callable[..., Any] | None,
    overwrite: bool,
    show_progress: bool | None,
) -> Optimum:
    started = time.time()
    check_placement(client, workers)
    problem = problem_of(study, objective)
    folder = None if target is None else Folder(Path(target))
    with ExitStack() as stack:
        stack.enter_context(_optuna_quiet())
        stack.enter_context(parallel.threads(1))
        if folder:
            stack.enter_context(sole_writer(folder.path))
            folder.check(study, overwrite)
        solving = time.time()
        own, before = _own_design(problem)
        deadlines = _deadlines(problem, started, time.time() - solving)
        names = problem.goal.objectives or custom_names(max(1, len(own.objectives)))
        journal = folder.open_journal(problem, own, len(names), overwrite) if folder else None
        trial_log = TrialLog(problem.strategy.sampler, problem.settings.seed, len(names), journal)
        search = _Search(problem, trial_log, deadlines, Path(target or "memory"))
        search.begin(own)
        with ExitStack() as running:
            pool: Pool = InProcess()
            if (missing := problem.trials - len(trial_log.assessments)) > 0:
                seconds = problem.seconds * missing / problem.trials
                seconds = min(seconds, deadlines.trials - time.time())
                count = workers or min(missing, worker_count(seconds, problem.memory))
                pool = running.enter_context(open_pool(client, count))
                done = len(trial_log.assessments)
                bar = progress_bar("trials", done, problem.trials, show_progress)
                search.run(pool, running.enter_context(bar))
            conclusion = Conclusion(problem, trial_log, deadlines)
            conclusion.review(pool, search.path)
        return conclusion.answer(list(names), before, folder)


def _deadlines(problem: Problem, started: float, solving: float) -> Deadlines:
    if not (timeout := problem.settings.timeout):
        return Deadlines()
    scenarios, estimate = problem.goal.scenarios, kind_of(problem.base).estimate(problem.base)
    solves = 1 if scenarios == ({},) else 1 + len(scenarios)
    solving = min(solving / solves, SLOWEST * sum(estimate.seconds_by_phase))
    return Deadlines.within(timeout, started, solving, len(scenarios), problem.is_reviewed)


class _Proposal(NamedTuple):
    """A trial that `repeats` an earlier one is not solved again."""

    trial: optuna.Trial
    identity: str
    repeats: bool


@dataclass(frozen=True, eq=False)
class _Search:
    problem: Problem
    trial_log: TrialLog
    deadlines: Deadlines
    path: Path

    def begin(self, own: Assessment) -> None:
        if not self.trial_log.assessments:
            trial = self.trial_log.ask({})
            self._record(trial, "own", own)
            self.trial_log.tell(trial, own)

    def run(self, pool: Pool, advance: Advance) -> None:
        """Run the trials. The sampler is told of trials in the order that it proposed them.

        A trial that there is no time for is left out, as if it had never been proposed.
        """
        trial_log, too_late = self.trial_log, set[str]()
        untold: deque[_Proposal] = deque()
        best = min(trial_log.assessments, key=lambda each: each.rank)
        advance(0, self._in_words(best))
        while True:
            window = max(WINDOW, pool.workers)  # a cluster's workers come and go
            while len(untold) < window and self._may_ask(bool(untold)):
                untold.append(self._propose(pool, untold))
            if not untold:
                return
            if untold[0].identity in trial_log.known:
                trial, identity, repeats = untold.popleft()
                if repeats:
                    self._record(trial, identity, trial_log.known[identity])
                    advance(1)
                trial_log.tell(trial, trial_log.known[identity])
            elif untold[0].identity in too_late:
                untold.popleft()
            elif pool.wait(RECOUNT_SECONDS):
                (trial, identity), assessment = pool.collect()
                if isinstance(assessment, WorkerDied):
                    assessment = Assessment({}, failure="its worker died")
                if assessment is None:
                    too_late.add(identity)
                    continue
                self._record(trial, identity, assessment)
                best = min(best, assessment, key=lambda each: each.rank)
                advance(1, self._in_words(best))
            elif time.time() > self.deadlines.workers:
                too_late.add(untold[0].identity)

    def _in_words(self, best: Assessment) -> str:
        goal = self.problem.goal
        if not best.feasible:
            return "no design meets the limits yet"
        name = (*goal.objectives, *custom_names(len(best.objectives)))[0]
        unit = goal.units.get(name, "1")
        shown = figure(name, unit, best.objectives[0]), display_unit(name, unit)[1]
        return f"best {name} so far: {' '.join(shown).strip()}"

    def _propose(self, pool: Pool, untold: Iterable[_Proposal]) -> _Proposal:
        trial_log, strategy, deadline = self.trial_log, self.problem.strategy, self.deadlines.trials
        trial = trial_log.ask(strategy.presets(trial_log.asked))
        attempt = strategy.propose(trial, trial_log.assessments, deadline)
        identity = hashlib.sha256(attempt.identity.encode()).hexdigest()[:24]
        repeats = identity in trial_log.known or any(other.identity == identity for other in untold)
        if not repeats:
            pool.submit((trial, identity), partial(_if_in_time, attempt, deadline))
        return _Proposal(trial, identity, repeats)

    def _may_ask(self, others_open: bool) -> bool:
        number = self.trial_log.asked
        waiting = others_open and self.problem.strategy.waits_for(number)
        return number < self.problem.trials and not waiting and time.time() < self.deadlines.trials

    def _record(self, trial: optuna.Trial, identity: str, assessment: Assessment) -> None:
        with writing_to(self.path):
            self.trial_log.record(trial, identity, assessment)


def _if_in_time(attempt: Attempt, deadline: float, workspace: Workspace) -> Assessment | None:
    return guarded(attempt, workspace) if time.time() < deadline else None


def _own_design(problem: Problem) -> tuple[Assessment, xr.Dataset | None]:
    """The verdict on the study's own design, and its result if it stands.

    It is tried here and unguarded, so that a fault in the study or the objective shows at once.
    """
    goal, result = problem.goal, None
    try:
        with warnings.catch_warnings(action="ignore", category=RadierWarning):
            result = solve(problem.base)
    except (NoSolutionError, ClashError):
        pass
    try:
        if result is not None and goal.scenarios == ({},) and not goal.custom:
            assessment = goal.assess_solved(problem.base, result)
        else:
            assessment = goal.assess(problem.base, {}, Workspace())
    except (NoSolutionError, ClashError) as error:
        if goal.custom:
            need = f"needs a study that stands, to be tried on: {error}"
            raise InputError(need, "objective") from None
        return Assessment({}, failure=str(error)), result
    return replace(assessment, misses=assessment.misses | problem.strategy.own_misses()), result


@contextmanager
def _optuna_quiet() -> Iterator[None]:
    before = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        yield
    finally:
        optuna.logging.set_verbosity(before)
