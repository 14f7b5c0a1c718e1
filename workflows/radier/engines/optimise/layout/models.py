"""The quicker models on which layouts are compared before the full one confirms them."""

from collections.abc import Iterable

from radier.errors import InputError
from radier.kinds.foundation.build.general import is_rough, why_general
from radier.kinds.foundation.results import READINGS
from radier.kinds.foundation.study import Study
from radier_solver.foundation.settings import COARSE, COARSE_AND_ROUGH, Settings

_VERTICAL = {"raft.base": "smooth", "raft.friction": None, "piles.head": "pinned"}


def search_settings(study: Study) -> Settings:
    return COARSE_AND_ROUGH if is_rough(study) else COARSE


def vertical_version(study: Study, results: Iterable[str]) -> Study | None:
    """A study on a rough base, with a smooth one and pinned heads instead.

    It is several times quicker, and wants its piles in much the same places. There is none if
    the loads, the piles or these results still need the general model.
    """
    if not is_rough(study):
        return None
    try:
        vertical = study.with_values(_VERTICAL)
    except InputError:
        return None
    has_results = all(READINGS[name].applies(vertical) for name in results)
    return vertical if has_results and not why_general(vertical) else None
