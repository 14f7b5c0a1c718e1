"""The keys at the top of a beam study."""

from typing import Annotated, Literal

from pydantic import Field

from radier.kinds.beam.parts import Beam, Load, Output, Spring, Support
from radier.kinds.foundation.soil import Soil
from radier.kinds.load_cases import Combinations
from radier.study.base import BaseStudy

MAX_ITEMS = 2000


class BeamFields(BaseStudy):
    """The keys alone. `BeamStudy` adds the checks of how they fit together."""

    kind: Literal["beam"] = "beam"
    beam: Beam
    soil: Soil | None = None
    supports: Annotated[tuple[Support, ...], Field(max_length=MAX_ITEMS)] = ()
    springs: Annotated[tuple[Spring, ...], Field(max_length=MAX_ITEMS)] = ()
    loads: Annotated[tuple[Load, ...], Field(max_length=MAX_ITEMS)] = ()
    combinations: Combinations = Field(default_factory=dict)
    output: Output = Field(default_factory=Output)
