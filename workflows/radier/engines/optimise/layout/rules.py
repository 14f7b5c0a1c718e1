"""Where piles may stand, and what sizes they may have."""

import math
import re
from dataclasses import dataclass
from functools import cached_property
from itertools import chain, count
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.build.free_field import shadows
from radier.kinds.foundation.build.pile import SQUARE_SHAFT
from radier.kinds.foundation.common.pile_sizes import PER_PILE
from radier.kinds.foundation.schema.piles import Piles, each
from radier.kinds.foundation.study import Study
from radier.kinds.polygons import check_polygon
from radier.study.keys import flatten
from radier.study.optimise_settings import Optimise
from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.mesh.outline import Outline

COLUMNS = ("x", "y", "length", "diameter")  # of a layout
X, Y, LENGTH, DIAMETER = range(4)
MILLIMETRE = 1e-3
EXACT = 1e-7  # m; closer than this to a rule's value is on it
DEFAULT_SPACING = 3.0  # diameters
CLEARANCES = {"min_spacing", "edge_distance", "no_go"}
MIRRORS = {
    None: [(1, 1)],
    "x": [(1, 1), (-1, 1)],
    "y": [(1, 1), (1, -1)],
    "both": [(1, 1), (-1, 1), (1, -1), (-1, -1)],
}


class Layout(NamedTuple):
    """The places and sizes of piles, with a row for each.

    `sources` names the study's pile that each takes its other properties from.
    """

    piles: Floats
    sources: Ints

    def replacing(self, piles: Floats) -> "Layout":
        return Layout(piles, self.sources)


