"""Optuna's samplers, and how each must be told of a trial in order to learn from it."""

import warnings
from collections.abc import Sequence
from typing import NamedTuple

import optuna
from optuna.distributions import CategoricalDistribution
from optuna.samplers import BaseSampler, CmaEsSampler, NSGAIISampler, TPESampler, nsgaii
from optuna.trial import FrozenTrial, TrialState

from radier.engines.optimise.goal import Assessment

STARTUP_TRIALS = 5
POPULATION = 24
MUTATION_INDEX = 10.0  # half the usual, so that a count or a stepped value can still move a step
INFEASIBLE = 1e100  # above any objective
FAILED = 1e12  # above any shortfall
FEWEST_WARM_TRIALS = 20
MOST_WARM_PARAMETERS = 150  # with more, a determinant in the warm start of CMA-ES underflows


class Feedback(NamedTuple):
    """What a sampler is told of one trial."""

    state: TrialState
    values: list[float] | None
    constraints: dict[str, float]


def feedback(sampler: str, assessment: Assessment, objectives: int, sampled: bool) -> Feedback:
    """What to tell a sampler of one trial.

    `sampled` is false for a trial with no parameters, such as the study's own design.
    """
    if not sampled:
        # Samplers model only the parameters that all finished trials share, and skip failed trials.
        return Feedback(TrialState.FAIL, None, {})
    if assessment.pruned:
        return Feedback(TrialState.PRUNED, None, {})
    # A failure is told as the worst of designs. Left out, its region would be tried for ever.
    shortfall = FAILED if assessment.failure else assessment.shortfall
    values = [INFEASIBLE] * objectives if assessment.failure else assessment.objectives
    if sampler != "cmaes":
        return Feedback(TrialState.COMPLETE, values, {"shortfall": shortfall})
    # CMA-ES ignores constraints and uses only the order of its trials. Designs that miss a limit
    # come after all that do not (Deb 2000), which needs no penalty to suit the objective's scale.
    ranked = [INFEASIBLE * (1 + shortfall)] if shortfall else values
    return Feedback(TrialState.COMPLETE, ranked, {})


def new_sampler(name: str, seed: int, earlier: Sequence[FrozenTrial]) -> BaseSampler:
    """The Optuna sampler of this name.

    CMA-ES starts near the best of `earlier`, which are trials that it did not propose.
    """
    with warnings.catch_warnings(action="ignore", category=optuna.exceptions.ExperimentalWarning):
        if name == "nsga2":
            return _nsga2(seed)
        tpe = TPESampler(n_startup_trials=STARTUP_TRIALS, seed=seed)
        return tpe if name == "tpe" else _cmaes(seed, tpe, earlier)


def _nsga2(seed: int) -> NSGAIISampler:
    """NSGA-II with the operators of Deb et al. (2002).

    Optuna's default mutation draws a parameter afresh, which with few parameters is little better
    than a random search.
    """
    crossover, mutation = nsgaii.SBXCrossover(), nsgaii.PolynomialMutation(MUTATION_INDEX)
    return NSGAIISampler(
        population_size=POPULATION, crossover=crossover, mutation=mutation, seed=seed
    )


def _cmaes(seed: int, for_choices: BaseSampler, earlier: Sequence[FrozenTrial]) -> CmaEsSampler:
    """A CMA-ES sampler that can also handle choices.

    CMA-ES moves only numbers, and by default would draw choices from a list at random.
    """
    sources = [_numbers_only(trial) for trial in earlier if trial.state == TrialState.COMPLETE]
    warm = len(sources) >= FEWEST_WARM_TRIALS and len(sources[0].params) <= MOST_WARM_PARAMETERS
    return CmaEsSampler(
        seed=seed,
        independent_sampler=for_choices,
        warn_independent_sampling=False,
        source_trials=sources if warm else None,
    )


def _numbers_only(trial: FrozenTrial) -> FrozenTrial:
    """The trial without its choices from lists.

    A warm start refuses a trial with any parameter that CMA-ES does not move.
    """
    moved = {
        name: distribution
        for name, distribution in trial.distributions.items()
        if not (distribution.single() or isinstance(distribution, CategoricalDistribution))
    }
    params = {name: trial.params[name] for name in moved}
    return optuna.trial.create_trial(value=trial.value, params=params, distributions=moved)
