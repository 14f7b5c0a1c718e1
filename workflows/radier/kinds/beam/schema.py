"""A beam study as a whole."""

from typing import Annotated, Literal

from pydantic import Field

from radier.kinds.beam.parts import Beam, Load, Output, Spring, Support
from radier.kinds.foundation.soil import Soil
from radier.kinds.load_cases import Combinations
from radier.study.base import BaseStudy

MAX_ITEMS = 2000


class BeamStudy(BaseStudy):
    """A beam on the ground, on supports, on springs, or on any of them together."""

    kind: Literal["beam"] = "beam"
    beam: Beam
    soil: Soil | None = None
    supports: Annotated[tuple[Support, ...], Field(max_length=MAX_ITEMS)] = ()
    springs: Annotated[tuple[Spring, ...], Field(max_length=MAX_ITEMS)] = ()
    loads: Annotated[tuple[Load, ...], Field(max_length=MAX_ITEMS)] = ()
    combinations: Combinations = Field(default_factory=dict)
    output: Output = Field(default_factory=Output)

    def _check(self) -> None:
        from radier.kinds.beam.checks import check_study  # which builds on this schema

        check_study(self)
