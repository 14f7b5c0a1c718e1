"""The results that walls add."""

from collections.abc import Iterator
from functools import partial

from radier.kinds.foundation.results.reading import Measured, Row, group
from radier.kinds.foundation.study import Study
from radier_solver.foundation.results import walls
from radier_solver.foundation.results.differentiable import Measure
from radier_solver.foundation.results.response import Response

_FORCES = (
    ("moment", "kN m", "bending moment about mid-height", walls.MOMENT),
    ("shear", "kN", "vertical shear", walls.SHEAR),
    ("axial_force", "kN", "horizontal tension or compression", walls.TENSION),
)


def _of_each(force: int, response: Response, width: float) -> Measure:
    return walls.greatest_by_wall(response, force, width)


def _of_all(force: int, response: Response, width: float) -> Measure:
    return walls.wall_forces(response, force).magnitude(width)


def _rows(each: bool) -> Iterator[Row]:
    suffix, where, read = ("", "the wall", _of_each) if each else ("_max", "any wall", _of_all)
    for name, unit, what, force in _FORCES:
        about = f"greatest {what} in {where}"
        yield f"wall_{name}{suffix}", unit, about, Measured(partial(read, force))


def _has_walls(study: Study) -> bool:
    return bool(study.walls and study.raft and not study.raft.rigid)


READINGS = [
    *group((), *_rows(each=False), applies=_has_walls),
    *group(("wall",), *_rows(each=True), applies=_has_walls),
]
