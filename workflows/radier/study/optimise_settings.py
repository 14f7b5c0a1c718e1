"""The [optimise] section."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

from pydantic import Field

from radier.errors import InputError
from radier.study.key_types import Array, Key, Keys, Rows, Scalar, Vector, about
from radier.study.limits import CombinationNames, Limit
from radier.study.section import Section
from radier.study.values import (
    LENGTH,
    AsWritten,
    Interval,
    Length,
    Number,
    Polygons,
    Seed,
    Several,
    one_or_more,
    positive,
)

MAX_TRIALS = 1_000_000
_Varied = Literal["position", "length", "diameter", "count"]
_Span = Annotated[tuple[float, float], Interval(LENGTH)]
_COUNT = Number("1", 1, 100_000, whole=True)


class Optimise(Section):
    """What to minimise, what may change, and what must hold."""

    minimise: Key[
        Annotated[tuple[str, ...], Field(max_length=3), one_or_more(str)], str | Sequence[str]
    ] = about(
        "The name of the scalar result to minimise; a list of two or three gives a Pareto front. "
        "Leave it out only with an objective function of your own.",
        default=(),
    )
    combination: Key[CombinationNames, str | Sequence[str]] = about(
        "The combination, or a list of them, in which the objective is taken at its greatest. If "
        "it is left out, that is every combination, or with `design` those of its limit state.",
        default=(),
    )
    limits: Key[dict[str, Limit], Mapping[str, Limit | Keys]] = about(
        "The `min` and `max` that any scalar result must keep to, under the result's name. "
        "Without it no result is limited.",
        default_factory=dict,
    )
    ranges: Key[dict[str, AsWritten], Keys] = about(
        "Other keys of the study to search, each with `[least, greatest]`, `{ from, to, step }`, "
        '`{ from, to, spacing = "log" }` or `{ choices = [...] }`. Without it only the piles '
        "change.",
        default_factory=dict,
    )
    scenarios: Key[tuple[dict[str, AsWritten], ...], Sequence[Keys]] = about(
        'Other values to judge each design under, such as `[{ "soil.modulus_factor" = 0.7 }, '
        "{}]`, where `{}` is the study as it stands. Without it only the study as it stands is "
        "judged.",
        default=(),
        max_length=50,
    )
    across_scenarios: Literal["worst", "mean"] = about(
        "Whether the objective is the worst or the mean of its values in the scenarios.",
        default="worst",
    )

    vary: Key[
        Annotated[tuple[_Varied, ...], one_or_more(_Varied)] | None, _Varied | Sequence[_Varied]
    ] = about(
        "What may change about the piles. If it is left out their positions do, unless there are "
        "`ranges`.",
        default=None,
    )
    length: Vector[_Span | None] = about(
        "The least and the greatest length of a pile, in m. It is needed when lengths vary.",
        default=None,
    )
    diameter: Vector[_Span | None] = about(
        "The least and the greatest diameter of a pile, in m. It, or `diameters`, is needed when "
        "diameters vary.",
        default=None,
    )
    diameters: Vector[Annotated[tuple[float, ...], Several(LENGTH, 1, 100)] | None] = about(
        "A catalogue of diameters, in m, from which one is chosen for all the free piles. Give it "
        "instead of `diameter`.",
        default=None,
    )
    count: Vector[Annotated[tuple[int, int], Interval(_COUNT)] | None] = about(
        "The least and the greatest number of piles. It is needed when the count varies.",
        default=None,
    )

    min_spacing: Scalar[Length | None] = about(
        "The least distance between the centres of piles, in m. If left out it is three "
        "diameters, or the study's own spacing if that is less.",
        default=None,
    )
    edge_distance: Scalar[Annotated[float, Number("m", 0.0, 100000.0)] | None] = about(
        "The least distance from a pile's centre to the raft's edge or a hole, in m. If left out "
        "it is one diameter, or the study's own distance if that is less.",
        default=None,
    )
    no_go: Key[Polygons, Sequence[Rows] | Array] = about(
        "Outlines that no part of a pile's shaft may enter, each a list of corners in m. Without "
        "it piles may stand anywhere under the raft.",
        default=(),
    )
    fixed: Vector[Annotated[tuple[int, ...], Several(Number("1", 0, whole=True), 0)]] = about(
        "The numbers, from 0, of piles that stay as they are. Without it every pile is free.",
        default=(),
    )
    symmetry: Literal["x", "y", "both"] | None = about(
        'Keeps the layout symmetric about the raft\'s middle: "x" mirrors x, and "y" mirrors y. '
        "Without it no symmetry is imposed.",
        default=None,
    )
    position_step: Scalar[Length | None] = about(
        "Positions are rounded to multiples of this, in m. It is 1 mm if left out.", default=None
    )
    length_step: Scalar[Length | None] = about(
        "Lengths are rounded to multiples of this, in m. It is 1 mm if left out.", default=None
    )
    length_classes: Scalar[Annotated[int, _COUNT] | None] = about(
        "The greatest number of different pile lengths. Without it every pile may have its own.",
        default=None,
    )

    method: Literal["gradient", "tpe", "cmaes", "nsga2"] | None = about(
        "How to search: by gradients, or by one of Optuna's samplers alone. If it is left out, "
        "gradients are used wherever they can be.",
        default=None,
    )
    trials: Scalar[Annotated[int, Number("1", 1, MAX_TRIALS, whole=True)] | None] = about(
        "The number of trials in all, counting the study's own design and those already in the "
        "folder. If it is left out, it follows the cost of a trial.",
        default=None,
    )
    timeout: Scalar[Annotated[float, positive("s")] | None] = about(
        "The time, in s, after which running trials round and confirm what they have. Without it "
        "there is no time limit.",
        default=None,
    )
    seed: Scalar[Seed] = about(
        "Seeds the random choices, so that a search on up to four workers repeats unless it is "
        "timed out or resumed.",
        default=0,
    )

    _choices = ("diameter | diameters",)

    @property
    def varied(self) -> tuple[str, ...]:
        """What varies about the piles. By default their positions do, unless there are ranges."""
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
