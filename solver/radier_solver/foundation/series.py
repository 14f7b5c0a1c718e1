"""Foundations solved one after another, where the same sets of piles meet several rafts."""

from collections import deque
from collections.abc import Iterator, Sequence

from radier_solver.contact.span import Span
from radier_solver.contact.system import MOST_IN_PANELS
from radier_solver.foundation.coupling import Coupling
from radier_solver.foundation.model import Foundation
from radier_solver.soil.beds import Winkler
from radier_solver.workspace import Workspace

# With fewer than these, finding the span costs more than it saves.
PILE_SETS, BORDERS, RAFTS_TO_A_SET = 6, 64, 3
PATCHES_TO_AN_UNKNOWN = 4


def couplings(foundations: Sequence[Foundation], workspace: Workspace) -> Iterator[Coupling]:
    """One for each. None is held once it has been given out, as it grows when it is solved."""
    waiting = deque(Coupling(each, workspace, lambda: span) for each in foundations)
    span = _common_span(waiting, workspace)
    while waiting:
        yield waiting.popleft()


def _common_span(series: Sequence[Coupling], workspace: Workspace) -> Span | None:
    """It follows from the series alone, so that the last digits do not depend on earlier work."""
    rafts = [each.bedded for each in series if each.bedded and each.foundation.piles]
    if len(rafts) < max(BORDERS, len(series)) or any(each.foundation.general for each in series):
        return None
    plan, soil = rafts[0].plan, series[0].foundation.ground.soil
    alike = all(raft.plan == plan and raft.foundation.ground.soil == soil for raft in rafts)
    if not alike or isinstance(soil, Winkler):
        return None
    sets = {each.embedding: each for each in series}
    borders = len({(e.supports.key, r.factor_key) for e, r in zip(series, rafts, strict=True)})
    if len(sets) < PILE_SETS or borders < max(BORDERS, RAFTS_TO_A_SET * len(sets)):
        return None
    unknowns = max(len(each.supports.head_of) for each in sets.values())
    if not PATCHES_TO_AN_UNKNOWN * unknowns <= series[0].patch_count <= MOST_IN_PANELS:
        return None

    def build() -> Span:
        ordered = sorted(sets.values(), key=lambda each: repr(each.supports.key))
        return Span.of({each.embedding: each.through_soil[0] for each in ordered})

    return workspace.stage("span", frozenset(sets), build)
