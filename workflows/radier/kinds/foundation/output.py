"""The [output] section."""

from typing import Annotated

from pydantic import Field, StrictBool

from radier.errors import InputError
from radier.study.section import Section
from radier.study.values import POINT, Length, Number, Point, Several

MAX_PROBES = 10_000
MAX_STOPS = 100
_SHORT_MOVEMENT = Number("m", -5.0, 5.0)


class Measurement(Section):
    """A point of a load test, to be drawn beside the curve."""

    load: Annotated[float, Number("kN")]
    settlement: Annotated[float, _SHORT_MOVEMENT]


class Output(Section):
    """Where and how results are read."""

    probes: Annotated[tuple[Point, ...], Several(POINT, 0, MAX_PROBES)] = ()
    gauge_length: Length | None = None
    pressure_width: Length | None = None
    load_curve: StrictBool = False
    load_path: Annotated[tuple[float, ...], Several(Number("1", -100, 100), 1, MAX_STOPS)] = ()
    load_steps: Annotated[int, Number("1", 1, 1000, whole=True)] = 10
    measured: Annotated[tuple[Measurement, ...], Field(max_length=1000)] = ()

    @property
    def has_curve(self) -> bool:
        return self.load_curve or bool(self.load_path)

    def _check(self) -> None:
        if self.measured and not self.has_curve:
            raise InputError("is drawn beside a curve; set load_curve = true", "measured")
