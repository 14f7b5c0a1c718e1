"""The [output] section."""

from collections.abc import Mapping, Sequence
from typing import Annotated

from pydantic import StrictBool

from radier.errors import InputError
from radier.study.key_types import Array, Key, Matrix, Rows, Scalar, Tables, Vector, about
from radier.study.section import Section
from radier.study.values import POINT, Length, Number, Point, Polygon, Several

MAX_PROBES = 10_000
MAX_STOPS = 100
MAX_BLOCKS = 50
MAX_SECTIONS = 200
_SHORT_MOVEMENT = Number("m", -5.0, 5.0)


class Measurement(Section):
    """A point of a load test, to be drawn beside the curve."""

    load: Scalar[Annotated[float, Number("kN")]] = about("The measured load, in kN.")
    settlement: Scalar[Annotated[float, _SHORT_MOVEMENT]] = about(
        "The settlement measured under that load, in m."
    )


class Output(Section):
    """Where and how results are read."""

    probes: Matrix[Annotated[tuple[Point, ...], Several(POINT, 0, MAX_PROBES)]] = about(
        "Points at which to read results, in m, on the raft or on the ground beside it. There are "
        "none if it is left out.",
        default=(),
    )
    gauge_length: Scalar[Length | None] = about(
        "The length over which angular distortion is measured, in m. It is a tenth of the square "
        "root of the raft's area if left out.",
        default=None,
    )
    pressure_width: Scalar[Length | None] = about(
        "The width over which peak contact pressure is averaged, in m. It is a tenth of 4 × area "
        "/ perimeter if left out.",
        default=None,
    )
    blocks: Key[dict[str, Polygon], Mapping[str, Rows]] = about(
        "The outline of each building on the raft, in m, under its name. Each gets its own "
        "settlement, tilt and distortion. There are none if it is left out.",
        default_factory=dict,
        max_length=MAX_BLOCKS,
    )
    sections: Key[
        Annotated[tuple[tuple[Point, ...], ...], Several(Several(POINT, 2, 2), 0, MAX_SECTIONS)],
        Sequence[Rows] | Array,
    ] = about(
        "The two ends of each straight cut, in m, for the moment and shear across the whole of it. "
        "A cut must part the raft in two, and may run on beyond it. There are none if it is left "
        "out.",
        default=(),
    )
    strip_width: Scalar[Length | None] = about(
        "The width over which moments for design are averaged, in m. Without it they are not "
        "averaged.",
        default=None,
    )
    raft_level: Scalar[Annotated[float, Number("m", -1e4, 1e4)] | None] = about(
        "The level of the raft's underside, in m, for the levels in the pile schedule and on the "
        "drawing. If it is left out, it is that of the piles' or the soil's table, or else 0.",
        default=None,
    )
    load_curve: StrictBool = about(
        "Adds a load–settlement curve of 21 points, up to three times the load, or to 99 % of "
        "collapse if that comes first (99.99 % with an interface).",
        default=False,
    )
    load_path: Vector[
        Annotated[tuple[float, ...], Several(Number("1", -100, 100), 1, MAX_STOPS)]
    ] = about(
        "Multiples of the load for the curve to pass through in turn, such as `[1, 0, 1.5]`. "
        "Without it there is no unloading.",
        default=(),
    )
    load_steps: Scalar[Annotated[int, Number("1", 1, 1000, whole=True)]] = about(
        "The number of steps for the whole load, and for any ground movement, where they are "
        "applied in steps.",
        default=10,
    )
    measured: Tables[Measurement] = about(
        "Points of a load test, to draw beside the curve. There are none if it is left out.",
        default=(),
        max_length=1000,
    )

    @property
    def has_curve(self) -> bool:
        return self.load_curve or bool(self.load_path)

    def _check(self) -> None:
        if self.measured and not self.has_curve:
            raise InputError("is drawn beside a curve; set load_curve = true", "measured")
