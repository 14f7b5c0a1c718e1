"""The [optimise] section."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from radier.errors import InputError
from radier.study.limits import Limit
from radier.study.section import Section
from radier.study.values import LENGTH, Interval, Length, Number, Polygons, Seed, Several, positive

MAX_TRIALS = 1_000_000
_Listed = BeforeValidator(lambda value: (value,) if isinstance(value, str) else value)
_Span = Annotated[tuple[float, float], Interval(LENGTH)]
_COUNT = Number("1", 1, 100_000, whole=True)


class Optimise(Section):
    """What to minimise, what may change, and what must hold."""

    minimise: Annotated[tuple[str, ...], _Listed, Field(max_length=3)] = ()
    limits: dict[str, Limit] = Field(default_factory=dict)
    ranges: dict[str, Any] = Field(default_factory=dict)
    scenarios: Annotated[tuple[dict[str, Any], ...], Field(max_length=50)] = ()
    across_scenarios: Literal["worst", "mean"] = "worst"

    vary: (
        Annotated[tuple[Literal["position", "length", "diameter", "count"], ...], _Listed] | None
    ) = None
    length: _Span | None = None
    diameter: _Span | None = None
    diameters: Annotated[tuple[float, ...], Several(LENGTH, 1, 100)] | None = None
    count: Annotated[tuple[int, int], Interval(_COUNT)] | None = None

    min_spacing: Length | None = None
    edge_distance: Annotated[float, Number("m", 0.0, 1e5)] | None = None
    no_go: Polygons = ()
    fixed: Annotated[tuple[int, ...], Several(Number("1", 0, whole=True), 0)] = ()
    symmetry: Literal["x", "y", "both"] | None = None
    position_step: Length | None = None
    length_step: Length | None = None
    length_classes: Annotated[int, _COUNT] | None = None

    method: Literal["gradient", "tpe", "cmaes", "nsga2"] | None = None
    trials: Annotated[int, Number("1", 1, MAX_TRIALS, whole=True)] | None = None
    timeout: Annotated[float, positive("s")] | None = None
    seed: Seed = 0

    _choices = ("diameter | diameters",)

    @property
    def varied(self) -> tuple[str, ...]:
        """With nothing said, positions vary unless there are ranges to search instead."""
        if self.vary is not None:
            return self.vary
        return () if self.ranges else ("position",)

    def _check(self) -> None:
        needs = {"length": ["length"], "diameter": ["diameter", "diameters"], "count": ["count"]}
        for name, keys in needs.items():
            if name in self.varied and not self._given(*keys):
                raise InputError(f'is missing; varying "{name}" needs [least, greatest]', name)
        needs["length"] += ["length_step", "length_classes"]
        for name, keys in needs.items():
            for key in self._given(*keys) if name not in self.varied else ():
                raise InputError(f'has no effect unless vary includes "{name}"', key)
        if "count" in self.varied and "position" not in self.varied:
            raise InputError('varying "count" moves piles, so it needs "position" too', "vary")
        if not self.varied and not self.ranges:
            raise InputError("is empty, and there are no ranges: nothing can change", "vary")
        if len(set(self.minimise)) < len(self.minimise):
            raise InputError("names a result twice", "minimise")
        if self.method == "cmaes" and len(self.minimise) > 1:
            raise InputError('"cmaes" takes one objective; use "nsga2"', "method")
