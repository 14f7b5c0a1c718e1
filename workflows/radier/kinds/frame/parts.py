"""The entries of a frame's lists: members, supports and loads."""

import numbers
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field, create_model

from radier.errors import InputError
from radier.study.section import Section
from radier.study.values import Number, Several, is_list, positive

MOVEMENTS = ("ux", "uy", "uz", "rx", "ry", "rz")
ACTIONS = ("fx", "fy", "fz", "mx", "my", "mz")
WAYS = ("along x", "along y", "along z", "about x", "about y", "about z")
RIGIDITIES = ("EA", "GJ", "EI", "EIy", "EIz", "GA", "GAy", "GAz")
DEFAULT_CASE = "dead"
# For each form of load: the keys that say how much, and those that say where.
_FORMS = {
    "on a node": (("vertical", *ACTIONS, "settlement", *MOVEMENTS), ("node",)),
    "at a point": (("vertical", *ACTIONS), ("member", "at", "axes")),
    "along a member": (("distributed", "qx", "qy", "qz"), ("member", "from", "to", "axes")),
}


def _as_name(value: Any) -> Any:
    """TOML's keys are text, so a node named 1 may be meant by the number."""
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    return str(value) if whole else value


def _as_list(value: Any) -> Any:
    return value if is_list(value) else [value]


def _as_pair(value: Any) -> Any:
    if not is_list(value) or len(value) != 2:
        raise ValueError('needs the names of two nodes, as in ["A", "B"]')
    return value


Name = Annotated[str, BeforeValidator(_as_name)]
_Movement = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
_Released = Annotated[tuple[Literal["ux", "rx", "ry", "rz"], ...], BeforeValidator(_as_list)]
_Axial = Annotated[float, Number("kN", 0.0)]
_Flexural = Annotated[float, Number("kN m2", 0.0)]
_Shear = Annotated[float, positive("kN")]
_Spring = Annotated[float, Number("kN/m", 0.0)]
_Coil = Annotated[float, Number("kN m", 0.0)]
_Force = Annotated[float, Number("kN")]
_Moment = Annotated[float, Number("kN m")]
_Shift = Annotated[float, Number("m", -1e3, 1e3)]
_Turn = Annotated[float, Number("deg", -90, 90)]
_Along = Annotated[float, Number("m", 0.0)]
_Spread = Annotated[float | tuple[float, float], Several(Number("kN/m"), 2, 2, single=True)]


class CrossSection(Section):
    """A rigidity that is left out is nil, but for shear, which then does not deform."""

    EA: _Axial | None = None
    GJ: _Flexural | None = None
    EI: _Flexural | None = None
    EIy: _Flexural | None = None
    EIz: _Flexural | None = None
    GA: _Shear | None = None
    GAy: _Shear | None = None
    GAz: _Shear | None = None

    _choices: ClassVar[tuple[str, ...]] = ("EI | EIy EIz", "GA | GAy GAz")

    def _check(self) -> None:
        about_y, about_z = self.EI or self.EIy, self.EI or self.EIz
        if not (self.EA or self.GJ or about_y or about_z):
            raise InputError("has no rigidity; give EA for a bar, and EI and GJ for a beam")
        if self.GA or self.GAy or self.GAz:
            needs = {
                "GA": ("EI", about_y or about_z),
                "GAy": ("EIz", about_z),
                "GAz": ("EIy", about_y),
            }
            for key in self._given(*needs):
                if not needs[key][1]:
                    raise InputError(f"has no effect without {needs[key][0]}", key)


class Releases(Section):
    """What each end of a member is free to do, in the member's own axes."""

    start: _Released = ()
    end: _Released = ()


class Member(CrossSection):
    nodes: Annotated[tuple[Name, Name], BeforeValidator(_as_pair)]
    name: Name | None = None
    section: str | None = None
    roll: Annotated[float, Number("deg", -360, 360)] = 0.0
    releases: Releases | None = None

    _choices = (*CrossSection._choices, f"section | {' '.join(RIGIDITIES)}")

    @property
    def label(self) -> str:
        return self.name or "-".join(self.nodes)

    def _check_choices(self) -> None:
        if not self.model_fields_set.isdisjoint(("section", "EIy", "EIz", "GAy", "GAz")):
            super()._check_choices()

    def _check(self) -> None:
        if self.section is None:
            super()._check()


class Springs(Section):
    """Per metre, and per radian."""

    ux: _Spring = 0.0
    uy: _Spring = 0.0
    uz: _Spring = 0.0
    rx: _Coil = 0.0
    ry: _Coil = 0.0
    rz: _Coil = 0.0


class Support(Section):
    node: Name
    fix: Annotated[tuple[_Movement, ...], BeforeValidator(_as_list)] = ()
    springs: Springs | None = None

    _refused = {  # noqa: RUF012
        "settlement": 'is a load, so that it can be combined: { node = "A", settlement = "15 mm" }',
        "type": 'is not a key of a frame\'s support; list what is held: fix = ["ux", "uy", "uz"]',
    }

    def holds(self, movement: str) -> bool:
        return movement in self.fix or bool(self.springs and getattr(self.springs, movement))

    def _check(self) -> None:
        if not (self.fix or self.springs):
            raise InputError(
                f"is missing; list some of {', '.join(MOVEMENTS)}, or give springs", "fix"
            )
        for movement in self.springs._given(*self.fix) if self.springs else ():
            raise InputError("is also fixed; keep the spring or the fixing", f"springs.{movement}")


if TYPE_CHECKING:
    _Reach = Section
else:  # Python keeps the word "from" to itself
    _Reach = create_model("_Reach", __base__=Section, **{"from": (_Along | None, None)})


class Load(_Reach):
    """On a node, at a point of a member or spread along it; or the movement of a support."""

    node: Annotated[tuple[Name, ...], BeforeValidator(_as_list), Field(min_length=1)] | None = None
    member: Annotated[tuple[Name, ...], BeforeValidator(_as_list), Field(min_length=1)] | None = (
        None
    )
    at: _Along | None = None
    to: _Along | None = None
    axes: Literal["global", "local"] = "global"
    vertical: _Force | None = None
    fx: _Force = 0.0
    fy: _Force = 0.0
    fz: _Force = 0.0
    mx: _Moment = 0.0
    my: _Moment = 0.0
    mz: _Moment = 0.0
    distributed: _Spread | None = None
    qx: _Spread = 0.0
    qy: _Spread = 0.0
    qz: _Spread = 0.0
    settlement: _Shift | None = None
    ux: _Shift = 0.0
    uy: _Shift = 0.0
    uz: _Shift = 0.0
    rx: _Turn = 0.0
    ry: _Turn = 0.0
    rz: _Turn = 0.0
    case: str = DEFAULT_CASE
    name: str | None = None

    _choices = ("node | member", "vertical | fz", "distributed | qz", "settlement | uz")

    @property
    def start(self) -> float:
        return getattr(self, "from") or 0.0

    def _check(self) -> None:
        self._require("node", "member")
        if self.member and self.at is None and self._given("vertical", *ACTIONS):
            raise InputError("is missing; give the distance from the member's first node", "at")
        form = "on a node" if self.node else "along a member" if self.at is None else "at a point"
        amounts, extras = _FORMS[form]
        for key in sorted(self.model_fields_set - {*amounts, *extras, "case", "name"}):
            raise InputError(f"does not apply to a load {form}; remove it", key)
        self._require(*amounts)
        for key in self._given("vertical", "distributed") if self.axes == "local" else ():
            raise InputError("acts downward; in the member's own axes give fz or qz", key)
