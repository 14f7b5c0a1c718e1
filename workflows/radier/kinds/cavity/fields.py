"""The keys at the top of a cavity study, and its soil, loads and supports."""

from collections.abc import Mapping
from typing import Annotated, Literal

from radier.kinds.cavity.shapes import POINT, Cavity, Point, Shape
from radier.kinds.saving import SavableStudy
from radier.study.key_types import (
    Key,
    Matrix,
    Quantity,
    Scalar,
    ScalarOrVector,
    Table,
    Tables,
    about,
)
from radier.study.section import Section
from radier.study.values import Length, Modulus, Number, Poisson, Several

MAX_ENTRIES = 200
MAX_PROBES = 10_000
DEFAULT_CASE = "dead"
TRACTIONS, MOVEMENTS = ("tx", "ty", "tz"), ("ux", "uy", "uz")
_Stress = Annotated[float, Number("kPa")]
_Movement = Annotated[float, Number("m", -1e5, 1e5)]


class Soil(Section):
    """Uniform elastic ground, and its stress before the opening is dug."""

    modulus: Scalar[Modulus] = about("Young's modulus of the ground, in kPa.")
    poisson: Scalar[Poisson] = about("Poisson's ratio of the ground; 0.5 is taken as 0.4999.")
    initial_stress: ScalarOrVector[
        Annotated[float | tuple[float, ...], Several(Number("kPa"), 6, 6, True)]
    ] = about(
        "The stress that digging releases from the wall, in kPa and positive in compression: one "
        "value for all directions, or xx, yy, zz, yz, xz and xy.",
        default=0.0,
    )
    domain: Literal["infinite", "half-space"] | None = about(
        'Whether the ground is endless, or has a surface at z = 0. It is "infinite" if left out, '
        "but must be given with `cavity.depth`.",
        default=None,
    )

    _refused = dict.fromkeys(
        ("layers", "modulus_gradient"), "a cavity study takes uniform ground; give one modulus"
    )


class Load(Section):
    """A pressure or a traction on a part of the opening's wall or of the body."""

    on: str | None = about(
        'The name of the part that it acts on, or "cavity" or "body" for the whole of either. It '
        "is the whole opening if left out.",
        default=None,
    )
    pressure: Scalar[_Stress | None] = about(
        "A pressure that pushes on the ground, in kPa. There is none if it is left out.",
        default=None,
    )
    tx: Scalar[_Stress | None] = about(
        "A force along x on each unit of area, in kPa. There is none if it is left out.",
        default=None,
    )
    ty: Scalar[_Stress | None] = about(
        "A force along y on each unit of area, in kPa. There is none if it is left out.",
        default=None,
    )
    tz: Scalar[_Stress | None] = about(
        "A force along z on each unit of area, in kPa. There is none if it is left out.",
        default=None,
    )
    case: str = about(
        "The load case that it belongs to, which `combinations` gives factors to.",
        default=DEFAULT_CASE,
    )

    def _check(self) -> None:
        self._require("pressure", *TRACTIONS)


class Support(Section):
    """Movements imposed on a part of the surface, which stays free along the other axes."""

    on: str | None = about(
        'The name of the part that it acts on, or "cavity" or "body" for the whole of either. It '
        "is the whole opening if left out.",
        default=None,
    )
    ux: Scalar[_Movement | None] = about(
        "The movement imposed along x, in m. The part is free along x if it is left out.",
        default=None,
    )
    uy: Scalar[_Movement | None] = about(
        "The movement imposed along y, in m. The part is free along y if it is left out.",
        default=None,
    )
    uz: Scalar[_Movement | None] = about(
        "The movement imposed along z, in m. The part is free along z if it is left out.",
        default=None,
    )

    _refused = {"fix": "give the movement along each held axis, as in ux = 0"}  # noqa: RUF012

    def _check(self) -> None:
        self._require(*MOVEMENTS)


class Output(Section):
    """Where results are read."""

    probes: Matrix[Annotated[tuple[Point, ...], Several(POINT, 0, MAX_PROBES)]] = about(
        "The x, y and z of points at which to read results, in m, in the ground or on the wall. "
        "There are none if it is left out.",
        default=(),
    )


class CavityFields(SavableStudy):
    """The keys alone. `CavityStudy` adds the checks of how they fit together."""

    kind: Literal["cavity"] = about("Says that this is a study of an opening.", default="cavity")
    mesh_size: Scalar[Length | None] = about(
        "The width of an element of a built-in shape, in m. If it is left out, a sphere has 216 "
        "elements and a tunnel 416.",
        default=None,
    )
    soil: Table[Soil] = about("The ground, which is the same everywhere.")
    cavity: Table[Cavity | None] = about("The opening. Give it, `body` or both.", default=None)
    body: Table[Shape | None] = about(
        "Makes the ground a finite body of this shape. Without it the ground is as `soil.domain` "
        "says.",
        default=None,
    )
    loads: Tables[Load] = about(
        "Loads on the wall or on the body's faces. There are none if it is left out.",
        default=(),
        max_length=MAX_ENTRIES,
    )
    supports: Tables[Support] = about(
        "Movements imposed on the wall or on the body's faces. There are none if it is left out.",
        default=(),
        max_length=MAX_ENTRIES,
    )
    combinations: Key[
        dict[str, dict[str, Annotated[float, Number()]]], Mapping[str, Mapping[str, Quantity]]
    ] = about(
        "The factor of each load case, under the name of each combination, as in `ULS = { dead = "
        "1.35, live = 1.5 }`. Without it every load acts once.",
        default_factory=dict,
        max_length=MAX_ENTRIES,
    )
    output: Table[Output] = about(
        "Where results are read. If it is left out there are no probes.", default_factory=Output
    )
