"""The keys at the top of a cavity study, and its soil, loads and supports."""

from typing import Annotated, Literal

from pydantic import Field

from radier.kinds.cavity.shapes import POINT, Cavity, Point, Shape
from radier.study.base import BaseStudy
from radier.study.section import Section
from radier.study.values import Length, Modulus, Number, Poisson, Several

MAX_ENTRIES = 200
MAX_PROBES = 10_000
DEFAULT_CASE = "dead"
TRACTIONS, MOVEMENTS = ("tx", "ty", "tz"), ("ux", "uy", "uz")
_Stress = Annotated[float, Number("kPa")]
_Movement = Annotated[float, Number("m", -1e5, 1e5)]


class Soil(Section):
    """Uniform elastic ground. Its initial stress is positive in compression: one value for all
    directions, or [xx, yy, zz, yz, xz, xy]."""

    modulus: Modulus
    poisson: Poisson
    initial_stress: Annotated[float | tuple[float, ...], Several(Number("kPa"), 6, 6, True)] = 0.0
    domain: Literal["infinite", "half-space"] | None = None

    _refused = dict.fromkeys(
        ("layers", "modulus_gradient"), "a cavity study takes uniform ground; give one modulus"
    )


class Load(Section):
    """`pressure` pushes on the ground; `tx`, `ty` and `tz` are forces per area along the axes."""

    on: str | None = None
    pressure: _Stress | None = None
    tx: _Stress | None = None
    ty: _Stress | None = None
    tz: _Stress | None = None
    case: str = DEFAULT_CASE

    def _check(self) -> None:
        self._require("pressure", *TRACTIONS)


class Support(Section):
    """Movements that are given to a part; it is free along the other axes."""

    on: str | None = None
    ux: _Movement | None = None
    uy: _Movement | None = None
    uz: _Movement | None = None

    _refused = {"fix": "give the movement along each held axis, as in ux = 0"}  # noqa: RUF012

    def _check(self) -> None:
        self._require(*MOVEMENTS)


class Output(Section):
    probes: Annotated[tuple[Point, ...], Several(POINT, 0, MAX_PROBES)] = ()


class CavityFields(BaseStudy):
    """The keys alone. `CavityStudy` adds the checks of how they fit together."""

    kind: Literal["cavity"] = "cavity"
    mesh_size: Length | None = None
    soil: Soil
    cavity: Cavity | None = None
    body: Shape | None = None
    loads: Annotated[tuple[Load, ...], Field(max_length=MAX_ENTRIES)] = ()
    supports: Annotated[tuple[Support, ...], Field(max_length=MAX_ENTRIES)] = ()
    combinations: Annotated[
        dict[str, dict[str, Annotated[float, Number()]]], Field(max_length=MAX_ENTRIES)
    ] = Field(default_factory=dict)
    output: Output = Field(default_factory=Output)
