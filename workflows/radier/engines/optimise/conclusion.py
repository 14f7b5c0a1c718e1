"""From a search's trials to its answer: confirmed, trimmed, explained and written."""

import json
import time
from collections.abc import Hashable, Mapping
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any

import xarray as xr

from radier.engines.export.engine import KEEP_OUTS
from radier.engines.optimise import optimum
from radier.engines.optimise.folder import Folder
from radier.engines.optimise.goal import Assessment, miss
from radier.engines.optimise.nearest import no_design
from radier.engines.optimise.optimum import RELAXED_BY, SAVINGS, Optimum
from radier.engines.optimise.problem import Problem
from radier.engines.optimise.ranges import as_solved
from radier.engines.optimise.strategy import GivenDesign, guarded
from radier.engines.optimise.timing import Deadlines
from radier.engines.optimise.trial_log import TrialLog
from radier.engines.running.pool import Pool
from radier.engines.running.task import Task
from radier.engines.solve import solve
from radier.errors import RadierError
from radier.io.files.output import writing_to
from radier.io.formats.datasets import file_attributes
from radier.study.limits import Bound
from radier_solver.workspace import Workspace

MOST_CONFIRMATIONS = 60
PRICED_WITHIN = 0.05  # of a limit; whole piles and steps can leave one that binds this far off
WAIT_SECONDS = 0.2


@dataclass(eq=False)
class Conclusion:
    problem: Problem
    trial_log: TrialLog
    deadlines: Deadlines

    def __post_init__(self) -> None:
        self.assessments = list(self.trial_log.assessments)
        self.parameters = [as_solved(self.problem.ranges, p) for p in self.trial_log.parameters]
        self.savings: dict[str, float] = {}

    def review(self, pool: Pool, path: Path) -> None:
        """Confirm the best designs. If one is best of all, trim it and price its limits."""
        self._confirm_front()
        assessments = self.assessments
        for values, earlier in self.trial_log.trimmed:
            for row in [k for k, each in enumerate(assessments) if each.values == values][:1]:
                self._replace(row, earlier)
        front = self._front
        if not front or len(assessments[front[0]].objectives) > 1 or len(assessments) == 1:
            return
        design = assessments[front[0]]
        if review := self.problem.review(design, self.deadlines.review, trimming=True):
            trimmed = self._run(pool, {"trim": review.trimmed}).get("trim")
            if isinstance(trimmed, Assessment) and trimmed.rank < design.rank:
                with writing_to(path):
                    self.trial_log.record_trimmed(design, trimmed)
                self._replace(front[0], design := trimmed)
        self._price_limits(pool, design)

    def answer(self, names: list[str], before: xr.Dataset | None, folder: Folder | None) -> Optimum:
        problem, assessments = self.problem, self.assessments
        trials = optimum.trial_table(assessments, self.parameters, names, problem.goal)
        if folder:
            folder.write_trials(trials)
        if not (front := self._front):
            raise no_design(trials, problem.goal)
        best = optimum.knee(assessments, front)
        study = problem.base.with_values(assessments[best].values)
        pareto = trials.loc[front].drop(columns=["state", "feasible", "confirmed", "reason"])
        result = solve(study)
        result.attrs |= file_attributes(problem.base)
        if problem.settings.no_go:
            result.attrs[KEEP_OUTS] = json.dumps(problem.settings.no_go)
        if self.savings:
            result.attrs[SAVINGS] = json.dumps(self.savings)
        public = study, result, trials, pareto, best, optimum.binding(assessments[best])
        found = Optimum(*public, problem.study, assessments, self.savings, before)
        if folder:
            folder.write_design(found, before, {n: problem.goal.units.get(n, "") for n in names})
        return found

    @property
    def _front(self) -> list[int]:
        unconfirmed = Assessment({}, pruned=True)
        return optimum.front_of([a if a.confirmed else unconfirmed for a in self.assessments])

    def _replace(self, row: int, trimmed: Assessment) -> None:
        """Row 0 stays the study's own design, so what is trimmed from that has a new row."""
        if row:
            self.assessments[row] = trimmed
        else:
            self.assessments.append(trimmed)
            self.parameters.append({})

    def _confirm_front(self) -> None:
        """Solve on the full model each design of the Pareto front that has not been."""
        problem, assessments = self.problem, self.assessments
        for count in range(MOST_CONFIRMATIONS):
            waiting = [t for t in optimum.front_of(assessments) if not assessments[t].confirmed]
            if not waiting or (count and time.time() > self.deadlines.review):
                break
            trial = optimum.knee(assessments, waiting)
            design = GivenDesign(problem.base, problem.goal, assessments[trial].values)
            full = guarded(design, Workspace())
            assessments[trial] = replace(full, misses=assessments[trial].misses | full.misses)

    def _price_limits(self, pool: Pool, design: Assessment) -> None:
        """A saving is the greater of what some trial shows and what a short search finds."""
        bounds = self.problem.goal.bounds
        near = [b for b in bounds if b.value and design.misses[b.label] > -PRICED_WITHIN]
        relaxed = {b: replace(b, value=b.value + b.sign * RELAXED_BY * abs(b.value)) for b in near}
        found: Mapping[Any, Any] = dict.fromkeys(near, 0.0)
        if review := self.problem.review(design, self.deadlines.review, trimming=False):
            found = self._run(pool, {b: partial(review.saving, {b: relaxed[b]}) for b in near})
        for bound in (bound for bound in near if isinstance(found.get(bound), float)):
            allowed = [a for a in self.assessments if _passes(a, bound, relaxed[bound])]
            saved = max(found[bound], design.objectives[0] - min(a.objectives[0] for a in allowed))
            if saved or bound.label in optimum.binding(design):
                self.savings[bound.label] = saved

    def _run(self, pool: Pool, tasks: Mapping[Hashable, Task]) -> dict[Any, Any]:
        """The results of those tasks that end in time."""
        if len(pool) or time.time() > self.deadlines.review:
            return {}
        for tag, task in tasks.items():
            pool.submit(tag, partial(_or_nothing, task))
        results = []
        while len(pool) and time.time() < self.deadlines.workers:
            results += [pool.collect()] if pool.wait(WAIT_SECONDS) else []
        return dict(results)


def _or_nothing(task: Task, workspace: Workspace) -> Any:
    try:
        return task(workspace)
    except RadierError:  # the design stands as it is
        return None


def _passes(assessment: Assessment, bound: Bound, relaxed: Bound) -> bool:
    """Whether a design meets every limit and rule, with one limit relaxed."""
    if not (assessment.complete and assessment.confirmed):
        return False
    misses = assessment.misses | {bound.label: miss(relaxed, assessment.held_to(bound))}
    return max(misses.values()) <= 0
