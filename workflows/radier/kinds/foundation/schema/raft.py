"""The [raft] section."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from pydantic import StrictBool

from radier.errors import InputError
from radier.kinds.foundation.common import key_hints
from radier.kinds.foundation.common.size_limits import MAX_PARTS
from radier.study.file_options import OutlineOptions, TakesOutlineOptions
from radier.study.key_types import Array, FileName, Key, Matrix, Rows, Scalar, Tables, Vector, about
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

    region: Matrix[Polygon] = about("The corners of the zone, in order, in m.")
    thickness: Scalar[Length] = about("The raft's thickness in the zone, in m.")


class Part(Section):
    """One of several separate caps or footings."""

    rectangle: Vector[Annotated[Point, Several(_SIDE, 2, 2)] | None] = about(
        "The lengths in x and y of a rectangular part, in m. Give it, `radius` or `outline`.",
        default=None,
    )
    radius: Scalar[Annotated[float, _SIDE] | None] = about(
        "The radius of a circular part, in m. Give it instead of `rectangle`.", default=None
    )
    outline: Matrix[Polygon | None] = about(
        "The corners of the part, in order, in m. Give it instead of `rectangle`.", default=None
    )
    centre: Vector[Place] = about(
        "The centre of the rectangle or circle, in m. It is the origin if left out.",
        default=(0.0, 0.0),
    )

    _choices = ("rectangle | radius | outline", "centre | outline")

    def _check(self) -> None:
        self._require("rectangle", "radius", "outline")


class Raft(FromFile, TakesOutlineOptions):
    """A raft or a pile cap, or several as `parts`."""

    rectangle: Vector[Annotated[Point, Several(_SIDE, 2, 2)] | None] = about(
        "The lengths in x and y of a rectangular raft, in m. Give it, `radius`, `outline` or "
        "`parts`.",
        default=None,
    )
    radius: Scalar[Annotated[float, _SIDE] | None] = about(
        "The radius of a circular raft, in m. Give it instead of `rectangle`.", default=None
    )
    outline: Key[Polygon | None, Rows | FileName] = about(
        "The corners of the raft, in order, in m, or a DXF drawing to read them from. Give it "
        "instead of `rectangle`.",
        default=None,
    )
    centre: Vector[Place] = about(
        "The centre of the rectangle or circle, in m. It is the origin if left out.",
        default=(0.0, 0.0),
    )
    parts: Tables[Part] = about(
        "Separate caps or footings, which share the raft's other keys. Give it instead of "
        "`rectangle`.",
        default=(),
        max_length=MAX_PARTS,
    )
    holes: Key[Polygons, Sequence[Rows] | Array | FileName] = about(
        "Openings in the raft, each a list of corners in m, or a DXF drawing to read them from. "
        "There are none if it is left out.",
        default=(),
    )
    thickness: Scalar[Length | None] = about(
        "The raft's thickness, in m. Give it, `stiffness_ratio` or `rigid`.", default=None
    )
    stiffness_ratio: Scalar[Ratio | None] = about(
        "Horikoshi and Randolph's ratio of the raft's stiffness to the soil's, from which the "
        "thickness is found. Give it instead of `thickness`.",
        default=None,
    )
    rigid: StrictBool = about(
        "Makes the raft perfectly rigid, instead of giving it a thickness.", default=False
    )
    zones: Tables[Zone] = about(
        "Regions of the raft that have their own thickness. One may lie inside another, and the "
        "inner one then holds. Without it the thickness is uniform.",
        default=(),
        max_length=500,
    )
    modulus: Scalar[Modulus] = about(
        "Young's modulus of the raft, in kPa. It is 30 GPa if left out.", default=CONCRETE_MODULUS
    )
    poisson: Scalar[Poisson] = about("Poisson's ratio of the raft.", default=0.2)
    element: Literal["dkmt", "dkt", "hsm"] = about(
        'The plate element: "dkmt" is for thick or thin plates, and "dkt" and "hsm" are for thin '
        "ones.",
        default="dkmt",
    )
    contact: Literal["bilateral", "unilateral", "none"] = about(
        'How the raft meets the ground: "bilateral" contact can pull, "unilateral" contact lifts '
        'off, and "none" makes a free-standing cap.',
        default="bilateral",
    )
    base: Literal["smooth", "rough"] = about(
        'The raft\'s underside: a "rough" one is bonded to the ground wherever it is in contact, '
        'and a "smooth" one slides freely.',
        default="smooth",
    )
    friction: Scalar[Annotated[float, Number("1", 1e-12, 1e6)] | None] = about(
        "The greatest shear on a rough base, as a multiple of the pressure there. Without it the "
        "base does not slide.",
        default=None,
    )
    bearing_limit: Scalar[Annotated[float, positive("kPa")] | None] = about(
        "The greatest contact pressure, in kPa. Without it the limit follows from the ground's "
        "strength, or else there is none.",
        default=None,
    )
    mesh_size: Scalar[Length | None] = about(
        "The size of the largest elements, in m. It is about a twelfth of the raft's width if "
        "left out.",
        default=None,
    )

    _choices = (
        "rectangle | radius | outline | parts",
        "centre | outline | parts",
        "thickness | stiffness_ratio | rigid",
    )
    _refused = (
        only_with_a_file(OutlineOptions) | key_hints.RAFT | {"table": 'use outline = "plan.dxf"'}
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
        if self.contact == "none" and self.base == "rough":
            raise InputError('does not apply with contact = "none"; remove it', "base")
        if self.friction and self.base != "rough":
            raise InputError('applies to a rough base; add base = "rough"', "friction")
