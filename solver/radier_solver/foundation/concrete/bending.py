"""Wood and Armer's moments at each node, averaged over strips, and the steel that they need."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np
import shapely
from scipy.sparse import coo_array

from radier_solver.arrays import Floats, Ints
from radier_solver.foundation.assembly.raft import RaftModel
from radier_solver.foundation.concrete.supports import slab_of
from radier_solver.foundation.results import fields
from radier_solver.foundation.results.differentiable import Functional, Measure
from radier_solver.foundation.results.response import Response
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.overlaps import segments_of
from radier_solver.mesh.strips import strip_means
from radier_solver.structures.concrete.wood_armer import design_moments

INSET = 1e-5  # m
_TURNS = np.exp(2j * np.pi * (np.arange(8) + 0.4) / 8)


@dataclass(frozen=True, eq=False)
class Strips:
    """The strip through each node, which stops at the `borders`: the raft's edges and its steps.

    A node on a border is moved by its `inset` to the thinner side, whose index is in `zones`.
    """

    borders: Floats
    insets: Floats
    zones: Ints

    @classmethod
    def of(cls, model: RaftModel) -> "Strips":
        slab, mesh = slab_of(model.raft), model.meshed.mesh
        alike = [slab.regions[slab.thicknesses == each] for each in np.unique(slab.thicknesses)]
        rings = shapely.get_rings(shapely.get_parts([shapely.union_all(each) for each in alike]))
        lines = shapely.multilinestrings(rings)
        shapely.prepare(lines)
        on = np.flatnonzero(shapely.dwithin(lines, shapely.points(mesh.nodes), INSET / 2))
        on = np.union1d(on, mesh.triangles[mesh.on_edge])
        inward = (model.meshed.patches.centroids - mesh.nodes)[on] @ np.array([1, 1j])
        moves = np.exp(1j * np.angle(inward))[:, None] * np.append(1, _TURNS)
        trials = INSET * np.stack([moves.real, moves.imag], axis=-1)
        points = (mesh.nodes[on, None] + trials).reshape(-1, 2)
        thicknesses = model.raft.thickness_at(points)
        clear = ~shapely.dwithin(lines, shapely.points(points), INSET / 4)
        thicknesses[~(clear & shapely.contains_xy(slab.outline.polygon, *points.T))] = np.inf
        insets = np.zeros(mesh.nodes.shape)
        insets[on] = trials[range(len(on)), thicknesses.reshape(len(on), -1).argmin(axis=1)]
        return cls(segments_of(rings)[0], insets, slab.zoning.at(mesh.nodes + insets))

    def means(self, nodes: Floats, mesh: Mesh, width: float) -> list[coo_array]:
        """(strip, node), across the bars along x and then across those along y."""
        return [
            strip_means(mesh, nodes + self.insets, axis, width, self.borders) for axis in (1, 0)
        ]


@dataclass(frozen=True, eq=False)
class Bending:
    """With no `width`, the moments are those at the nodes."""

    response: Response
    width: float | None

    @cached_property
    def moments(self) -> Floats:
        """(node, one of Wood and Armer's `LAYERS`)."""
        return _averaged(self._means(self.response), self._nodal) if self.width else self._nodal

    @cached_property
    def thicknesses(self) -> Floats:
        """At each node; on a step, the lesser."""
        return self._thicknesses(self.response)

    def measure(self, function: Callable[[Floats, Floats], Floats] | None = None) -> Measure:
        """The moments, or a function of each of them and of the thickness there."""
        moments = Measure(self.moments, self._pull)
        if function is None:
            return moments
        nodes = self.response.raft.model.meshed.mesh.nodes[:, None]
        by_thickness = fields.field(
            self.response,
            lambda r: function(self.moments, self._thicknesses(r)[:, None]),
            lambda: nodes,
        )
        value, here = by_thickness.value, self.thicknesses[:, None]
        by_moments = moments.by_row(lambda moved: function(moved, here), value)
        return Measure.of(value, (by_moments, np.positive), (by_thickness, np.positive))

    @cached_property
    def _nodal(self) -> Floats:
        return design_moments(self.response.raft.moments)

    @cached_property
    def _strips(self) -> Strips:
        model = self.response.raft.model
        return model.on_mesh("strips", _steps(model), partial(Strips.of, model))

    def _thicknesses(self, response: Response) -> Floats:
        return slab_of(response.raft.model.raft).thicknesses[self._strips.zones]

    def _means(self, lines: Response, field: Response | None = None) -> list[coo_array]:
        """Along the strips through one foundation's nodes, of a field on another's mesh."""
        assert self.width
        base, on, under = (each.raft.model for each in (self.response, lines, field or lines))
        meshes = on.meshed.mesh, under.meshed.mesh
        build = partial(self._strips.means, meshes[0].nodes, meshes[1], self.width)
        key = (on.plan, under.plan, self._strips, self.width)
        return (under if on is base else on).workspace.cached("strip means", key, build, 3)

    def _pull(self, weights: Floats) -> list[Functional]:
        response, nodal = self.response, fields.moments(self.response)
        nodal = nodal.by_row(design_moments, self._nodal)
        if not self.width:
            return nodal.pulled(weights)
        nodes = response.raft.model.meshed.mesh.nodes[:, None]

        def back(field: Response) -> Floats:
            return _averaged([each.T for each in self._means(response, field)], weights)

        # A strip moves with its own node's pile, and the nodes along it with theirs.
        moved = fields.field(
            response, lambda r: _averaged(self._means(r, response), self._nodal), lambda: nodes
        )
        along = fields.field(response, back, lambda: nodes)
        return nodal.pulled(along.value) + moved.pulled(weights) + along.pulled(self._nodal)


def _averaged(means: list[coo_array], layers: Floats) -> Floats:
    return np.column_stack([means[k % 2] @ np.ascontiguousarray(layers[:, k]) for k in range(4)])


def _steps(model: RaftModel) -> tuple[object, ...]:
    """The zones, with only the order of their thicknesses."""
    ranks = np.unique(slab_of(model.raft).thicknesses, return_inverse=True)[1]
    return *(zone.region for zone in model.raft.zones), *ranks.tolist()
