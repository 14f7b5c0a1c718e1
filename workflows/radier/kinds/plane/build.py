"""From a plane study to the solver's supports, materials and loads."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from radier.errors import InputError, NoSolutionError
from radier.kinds.load_cases import case_factors
from radier.kinds.plane.geometry import Geometry
from radier.kinds.plane.parts import FORCES, MOVEMENTS, SHIFTS, SPREAD, WEIGHTS, Load, Placed
from radier.study.values import at_key
from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.errors import SolverError
from radier_solver.plane.body import Body, ElementPoints
from radier_solver.plane.curves import Place
from radier_solver.plane.equilibrium import Materials, Response, SupportedBody
from radier_solver.plane.loading import SideSet, body_forces
from radier_solver.plane.reactions import Restraint
from radier_solver.plane.stability import LooseError
from radier_solver.workspace import Workspace


class Loading(NamedTuple):
    """Forces and imposed movements, each shaped (node, 2).

    `concentrated` is the part of the forces that acts at points.
    """

    forces: Floats
    imposed: Floats
    concentrated: Floats


@dataclass(frozen=True, eq=False)
class PlaneModel(Geometry):
    @property
    def body(self) -> Body:
        return self.meshed.body

    @cached_property
    def materials(self) -> Materials:
        rows = ((each.modulus, each.poisson, each.thickness or 1.0) for each in self.study.regions)
        modulus, poisson, thickness = zip(*rows, strict=True)
        return Materials(modulus, poisson, thickness, self.study.plane == "strain")

    @cached_property
    def holds(self) -> list[Restraint]:
        holds = []
        for index, support in enumerate(self.study.supports):
            nodes, sides = at_key(f"supports.{index}", self.held_at, support)
            holds.append(Restraint(nodes, sides, np.isin(MOVEMENTS, support.fix)))
        return holds

    @cached_property
    def fixed(self) -> Bools:
        return np.asarray(np.any([hold.fixed(self.body) for hold in self.holds], axis=0))

    @cached_property
    def probes(self) -> ElementPoints:
        points = np.reshape(self.local(self.study.output.probes), (-1, 2))
        spots = self.body.locate(points)
        for index in np.flatnonzero(self._off(points, spots)):
            raise InputError(
                f"{self.shown(points[index])} is off the body", f"output.probes.{index}"
            )
        return spots

    @cached_property
    def cases(self) -> Mapping[str, Floats]:
        """The three arrays of a `Loading`, stacked, for each load case."""
        cases: dict[str, Floats] = {}
        _ = self.fixed
        for index, load in enumerate(self.study.loads):
            total = cases.setdefault(load.case, np.zeros((3, *self.body.nodes.shape)))
            loading = at_key(f"loads.{index}", self.loading, load)
            both = (total[1] != 0) & (loading.imposed != 0)
            if not np.allclose(total[1][both], loading.imposed[both], atol=0):
                problem = "moves a node that another load of its case moves differently"
                raise InputError(f"{problem}; give one movement for it", f"loads.{index}")
            total[1][both] = 0.0  # where two moved edges meet, the corner moves only once
            total += loading
        return cases

    @cached_property
    def combined(self) -> list[Loading]:
        """The loading of each combination; or without any, the sum of the cases."""
        factors = case_factors(self.study.combinations, list(self.cases))
        return [Loading(*each) for each in np.tensordot(factors, list(self.cases.values()), 1)]

    def solved(self, workspace: Workspace) -> tuple[SupportedBody, list[Response]]:
        key = self.body, self.materials, self.fixed.tobytes()
        held = workspace.cached(
            "plane", key, lambda: SupportedBody(self.body, self.materials, self.fixed)
        )
        try:
            return held, [held.solve(each.forces, each.imposed) for each in self.combined]
        except SolverError as error:
            raise NoSolutionError(self.explained(error)) from None

    def explained(self, error: SolverError) -> str:
        if not isinstance(error, LooseError):
            return str(error)
        point = self.shown(self.body.nodes[error.node])
        where = f"node {error.node}" if self.study.nodes else "the point"
        way = f"{'xy'[error.direction]} ({MOVEMENTS[error.direction]})"
        return (
            f"the body is a mechanism: {where} at {point} is free to move along {way} as its piece "
            f"{'turns' if error.turning else 'slides'}; add a support, or join it along a side"
        )

    def held_at(self, placed: Placed) -> tuple[Ints, Ints]:
        """The nodes that a support holds, and the sides that they make up.

        A line may run past the body.
        """
        none = np.empty(0, dtype=np.int64)
        if placed.nodes:
            return np.array(placed.nodes), none
        if not placed.at:
            sides = self._sides(placed)
            return np.unique(self.body.sides.nodes[sides]), sides
        nodes = self.body.nodes_at(self.local([placed.at])[0])
        if not len(nodes):
            raise InputError("is at no node" if self.study.nodes else "is off the body", "at")
        return nodes, none

    def loading(self, load: Load) -> Loading:
        loading = Loading(*np.zeros((3, *self.body.nodes.shape)))
        on_points = bool(load.at or load.nodes)
        if load._given(*WEIGHTS):
            within = [not load.region or each.name in load.region for each in self.study.regions]
            thickness = np.multiply(self.materials.thickness, within)
            per_area = np.outer(thickness, [load.bx, load.by - load.unit_weight])
            loading.forces[:] += body_forces(self.body, per_area)
        if load._given(*FORCES) and on_points:
            loading.concentrated[:] = np.outer(self._shares(load), load.force)
            loading.forces[:] += loading.concentrated
        if load._given(*SPREAD, *(() if on_points else FORCES)):
            stretch, per_length = self.spread(load)
            loading.forces[:] += stretch.forces(per_length)
        for key in load._given(*SHIFTS):
            nodes, way = self.held_at(load)[0], int(key != "ux")
            for node in nodes[~self.fixed[nodes, way]]:
                where = f"{self.shown(self.body.nodes[node])} in {MOVEMENTS[way]}"
                raise InputError(f"moves a support, but none holds {where}; add one", key)
            loading.imposed[nodes, way] = (load.ux, load.uy - load.settlement)[way]
        return loading

    def shortfall(self, placed: Placed, sides: Ints) -> str | None:
        """Words to say that these sides make up only a part of a line, if that is so."""
        if not (line := self.place(placed).line):
            return None
        found, length = SideSet(self.body, sides).length, line.trace.length
        if abs(found - length) <= 2 * len(line.points) * self.body.tolerance:
            return None
        where = "follow elements' sides" if self.study.nodes else "lie on the body"
        return f"only {found:.6g} m of its {length:.6g} m {where}"

    def _off(self, points: Floats, spots: ElementPoints) -> Bools:
        """Whether each point is off the body, allowing for straight sides that cut a circle."""
        off, plan = spots.distance > self.body.reach, self.meshed.plan
        if plan:
            off &= ~shapely.dwithin(plan.drawing.whole, shapely.points(points), self.body.reach)
        return np.asarray(off | np.isinf(spots.distance))

    def _shares(self, load: Load) -> Floats:
        """Each node's share of a force that acts at a point, or on each of some nodes."""
        if not load.at:
            return np.bincount(load.nodes, minlength=len(self.body.nodes)).astype(float)
        points = np.array(self.local([load.at]))
        spots = self.body.locate(points)
        if self._off(points, spots).any():
            raise InputError(f"{self.shown(points[0])} is off the body", "at")
        return self.body.shapes_at(spots).toarray().ravel()

    def _sides(self, placed: Placed) -> Ints:
        if placed.nodes:
            ends, outer = self.body.sides.nodes[:, :2], self.body.sides.outer
            sides = np.flatnonzero(np.isin(ends, placed.nodes).all(axis=1) & outer)
            if not len(sides):
                raise InputError("must list both ends of some side on the body's edge", "node")
            return sides
        place = self.place(placed)
        for name, curve in zip(placed.edge or (), place.edges, strict=True):
            if not len(self.meshed.sides_at(Place(edges=(curve,)))):
                raise InputError(f"the body has no free edge along {name}; give a line", "edge")
        sides = self.meshed.sides_at(place)
        if not len(sides):
            missed = "follows no element's side" if self.study.nodes else "is off the body"
            raise InputError(missed, "line")
        return sides

    def _loaded_sides(self, load: Load) -> Ints:
        """The sides that a load acts on. It is refused if a part of it would be lost."""
        sides = self._sides(load)
        if problem := self.shortfall(load, sides):
            raise InputError(problem, "line")
        if load._given("pressure") and not self.body.sides.outer[sides].all():
            problem = (
                "needs a free edge, but the line runs inside the body; give qx, qy or distributed"
            )
            raise InputError(problem, "pressure")
        return sides

    def spread(self, load: Load) -> tuple[SideSet, Floats]:
        """The sides that a load is on, and its force per length along them."""
        stretch = SideSet(self.body, self._loaded_sides(load))
        line, along = self.place(load).line, np.zeros(stretch.points.shape[:2])
        if line:
            along[:] = shapely.line_locate_point(
                line.trace, shapely.points(stretch.points), normalized=True
            )
        pressure, x, y, down = (
            np.interp(along, [0, 1], np.broadcast_to(getattr(load, key), 2)) for key in SPREAD
        )
        pressure *= np.take(self.materials.thickness, stretch.regions)[:, None]
        per_length = np.stack([x, y - down], axis=-1) - pressure[..., None] * stretch.outward
        return stretch, per_length + (0 if load.nodes else np.divide(load.force, stretch.length))
