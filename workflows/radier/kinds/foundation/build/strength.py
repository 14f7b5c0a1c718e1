"""Which strengths a study gives, and so which checks of the ground it can have."""

from collections.abc import Iterator

import numpy as np

from radier.kinds.foundation.build.general import axes_of
from radier.kinds.foundation.build.plan import Plan
from radier.kinds.foundation.schema.excavation import layers_dug, under_raft
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.soil import layer_bottoms


def has_pile_factors(study: StudyFields) -> bool:
    return bool(study.design and study.design.pile_factors and study.piles)


def has_overall_check(study: StudyFields) -> bool:
    return has_pile_factors(study) or bool(study.design and study.design.bearing_factor)


def has_strengths(study: StudyFields) -> bool:
    layers = under_raft(study).layers if study.soil.model == "elastic" else None
    return any(layer.undrained_strength for layer in layers or ())


def has_block_check(study: StudyFields) -> bool:
    """Separate caps, and piles with none, do not go down as one block."""
    one_raft = study.raft is not None and len(study.raft.parts) < 2
    return has_pile_factors(study) and one_raft and has_strengths(study)


def missing_limits(study: StudyFields, plan: Plan) -> Iterator[tuple[str, int | None]]:
    """Each key that some part of a pile lacks, with the number of the layer that it lies in."""
    if not (piles := study.piles):
        return
    keys = [key for key in ("shaft_limit", "base_limit") if getattr(piles, key) is None]
    keys = [key for key in keys if not (study.interface and key == "shaft_limit")]
    layers = study.soil.layers if study.soil.model == "elastic" else None
    if not (layers and keys):
        yield from ((key, None) for key in keys)
        return
    heads, toes = (-axes_of(piles, plan)[:, :, 2].T).round(9)
    boundaries = layer_bottoms(under_raft(study))[:-1]
    first = int(np.searchsorted(boundaries, heads.min(), side="right"))
    reached = {
        "shaft_limit": range(first, int(np.searchsorted(boundaries, toes.max())) + 1),
        "base_limit": np.unique(np.searchsorted(boundaries, toes, side="right")).tolist(),
    }
    for key in keys:
        numbers = (index + layers_dug(study) for index in reached[key])
        yield from ((key, index) for index in numbers if getattr(layers[index], key) is None)
