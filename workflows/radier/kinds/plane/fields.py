"""The keys at the top of a plane study."""

from collections.abc import Mapping
from typing import Annotated, Literal

from radier.kinds.load_cases import Combinations
from radier.kinds.plane.parts import Load, Region, Support
from radier.kinds.saving import SavableStudy
from radier.study.key_types import Key, Matrix, Quantity, Scalar, Table, Tables, about
from radier.study.section import Section
from radier.study.values import POINT, Length, Point, Several
from radier_solver.plane.body import MAX_NODES

MAX_REGIONS = MAX_SUPPORTS = 200
MAX_LOADS = 2000
NODES_IN = {"triangle3": 3, "triangle6": 6, "quad4": 4, "quad8": 8, "quad9": 9}


class Output(Section):
    """Where results are read."""

    probes: Matrix[Annotated[tuple[Point, ...], Several(POINT, 0)]] = about(
        "Points at which to read results, in m; one on a boundary between regions is in the later "
        "region. There are none if it is left out.",
        default=(),
    )


class PlaneFields(SavableStudy):
    """The keys alone. `PlaneStudy` adds the checks of how they fit together."""

    kind: Literal["plane"] = about("Says that this is a study of a plane body.", default="plane")
    plane: Literal["stress", "strain"] | None = about(
        'Whether the body is a thin wall or plate, in plane "stress", or a slice of something '
        'long, in plane "strain". It is required.',
        default=None,
    )
    nodes: Matrix[Annotated[tuple[Point, ...], Several(POINT, 3, MAX_NODES)] | None] = about(
        "The x and y of each node of a mesh of your own, in m. Without it the regions are meshed "
        "for you.",
        default=None,
    )
    regions: Tables[Region] = about(
        "The parts of the body, each of one material. A later one replaces whatever lies under "
        "its outline.",
        min_length=1,
        max_length=MAX_REGIONS,
    )
    element: Literal["triangle3", "triangle6", "quad4", "quad8", "quad9"] = about(
        "The finite element, by its shape and its number of nodes.", default="quad9"
    )
    mesh_size: Scalar[Length | None] = about(
        "The size of the elements away from corners and loads, in m; refinement near them keeps "
        "pace with it. It follows the size of the body if left out.",
        default=None,
    )
    supports: Tables[Support] = about(
        "The places where the body is held.", min_length=1, max_length=MAX_SUPPORTS
    )
    loads: Tables[Load] = about(
        "The loads on the body, and the movements of its supports.",
        min_length=1,
        max_length=MAX_LOADS,
    )
    combinations: Key[Combinations, Mapping[str, Mapping[str, Quantity]]] = about(
        "The factor of each load case, under the name of each combination, as in `ULS = { dead = "
        "1.35, live = 1.5 }`. Without it every load acts once.",
        default_factory=dict,
    )
    output: Table[Output] = about(
        "Where results are read. If it is left out there are no probes.", default_factory=Output
    )

    @property
    def support_labels(self) -> list[str]:
        """Each support's name, or else its number from 0."""
        return [support.name or str(index) for index, support in enumerate(self.supports)]
