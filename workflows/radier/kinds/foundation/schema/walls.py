"""The entries of [[walls]]."""

from typing import Annotated

from radier.errors import InputError
from radier.kinds.foundation.common import key_hints
from radier.study.key_types import Matrix, Scalar, about
from radier.study.section import Section
from radier.study.values import POINT, Modulus, Number, Point, Several


class Wall(Section):
    """A wall that stands on the raft and stiffens it. A closed line is a core."""

    line: Matrix[Annotated[tuple[Point, ...], Several(POINT, 2, 1000)]] = about(
        "The points along the wall's middle, in m. Repeat the first at the end to close a core."
    )
    height: Scalar[Annotated[float, Number("m", 0.01, 1000.0)]] = about(
        "The wall's height above the top of the raft, in m."
    )
    thickness: Scalar[Annotated[float, Number("m", 0.001, 20.0)]] = about(
        "The wall's thickness, in m."
    )
    modulus: Scalar[Modulus | None] = about(
        "Young's modulus of the wall, in kPa. It is the raft's if left out.", default=None
    )
    name: str | None = about(
        "A name for the wall, shown in reports. It may be left out.", default=None
    )

    _refused = key_hints.WALL

    def _check(self) -> None:
        if len(set(self.line)) == 1:
            raise InputError("has no length; give two different ends", "line")