@dataclass(frozen=True, eq=False)
class Rules:
    study: Study
    settings: Optimise

    @cached_property
    def model(self) -> Model:
        return Model(self.study)

    @property
    def outline(self) -> Outline:
        assert self.model.plan.outline
        return self.model.plan.outline

    @property
    def section(self) -> Piles:
        assert self.study.piles
        return self.study.piles

    @cached_property
    def own(self) -> Layout:
        sizes = np.array([each(self.section, key) for key in ("length", "diameter")], dtype=float)
        piles = np.column_stack([self.model.plan.pile_positions, sizes.T])
        return Layout(piles, np.arange(len(piles)))

    @property
    def mirrors(self) -> Floats:
        return np.array(MIRRORS[self.settings.symmetry], dtype=float)

    @property
    def flipped(self) -> Bools:
        """Whether some mirror reverses x, and y."""
        return np.asarray((self.mirrors < 0).any(axis=0))

    def varies(self, name: str) -> bool:
        return name in self.settings.varied

    def is_fixed(self, layout: Layout) -> Bools:
        return np.isin(layout.sources, self.settings.fixed)

    def span(self, column: int) -> tuple[float, float] | None:
        """The least and the greatest value of a size that varies continuously."""
        return self.settings.length if column == LENGTH else self.settings.diameter

    def step(self, column: int) -> float:
        steps = {LENGTH: self.settings.length_step, DIAMETER: None}
        return steps.get(column, self.settings.position_step) or MILLIMETRE

    @cached_property
    def grid_origin(self) -> Floats:
        """The origin of the setting-out grid: the site's, or a symmetric layout's centre."""
        return np.zeros(2) if self.settings.symmetry else -np.array(self.model.plan.origin)

    @cached_property
    def widest(self) -> float:
        """The greatest diameter that a pile can have."""
        sizes = self.settings.diameters or self.settings.diameter or ()
        fixed = self.own.piles[self.is_fixed(self.own) if sizes else slice(None), DIAMETER]
        return float(max([*sizes, *fixed]))

    @cached_property
    def spacing(self) -> float:
        """The least distance between piles' centres, which never lets them overlap.

        Unless it is given, it is three diameters or what the study's own piles keep.
        """
        bases = filter(None, each(self.section, "base_diameter"))
        square = self.section.shape == "square"
        touching = max([self.widest, *bases]) * (SQUARE_SHAFT if square else 1)
        own = _gaps(self.own.piles).min()
        return max(self.settings.min_spacing or min(DEFAULT_SPACING * self.widest, own), touching)

    @cached_property
    def edge_distance(self) -> float:
        """The least distance from a pile's centre to the raft's edge.

        Unless it is given, it is a diameter or what the study's own piles keep.
        """
        given = self.settings.edge_distance
        own = self.outline.depth(self.own.piles[:, :2]).min()
        return max(min(self.widest, own) if given is None else given, MILLIMETRE)

    @cached_property
    def no_go(self) -> list[shapely.Polygon]:
        """The no-go zones given, and any tunnel or opening that the longest pile would reach."""
        plan = self.model.plan
        zones = [
            check_polygon(plan.local(zone), plan.origin, f"optimise.no_go.{index}")
            for index, zone in enumerate(self.settings.no_go)
        ]
        depth = max([*(self.settings.length or ()), *self.own.piles[:, LENGTH]])
        depth += max(0.0, np.max(self.section.head_depth))
        for values in self.settings.scenarios or [{}] if self.varies("position") else ():
            study = self.study.with_values(flatten(values, lambda _: False))
            zones += shadows(study, plan, depth)
        return zones

    @cached_property
    def fences(self) -> tuple[Floats, Floats]:
        """Every side that piles keep clear of, as (side, end, xy), and the distance from each."""
        rings = [(ring, self.edge_distance) for ring in self.outline.rings]
        rings += [(np.array(zone.exterior.coords)[:-1], self.widest / 2) for zone in self.no_go]
        sides = [np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring, _ in rings]
        distances = [np.full(len(ring), distance) for ring, distance in rings]
        # A round raft's polygon strays outside the circle by its slack.
        distances[0] += self.outline.slack if self.study.raft and self.study.raft.radius else 0.0
        return np.concatenate(sides), np.concatenate(distances)

    def room(self, points: Floats) -> Floats:
        """The distance that each point has to spare, negative where a rule is broken.

        It is shaped (edge and no-go zones, point).
        """
        edge = self.outline.depth(points) - self.fences[1][0]
        clear = np.full(len(points), math.inf)
        for zone in self.no_go:
            clear = np.minimum(clear, shapely.distance(zone, shapely.points(points)))
        return np.array([edge, clear - self.widest / 2])

    def allows(self, points: Floats, margin: float = 0.0) -> Bools:
        """Whether piles may stand at the points and at their mirror images."""
        room = [self.room(points * mirror).min(axis=0) for mirror in self.mirrors]
        return np.asarray(np.min(room, axis=0) >= margin - EXACT / 2)

    def misses(self, layout: Layout) -> dict[str, float]:
        """How far the layout breaks each rule, as in `Assessment`. Fixed piles answer to none."""
        free, misses = layout.piles[~self.is_fixed(layout)], {}
        if self.varies("position") or self.settings._given(*CLEARANCES):
            gaps, room = _gaps(layout.piles)[~self.is_fixed(layout)], self.room(free[:, :2])
            slack = self.fences[1][0] - self.edge_distance
            crowding = (self.spacing - gaps.min() - EXACT) / self.spacing
            misses[f"min_spacing {self.spacing:.6g}"] = crowding
            edge = -(room[0].min() + 2 * slack + EXACT) / max(self.edge_distance, self.widest)
            misses[f"edge_distance {self.edge_distance:.6g}"] = edge
            if self.no_go:
                misses["no_go"] = -(room[1].min() + EXACT) / self.widest
        misses |= {name: 1.0 for name, holds in self._demands(layout, free).items() if not holds}
        return {name: max(float(value), -1e6) for name, value in misses.items()}

    def _demands(self, layout: Layout, free: Floats) -> dict[str, Any]:
        settings, demands = self.settings, dict[str, Any]()
        lengths, diameters, number = free[:, LENGTH], free[:, DIAMETER], [len(layout.piles)]
        for name, sizes in (("length", lengths), ("diameter", diameters), ("count", number)):
            if span := getattr(settings, name):
                demands[name] = span[0] - EXACT <= min(sizes) and max(sizes) <= span[1] + EXACT
        if settings.diameters:
            demands["diameters"] = np.isin(diameters, settings.diameters).all()
        if settings.length_classes:
            demands["length_classes"] = len(set(lengths.round(6))) <= settings.length_classes
        if settings.length_step:
            demands["length_step"] = _on_grid(lengths, settings.length_step)
        if step := settings.position_step:
            demands["position_step"] = _on_grid(free[:, :2] - self.grid_origin, step)
        if settings.symmetry:
            images = [free * [*mirror, 1, 1] for mirror in self.mirrors]
            demands["symmetry"] = np.max(KDTree(free).query(np.concatenate(images))[0]) < 10 * EXACT
        return demands

    def values(self, layout: Layout) -> dict[str, Any]:
        """The study keys that make this layout."""
        positions = np.round(layout.piles[:, :2] + self.model.plan.origin, 8) + 0.0
        values = {"positions": positions.tolist()}
        if self.section.names:
            values["names"] = self._names(self.section.names, layout)
        for key in PER_PILE:
            if isinstance(listed := getattr(self.section, key), tuple):
                values[key] = [listed[source] for source in layout.sources]
        for key, column in (("length", LENGTH), ("diameter", DIAMETER)):
            sizes = layout.piles[:, column].round(8).tolist()
            values[key] = sizes if len(set(sizes)) > 1 else sizes[0]
        return {f"piles.{key}": value for key, value in values.items()}

    def _names(self, names: tuple[str, ...], layout: Layout) -> list[str]:
        """The marks of a layout's piles.

        Each mark stays with its pile. Added piles carry on the numbering, as P25, P26.
        """
        numbered = re.fullmatch(r"(.*?)(\d{0,9})", names[-1], re.DOTALL)
        assert numbered
        stem, digits = numbered.groups()
        following = (f"{stem}{n:0{len(digits) or 1}}" for n in count(int(digits or 1) + 1))
        fresh = (name for name in following if name not in names)
        free = ~self.is_fixed(self.own)
        unused = (n for i, n in enumerate(names) if free[i] and i not in layout.sources)
        spare, kept = chain(unused, fresh), dict(enumerate(names))
        return [kept.pop(source) if source in kept else next(spare) for source in layout.sources]


def _gaps(piles: Floats) -> Floats:
    """The distance from each pile to its nearest neighbour."""
    return np.ravel(KDTree(piles[:, :2]).query(piles[:, :2], [2])[0])


def _on_grid(values: Floats, step: float) -> bool:
    return bool(np.abs(values - step * np.round(values / step)).max() < EXACT)
