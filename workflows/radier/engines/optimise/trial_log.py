"""The trials of a search, as an Optuna study.

Samplers work on a study in memory, and each finished trial is copied to the folder's journal. So
the journal never holds a half-done trial, nor the pickled state that CMA-ES would put there.
"""

import math
from collections import deque
from collections.abc import Mapping
from dataclasses import asdict
from typing import Any

import numpy as np
import optuna
from optuna.trial import FrozenTrial, TrialState

from radier.engines.optimise.goal import Assessment
from radier.engines.optimise.samplers import Feedback, feedback, new_sampler

PENDING = "pending"  # in the journal: how many trials were still untold when this one was proposed
TRIMMED = "trimmed"  # there too, so that resuming never loses what trimming gained


class TrialLog:
    """The trials of a search so far, and the sampler that learns from them.

    `assessments` and `parameters` are of those that the sampler has been told, in their order.
    `asked` counts the others too.
    """

    def __init__(
        self, sampler: str, seed: int, objectives: int, journal: optuna.Study | None
    ) -> None:
        self._name = "tpe" if sampler == "cmaes" and objectives > 1 else sampler
        self._seed, self._objectives, self._journal = seed, objectives, journal
        self._study: optuna.Study | None = None
        self._pending: dict[int, int] = {}
        stored = journal.get_trials(deepcopy=False) if journal else []
        finished = (trial for trial in stored if trial.state.is_finished())
        self._stored = sorted(finished, key=lambda trial: trial.user_attrs["trial"])
        self.assessments = [Assessment(**trial.user_attrs["verdict"]) for trial in self._stored]
        self.parameters: list[dict[str, Any]] = [trial.params for trial in self._stored]
        identities = (trial.user_attrs["identity"] for trial in self._stored)
        self.asked = len(self._stored)
        self.known: dict[str, Assessment] = dict(zip(identities, self.assessments, strict=True))

    def ask(self, presets: Mapping[str, Any]) -> optuna.Trial:
        study = self._study = self._study or self._restored_study()
        number = self.asked
        if self._name == "tpe":  # which has no state, so resuming need not change its draws
            study.sampler = new_sampler(self._name, self._seed_at(number), ())
        if presets:
            study.enqueue_trial(dict(presets))
        self._pending[number] = number - len(self.assessments)
        self.asked += 1
        return study.ask()

    def record(self, trial: optuna.Trial, identity: str, assessment: Assessment) -> None:
        """Store a trial the moment it ends, whatever its turn."""
        self.known[identity] = assessment
        notes = {"trial": trial.number, "identity": identity, PENDING: self._pending[trial.number]}
        if self._journal:
            notes["verdict"] = asdict(assessment)
            self._journal.add_trial(self._frozen(trial, assessment, _as_judged(assessment), notes))

    @property
    def trimmed(self) -> list[tuple[dict[str, Any], Assessment]]:
        """The values of each design that an earlier run trimmed, and what it was trimmed to."""
        stored = self._journal.user_attrs.get(TRIMMED, ()) if self._journal else ()
        return [(values, Assessment(**verdict)) for values, verdict in stored]

    def record_trimmed(self, design: Assessment, trimmed: Assessment) -> None:
        if self._journal:
            earlier = self._journal.user_attrs.get(TRIMMED, ())
            self._journal.set_user_attr(TRIMMED, [*earlier, (design.values, asdict(trimmed))])

    def tell(self, trial: optuna.Trial, assessment: Assessment) -> None:
        self.assessments.append(assessment)
        self.parameters.append(trial.params)
        self._tell_sampler(trial, assessment)

    def _tell_sampler(self, trial: optuna.Trial, assessment: Assessment) -> None:
        told = feedback(self._name, assessment, self._objectives, bool(trial.params))
        for name, missed in told.constraints.items():
            trial.set_constraint(name, missed)
        for step, merit in self._merits(assessment).items():
            trial.report(merit, step)
        trial.study.tell(trial, told.values, told.state)

    def _restored_study(self) -> optuna.Study:
        """An Optuna study in memory that holds the stored trials.

        CMA-ES and NSGA-II rebuild their generations by going through the stored trials again, each
        asked for and told in its first order.
        """
        study = optuna.create_study(directions=["minimize"] * self._objectives)
        history = deque(zip(self._stored, self.assessments, strict=True))
        while history and not self._is_replayed(history[0][0]):
            stored, assessment = history.popleft()
            told = feedback(self._name, assessment, self._objectives, bool(stored.params))
            study.add_trial(self._frozen(stored, assessment, told, {}))
        earlier = study.get_trials(deepcopy=False)
        study.sampler = new_sampler(self._name, self._seed_at(len(self._stored)), earlier)
        untold: deque[tuple[optuna.Trial, Assessment]] = deque()
        for stored, assessment in history:
            while len(untold) > stored.user_attrs.get(PENDING, 0):
                self._tell_sampler(*untold.popleft())
            untold.append((_asked_again(study, stored), assessment))
        for trial, assessment in untold:
            self._tell_sampler(trial, assessment)
        return study

    def _is_replayed(self, stored: FrozenTrial) -> bool:
        """Whether the sampler must go through this stored trial again.

        Older folders do not say in what order trials were told. CMA-ES cannot retrace those.
        """
        return self._name == "nsga2" or (self._name == "cmaes" and PENDING in stored.user_attrs)

    def _seed_at(self, number: int) -> int:
        """The sampler's seed at this trial.

        The count of trials is mixed in, so that a resumed search does not repeat its draws.
        """
        return int(np.random.SeedSequence([self._seed, number]).generate_state(1)[0] // 2)

    def _merits(self, assessment: Assessment) -> dict[int, float]:
        merits = assessment.merits if self._objectives == 1 else []
        return {step: merit for step, merit in enumerate(merits) if math.isfinite(merit)}

    def _frozen(
        self,
        source: optuna.Trial | FrozenTrial,
        assessment: Assessment,
        told: Feedback,
        notes: dict[str, Any],
    ) -> FrozenTrial:
        return optuna.trial.create_trial(
            state=told.state,
            values=told.values,
            params=source.params,
            distributions=source.distributions,
            user_attrs=notes,
            intermediate_values=self._merits(assessment),
            constraints=told.constraints,
        )


def _as_judged(assessment: Assessment) -> Feedback:
    """A trial's true state and figures, for the journal that people read."""
    if assessment.complete:
        return Feedback(TrialState.COMPLETE, assessment.objectives, assessment.misses)
    return Feedback(TrialState.FAIL if assessment.failure else TrialState.PRUNED, None, {})


def _asked_again(study: optuna.Study, stored: FrozenTrial) -> optuna.Trial:
    """A stored trial, asked for again.

    The sampler draws, which gives the trial its generation, but the stored parameters stand.
    """
    study.enqueue_trial(stored.params)
    trial = study.ask(stored.distributions)
    sampler, running = study.sampler, study.get_trials(deepcopy=False)[trial.number]
    if stored.params:
        sampler.sample_relative(study, running, sampler.infer_relative_search_space(study, running))
    return trial
