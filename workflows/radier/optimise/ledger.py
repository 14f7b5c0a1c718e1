"""The trials of a search, as an Optuna study.

Samplers work on a study in memory, and each finished trial is copied to the folder's journal. So
the journal never holds a half-done trial, nor the pickled state that CMA-ES would put there.
"""

import math
import warnings
from collections.abc import Mapping
from dataclasses import asdict, replace
from typing import Any

import numpy as np
import optuna
from optuna.trial import FrozenTrial, TrialState

from radier.optimise.goal import Verdict

PENALTY = 10.0
STARTUP_TRIALS = 6


class Ledger:
    """`verdicts` are those that the sampler has been told, in the order of their trials."""

    def __init__(
        self, sampler: str, seed: int, objectives: int, journal: optuna.Study | None
    ) -> None:
        self._name, self._seed, self._journal = sampler, seed, journal
        self._study = optuna.create_study(directions=["minimize"] * objectives)
        self.verdicts: list[Verdict] = []
        self.parameters: list[dict[str, Any]] = []
        self.known: dict[str, Verdict] = {}
        stored = journal.get_trials(deepcopy=False) if journal else []
        for trial in sorted(stored, key=lambda trial: trial.user_attrs.get("trial", 0)):
            if trial.state.is_finished():
                self._restore(trial)

    def ask(self, presets: Mapping[str, Any]) -> optuna.Trial:
        number = len(self.parameters)
        if not isinstance(self._study.sampler, optuna.samplers.CmaEsSampler):  # which has a state
            self._study.sampler = self._sampler(number)
        if presets:
            self._study.enqueue_trial(dict(presets))
        self.parameters.append({})
        return self._study.ask()

    def record(self, trial: optuna.Trial, identity: str, verdict: Verdict) -> None:
        """Store a trial the moment it ends, whatever its turn."""
        self.known[identity], self.parameters[trial.number] = verdict, trial.params
        if self._journal:
            notes = {"trial": trial.number, "identity": identity, "verdict": asdict(verdict)}
            marks = _generation(self._study._storage.get_trial_system_attrs(trial._trial_id))
            self._journal.add_trial(_frozen(verdict, verdict.objectives, trial, notes, marks))

    def tell(self, trial: optuna.Trial, verdict: Verdict) -> None:
        self.verdicts.append(verdict)
        for name, missed in _constraints(verdict).items() if self._name != "cmaes" else ():
            trial.set_constraint(name, missed)
        for stage, merit in _stages(verdict, len(self._study.directions)).items():
            trial.report(merit, stage)
        values = self._sampled(verdict) if verdict.complete else None
        self._study.tell(trial, values, _state(verdict))

    def _restore(self, trial: FrozenTrial) -> None:
        verdict = Verdict(**trial.user_attrs["verdict"])
        self.verdicts.append(verdict)
        self.parameters.append(trial.params)
        self.known[trial.user_attrs["identity"]] = verdict
        marks = _generation(trial.system_attrs)
        told = replace(verdict, misses={}) if self._name == "cmaes" else verdict
        self._study.add_trial(_frozen(told, self._sampled(verdict), trial, {}, marks))

    def _sampled(self, verdict: Verdict) -> list[float]:
        """CMA-ES ignores constraints, so it is told of them through the objective."""
        if self._name != "cmaes" or not verdict.complete:
            return verdict.objectives
        return [
            value + PENALTY * verdict.shortfall * (abs(value) or 1.0)
            for value in verdict.objectives
        ]

    def _sampler(self, number: int) -> optuna.samplers.BaseSampler:
        """Seeded anew for each trial, so that a resumed search does not repeat its first draws."""
        seed = int(np.random.SeedSequence([self._seed, number]).generate_state(1)[0] // 2)
        if self._name == "nsga2":
            return optuna.samplers.NSGAIISampler(population_size=24, seed=seed)
        if self._name == "tpe" or len(self._study.directions) > 1:
            return optuna.samplers.TPESampler(n_startup_trials=STARTUP_TRIALS, seed=seed)
        # Having lost its state, CMA-ES starts warm from the trials that were stored.
        earlier = [t for t in self._study.get_trials(False, [TrialState.COMPLETE]) if t.params]
        with warnings.catch_warnings(
            action="ignore", category=optuna.exceptions.ExperimentalWarning
        ):
            warm = earlier if len(earlier) >= 20 else None
            return optuna.samplers.CmaEsSampler(
                seed=seed, warn_independent_sampling=False, source_trials=warm
            )


def _state(verdict: Verdict) -> TrialState:
    if verdict.failure:
        return TrialState.FAIL
    return TrialState.PRUNED if verdict.pruned else TrialState.COMPLETE


def _generation(marks: Mapping[str, Any]) -> dict[str, Any]:
    """NSGA-II finds its parents by their generation."""
    return {key: value for key, value in marks.items() if key.endswith(":generation")}


def _constraints(verdict: Verdict) -> dict[str, float]:
    return verdict.misses if verdict.complete else {}


def _stages(verdict: Verdict, objectives: int) -> dict[int, float]:
    merits = verdict.merits if objectives == 1 else []
    return {stage: merit for stage, merit in enumerate(merits) if math.isfinite(merit)}


def _frozen(
    verdict: Verdict, values: list[float], source: Any, notes: dict[str, Any], marks: dict[str, Any]
) -> FrozenTrial:
    return optuna.trial.create_trial(
        state=_state(verdict),
        values=values if verdict.complete else None,
        params=source.params,
        distributions=source.distributions,
        user_attrs=notes,
        system_attrs=marks,
        intermediate_values=_stages(verdict, len(values) or 1),
        constraints=_constraints(verdict),
    )
