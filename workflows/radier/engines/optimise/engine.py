"""Running a search: Optuna proposes, workers try, and the winner is confirmed in full."""

import hashlib
import json
import math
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

from radier.engines.export.engine import KEEP_OUTS
from radier.engines.optimise import optimum
from radier.engines.optimise.folder import Folder
from radier.engines.optimise.goal import Assessment, custom_names
from radier.engines.optimise.nearest import no_design
from radier.engines.optimise.optimum import Optimum
from radier.engines.optimise.problem import Problem, problem_of
from radier.engines.optimise.ranges import as_solved
from radier.engines.optimise.strategy import Attempt, GivenDesign
from radier.engines.optimise.trial_log import TrialLog
from radier.engines.running.pool import Pool, check_placement, open_pool, worker_count
from radier.engines.running.progress import progress_bar
from radier.engines.running.task import WorkerDied
from radier.engines.solve import solve
from radier.errors import ClashError, InputError, NoSolutionError, RadierError, RadierWarning
from radier.io.files.output import sole_writer, writing_to
from radier.io.files.text import PathLike
from radier.io.formats.datasets import file_attributes
from radier.study.base import BaseStudy
from radier_solver import parallel
from radier_solver.workspace import Workspace

WINDOW = 4
"""A trial is proposed knowing all but the last few before it, whichever of those has finished. So a
seed gives the same search on any number of workers up to this."""
RECOUNT_SECONDS = 1.0  # the longest wait for a trial before the workers are counted again
MOST_CONFIRMATIONS = 60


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
    deadline = started + (problem.settings.timeout or math.inf)
    folder = None if target is None else Folder(Path(target))
    with ExitStack() as stack:
        stack.enter_context(_optuna_quiet())
        stack.enter_context(parallel.threads(1))
        if folder:
            stack.enter_context(sole_writer(folder.path))
            folder.check(study, overwrite)
        own = _own_design(problem)
        names = problem.goal.objectives or custom_names(max(1, len(own.objectives)))
        journal = folder.open_journal(problem, own, len(names), overwrite) if folder else None
        trial_log = TrialLog(problem.strategy.sampler, problem.settings.seed, len(names), journal)
        search = _Search(problem, trial_log, deadline, Path(target or "memory"))
        search.begin(own)
        if (missing := problem.trials - len(trial_log.assessments)) > 0:
            seconds = min(problem.seconds * missing / problem.trials, deadline - time.time())
            count = workers or min(missing, worker_count(seconds, problem.memory))
            bar = progress_bar("trials", len(trial_log.assessments), problem.trials, show_progress)
            with open_pool(client, count) as pool, bar as advance:
                search.run(pool, advance)
        return _conclude(problem, trial_log, list(names), folder)


class _Proposal(NamedTuple):
    """A trial that `repeats` an earlier one is not solved again."""

    trial: optuna.Trial
    identity: str
    repeats: bool


@dataclass(frozen=True, eq=False)
class _Search:
    problem: Problem
    trial_log: TrialLog
    deadline: float
    path: Path

    def begin(self, own: Assessment) -> None:
        if not self.trial_log.assessments:
            trial = self.trial_log.ask({})
            self._record(trial, "own", own)
            self.trial_log.tell(trial, own)

    def run(self, pool: Pool, advance: Callable[[int], None]) -> None:
        """Run the trials. The sampler is told of trials in the order that it proposed them."""
        trial_log = self.trial_log
        untold: deque[_Proposal] = deque()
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
            elif pool.wait(RECOUNT_SECONDS):
                (trial, identity), assessment = pool.collect()
                if isinstance(assessment, WorkerDied):
                    assessment = Assessment({}, failure="its worker died")
                self._record(trial, identity, assessment)
                advance(1)

    def _propose(self, pool: Pool, untold: Iterable[_Proposal]) -> _Proposal:
        trial_log, strategy = self.trial_log, self.problem.strategy
        trial = trial_log.ask(strategy.presets(len(trial_log.parameters)))
        attempt = strategy.propose(trial, trial_log.assessments, self.deadline)
        identity = hashlib.sha256(attempt.identity.encode()).hexdigest()[:24]
        repeats = identity in trial_log.known or any(other.identity == identity for other in untold)
        if not repeats:
            pool.submit((trial, identity), partial(_guarded, attempt))
        return _Proposal(trial, identity, repeats)

    def _may_ask(self, others_open: bool) -> bool:
        number = len(self.trial_log.parameters)
        waiting = others_open and self.problem.strategy.waits_for(number)
        return number < self.problem.trials and not waiting and time.time() < self.deadline

    def _record(self, trial: optuna.Trial, identity: str, assessment: Assessment) -> None:
        with writing_to(self.path):
            self.trial_log.record(trial, identity, assessment)


