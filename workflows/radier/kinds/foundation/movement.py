"""The [ground_movement] section: how the ground would move with no foundation on it."""

from collections.abc import Mapping
from itertools import pairwise
from typing import Annotated, Any

from pydantic import Field

from radier.errors import InputError
from radier.kinds.cavity.schema import CavityStudy
from radier.kinds.foundation.size_limits import MAX_DEPTHS
from radier.study.file_options import DepthOptions
from radier.study.section import Section
from radier.study.sources import FromFile, only_with_a_file
from radier.study.values import Length, Number, Place, Point, Poisson, Polygon, Several

MAX_SURFACE_LOADS = 50


class Tunnel(Section):
    """A long, level tunnel. Its axis runs in `direction`, `offset` to the right of `centre`."""

    depth: Length
    diameter: Length
    volume_loss: Annotated[float, Number("1", 0.0, 1.0)]
    offset: Annotated[float, Number("m", -1e5, 1e5)] = 0.0
    direction: Annotated[float, Number("deg", -360, 360)] = 90.0
    centre: Place | None = None
    poisson: Poisson | None = None

    def _check(self) -> None:
        if self.volume_loss > 0.2:
            problem = f'{self.volume_loss:g} is a share of the bore; for a percentage write "1 %"'
            raise InputError(problem, "volume_loss")
        if self.depth <= self.diameter / 2:
            raise InputError("is that of the axis, so it must be more than the radius", "depth")


class SurfaceLoad(Section):
    region: Polygon
    pressure: Annotated[float, Number("kPa")]


class GroundMovement(FromFile):
    """Whatever is given adds up, and acts in every combination, after the loads."""

    settlement: Annotated[float, Number("m", -10, 10)] | None = None
    tilt: Annotated[Point, Several(Number("1", -0.2, 0.2), 2, 2)] | None = None
    profile: (
        Annotated[tuple[Point, ...], Several(Several(Number("m"), 2, 2), 2, MAX_DEPTHS)] | None
    ) = None
    tunnel: Tunnel | None = None
    surface_loads: Annotated[tuple[SurfaceLoad, ...], Field(max_length=MAX_SURFACE_LOADS)] = ()
    cavity: CavityStudy | None = None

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
