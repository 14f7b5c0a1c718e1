"""The keys of a frame."""

from collections.abc import Mapping
from typing import Annotated, Any

from radier.kinds.frame.parts import CrossSection, Load, Member, Name, Support
from radier.study.key_types import Key, Keys, Quantities, Tables, about
from radier.study.section import Section
from radier.study.values import Number, Several

MAX_MEMBERS = 50_000
MAX_LOADS = 200_000
_Place = Annotated[tuple[float, float, float], Several(Number("m", -1e8, 1e8), 3, 3)]


class StructureFields(Section):
    """The keys alone. `Structure` adds the checks of how they fit together."""

    nodes: Key[dict[Name, _Place], Mapping[Any, Quantities]] = about(
        "The x, y and z of each node, in m, under its name.",
        min_length=1,
        max_length=2 * MAX_MEMBERS,
    )
    sections: Key[dict[str, CrossSection], Mapping[str, CrossSection | Keys]] = about(
        "Rigidities that members may share, each set under a name. Without it each member gives "
        "its own.",
        default_factory=dict,
    )
    members: Tables[Member] = about(
        "The members, each of which is joined to its two nodes alone.",
        min_length=1,
        max_length=MAX_MEMBERS,
    )
    supports: Tables[Support] = about(
        "The nodes that are held, each by one support at most. Without any, nothing holds the "
        "frame.",
        default=(),
    )
    loads: Tables[Load] = about(
        "The loads on nodes and members, and the movements of supports.",
        min_length=1,
        max_length=MAX_LOADS,
    )
