"""Where piles may stand, and what sizes they may have."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree
from shapely.affinity import translate

from radier.engines.optimise.layout.space.freedom import FIXED, Freedom, freedoms_of
from radier.engines.optimise.layout.space.layouts import (
    COLUMNS,
    DIAMETER,
    EXACT,
    LENGTH,
    MILLIMETRE,
    MIRRORS,
    SAME_PLACE,
    SIZES,
    Layout,
    X,
    gaps,
)
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.build.free_field import shadows
from radier.kinds.foundation.build.pile import SQUARE_SHAFT
from radier.kinds.foundation.schema.piles import Piles, each
from radier.kinds.foundation.study import Study
from radier.kinds.polygons import check_polygon
from radier.study.keys import flatten
from radier.study.optimise_settings import Optimise
from radier_solver.arrays import Bools, Floats, Ints, Point
from radier_solver.mesh.outline import Outline

DEFAULT_SPACING = 3.0  # diameters


class Fences(NamedTuple):
    """Sides that piles keep clear of, as (side, end, xy); the distance from each; and the group
    that each holds in, or "" if it is for every pile."""

    sides: Floats
    distances: Floats
    groups: list[str]


@dataclass(frozen=True, eq=False)
class Rules:
    """`picked` holds the diameter that a trial has chosen from each catalogue, by its name."""

    study: Study
    settings: Optimise
    picked: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def model(self) -> Model:
        return Model(self.study)

    @property
    def section(self) -> Piles:
        assert self.study.piles
        return self.study.piles

    @cached_property
    def centre(self) -> Floats:
        """The origin of layouts, from the raft's middle."""
        given = self.settings.symmetry_centre
        return np.subtract(given, self.model.plan.origin) if given else np.zeros(2)

    @cached_property
    def outline(self) -> Outline:
        outline = self.model.plan.outline
        assert outline
        if not self.centre.any():
            return outline

        def moved(ring: tuple[Point, ...]) -> tuple[Point, ...]:
            return tuple((x, y) for x, y in (ring - self.centre).tolist())

        holes, others = (tuple(map(moved, rings)) for rings in (outline.holes, outline.others))
        return replace(outline, outer=moved(outline.outer), holes=holes, others=others)

    @cached_property
    def given(self) -> Layout:
        """The study's piles, as they are."""
        sizes = np.array([each(self.section, key) for key in ("length", "diameter")], dtype=float)
        places = self.model.plan.pile_positions - self.centre
        return Layout(
            np.column_stack([places, *sizes, np.ones(len(places))]), np.arange(len(places))
        )

    @cached_property
    def own(self) -> Layout:
        """The study's piles, with those that mirror a fixed pile made like it."""
        piles = self.given.piles.copy()
        for pile, row in self.images_of_fixed.items():
            piles[pile] = row
        return self.given.replacing(piles)

    @property
    def mirrors(self) -> Floats:
        return np.array(MIRRORS[self.settings.symmetry], dtype=float)

    @property
    def flipped(self) -> Bools:
        """Whether some mirror reverses x, and y."""
        return np.asarray((self.mirrors < 0).any(axis=0))

    @cached_property
    def _listed(self) -> list[Freedom | None]:
        return freedoms_of(self.section, self.settings)

    @cached_property
    def images_of_fixed(self) -> dict[int, Floats]:
        """The free piles that symmetry ties to a fixed one, each with its place and sizes.

        A pile that stands at a fixed pile's mirror image stays there. If none does, and the rules
        allow one there, the nearest that may move is taken.
        """
        piles, images = self.given.piles, dict[int, Floats]()
        held = np.array([freedom is None for freedom in self._listed])
        freedoms = [freedom or FIXED for freedom in self._listed]
        taken, signs = piles[held, :2], np.pad(self.mirrors, ((0, 0), (0, 3)), constant_values=1)
        for image in (piles[held, None] * signs[1:]).reshape(-1, len(COLUMNS)):
            room, apart = (np.hypot(*(at - image[:2]).T) for at in (taken, piles[:, :2]))
            vacant = room.min() >= self.spacing and self.room(image[None, :2]).min() >= 0
            moves = np.array([vacant and freedom.varies(X) for freedom in freedoms])
            usable = ~held & (moves | (apart <= SAME_PLACE))
            if room.min() > SAME_PLACE and usable.any():
                pile = int(np.where(usable, apart, math.inf).argmin())
                sized = map(freedoms[pile].varies, SIZES)
                images[pile] = np.where([True, True, *sized, True], image, piles[pile])
                held[pile], taken = True, np.vstack([taken, image[:2]])
        return images if held.sum() < min([len(piles), *(self.settings.count or ())]) else {}

    @cached_property
    def _by_source(self) -> tuple[list[Freedom], Ints]:
        """The different freedoms, and which of them each of the study's piles has; −1 if fixed."""
        own = [None if pile in self.images_of_fixed else f for pile, f in enumerate(self._listed)]
        kinds = list(dict.fromkeys(filter(None, own)))
        which = np.array([kinds.index(freedom) if freedom else -1 for freedom in own])
        if not self.settings.diameter_classes:
            kinds = [
                f._replace(diameters=(self.picked[f.catalogue],))
                if f.diameters and f.catalogue in self.picked
                else f
                for f in kinds
            ]
        return kinds, which

    @property
    def freedoms(self) -> list[Freedom]:
        return self._by_source[0]

    def freedom_numbers(self, layout: Layout) -> Ints:
        """Which of `freedoms` each pile has; −1 if it is fixed."""
        return np.asarray(self._by_source[1][layout.sources])

    def by_freedom(self, layout: Layout) -> Iterator[tuple[Freedom, Bools]]:
        """Each freedom that some pile of the layout has, with those piles."""
        which = self.freedom_numbers(layout)
        pairs = ((freedom, which == number) for number, freedom in enumerate(self.freedoms))
        return (pair for pair in pairs if pair[1].any())

    def is_fixed(self, layout: Layout) -> Bools:
        return np.asarray(self.freedom_numbers(layout) < 0)

    def may_change(self, layout: Layout) -> Bools:
        """(pile, column)."""
        table = [
            [f.varies(column) for column in range(len(COLUMNS))] for f in (*self.freedoms, FIXED)
        ]
        return np.asarray(np.array(table)[self.freedom_numbers(layout)])

    def varies(self, name: str) -> bool:
        return name in self.settings.varied

    def span(self, column: int) -> tuple[float, float] | None:
        """The bounds in [optimise] of a size that varies within a range."""
        return self.settings.length if column == LENGTH else self.settings.diameter

    def classes(self, column: int) -> int | None:
        """The most different values that a size may have."""
        return self.settings.length_classes if column == LENGTH else self.settings.diameter_classes

    def step(self, column: int) -> float:
        steps = {LENGTH: self.settings.length_step, DIAMETER: None}
        return steps.get(column, self.settings.position_step) or MILLIMETRE

    @cached_property
    def grid_origin(self) -> Floats:
        """The origin of the setting-out grid: the site's, or a symmetric layout's centre."""
        return np.zeros(2) if self.settings.symmetry else -np.array(self.model.plan.origin)

    @cached_property
    def widest(self) -> float:
        """The greatest diameter that a pile can have in any trial."""
        piles = zip(self._listed, self.given.piles[:, DIAMETER].tolist(), strict=True)
        return max(max((f and (f.diameters or f.diameter)) or (own,)) for f, own in piles)

    @property
    def spacing_ratio(self) -> float | None:
        """The least spacing in diameters, if it is given so."""
        given = self.settings.min_spacing
        return float(given.split()[0]) if isinstance(given, str) else None

    def room_needed(self, diameters: Floats) -> Floats:
        """How far piles of these diameters keep from others. It never lets them overlap."""
        if not (ratio := self.spacing_ratio):
            return np.full(np.shape(diameters), self.spacing)
        return np.maximum(ratio * diameters, self._touching(diameters))

    @cached_property
    def spacing(self) -> float:
        """A distance between piles' centres that is enough for any two.

        Unless it is given, it is three diameters or what the study's own piles or grid keep.
        """
        given, widest = self.settings.min_spacing, self.widest
        if not isinstance(given, str):
            kept = gaps(self.given.piles[:, :2]).min(), *(self.settings.grid_spacing or ())
            least = given or min(DEFAULT_SPACING * widest, *kept)
            return max(float(least), float(self._touching(np.array(widest))))
        if self.picked and not self.settings.diameter_classes:
            piles = zip(self._listed, self.given.piles[:, DIAMETER].tolist(), strict=True)
            widest = max(
                self.picked[f.catalogue] if f and f.diameters else max((f and f.diameter) or (own,))
                for f, own in piles
            )
        return float(self.room_needed(np.array(widest)))

    def _touching(self, diameters: Floats) -> Floats:
        base = max(filter(None, each(self.section, "base_diameter")), default=0.0)
        return np.maximum(diameters, base) * (SQUARE_SHAFT if self.section.shape == "square" else 1)

    def neighbours(self, layout: Layout, share: float = 1.0) -> tuple[Ints, Floats, Floats]:
        """Pairs of piles, one at least of them free, that may be within this share of their least
        spacing. With them come their distances and that spacing."""
        points, needed = layout.piles[:, :2], self.room_needed(layout.piles[:, DIAMETER])
        reach = share * max(self.spacing, needed.max())
        pairs = KDTree(points).query_pairs(reach, output_type="ndarray")
        pairs = pairs[~self.is_fixed(layout)[pairs].all(axis=1)]
        apart = np.hypot(*(points[pairs[:, 0]] - points[pairs[:, 1]]).T)
        return pairs, apart, needed[pairs].max(axis=1)

    @cached_property
    def edge_distance(self) -> float:
        """The least distance from a pile's centre to the raft's edge.

        Unless it is given, it is a diameter or what the study's own piles keep.
        """
        given = self.settings.edge_distance
        own = self.outline.depth(self.given.piles[:, :2]).min()
        return max(min(self.widest, own) if given is None else given, MILLIMETRE)

    @cached_property
    def no_go(self) -> list[shapely.Polygon]:
        """The no-go zones given, and any tunnel or opening that the longest pile would reach."""
        settings = self.settings
        zones = [self._polygon(zone, f"no_go.{k}") for k, zone in enumerate(settings.no_go)]
        spans = [freedom.length[1] for freedom in self._listed if freedom and freedom.length]
        depth = max([*spans, *self.given.piles[:, LENGTH]])
        depth += max(0.0, np.max(self.section.head_depth))
        for values in settings.scenarios or [{}] if self.places_piles else ():
            study = self.study.with_values(flatten(values, lambda _: False))
            zones += [translate(z, *-self.centre) for z in shadows(study, self.model.plan, depth)]
        return zones

    @property
    def places_piles(self) -> bool:
        """Whether piles may stand where the study has none."""
        return self.varies("position") or bool(self.settings.grid_spacing)

    @cached_property
    def regions(self) -> dict[str, shapely.Polygon]:
        """Of the groups that have one."""
        groups = self.settings.groups.items()
        return {n: self._polygon(g.region, f"groups.{n}.region") for n, g in groups if g.region}

    def _polygon(self, corners: tuple[Point, ...], key: str) -> shapely.Polygon:
        plan = self.model.plan
        polygon = check_polygon(plan.local(corners), plan.origin, f"optimise.{key}")
        return translate(polygon, *-self.centre) if self.centre.any() else polygon

    @cached_property
    def fences(self) -> Fences:
        rings = [(ring, self.edge_distance, "") for ring in self.outline.rings]
        rings += [(np.array(z.exterior.coords)[:-1], self.widest / 2, "") for z in self.no_go]
        rings += [(np.array(z.exterior.coords)[:-1], 0.0, n) for n, z in self.regions.items()]
        sides = [np.stack([ring, np.roll(ring, -1, axis=0)], axis=1) for ring, *_ in rings]
        distances = [np.full(len(ring), distance) for ring, distance, _ in rings]
        # A round raft's polygon strays outside the circle by its slack.
        distances[0] += self.outline.slack if self.study.raft and self.study.raft.radius else 0.0
        groups = [name for ring, _, name in rings for _ in ring]
        return Fences(np.concatenate(sides), np.concatenate(distances), groups)

    def room(self, points: Floats, group: str = "") -> Floats:
        """The distance that each point has to spare, negative where a rule is broken.

        It is shaped (edge, no-go zones and the group's region; point).
        """
        edge, places = self.outline.depth(points) - self.fences.distances[0], shapely.points(points)
        clear, inside = np.full((2, len(points)), math.inf)
        for zone in self.no_go:
            clear = np.minimum(clear, shapely.distance(zone, places))
        if region := self.regions.get(group):
            inside = shapely.distance(region.boundary, places)
            inside *= np.where(shapely.intersects(region, places), 1, -1)
        return np.array([edge, clear - self.widest / 2, inside])

    def allows(self, points: Floats, margin: float = 0.0, group: str = "") -> Bools:
        """Whether piles of a group may stand at the points and at their mirror images."""
        room = [self.room(points * mirror, group).min(axis=0) for mirror in self.mirrors]
        return np.asarray(np.min(room, axis=0) >= margin - EXACT / 2)
