"""The [raft] section."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal

from pydantic import Field, StrictBool

from radier.errors import InputError
from radier.kinds.foundation import guesses
from radier.kinds.foundation.size_limits import MAX_PARTS
from radier.study.file_options import OutlineOptions
from radier.study.section import Section
from radier.study.sources import FromFile, only_with_a_file
from radier.study.values import (
    Length,
    Modulus,
    Number,
    Place,
    Point,
    Poisson,
    Polygon,
    Polygons,
    Ratio,
    Several,
    positive,
)

CONCRETE_MODULUS = 3e7
_SIDE = Number("m", 1e-2, 1e4)


class Zone(Section):
    """A part of the raft with its own thickness."""

    region: Polygon
    thickness: Length


class Part(Section):
    """One of several separate caps or footings."""

    rectangle: Annotated[Point, Several(_SIDE, 2, 2)] | None = None
    radius: Annotated[float, _SIDE] | None = None
    outline: Polygon | None = None
    centre: Place = (0.0, 0.0)

    _choices = ("rectangle | radius | outline", "centre | outline")

    def _check(self) -> None:
        self._require("rectangle", "radius", "outline")


class Raft(FromFile):
    """A raft or a pile cap, or several as `parts`."""

    rectangle: Annotated[Point, Several(_SIDE, 2, 2)] | None = None
    radius: Annotated[float, _SIDE] | None = None
    outline: Polygon | None = None
    centre: Place = (0.0, 0.0)
    parts: Annotated[tuple[Part, ...], Field(max_length=MAX_PARTS)] = ()
    holes: Polygons = ()
    thickness: Length | None = None
    stiffness_ratio: Ratio | None = None
    rigid: StrictBool = False
    zones: Annotated[tuple[Zone, ...], Field(max_length=500)] = ()
    modulus: Modulus = CONCRETE_MODULUS
    poisson: Poisson = 0.2
    element: Literal["dkmt", "dkt", "hsm"] = "dkmt"
    contact: Literal["bilateral", "unilateral", "none"] = "bilateral"
    bearing_limit: Annotated[float, positive("kPa")] | None = None
    mesh_size: Length | None = None

    _choices = (
        "rectangle | radius | outline | parts",
        "centre | outline | parts",
        "thickness | stiffness_ratio | rigid",
    )
    _refused = (
        only_with_a_file(OutlineOptions) | guesses.RAFT | {"table": 'use outline = "plan.dxf"'}
    )
    _files = ("outline", "holes")
    _options = OutlineOptions

    @classmethod
    def _read(cls, values: Mapping[str, Any], replacing: bool) -> dict[str, Any]:
        from radier.kinds.foundation.inputs.drawn import raft_from_file  # which imports ezdxf

        return raft_from_file(*cls._split(values), replacing)

    def _check(self) -> None:
        if not self.parts:
            self._require("rectangle", "radius", "outline")
        self._require("thickness", "stiffness_ratio", "rigid")
        if self.rigid and self.zones:
            raise InputError("a rigid raft has no thickness to vary; remove them", "zones")
        if self.contact == "none" and self.bearing_limit:
            raise InputError('does not apply with contact = "none"; remove it', "bearing_limit")
