"""The keys at the top of a plane study."""

from typing import Annotated, Literal

from pydantic import Field

from radier.kinds.load_cases import Combinations
from radier.kinds.plane.parts import Load, Region, Support
from radier.study.base import BaseStudy
from radier.study.section import Section
from radier.study.values import POINT, Length, Point, Several
from radier_solver.plane.body import MAX_NODES

MAX_REGIONS = MAX_SUPPORTS = 200
MAX_LOADS = 2000
NODES_IN = {"triangle3": 3, "triangle6": 6, "quad4": 4, "quad8": 8, "quad9": 9}


class Output(Section):
    probes: Annotated[tuple[Point, ...], Several(POINT, 0)] = ()


class PlaneFields(BaseStudy):
    """The keys alone. `PlaneStudy` adds the checks of how they fit together."""

    kind: Literal["plane"] = "plane"
    plane: Literal["stress", "strain"] | None = None
    nodes: Annotated[tuple[Point, ...], Several(POINT, 3, MAX_NODES)] | None = None
    regions: Annotated[tuple[Region, ...], Field(min_length=1, max_length=MAX_REGIONS)]
    element: Literal["triangle3", "triangle6", "quad4", "quad8", "quad9"] = "quad9"
    mesh_size: Length | None = None
    supports: Annotated[tuple[Support, ...], Field(min_length=1, max_length=MAX_SUPPORTS)]
    loads: Annotated[tuple[Load, ...], Field(min_length=1, max_length=MAX_LOADS)]
    combinations: Combinations = Field(default_factory=dict)
    output: Output = Field(default_factory=Output)

    @property
    def support_labels(self) -> list[str]:
        return [support.name or str(index) for index, support in enumerate(self.supports)]
