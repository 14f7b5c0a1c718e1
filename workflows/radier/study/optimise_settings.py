"""The [optimise] section."""

import re
from collections.abc import Mapping, Sequence
from typing import Annotated, Any, Literal

from pydantic import Field, StrictBool

from radier.errors import InputError
from radier.study.key_types import Array, Key, Keys, Matrix, Rows, Scalar, Vector, about
from radier.study.limits import CombinationNames, Limit
from radier.study.section import Section
from radier.study.values import (
    LENGTH,
    AsWritten,
    Interval,
    Length,
    Number,
    Place,
    Polygon,
    Polygons,
    Reader,
    Seed,
    Several,
    one_or_more,
    positive,
)

MAX_TRIALS = 1_000_000
_Varied = Literal["position", "length", "diameter", "count", "presence"]
_VariedInGroup = Literal["position", "length", "diameter", "presence"]
_Span = Annotated[tuple[float, float], Interval(LENGTH)]
_COUNT = Number("1", 1, 100_000, whole=True)
_Catalogue = Annotated[tuple[float, ...], Several(LENGTH, 1, 100)]
_NEEDS = {"length": ("length",), "diameter": ("diameter", "diameters"), "count": ("count",)}
_SHAPING = {"length": ("length_step", "length_classes"), "diameter": ("diameter_classes",)}


class _Spacing(Reader):
    """A length, or a number of diameters, which is held as text such as "3 D"."""

    unit = "m"

    def __call__(self, value: Any) -> float | str:
        if isinstance(value, str) and (found := re.fullmatch(r"\s*([\d.]+)\s*[Dd]\s*", value)):
            return f"{Number('1', 1, 100)(found[1]):g} D"
        return LENGTH(value)

    def json_schema(self) -> dict[str, Any]:
        return LENGTH.json_schema()


class _PileName(Reader):
    """A pile's number, or text, which may be its mark."""

    unit = "1"

    def __call__(self, value: Any) -> float | str:
        return str(value) if isinstance(value, str) else Number("1", 0, whole=True)(value)

    def json_schema(self) -> dict[str, Any]:
        return {"type": ["integer", "string"], "minimum": 0}


