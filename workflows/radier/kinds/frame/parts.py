"""The entries of a frame's lists: members, supports and loads."""

import numbers
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any, ClassVar, Literal

from pydantic import BeforeValidator, Field, create_model

from radier.errors import InputError
from radier.study.key_types import Array, Key, Label, Labels, Scalar, ScalarOrVector, Table, about
from radier.study.section import Section, with_from
from radier.study.values import Number, Several, is_list, one_or_more, positive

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
    """A node's name as text. TOML's keys are text, so a node named 1 may be meant by the number."""
    whole = isinstance(value, numbers.Integral) and not isinstance(value, bool)
    return str(value) if whole else value


def _as_pair(value: Any) -> Any:
    if not is_list(value) or len(value) != 2:
        raise ValueError('needs the names of two nodes, as in ["A", "B"]')
    return value


Name = Annotated[str, BeforeValidator(_as_name, json_schema_input_type=Label)]
_Movement = Literal["ux", "uy", "uz", "rx", "ry", "rz"]
_Release = Literal["ux", "rx", "ry", "rz"]
_Released = Annotated[tuple[_Release, ...], one_or_more(_Release)]
_Names = Annotated[tuple[Name, ...], Field(min_length=1), one_or_more(Name)]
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
    """The rigidities of a member's cross-section."""

    EA: Scalar[_Axial | None] = about(
        "The axial rigidity, in kN. There is none if it is left out.", default=None
    )
    GJ: Scalar[_Flexural | None] = about(
        "The torsional rigidity, in kN m². There is none if it is left out.", default=None
    )
    EI: Scalar[_Flexural | None] = about(
        "The flexural rigidity about both of the member's axes, in kN m². There is none if it is "
        "left out.",
        default=None,
    )
    EIy: Scalar[_Flexural | None] = about(
        "The flexural rigidity about the member's y, which resists sagging, in kN m². Give it "
        "instead of `EI`.",
        default=None,
    )
    EIz: Scalar[_Flexural | None] = about(
        "The flexural rigidity about the member's z, in kN m². Give it instead of `EI`.",
        default=None,
    )
    GA: Scalar[_Shear | None] = about(
        "The shear rigidity along both of the member's axes, in kN, with the shear area. Without "
        "it shear does not deform the member.",
        default=None,
    )
    GAy: Scalar[_Shear | None] = about(
        "The shear rigidity along the member's y, in kN. Give it instead of `GA`.", default=None
    )
    GAz: Scalar[_Shear | None] = about(
        "The shear rigidity along the member's z, in kN. Give it instead of `GA`.", default=None
    )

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

    start: Key[_Released, _Release | Sequence[_Release]] = about(
        "The movements that are free at the first node, in the member's own axes. None is if it "
        "is left out.",
        default=(),
    )
    end: Key[_Released, _Release | Sequence[_Release]] = about(
        "The movements that are free at the second node, in the member's own axes. None is if it "
        "is left out.",
        default=(),
    )


class Member(CrossSection):
    """A straight member between two nodes, with its own rigidities or a named section's."""

    nodes: Key[Annotated[tuple[Name, Name], BeforeValidator(_as_pair)], Sequence[Label] | Array] = (
        about("The names of its first and second nodes.")
    )
    name: Key[Name | None, Label] = about(
        "The member's name. If it is left out, a member from A to B is called `A-B`.", default=None
    )
    section: str | None = about(
        "The name of an entry of `sections`. Give it instead of the member's own rigidities.",
        default=None,
    )
    roll: Scalar[Annotated[float, Number("deg", -360, 360)]] = about(
        "Turns the member's y and z about its own x, in degrees.", default=0.0
    )
    releases: Table[Releases | None] = about(
        "What each end is free to do. Without it both ends are rigidly joined to their nodes.",
        default=None,
    )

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
    """The stiffnesses of the springs that hold a node."""

    ux: Scalar[_Spring] = about("The stiffness along x, in kN/m.", default=0.0)
    uy: Scalar[_Spring] = about("The stiffness along y, in kN/m.", default=0.0)
    uz: Scalar[_Spring] = about("The stiffness along z, in kN/m.", default=0.0)
    rx: Scalar[_Coil] = about("The stiffness about x, in kN m per radian.", default=0.0)
    ry: Scalar[_Coil] = about("The stiffness about y, in kN m per radian.", default=0.0)
    rz: Scalar[_Coil] = about("The stiffness about z, in kN m per radian.", default=0.0)


