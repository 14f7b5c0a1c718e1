"""The [[loads]] entries."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import StrictBool

from radier.errors import InputError
from radier.kinds.foundation.common import key_hints
from radier.kinds.foundation.common.load_source import BESIDE_TABLE, DEFAULT_CASE, IN_PLAN
from radier.study.file_options import LoadOptions, TakesLoadOptions
from radier.study.key_types import Matrix, Scalar, Vector, about
from radier.study.section import plain
from radier.study.sources import SOURCE, FromFile, only_with_a_file
from radier.study.values import POINT, Number, Place, Point, Polygon, Several, positive

_Force = Annotated[float, Number("kN")]
_Moment = Annotated[float, Number("kN m")]
# For each key that says where a load acts: the keys that say how much, and those that may join.
_FORMS = {
    "at": (("vertical", "fz", "mx", "my", *IN_PLAN), ("size", "height")),
    "line": (("distributed", "vertical", "fz"), ()),
    "pressure": (("pressure",), ("region", "clip")),
    "self_weight": (("self_weight",), ()),
}


class Load(FromFile, TakesLoadOptions):
    """A pressure, a line load, a column, or the raft's own weight. Downward is positive."""

    pressure: Scalar[Annotated[float, Number("kPa")] | None] = about(
        "A downward pressure, in kPa. A load needs one of `pressure`, `at`, `line`, `self_weight` "
        "and `table`.",
        default=None,
    )
    region: Matrix[Polygon | None] = about(
        "The corners of the area under `pressure`, in m. It is the whole raft if left out.",
        default=None,
    )
    clip: StrictBool = about(
        "Lets the region overhang the raft, and loads only the part that is on it.", default=False
    )
    self_weight: Scalar[Annotated[float, positive("kN/m3")] | None] = about(
        "The unit weight of the raft, in kN/m³, which makes a load that follows its thickness. "
        "Without such a load the raft weighs nothing.",
        default=None,
    )
    line: Matrix[Annotated[tuple[Point, ...], Several(POINT, 2, 1000)] | None] = about(
        "The points along a line load, in m, with `distributed` or `vertical`. Give it instead of "
        "`pressure`.",
        default=None,
    )
    distributed: Scalar[Annotated[float, Number("kN/m")] | None] = about(
        "The downward force on each metre of `line`, in kN/m. Give it or `vertical`.", default=None
    )
    at: Vector[Place | None] = about(
        "The x and y of a column, in m, with its forces and moments. Give it instead of "
        "`pressure`.",
        default=None,
    )
    size: Vector[Annotated[Point, Several(Number("m", 0.001, 10000.0), 2, 2)] | None] = about(
        "The column's footprint in x and y, in m. If left out it is a disc 0.3 m across, or a "
        "fortieth of the square root of a smaller raft's area.",
        default=None,
    )
    vertical: Scalar[_Force | None] = about(
        "The downward force of a column, or of a whole line, in kN. There is none if it is left "
        "out.",
        default=None,
    )
    fz: Scalar[_Force | None] = about(
        "The upward force, in kN. Give it instead of `vertical`.", default=None
    )
    mx: Scalar[_Moment | None] = about(
        "The column's moment about x, by the right-hand rule, in kN m. There is none if it is "
        "left out.",
        default=None,
    )
    my: Scalar[_Moment | None] = about(
        "The column's moment about y, by the right-hand rule, in kN m. There is none if it is "
        "left out.",
        default=None,
    )
    fx: Scalar[_Force] = about(
        "The column's force along x, in kN, which needs piles or a rough base.", default=0.0
    )
    fy: Scalar[_Force] = about(
        "The column's force along y, in kN, which needs piles or a rough base.", default=0.0
    )
    mz: Scalar[_Moment] = about(
        "The column's moment about z, anticlockwise in plan, in kN m, which needs piles or a "
        "rough base.",
        default=0.0,
    )
    height: Scalar[Annotated[float, Number("m", 0.0, 2000.0)]] = about(
        "How far above the raft's underside `fx` and `fy` act, in m.", default=0.0
    )
    case: str = about(
        "The load case that it belongs to, which `combinations` gives factors to.",
        default=DEFAULT_CASE,
    )
    name: str | None = about(
        "A name for the load, shown in reports. It may be left out.", default=None
    )

    _choices = ("at | line | pressure | self_weight", "vertical | fz | distributed")
    _refused = (
        only_with_a_file(LoadOptions)
        | key_hints.LOAD
        | {"horizontal": f"only says how to read a table; {key_hints.SIDEWAYS}"}
    )
    _files = ("table",)
    _options = LoadOptions

    @classmethod
    def _read(cls, values: Mapping[str, Any], replacing: bool) -> dict[str, Any]:
        """The table's first load. The study takes the others from the source attached to it."""
        from radier.kinds.foundation.inputs.loads.load_table import loads_from_file  # seldom needed

        source = loads_from_file(cls, *cls._split(values))
        return {**plain(source.loads[0]), SOURCE: source}

    @classmethod
    def _displaced(cls, key: str) -> list[str]:
        return [name for name in cls.model_fields if name not in BESIDE_TABLE]

    def _check(self) -> None:
        if self.region and self.pressure is None:
            raise InputError(
                "is missing; a region takes a pressure in kPa, not a force", "pressure"
            )
        if self._given("vertical", "fz", "mx", "my", *IN_PLAN) and not self._given(*_FORMS):
            raise InputError("is missing; say where the load acts, as in at = [0, 0]", "at")
        self._require("pressure", "at", "line", "self_weight")
        form = self._given(*_FORMS)[0]
        amounts, extras = _FORMS[form]
        self._require(*amounts)
        if self.height and not self._given("fx", "fy"):
            raise InputError("is the lever of fx and fy; give one, or remove it", "height")
        keys = self._given("region", "clip", "size", "distributed", "vertical", "fz", "mx", "my")
        for key in keys + [key for key in (*IN_PLAN, "height") if getattr(self, key)]:
            if key not in (*amounts, *extras):
                raise InputError(f"does not apply to a load given by {form}; remove it", key)
        if self.line and len(set(self.line)) == 1:
            raise InputError("has no length; give two different ends", "line")


def downward(load: Load) -> float | None:
    """The total force of a column or a line, where one is given."""
    return load.vertical if load.fz is None else -load.fz
