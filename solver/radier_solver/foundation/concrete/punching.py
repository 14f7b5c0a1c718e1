"""Punching at each column and pile, from the equilibrium of what lies within each perimeter."""

from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import shapely

from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.foundation.concrete.supports import Columns, geometry_key, supports_of
from radier_solver.foundation.model import ColumnLoad, Foundation
from radier_solver.foundation.results import fields, free_body
from radier_solver.foundation.results.differentiable import TIE, Functional, Measure
from radier_solver.foundation.results.response import Response
from radier_solver.structures.concrete.code import Code
from radier_solver.structures.concrete.loaded_areas import LoadedAreas
from radier_solver.structures.concrete.perimeters import Drafter, Perimeters
from radier_solver.structures.concrete.slab import Step

SAME_PLACE = 1e-3  # m


@dataclass(frozen=True, eq=False)
class Geometry:
    """The perimeters, and the column or pile that each belongs to; the columns are counted first.

    `thickenings` pair a support with a thickening round it that may punch through as a whole.
    """

    perimeters: Perimeters
    supports: Ints
    bodies: free_body.FreeBodies
    thickenings: list[tuple[int, Step]]

    @classmethod
    def of(
        cls, foundation: Foundation, columns: Columns, code: Code, like: "Geometry | None"
    ) -> "Geometry":
        """With `like`, it has the perimeters that a slightly different foundation has."""
        raft, every = foundation.raft, supports_of(foundation, columns)
        assert raft
        slab, count = every.slab, len(columns) + len(foundation.piles)
        thicknesses = slab.mean_thickness(every.footprints[:count])
        pairs = like.thickenings if like else _thickenings(every, count)
        supports = np.array([*range(count), *(support for support, _ in pairs)], dtype=np.int64)
        hulls = [step.region.convex_hull for _, step in pairs]
        cores = np.array([*every.cores[:count], *hulls], dtype=object)
        areas = LoadedAreas(slab, cores, np.pad(every.radii[:count], (0, len(pairs))))
        around = slab.thicknesses[[step.thinner for _, step in pairs]]
        drafter = Drafter(areas, np.append(thicknesses, around), code.cover, code.rules)
        if like:
            perimeters = drafter.again(like.perimeters.layout)
        else:
            perimeters = drafter.perimeters(with_face=np.arange(len(cores)) < count)
        supports = supports[perimeters.layout.areas]
        bodies = free_body.FreeBodies(perimeters.regions, every.centres[supports])
        return cls(perimeters, supports, bodies, pairs)


class Governing(NamedTuple):
    """For each column and then each pile, the perimeter with the greatest ratio. All are 0 where no
    perimeter fits on the raft. `force` is downward, and `moment` is about the centroid."""

    ratio: Floats
    force: Floats
    moment: Floats
    length: Floats
    depth: Floats
    distance: Floats
    free_edges: Floats
    stress: Floats
    strength: Floats