class OptimiseGroup(Section):
    """The freedom of one group of piles in a search. Keys that are left out follow [optimise]."""

    vary: Key[
        Annotated[tuple[_VariedInGroup, ...], one_or_more(_VariedInGroup)] | None,
        _VariedInGroup | Sequence[_VariedInGroup],
    ] = about(
        "What may change about the group's piles; with an empty list they stay as they are. It is "
        "`optimise.vary` if left out.",
        default=None,
    )
    length: Vector[_Span | None] = about(
        "The least and the greatest length of the group's piles, in m. It is `optimise.length` if "
        "left out.",
        default=None,
    )
    diameter: Vector[_Span | None] = about(
        "The least and the greatest diameter of the group's piles, in m. If it and `diameters` "
        "are left out, those of `optimise` apply.",
        default=None,
    )
    diameters: Vector[_Catalogue | None] = about(
        "The group's own catalogue of diameters, in m. Give it instead of `diameter`.",
        default=None,
    )
    region: Matrix[Polygon | None] = about(
        "The corners, in m, of an outline that the centres of the group's piles stay within. "
        "Without it they may stand anywhere.",
        default=None,
    )
    alike: StrictBool = about(
        "Gives all the group's piles one size, as far as their sizes vary.", default=False
    )

    _choices = ("diameter | diameters",)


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
        'What may change about the piles; with "presence", any may be left out. If it is left out '
        "their positions change, unless there are `ranges` or a `grid_spacing`.",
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
    diameters: Vector[_Catalogue | None] = about(
        "A catalogue of diameters, in m, from which one is chosen for all the free piles, or as "
        "many as `diameter_classes`. Give it instead of `diameter`.",
        default=None,
    )
    count: Vector[Annotated[tuple[int, int], Interval(_COUNT)] | None] = about(
        "The least and the greatest number of piles. It is needed when the count varies.",
        default=None,
    )
    grid_spacing: Vector[_Span | None] = about(
        "The least and the greatest spacing, in m, of a square grid that takes the place of the "
        "study's free piles. Without it the search starts from the study's own positions.",
        default=None,
    )
    groups: Key[dict[str, OptimiseGroup], Mapping[str, OptimiseGroup | Keys]] = about(
        "The freedom of each group that has its own, under its name in `piles.groups`. Without it "
        "all piles have the same.",
        default_factory=dict,
        max_length=100,
    )

    min_spacing: Scalar[Annotated[float | str, _Spacing()] | None] = about(
        'The least distance between the centres of two piles, in m, or as "3 D" in diameters of '
        "the wider. If left out it is three diameters, or the study's own spacing if that is less.",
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
    fixed: Vector[Annotated[tuple[int | str, ...], Several(_PileName(), 0)]] = about(
        "The marks, or the numbers from 0, of piles that stay as they are. Without it every pile "
        "is free.",
        default=(),
    )
    symmetry: Literal["x", "y", "both"] | None = about(
        'Keeps the layout symmetric: "x" mirrors x, and "y" mirrors y. Without it no symmetry is '
        "imposed.",
        default=None,
    )
    symmetry_centre: Vector[Place | None] = about(
        "The x and y, in m, of the point that the layout is symmetric about. It is the middle of "
        "the raft's bounding box if left out.",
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
    diameter_classes: Scalar[Annotated[int, _COUNT] | None] = about(
        "The greatest number of different diameters. Without it a catalogue gives one, and within "
        "a range every pile may have its own.",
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
        "The time, in s, within which the whole search ends, with its answer confirmed and "
        "written. Without it there is no time limit.",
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
        """What varies about any pile."""
        of_groups = (name for group in self.groups.values() for name in group.vary or ())
        return tuple(dict.fromkeys([*self.varied_in(None), *of_groups]))

    def varied_in(self, group: OptimiseGroup | None) -> tuple[str, ...]:
        """What varies about the piles of a group, or about those in none."""
        if group and group.vary is not None:
            return group.vary
        if self.vary is not None:
            return self.vary
        return () if self.ranges or self.grid_spacing else ("position",)

    @property
    def changes_layout(self) -> bool:
        return bool(self.varied or self.grid_spacing)

    def _check_sizes(self) -> None:
        """Each size that varies has its bounds, and no bounds are given in vain."""
        for name, keys in _NEEDS.items():
            problem = f'is missing; varying "{name}" needs [least, greatest]'
            idle = f'has no effect unless vary includes "{name}"'
            if name in self.varied_in(None) and not self._given(*keys):
                raise InputError(problem, name)
            for key in self._given(*keys, *_SHAPING.get(name, ())):
                if name not in self.varied:
                    raise InputError(idle, key)
            for title, group in self.groups.items():
                if name not in self.varied_in(group):
                    for key in group._given(*keys):
                        raise InputError(idle, f"groups.{title}.{key}")
                elif not (group._given(*keys) or self._given(*keys)):
                    raise InputError(problem, f"groups.{title}.{name}")

    def _check(self) -> None:
        self._check_sizes()
        if "count" in self.varied:
            if "presence" in self.varied or self.groups or self.grid_spacing:
                problem = '"count" cannot go with "presence", groups or a grid_spacing; vary'
                raise InputError(f'{problem} "presence", and limit pile_count instead', "vary")
            if "position" not in self.varied:
                problem = 'varying "count" moves piles, so it needs "position" too; to leave some'
                raise InputError(
                    f'{problem} out and keep the rest in place, vary "presence"', "vary"
                )
        if self.symmetry_centre and not self.symmetry:
            raise InputError("has no effect unless symmetry is given", "symmetry_centre")
        if not self.changes_layout and not self.ranges:
            raise InputError("is empty, and there are no ranges: nothing can change", "vary")
        if len(set(self.minimise)) < len(self.minimise):
            raise InputError("names a result twice", "minimise")
        if self.method == "cmaes" and len(self.minimise) > 1:
            raise InputError('"cmaes" takes one objective; use "nsga2"', "method")
