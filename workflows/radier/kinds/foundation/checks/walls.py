"""Refusing walls that do not stand on the raft."""

from functools import lru_cache
from itertools import pairwise

import shapely

from radier.errors import InputError
from radier.kinds.foundation.build.plan import Plan
from radier.kinds.foundation.schema.walls import Wall
from radier.kinds.polygons import shown


@lru_cache(maxsize=16)
def check_walls(plan: Plan, walls: tuple[Wall, ...]) -> None:
    assert plan.outline
    raft = plan.outline.polygon.buffer(plan.outline.slack, join_style="mitre", mitre_limit=1.5)
    for index, wall in enumerate(walls):
        for ends in pairwise(plan.local(wall.line)):
            if not raft.covers(shapely.LineString(ends)):
                where = " to ".join(shown(end, plan.origin) for end in ends)
                problem = f"runs off the raft or across a hole, from {where}; end it there"
                raise InputError(problem, f"walls.{index}.line")
