"""A frame, and a study of one on its own supports."""

from typing import Annotated, Literal

from pydantic import Field

from radier.errors import InputError
from radier.kinds.frame.parts import CrossSection, Load, Member, Name, Support
from radier.kinds.load_cases import Combinations, check_combinations
from radier.study.base import BaseStudy
from radier.study.section import Section
from radier.study.values import Number, Several

MAX_MEMBERS = 50_000
MAX_LOADS = 200_000
MAX_STATIONS = 5_000_000  # over all members and combinations
_Place = Annotated[tuple[float, float, float], Several(Number("m", -1e8, 1e8), 3, 3)]


class Structure(Section):
    """A frame and its loads, whatever it stands on."""

    nodes: Annotated[dict[Name, _Place], Field(min_length=1, max_length=2 * MAX_MEMBERS)]
    sections: dict[str, CrossSection] = Field(default_factory=dict)
    members: Annotated[tuple[Member, ...], Field(min_length=1, max_length=MAX_MEMBERS)]
    supports: tuple[Support, ...] = ()
    loads: Annotated[tuple[Load, ...], Field(min_length=1, max_length=MAX_LOADS)]

    def _check(self) -> None:
        from radier.kinds.frame.checks import check_structure  # which builds on this schema

        check_structure(self)


class Output(Section):
    stations: Annotated[int, Number("1", 2, 1001, whole=True)] = 11


class FrameStudy(Structure, BaseStudy):
    """A frame, a truss or a grillage."""

    kind: Literal["frame"] = "frame"
    combinations: Combinations = Field(default_factory=dict)
    output: Output = Field(default_factory=Output)

    def _check(self) -> None:
        count = len(self.members) * self.output.stations * max(len(self.combinations), 1)
        if count > MAX_STATIONS:
            problem = f"makes {count:,} over all members and combinations"
            raise InputError(f"{problem}; the limit is {MAX_STATIONS:,}", "output.stations")
        super()._check()
        check_combinations(self.combinations, self.loads)
