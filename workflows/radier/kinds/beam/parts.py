"""The sections of a beam study."""

from typing import TYPE_CHECKING, Annotated, Literal

from pydantic import StrictBool, create_model

from radier.errors import InputError
from radier.kinds.foundation.load_source import DEFAULT_CASE
from radier.kinds.foundation.raft import CONCRETE_MODULUS
from radier.study.section import Section
from radier.study.values import Length, Modulus, Number, Several, positive
from radier_solver.beam.model import Element, Method

MAX_PROBES = 10_000
_PLACE = Number("m", -1e8, 1e8)
_Place = Annotated[float, _PLACE]
_Force = Annotated[float, Number("kN")]
_Moment = Annotated[float, Number("kN m")]
_Span = Annotated[float, Number("m", 1e-3, 1e5)]


class Beam(Section):
    """A straight beam of one section, along x from 0."""

    length: _Span
    width: _Span = 1.0
    EI: Annotated[float, positive("kN m2")] | None = None
    thickness: Length | None = None
    modulus: Modulus = CONCRETE_MODULUS
    GA: Annotated[float, positive("kN")] | None = None
    contact: Literal["bilateral", "unilateral", "none"] = "bilateral"
    element: Element | None = None
    method: Method = "pivoting"
    mesh_size: Length | None = None
    elements: Annotated[int, Number("1", 1, 20_000, whole=True)] | None = None

    _choices = ("EI | thickness modulus", "mesh_size | elements")
    _refused = {  # noqa: RUF012
        "ei": "is written EI",
        "ga": "is written GA",
        "depth": "is called thickness",
        "rigid": "give a large EI instead, such as 1e12",
    }

    def _check(self) -> None:
        self._require("EI", "thickness")
        if self.thickness:
            self._require("width")
        if self.element not in (None, "hermite") and not self.GA:
            raise InputError(f'is missing; "{self.element}" is a Timoshenko element', "GA")
        if self.method == "ritz" and self.GA:
            problem = '"ritz" is for Euler–Bernoulli beams; remove GA, or use another method'
            raise InputError(problem, "method")


class Support(Section):
    """A pin or a roller holds settlement, a guide rotation, and a fixed support both."""

    at: _Place
    type: Literal["pin", "roller", "fixed", "guided"] = "pin"
    settlement: Annotated[float, Number("m", -1e3, 1e3)] = 0.0

    def _check(self) -> None:
        if self.type == "guided" and self._given("settlement"):
            raise InputError("does not apply: a guided support lets the beam settle", "settlement")


class Spring(Section):
    """It does not act through the soil. A beam that lifts off leaves it, unless it is anchored."""

    at: _Place
    stiffness: Annotated[float, positive("kN/m")] | None = None
    rotational_stiffness: Annotated[float, positive("kN m/rad")] | None = None
    anchored: StrictBool = False

    def _check(self) -> None:
        self._require("stiffness", "rotational_stiffness")


if TYPE_CHECKING:
    _Stretch = Section
else:  # `from` is a word of Python's, so a class statement cannot declare it
    _Stretch = create_model("_Stretch", __base__=Section, **{"from": (_Place | None, None)})


class Load(_Stretch):
    """A force or a moment at a point, or a load along a stretch. Downward is positive."""

    at: _Place | None = None
    vertical: _Force | None = None
    fz: _Force | None = None
    moment: _Moment | None = None
    my: _Moment | None = None
    to: _Place | None = None
    distributed: (
        Annotated[float | tuple[float, float], Several(Number("kN/m"), 2, 2, single=True)] | None
    ) = None
    pressure: Annotated[float, Number("kPa")] | None = None
    case: str = DEFAULT_CASE
    name: str | None = None

    _choices = (
        "at vertical fz moment my | from to distributed pressure",
        "vertical | fz",
        "moment | my",
        "distributed | pressure",
    )
    _refused = {  # noqa: RUF012
        "self_weight": "give the beam's weight in kN/m as distributed",
        **dict.fromkeys(
            ("fx", "fy", "mx", "mz"),
            'does not apply: a beam bends in one vertical plane; use kind = "frame"',
        ),
    }

    def _check(self) -> None:
        if self._given("at", "vertical", "fz", "moment", "my"):
            self._require("at")
            self._require("vertical", "fz", "moment", "my")
        else:
            self._require("distributed", "pressure")


class Output(Section):
    """Where results are read."""

    probes: Annotated[tuple[float, ...], Several(_PLACE, 0, MAX_PROBES)] = ()


def stretch(load: Load, beam: Beam) -> tuple[float, float]:
    """Where a distributed load starts and ends."""
    return getattr(load, "from") or 0.0, beam.length if load.to is None else load.to


def flexural_rigidity(beam: Beam) -> float:
    return beam.EI or beam.modulus * beam.width * (beam.thickness or 0.0) ** 3 / 12
