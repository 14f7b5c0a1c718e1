"""The level of the raft's underside on the site's own datum, where the input tells it."""

from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.piles import each
from radier.study.sources import source_of

RAFT_LEVEL = (
    "raft_level"  # the attribute of a result that keeps it, since a study forgets its files
)


def raft_level(study: StudyFields) -> float | None:
    """From [output], or else from the levels in a pile schedule, or else from a soil table's."""
    if study.output.raft_level is not None:
        return study.output.raft_level
    piles, soil = source_of(study.piles), source_of(study.soil)
    if study.piles and piles and piles.first_cut_off is not None:
        depth, free = (each(study.piles, key)[0] or 0.0 for key in ("head_depth", "free_length"))
        return round(piles.first_cut_off + depth - free, 9)
    level: float | None = soil.levels.get(RAFT_LEVEL) if soil else None
    return level
