"""The [[loads]] entries."""

from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import StrictBool

from radier.errors import InputError
from radier.kinds.foundation import guesses
from radier.kinds.foundation.load_source import BESIDE_TABLE, DEFAULT_CASE, IN_PLAN
from radier.study.file_options import LoadOptions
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


class Load(FromFile):
    """A pressure, a line load, a column, or the raft's own weight. Downward is positive."""

    pressure: Annotated[float, Number("kPa")] | None = None
    region: Polygon | None = None
    clip: StrictBool = False
    self_weight: Annotated[float, positive("kN/m3")] | None = None
    line: Annotated[tuple[Point, ...], Several(POINT, 2, 1000)] | None = None
    distributed: Annotated[float, Number("kN/m")] | None = None
    at: Place | None = None
    size: Annotated[Point, Several(Number("m", 1e-3, 1e4), 2, 2)] | None = None
    vertical: _Force | None = None
    fz: _Force | None = None
    mx: _Moment | None = None
    my: _Moment | None = None
    fx: _Force = 0.0
    fy: _Force = 0.0
    mz: _Moment = 0.0
    height: Annotated[float, Number("m", 0.0, 2000.0)] = 0.0
    case: str = DEFAULT_CASE
    name: str | None = None

    _choices = ("at | line | pressure | self_weight", "vertical | fz | distributed")
    _refused = (
        only_with_a_file(LoadOptions)
        | guesses.LOAD
        | {"horizontal": f"only says how to read a table; {guesses.SIDEWAYS}"}
    )
    _files = ("table",)
    _options = LoadOptions

    @classmethod
    def _read(cls, values: Mapping[str, Any], replacing: bool) -> dict[str, Any]:
        """The first row. The study that it joins takes the others from its source."""
        from radier.kinds.foundation.inputs.load_table import loads_from_file  # seldom needed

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
