"""The [ground_movement] section: how the ground would move with no foundation on it."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any

from radier.errors import InputError
from radier.kinds.cavity.schema import CavityStudy
from radier.kinds.foundation.common.size_limits import MAX_DEPTHS
from radier.study.file_options import DepthOptions, TakesDepthOptions
from radier.study.key_types import FileName, Key, Matrix, Rows, Scalar, Table, Tables, Vector, about
from radier.study.section import Section
from radier.study.sources import FromFile, only_with_a_file
from radier.study.values import Length, Number, Place, Point, Poisson, Polygon, Several

MAX_SURFACE_LOADS = 50


class Tunnel(Section):
    """A long, level tunnel near the foundation, round which some ground is lost."""

    depth: Scalar[Length] = about(
        "The depth of the tunnel's axis below the raft's underside, in m."
    )
    diameter: Scalar[Length] = about("The tunnel's diameter, in m.")
    volume_loss: Scalar[Annotated[float, Number("1", 0.0, 1.0)]] = about(
        'The ground lost, as a share of the bore, such as 0.01 or "1 %".'
    )
    offset: Scalar[Annotated[float, Number("m", -100000.0, 100000.0)]] = about(
        "How far the axis passes to the right of `centre`, in m.", default=0.0
    )
    direction: Scalar[Annotated[float, Number("deg", -360, 360)]] = about(
        "The direction of the axis, in degrees anticlockwise from x.", default=90.0
    )
    centre: Vector[Place | None] = about(
        "The point in plan that `offset` is measured from, in m. It is the middle of the raft if "
        "left out.",
        default=None,
    )
    poisson: Scalar[Poisson | None] = about(
        "Poisson's ratio in the formula; use 0.5 for undrained clay. It is the soil's mean down "
        "to the axis if left out.",
        default=None,
    )

    def _check(self) -> None:
        if self.volume_loss > 0.2:
            problem = f'{self.volume_loss:g} is a share of the bore; for a percentage write "1 %"'
            raise InputError(problem, "volume_loss")
        if self.depth <= self.diameter / 2:
            raise InputError("is that of the axis, so it must be more than the radius", "depth")


class SurfaceLoad(Section):
    """A pressure on the ground beside the foundation, such as a neighbour's."""

    region: Matrix[Polygon] = about("The corners of the loaded area, in order, in m.")
    pressure: Scalar[Annotated[float, Number("kPa")]] = about(
        "The downward pressure on it, in kPa."
    )


class GroundMovement(FromFile, TakesDepthOptions):
    """How the ground would move with no foundation on it.

    Whatever is given adds up, and acts unfactored in every combination, after the loads.
    """

    settlement: Scalar[Annotated[float, Number("m", -10, 10)] | None] = about(
        "An even settlement of the ground, in m. There is none if it is left out.", default=None
    )
    tilt: Vector[Annotated[Point, Several(Number("1", -0.2, 0.2), 2, 2)] | None] = about(
        "The slopes of the ground's settlement along x and y, about the middle of the raft. There "
        "is none if it is left out.",
        default=None,
    )
    profile: Key[
        Annotated[tuple[Point, ...], Several(Several(Number("m"), 2, 2), 2, MAX_DEPTHS)] | None,
        Rows | FileName,
    ] = about(
        "Pairs of depth and settlement, in m, or a table to read them from; the settlement is "
        "straight between the depths, and constant beyond them. There is none if it is left out.",
        default=None,
    )
    tunnel: Table[Tunnel | None] = about(
        "A long, level tunnel, whose movement is that of Loganathan and Poulos (1998). There is "
        "none if it is left out.",
        default=None,
    )
    surface_loads: Tables[SurfaceLoad] = about(
        "Neighbouring loads on the study's own soil. There are none if it is left out.",
        default=(),
        max_length=MAX_SURFACE_LOADS,
    )
    cavity: Table[CavityStudy | None] = about(
        "An opening, as a cavity study in a half-space, in the foundation's x and y. There is "
        "none if it is left out.",
        default=None,
    )

    _refused = {**only_with_a_file(DepthOptions), "table": 'use profile = "profile.csv"'}  # noqa: RUF012
    _files = ("profile",)
    _options = DepthOptions

    @classmethod
    def _read(cls, values: Mapping[str, Any], replacing: bool) -> dict[str, Any]:
        from radier.kinds.foundation.inputs.profile_table import profile_from_file  # seldom needed

        return profile_from_file(*cls._split(values))

    def _check(self) -> None:
        self._require("tunnel", "cavity", "profile", "surface_loads", "settlement", "tilt")
        for index, (upper, lower) in enumerate(pairwise(self.profile or ()), 1):
            if not 0 <= upper[0] < lower[0]:
                problem = "needs [depth, settlement], with depths from 0 or more that increase"
                raise InputError(problem, f"profile.{index}")
        if any(abs(settlement) > 5 for _, settlement in self.profile or ()):
            raise InputError(
                'has a settlement of over 5 m; for mm, write it like "50 mm"', "profile"
            )
        if cavity := self.cavity:
            if cavity.soil.domain != "half-space":
                problem = 'must be "half-space", for the foundation to stand on its surface'
                raise InputError(problem, "cavity.soil.domain")
            for key in cavity._given("combinations", "sweep", "optimise", "output"):
                raise InputError("belongs to the foundation's study; remove it", f"cavity.{key}")
