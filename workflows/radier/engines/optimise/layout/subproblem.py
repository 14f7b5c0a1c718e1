"""What one trial minimises on the search model, and how the full model corrects that."""

import math
import time
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from itertools import compress

import numpy as np

from radier.engines.optimise.goal import Assessment, Goal, own_workspace
from radier.engines.optimise.layout.evaluation import Evaluation, Scenario, Term
from radier.engines.optimise.layout.models import vertical_version
from radier.engines.optimise.layout.space.layouts import Layout
from radier.engines.optimise.layout.space.rules import Rules
from radier.errors import InputError, NoSolutionError
from radier_solver.arrays import Floats
from radier_solver.workspace import Workspace

PENALTY = 20.0  # on a broken limit, against the objective; both as shares of themselves


@dataclass(eq=False)
class Subproblem:
    """Minimise the first term while each other stays at or below its ceiling.

    `bias` is what the full model adds to each term of the search model.
    """

    scenarios: Sequence[Scenario]
    terms: Sequence[Term]
    ceilings: Floats
    bias: Floats
    deadline: float = math.inf
    leading: int = 0
    caps: Sequence[float] = ()

    @classmethod
    def of(
        cls,
        rules: Rules,
        goal: Goal,
        workspace: Workspace,
        leading: int = 0,
        caps: Sequence[float] = (),
        deadline: float = math.inf,
    ) -> "Subproblem":
        """It minimises objective number `leading`, with the others under any finite `caps`."""
        studies, (x, y) = map(rules.study.with_values, goal.scenarios), rules.centre.tolist()
        scenarios = [
            Scenario.of(study, own_workspace(workspace, index), (x, y))
            for index, study in enumerate(studies)
        ]
        objectives = [Term(n, 1, goal.averaged, goal.judged_in.get(n, ())) for n in goal.objectives]
        limited = [(Term.of(bound), bound.sign * bound.value) for bound in goal.bounds]
        if (count := rules.settings.count) and rules.varies("presence"):
            limited += [(Term("pile_count", -1), -count[0]), (Term("pile_count"), count[1])]
        limited += [pair for pair in zip(objectives, caps, strict=False) if pair[1] < math.inf]
        terms = [objectives[leading], *(term for term, _ in limited)]
        ceilings = np.array([ceiling for _, ceiling in limited])
        return cls(scenarios, terms, ceilings, np.zeros(len(terms)), deadline, leading, caps)

    def keeping(self, names: Collection[str]) -> "Subproblem":
        """With only the limits on these results."""
        kept = np.array([term.name in names for term in self.terms[1:]], dtype=bool)
        terms = [self.terms[0], *compress(self.terms[1:], kept)]
        return replace(self, terms=terms, ceilings=self.ceilings[kept], bias=np.zeros(len(terms)))

    def rank(self, full: Assessment) -> tuple[float, ...]:
        """Less is better."""
        over = sum(
            max(value - cap, 0) for value, cap in zip(full.objectives, self.caps, strict=False)
        )
        return full.shortfall, over, *full.objectives[self.leading :][:1]

    @property
    def is_late(self) -> bool:
        return time.time() > self.deadline

    def evaluate(self, layout: Layout) -> Evaluation:
        return Evaluation(self.scenarios, layout, self.terms)

    def sizes(self, exact: Floats) -> Floats:
        """What each term is measured against."""
        finite = np.abs(np.nan_to_num(exact, posinf=0.0, neginf=0.0))
        limits = np.where(self.ceilings != 0, np.abs(self.ceilings), finite[1:])
        sizes = np.concatenate([finite[:1], limits])
        return np.where(sizes > 0, sizes, 1.0)

    def excess(self, exact: Floats) -> Floats:
        """The excess of each limited term over its ceiling, as a share of that ceiling."""
        excess = ((exact + self.bias)[1:] - self.ceilings) / self.sizes(exact)[1:]
        return np.asarray(np.clip(excess, -1e6, 1e6))

    def merit(self, layout: Layout) -> float:
        """The objective, made worse by any limit that is broken."""
        exact = self.evaluate(layout).exact()
        return float(exact[0] + PENALTY * abs(exact[0]) * np.maximum(self.excess(exact), 0).sum())

    def calibrate(self, exact: Floats, full: Assessment, safety: float = 0.0) -> None:
        """Shift each limit by what the full model adds to the search model at one layout, and
        by a share of itself for `safety`."""
        for k, term in enumerate(self.terms):
            added = term.sign * full.extremes[term.subject][term.sign > 0] - exact[k]
            if k and term.is_solved(self.scenarios) and not term.averaged and math.isfinite(added):
                self.bias[k] = added + safety * self.sizes(exact)[k]

    def vertical(self, layout: Layout, workspace: Workspace) -> "Subproblem | None":
        """The same on the vertical model, if that can stand in and the layout stands on it."""
        names, scenarios = [term.name for term in self.terms], []
        workspace = workspace.cached("vertical version", None, Workspace)
        for index, own in enumerate(self.scenarios):
            if not (study := vertical_version(own.model.study, names)):
                return None
            scenarios.append(Scenario.of(study, own_workspace(workspace, index), own.centre))
        quicker = replace(self, scenarios=scenarios, bias=np.zeros(len(names)))
        try:
            quicker.evaluate(layout).exact()
        except (NoSolutionError, InputError):
            return None
        return quicker
