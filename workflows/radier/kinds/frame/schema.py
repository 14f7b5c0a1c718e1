"""A frame, and a study of one on its own supports."""

from typing import Annotated, Literal

from pydantic import Field

from radier.errors import InputError
from radier.kinds.frame.checks import check_structure
from radier.kinds.frame.fields import StructureFields
from radier.kinds.load_cases import Combinations, check_combinations
from radier.study.base import BaseStudy
from radier.study.section import Section
from radier.study.values import Number

MAX_STATIONS = 5_000_000  # over all members and combinations


class Structure(StructureFields):
    """A frame and its loads, whatever it stands on."""

    def _check(self) -> None:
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
