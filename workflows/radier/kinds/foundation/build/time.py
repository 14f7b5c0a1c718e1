"""From [time] and the layers' permeabilities to the solver's consolidation."""

import math
from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from radier.kinds.foundation.build.excavation import has_water
from radier.kinds.foundation.build.features import keyed_loads
from radier.kinds.foundation.schema.excavation import WATER_CASE, under_raft
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.soil import layers_of
from radier_solver.foundation.consolidation.heave import swelling_of
from radier_solver.foundation.consolidation.timeline import shares_at
from radier_solver.foundation.model import AT_ONCE, Consolidation, Foundation, LoadHistory
from radier_solver.ground.at_rest import WATER

DAY = 86_400.0  # s


def consolidation_of(study: StudyFields, cases: Iterable[str]) -> Consolidation | None:
    """`cases` are those of the foundation's loads, in their order."""
    if not study.time:
        return None
    own = [history_of(study, case) for case in cases]
    histories = tuple(dict.fromkeys(own or [AT_ONCE]))
    return Consolidation(flows_of(study), study.time.at, histories, (*map(histories.index, own),))


def with_swelling(study: StudyFields, foundation: Foundation) -> Foundation:
    """With the heave that is left after `open_for`, if that is given and any layer is slow."""
    days = study.excavation.open_for if study.excavation else None
    if days is None or not (pit := foundation.pit) or min(flows_of(study)) == math.inf:
        return foundation
    swelling = swelling_of(foundation, flows_of(study), days)
    return replace(foundation, pit=pit._replace(swelling=swelling))


def flows_of(study: StudyFields) -> tuple[float, ...]:
    """Of each layer under the raft."""
    layers = layers_of(under_raft(study))
    return tuple((layer.permeability or math.inf) * DAY / WATER for layer in layers)


def history_of(study: StudyFields, case: str) -> LoadHistory:
    return study.time.loading.get(case, AT_ONCE) if study.time else AT_ONCE


def factors_at(study: StudyFields, combination: str, time: float | None) -> dict[str, float] | None:
    """The factor on each load case then; None if every load acts once."""
    factors = study.combinations.get(combination)
    if time is None:
        return factors
    factors = factors or dict.fromkeys(cases_of(study), 1.0)
    histories = tuple(history_of(study, case) for case in factors)
    shares = shares_at(histories, np.array([time]))[0].tolist()
    return {case: factors[case] * share for case, share in zip(factors, shares, strict=True)}


def cases_of(study: StudyFields) -> list[str]:
    cases = [load.case for load in keyed_loads(study).values()] + [WATER_CASE] * has_water(study)
    return list(dict.fromkeys(cases))
