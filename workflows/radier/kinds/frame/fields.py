"""The keys of a frame."""

from typing import Annotated

from pydantic import Field

from radier.kinds.frame.parts import CrossSection, Load, Member, Name, Support
from radier.study.section import Section
from radier.study.values import Number, Several

MAX_MEMBERS = 50_000
MAX_LOADS = 200_000
_Place = Annotated[tuple[float, float, float], Several(Number("m", -1e8, 1e8), 3, 3)]


class StructureFields(Section):
    """The keys alone. `Structure` adds the checks of how they fit together."""

    nodes: Annotated[dict[Name, _Place], Field(min_length=1, max_length=2 * MAX_MEMBERS)]
    sections: dict[str, CrossSection] = Field(default_factory=dict)
    members: Annotated[tuple[Member, ...], Field(min_length=1, max_length=MAX_MEMBERS)]
    supports: tuple[Support, ...] = ()
    loads: Annotated[tuple[Load, ...], Field(min_length=1, max_length=MAX_LOADS)]