class Support(Section):
    """How a node is held: rigidly, by springs, or both."""

    node: Key[Name, Label] = about("The name of the node that is held.")
    fix: Key[
        Annotated[tuple[_Movement, ...], one_or_more(_Movement)], _Movement | Sequence[_Movement]
    ] = about("The movements that are held rigidly. Give it, `springs` or both.", default=())
    springs: Table[Springs | None] = about(
        "The movements that are held by springs. There are none if it is left out.", default=None
    )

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


_FROM = about(
    "Where a load along the member starts, in m from its first node. It is 0 if left out.",
    default=None,
)
if TYPE_CHECKING:

    class _Reach(Section):
        from_: Scalar[float | None] = _FROM

else:  # Python reserves the word `from`, so a class statement cannot declare this key
    _Reach = create_model("_Reach", __base__=Section, **{"from": (Scalar[_Along | None], _FROM)})
    _Reach.from_ = property(lambda load: getattr(load, "from"))


class Load(_Reach):
    """A load on a node, at a point of a member or along it; or the movement of a support."""

    node: Labels[_Names | None] = about(
        "The name of the loaded node, or a list of names. Give it or `member`.", default=None
    )
    member: Labels[_Names | None] = about(
        "The name of the loaded member, or a list of names. Give it or `node`.", default=None
    )
    at: Scalar[_Along | None] = about(
        "The distance of a point load from the member's first node, in m. Leave it out for a load "
        "along the member.",
        default=None,
    )
    to: Scalar[_Along | None] = about(
        "Where a load along the member ends, in m from its first node. It is the member's end if "
        "left out.",
        default=None,
    )
    axes: Literal["global", "local"] = about(
        "Whether a member's load is given in the frame's axes or in the member's own.",
        default="global",
    )
    vertical: Scalar[_Force | None] = about(
        "A downward force, in kN. Give it instead of `fz`.", default=None
    )
    fx: Scalar[_Force] = about("A force along x, in kN.", default=0.0)
    fy: Scalar[_Force] = about("A force along y, in kN.", default=0.0)
    fz: Scalar[_Force] = about("A force along z, in kN.", default=0.0)
    mx: Scalar[_Moment] = about("A moment about x, in kN m.", default=0.0)
    my: Scalar[_Moment] = about("A moment about y, in kN m.", default=0.0)
    mz: Scalar[_Moment] = about("A moment about z, in kN m.", default=0.0)
    distributed: ScalarOrVector[_Spread | None] = about(
        "The downward force on each metre of the member, in kN/m: one value, or the first and the "
        "last. Give it instead of `qz`.",
        default=None,
    )
    qx: ScalarOrVector[_Spread] = about(
        "The force along x on each metre of the member, in kN/m: one value, or the first and the "
        "last.",
        default=0.0,
    )
    qy: ScalarOrVector[_Spread] = about(
        "The force along y on each metre of the member, in kN/m: one value, or the first and the "
        "last.",
        default=0.0,
    )
    qz: ScalarOrVector[_Spread] = about(
        "The force along z on each metre of the member, in kN/m: one value, or the first and the "
        "last.",
        default=0.0,
    )
    settlement: Scalar[_Shift | None] = about(
        "A downward movement of the node's support, in m. Give it instead of `uz`.", default=None
    )
    ux: Scalar[_Shift] = about("A movement of the node's support along x, in m.", default=0.0)
    uy: Scalar[_Shift] = about("A movement of the node's support along y, in m.", default=0.0)
    uz: Scalar[_Shift] = about("A movement of the node's support along z, in m.", default=0.0)
    rx: Scalar[_Turn] = about("A rotation of the node's support about x, in degrees.", default=0.0)
    ry: Scalar[_Turn] = about("A rotation of the node's support about y, in degrees.", default=0.0)
    rz: Scalar[_Turn] = about("A rotation of the node's support about z, in degrees.", default=0.0)
    case: str = about(
        "The load case that it belongs to, which `combinations` gives factors to.",
        default=DEFAULT_CASE,
    )
    name: str | None = about(
        "A name for the load, shown in reports. It may be left out.", default=None
    )

    _choices = ("node | member", "vertical | fz", "distributed | qz", "settlement | uz")

    @classmethod
    def _prepared(cls, values: dict[str, Any]) -> dict[str, Any]:
        return with_from(values)

    @property
    def start(self) -> float:
        return self.from_ or 0.0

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
