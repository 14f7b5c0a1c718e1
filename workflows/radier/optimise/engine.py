"""Running a search: Optuna proposes, workers try, and the winner is confirmed in full."""

import hashlib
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

from radier.analysis import solve
from radier.errors import ClashError, InputError, NoSolutionError, RadierError, RadierWarning
from radier.files.output import sole_writer, writing_to
from radier.files.text import PathLike
from radier.optimise import optimum
from radier.optimise.folder import Folder
from radier.optimise.goal import Verdict, custom_names
from radier.optimise.ledger import Ledger
from radier.optimise.nearest import no_design
from radier.optimise.optimum import Optimum
from radier.optimise.problem import Problem, pose
from radier.optimise.ranges import as_solved
from radier.optimise.strategy import Attempt, Judgement
from radier.running.pool import Pool, check_placement, open_pool, worker_count
from radier.running.progress import progress_bar
from radier.running.task import WorkerDied
from radier.running.threads import one_thread
from radier.study.base import BaseStudy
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
    problem = pose(study, objective)
    deadline = started + (problem.settings.timeout or math.inf)
    folder = None if target is None else Folder(Path(target))
    with ExitStack() as stack:
        stack.enter_context(_optuna_quiet())
        stack.enter_context(one_thread())
        if folder:
            stack.enter_context(sole_writer(folder.path))
            folder.check(study, overwrite)
        own = _own_design(problem)
        names = problem.goal.objectives or custom_names(max(1, len(own.objectives)))
        journal = folder.open_journal(problem, own, len(names), overwrite) if folder else None
        ledger = Ledger(problem.strategy.sampler, problem.settings.seed, len(names), journal)
        search = _Search(problem, ledger, deadline, Path(target or "memory"))
        search.begin(own)
        if (missing := problem.trials - len(ledger.verdicts)) > 0:
            seconds = min(problem.seconds * missing / problem.trials, deadline - time.time())
            count = workers or min(missing, worker_count(seconds, problem.memory))
            bar = progress_bar("trials", len(ledger.verdicts), problem.trials, show_progress)
            with open_pool(client, count) as pool, bar as advance:
                search.run(pool, advance)
        return _conclude(problem, ledger, list(names), folder)


class _Proposal(NamedTuple):
    """A trial that `repeats` an earlier one is not solved again."""

    trial: optuna.Trial
    identity: str
    repeats: bool


@dataclass(frozen=True, eq=False)
class _Search:
    problem: Problem
    ledger: Ledger
    deadline: float
    path: Path

    def begin(self, own: Verdict) -> None:
        if not self.ledger.verdicts:
            trial = self.ledger.ask({})
            self._record(trial, "own", own)
            self.ledger.tell(trial, own)

    def run(self, pool: Pool, advance: Callable[[int], None]) -> None:
        """The sampler is told of trials in the order that it proposed them."""
        ledger = self.ledger
        untold: deque[_Proposal] = deque()
        while True:
            window = max(WINDOW, pool.workers)  # a cluster's workers come and go
            while len(untold) < window and self._may_ask(bool(untold)):
                untold.append(self._propose(pool, untold))
            if not untold:
                return
            if untold[0].identity in ledger.known:
                trial, identity, repeats = untold.popleft()
                if repeats:
                    self._record(trial, identity, ledger.known[identity])
                    advance(1)
                ledger.tell(trial, ledger.known[identity])
            elif pool.wait(RECOUNT_SECONDS):
                (trial, identity), verdict = pool.collect()
                if isinstance(verdict, WorkerDied):
                    verdict = Verdict({}, failure="its worker died")
                self._record(trial, identity, verdict)
                advance(1)

    def _propose(self, pool: Pool, untold: Iterable[_Proposal]) -> _Proposal:
        ledger, strategy = self.ledger, self.problem.strategy
        trial = ledger.ask(strategy.presets(len(ledger.parameters)))
        attempt = strategy.propose(trial, ledger.verdicts, self.deadline)
        identity = hashlib.sha256(attempt.identity.encode()).hexdigest()[:24]
        repeats = identity in ledger.known or any(other.identity == identity for other in untold)
        if not repeats:
            pool.submit((trial, identity), partial(_guarded, attempt))
        return _Proposal(trial, identity, repeats)

    def _may_ask(self, others_open: bool) -> bool:
        number = len(self.ledger.parameters)
        waiting = others_open and self.problem.strategy.waits_for(number)
        return number < self.problem.trials and not waiting and time.time() < self.deadline

    def _record(self, trial: optuna.Trial, identity: str, verdict: Verdict) -> None:
        with writing_to(self.path):
            self.ledger.record(trial, identity, verdict)


def _guarded(attempt: Attempt, workspace: Workspace) -> Verdict:
    try:
        return attempt(workspace)
    except Exception as error:  # whatever stops one trial must not end the search
        expected = isinstance(error, RadierError)
        return Verdict({}, failure=str(error) if expected else f"{type(error).__name__}: {error}")


def _own_design(problem: Problem) -> Verdict:
    """Tried here and unguarded, so that a fault in the study or the objective shows at once."""
    try:
        verdict = problem.goal.judge(problem.base, {}, Workspace())
    except (NoSolutionError, ClashError) as error:
        if problem.goal.custom:
            need = f"needs a study that stands, to be tried on: {error}"
            raise InputError(need, "objective") from None
        return Verdict({}, failure=str(error))
    return replace(verdict, misses=verdict.misses | problem.strategy.own_misses())


def _conclude(problem: Problem, ledger: Ledger, names: list[str], folder: Folder | None) -> Optimum:
    verdicts = _with_front_confirmed(problem, list(ledger.verdicts))
    parameters = [as_solved(problem.ranges, drawn) for drawn in ledger.parameters]
    trials = optimum.trial_table(verdicts, parameters, names, problem.goal)
    if folder:
        folder.write_trials(trials)
    candidates = [
        verdict if verdict.confirmed else Verdict({}, pruned=True) for verdict in verdicts
    ]
    if not (front := optimum.front_of(candidates)):
        raise no_design(trials, problem.goal)
    best = optimum.knee(verdicts, front)
    study = problem.base.with_values(verdicts[best].values)
    pareto = trials.loc[front].drop(columns=["state", "feasible", "confirmed", "reason"])
    binding = optimum.binding(verdicts[best])
    found = Optimum(study, solve(study), trials, pareto, best, binding, problem.base, verdicts)
    if folder:
        with warnings.catch_warnings(action="ignore", category=RadierWarning):
            before = None if verdicts[0].failure else solve(problem.base)
        units = {name: problem.goal.units.get(name, "") for name in names}
        folder.write_design(found, before, units)
    return found


def _with_front_confirmed(problem: Problem, verdicts: list[Verdict]) -> list[Verdict]:
    """Solve in full whatever leads on the search model, until what leads has been."""
    for _ in range(MOST_CONFIRMATIONS):
        trial = next((t for t in optimum.front_of(verdicts) if not verdicts[t].confirmed), None)
        if trial is None:
            break
        full = _guarded(Judgement(problem.base, problem.goal, verdicts[trial].values), Workspace())
        verdicts[trial] = replace(full, misses=verdicts[trial].misses | full.misses)
    return verdicts


@contextmanager
def _optuna_quiet() -> Iterator[None]:
    before = optuna.logging.get_verbosity()
    optuna.logging.set_verbosity(optuna.logging.ERROR)
    try:
        yield
    finally:
        optuna.logging.set_verbosity(before)