@dataclass(frozen=True, eq=False)
class Punching:
    """Of a raft with a thickness, and at least one column or pile."""

    response: Response
    columns: Columns
    code: Code

    @cached_property
    def geometry(self) -> Geometry:
        return self._geometry_of(self.response, None)

    @cached_property
    def governing(self) -> Governing:
        p, code, resultants = self.geometry.perimeters, self.code, self._resultants
        lengths, moments = code.punching_lengths(p), np.hypot(*p.shape.moments(resultants).T)
        ratios, strengths = self._values, code.punching_strength(p)
        entries = ratios, resultants[:, 0], moments, lengths, p.depths, p.distances, p.free_edges
        table = np.column_stack([*entries, ratios * strengths, strengths])
        return Governing(*np.pad(table, ((0, 1), (0, 0)))[self._worst].T)

    def ratios(self, of_piles: bool) -> Measure:
        """The greatest ratio at each column, or at each pile."""
        supports, greatest = self.geometry.supports, self.governing.ratio
        tied = self._values >= (1 - TIE) * greatest[supports]
        shares = tied / np.bincount(supports, tied)[supports]
        every = Measure.of(greatest, (self._measure(), lambda w: shares * w[supports]))
        return every.take(np.flatnonzero(self._is_pile(np.arange(len(greatest))) == of_piles))

    def greatest(self, of_piles: bool, width: float = 0.0) -> Measure:
        if not width:
            return self.ratios(of_piles).max()
        chosen = np.flatnonzero(self._is_pile(self.geometry.supports) == of_piles)
        return self._measure().take(chosen).max(width)

    def _is_pile(self, supports: Ints) -> Bools:
        return np.asarray(supports >= len(self.columns))

    @cached_property
    def _resultants(self) -> Floats:
        return self.geometry.bodies.resultants(self.response)

    @cached_property
    def _senses(self) -> Floats:
        """By perimeter: 1 if its support pushes the raft down, and −1 if up."""
        response, ports = self.response, self.response.assembly.kinematics.ports
        actions = response.assembly.foundation.loads + ports.columns  # the latter are a frame's
        sizes = [*response.state.loading.intensities, *-response.port_forces[ports.first_column :]]
        rows = [
            (*action.at, size)
            for action, size in zip(actions, sizes, strict=True)
            if isinstance(action, ColumnLoad) and action.component == "vertical"
        ]
        loads = np.reshape(rows, (-1, 3))
        places = np.reshape([at for at, _ in self.columns], (-1, 1, 2))
        on_columns = (np.abs(places - loads[:, :2]) <= SAME_PLACE).all(axis=2) @ loads[:, 2]
        own = np.append(on_columns, -response.head_loads)[self.geometry.supports]
        return np.where(np.where(own, own, self._resultants[:, 0]) < 0, -1.0, 1.0)

    def _ratios(self, perimeters: Perimeters, resultants: Floats) -> Floats:
        stresses = self.code.punching_stress(perimeters, self._senses[:, None] * resultants)
        return stresses / self.code.punching_strength(perimeters)

    @cached_property
    def _values(self) -> Floats:
        return self._ratios(self.geometry.perimeters, self._resultants)

    @cached_property
    def _worst(self) -> Ints:
        """Each support's governing perimeter, or −1."""
        count = len(self.columns) + len(self.response.assembly.foundation.piles)
        worst, order = np.full(count, -1), np.argsort(self._values, kind="stable")
        np.maximum.at(worst, self.geometry.supports[order], np.arange(len(order)))
        return np.asarray(np.append(order, -1)[worst])

    def _measure(self) -> Measure:
        """The ratio on every perimeter."""
        response, geometry = self.response, self.geometry
        varied = partial(self._geometry_of, like=geometry)

        def pull(weights: Floats) -> list[Functional]:
            forces = free_body.resultants(response, geometry.bodies, lambda r: varied(r).bodies)
            by_forces = forces.by_row(partial(self._ratios, geometry.perimeters), self._values)
            by_shape = fields.field(
                response,
                lambda r: self._ratios(varied(r).perimeters, forces.value),
                lambda: geometry.bodies.places,
            )
            return by_forces.pulled(weights) + by_shape.pulled(weights)

        return Measure(self._values, pull)

    def _geometry_of(self, response: Response, like: Geometry | None) -> Geometry:
        if like and response is self.response:
            return like
        foundation, code = response.assembly.foundation, self.code
        key = (geometry_key(foundation, self.columns), code.rules, code.cover)
        build = partial(Geometry.of, foundation, self.columns, code, like)
        return response.assembly.workspace.cached("perimeters", key, build)


def _thickenings(supports: LoadedAreas, count: int) -> list[tuple[int, Step]]:
    x, y = supports.centres[:count].T
    return [
        (support, step)
        for step in supports.slab.steps()
        if step.is_local
        for support in np.flatnonzero(shapely.intersects_xy(step.region, x, y)).tolist()
    ]