def _guarded(attempt: Attempt, workspace: Workspace) -> Assessment:
    try:
        return attempt(workspace)
    except Exception as error:  # whatever stops one trial must not end the search
        expected = isinstance(error, RadierError)
        return Assessment(
            {}, failure=str(error) if expected else f"{type(error).__name__}: {error}"
        )


def _own_design(problem: Problem) -> Assessment:
    """Assess the study's own design.

    It is tried here and unguarded, so that a fault in the study or the objective shows at once.
    """
    try:
        assessment = problem.goal.assess(problem.base, {}, Workspace())
    except (NoSolutionError, ClashError) as error:
        if problem.goal.custom:
            need = f"needs a study that stands, to be tried on: {error}"
            raise InputError(need, "objective") from None
        return Assessment({}, failure=str(error))
    return replace(assessment, misses=assessment.misses | problem.strategy.own_misses())


def _conclude(
    problem: Problem, trial_log: TrialLog, names: list[str], folder: Folder | None
) -> Optimum:
    assessments = _with_front_confirmed(problem, list(trial_log.assessments))
    parameters = [as_solved(problem.ranges, drawn) for drawn in trial_log.parameters]
    trials = optimum.trial_table(assessments, parameters, names, problem.goal)
    if folder:
        folder.write_trials(trials)
    candidates = [
        assessment if assessment.confirmed else Assessment({}, pruned=True)
        for assessment in assessments
    ]
    if not (front := optimum.front_of(candidates)):
        raise no_design(trials, problem.goal)
    best = optimum.knee(assessments, front)
    study = problem.base.with_values(assessments[best].values)
    pareto = trials.loc[front].drop(columns=["state", "feasible", "confirmed", "reason"])
    binding = optimum.binding(assessments[best])
    result = solve(study)
    result.attrs |= file_attributes(problem.base)
    if problem.settings.no_go:
        result.attrs[KEEP_OUTS] = json.dumps(problem.settings.no_go)
    found = Optimum(study, result, trials, pareto, best, binding, problem.base, assessments)
    if folder:
        with warnings.catch_warnings(action="ignore", category=RadierWarning):
            before = None if assessments[0].failure else solve(problem.base)
        units = {name: problem.goal.units.get(name, "") for name in names}
        folder.write_design(found, before, units)
    return found


def _with_front_confirmed(problem: Problem, assessments: list[Assessment]) -> list[Assessment]:
    """The assessments, with every design on the Pareto front solved on the full model."""
    for _ in range(MOST_CONFIRMATIONS):
        trial = next(
            (t for t in optimum.front_of(assessments) if not assessments[t].confirmed), None
        )
        if trial is None:
            break
        full = _guarded(
            GivenDesign(problem.base, problem.goal, assessments[trial].values), Workspace()
        )
        assessments[trial] = replace(full, misses=assessments[trial].misses | full.misses)
    return assessments


@contextmanager
def _optuna_quiet() -> Iterator[None]:
    before = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        yield
    finally:
        optuna.logging.set_verbosity(before)
