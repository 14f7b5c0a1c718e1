"""From a schedule's cut-off levels to the depths of the heads below the raft's underside."""

from collections import Counter
from collections.abc import Sequence

LEVEL_TOLERANCE = 0.011  # m; two levels, each rounded to a centimetre
ASSUMED = "cut-off levels run from"  # how the warning of an assumed underside starts

Levels = Sequence[float | None]


def levels_differ(levels: Levels) -> bool:
    known = [level for level in levels if level is not None]
    return bool(known) and max(known) - min(known) > LEVEL_TOLERANCE


def commonest(levels: Levels) -> float:
    """The level that most heads have; the highest, if several are as common."""
    counts = Counter(level for level in levels if level is not None)
    return max(counts, key=lambda level: (counts[level], level))


def depths_below(underside: float, levels: Levels) -> list[float]:
    """A head with no level is at the underside."""
    depths = [0.0 if level is None else round(underside - level, 9) for level in levels]
    return [depth if abs(depth) > LEVEL_TOLERANCE else 0.0 for depth in depths]
