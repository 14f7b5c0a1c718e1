"""Refusing walls that do not stand on the raft, or that stand on one another."""

from functools import lru_cache
from itertools import pairwise

import shapely

from radier.errors import InputError
from radier.kinds.foundation.build.plan import Plan
from radier.kinds.foundation.common.size_limits import MAX_WALL_SIDES, MAX_WALLS
from radier.kinds.foundation.schema.walls import Wall, WallLine, lines_of
from radier.kinds.polygons import shown
from radier.study.sources import source_of
from radier_solver.structures.walls.linework import JOINED


@lru_cache(maxsize=16)
def check_walls(plan: Plan, walls: tuple[Wall, ...]) -> None:
    assert plan.outline
    lines = lines_of(walls)
    sides = [(x, ends) for x in lines for ends in pairwise(plan.local(x.line)) if len({*ends}) > 1]
    for count, what, most in (
        (len(lines), "lines", MAX_WALLS),
        (len(sides), "sides", MAX_WALL_SIDES),
    ):
        if count > most:
            raise InputError(f"have {count:,} {what} in all; the limit is {most:,}", "walls")
    for each in lines:
        if shapely.minimum_bounding_radius(shapely.MultiPoint(each.line)) < 2 * JOINED:
            where = shown(each.line[0], (0.0, 0.0))
            raise _error(each, f"has no length, at {where}; give two different ends, in m")
    if not sides:
        return
    raft = plan.outline.polygon.buffer(plan.outline.slack, join_style="mitre", mitre_limit=1.5)
    figures = shapely.linestrings([ends for _, ends in sides])
    spans = [" to ".join(shown(end, plan.origin) for end in ends) for _, ends in sides]
    for (each, _), span, on_raft in zip(sides, spans, shapely.covers(raft, figures), strict=True):
        if not on_raft:
            raise _error(each, f"runs off the raft or across a hole, from {span}; end it there")
    bands = shapely.buffer(figures, JOINED, cap_style="flat")
    for one, other in shapely.STRtree(figures).query(bands, "intersects").T.tolist():
        shared = bands[one].intersection(figures[other]).length if one < other else 0.0
        if shared > max(3 * JOINED, min(figures[one].length / 2, figures[other].length / 2, 0.5)):
            problem = f"runs from {spans[other]}, along {sides[one][0].key}"
            raise _error(sides[other][0], f"{problem}; give each stretch of wall once")


def _error(each: WallLine, problem: str) -> InputError:
    """A line from a drawing is told by its file, since the user did not number it."""
    if source := source_of(each.wall):
        entry = each.key.partition(".line")[0]
        return InputError(f"{source.file}: a line {problem}", f"{entry}.line")
    return InputError(problem, each.key)
