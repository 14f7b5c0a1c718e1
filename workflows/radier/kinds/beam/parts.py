"""The sections of a beam study."""

from typing import TYPE_CHECKING, Annotated, Any, Literal

from pydantic import StrictBool, create_model

from radier.errors import InputError
from radier.kinds.foundation.common.load_source import DEFAULT_CASE
from radier.kinds.foundation.schema.raft import CONCRETE_MODULUS
from radier.study.key_types import Scalar, ScalarOrVector, Vector, about
from radier.study.section import Section, with_from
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

    length: Scalar[_Span] = about("The beam's length, in m.")
    width: Scalar[_Span] = about(
        "The width of its contact with the ground, in m. If it is left out, 1 m is taken, with a "
        "warning.",
        default=1.0,
    )
    EI: Scalar[Annotated[float, positive("kN m2")] | None] = about(
        "The flexural rigidity, in kN m². Give it or `thickness`.", default=None
    )
    thickness: Scalar[Length | None] = about(
        "The depth of a rectangular section of the beam's width, in m. Give it instead of `EI`.",
        default=None,
    )
    modulus: Scalar[Modulus] = about(
        "Young's modulus that goes with `thickness`, in kPa. It is 30 GPa if left out.",
        default=CONCRETE_MODULUS,
    )
    GA: Scalar[Annotated[float, positive("kN")] | None] = about(
        "The shear rigidity, in kN, with the shear area, which makes it a Timoshenko beam. "
        "Without it shear does not deform the beam.",
        default=None,
    )
    contact: Literal["bilateral", "unilateral", "none"] = about(
        'How the beam meets the ground: "bilateral" contact can pull, "unilateral" contact lifts '
        'off, and "none" ignores the soil.',
        default="bilateral",
    )
    element: Element | None = about(
        'The finite element: "hermite", or with `GA` an isoparametric one of 2, 3 or 4 nodes, '
        'none of which locks. If left out it is "hermite", or "cubic" with `GA`.',
        default=None,
    )
    method: Method = about(
        "How the extent of the contact is found; all give the same answer.", default="pivoting"
    )
    mesh_size: Scalar[Length | None] = about(
        "The length of an element, in m; nodes are added at loads, supports and springs. It is "
        "chosen from the stiffnesses if left out.",
        default=None,
    )
    elements: Scalar[Annotated[int, Number("1", 1, 20000, whole=True)] | None] = about(
        "The number of elements. Give it instead of `mesh_size`.", default=None
    )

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
    """A rigid support under the beam."""

    at: Scalar[_Place] = about("The x of the support, in m.")
    type: Literal["pin", "roller", "fixed", "guided"] = about(
        "What it holds: a pin or a roller holds settlement, a guided support rotation, and a "
        "fixed one both.",
        default="pin",
    )
    settlement: Scalar[Annotated[float, Number("m", -1000.0, 1000.0)]] = about(
        "A downward movement imposed on it, in m, which acts unfactored in every combination.",
        default=0.0,
    )

    def _check(self) -> None:
        if self.type == "guided" and self._given("settlement"):
            raise InputError("does not apply: a guided support lets the beam settle", "settlement")


class Spring(Section):
    """A spring under the beam, which does not act through the soil."""

    at: Scalar[_Place] = about("The x of the spring, in m.")
    stiffness: Scalar[Annotated[float, positive("kN/m")] | None] = about(
        "Its stiffness against settlement, in kN/m. Give it, `rotational_stiffness` or both.",
        default=None,
    )
    rotational_stiffness: Scalar[Annotated[float, positive("kN m/rad")] | None] = about(
        "Its stiffness against rotation, in kN m/rad. There is none if it is left out.",
        default=None,
    )
    anchored: StrictBool = about(
        "Holds the beam down on the spring, which it could otherwise lift off under unilateral "
        "contact.",
        default=False,
    )

    def _check(self) -> None:
        self._require("stiffness", "rotational_stiffness")


_FROM = about(
    "The x at which a load along the beam starts, in m. It is 0 if left out.", default=None
)
if TYPE_CHECKING:

    class _Stretch(Section):
        from_: Scalar[float | None] = _FROM

else:  # Python reserves the word `from`, so a class statement cannot declare this key
    _Stretch = create_model(
        "_Stretch", __base__=Section, **{"from": (Scalar[_Place | None], _FROM)}
    )
    _Stretch.from_ = property(lambda load: getattr(load, "from"))


class Load(_Stretch):
    """A force or a moment at a point, or a load along a stretch. Downward is positive."""

    at: Scalar[_Place | None] = about(
        "The x of a point load or a moment, in m. Leave it out for a load along the beam.",
        default=None,
    )
    vertical: Scalar[_Force | None] = about(
        "The downward force at the point, in kN. There is none if it is left out.", default=None
    )
    fz: Scalar[_Force | None] = about(
        "The upward force at the point, in kN. Give it instead of `vertical`.", default=None
    )
    moment: Scalar[_Moment | None] = about(
        "The moment at the point, in kN m, clockwise with x to the right. There is none if it is "
        "left out.",
        default=None,
    )
    my: Scalar[_Moment | None] = about(
        "The same moment, in kN m, named as one about y. Give it instead of `moment`.", default=None
    )
    to: Scalar[_Place | None] = about(
        "The x at which a load along the beam ends, in m. It is the beam's end if left out.",
        default=None,
    )
    distributed: ScalarOrVector[
        Annotated[float | tuple[float, float], Several(Number("kN/m"), 2, 2, single=True)] | None
    ] = about(
        "The downward force on each metre, in kN/m: one value, or the first and the last. A load "
        "along the beam needs it or `pressure`.",
        default=None,
    )
    pressure: Scalar[Annotated[float, Number("kPa")] | None] = about(
        "A downward pressure over the beam's width, in kPa. Give it instead of `distributed`.",
        default=None,
    )
    case: str = about(
        "The load case that it belongs to, which `combinations` gives factors to.",
        default=DEFAULT_CASE,
    )
    name: str | None = about(
        "A name for the load, shown in reports. It may be left out.", default=None
    )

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

    @classmethod
    def _prepared(cls, values: dict[str, Any]) -> dict[str, Any]:
        return with_from(values)

    def _check(self) -> None:
        if self._given("at", "vertical", "fz", "moment", "my"):
            self._require("at")
            self._require("vertical", "fz", "moment", "my")
        else:
            self._require("distributed", "pressure")


class Output(Section):
    """Where results are read."""

    probes: Vector[Annotated[tuple[float, ...], Several(_PLACE, 0, MAX_PROBES)]] = about(
        "The x of each point at which to read results, in m. There are none if it is left out.",
        default=(),
    )


def stretch(load: Load, beam: Beam) -> tuple[float, float]:
    """Where a distributed load starts and ends."""
    return load.from_ or 0.0, beam.length if load.to is None else load.to


def flexural_rigidity(beam: Beam) -> float:
    return beam.EI or beam.modulus * beam.width * (beam.thickness or 0.0) ** 3 / 12
