"""Displacements and changes of stress anywhere in the ground, by Somigliana's identity.

    u(ξ) = ∫ U(ξ, x) t(x) dS − ∫ T(ξ, x) u(x) dS

u and t are the solved displacement and traction on the boundary, and U and T those due to a unit
force at ξ. Stress follows from the slopes of u by Hooke's law.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from radier_solver.arrays import Bools, Floats
from radier_solver.cavity.elements import NORMAL, SHAPES, reach_for, rules
from radier_solver.cavity.equations import AROUND, STEP
from radier_solver.cavity.kernels import add_displacements
from radier_solver.cavity.problem import Problem
from radier_solver.cavity.surface import Projections, Surface, SurfacePoints, mean_by

# As shares of the nearest element's width:
ON_WALL = 1e-3  # closer than this, a point is on the wall
FORGIVEN = 0.015  # so is one this far into the opening, since the mesh only approximates the wall
SKIN = 0.1  # integrals feel the kinks between elements in this layer, so it is interpolated across
TOLERANCE = 1e-5
STRESS_TOLERANCE = 1e-8
BATCH = 4096


@dataclass(frozen=True, eq=False)
class Field:
    """A solved boundary, from which the ground's state is found.

    Stresses are tensors with tension positive. The traction on an element is its nodal `tractions`,
    interpolated, plus its `wall_stresses` times the normal.
    """

    problem: Problem
    shear_modulus: float
    node_displacements: Floats
    tractions: Floats
    wall_stresses: Floats

    @cached_property
    def node_stresses(self) -> Floats:
        """The stress at each node: the mean over the elements that meet there."""
        surface = self.problem.surface
        stresses = self._element_stresses.reshape(-1, 3, 3)
        return mean_by(surface.elements.ravel(), stresses, len(surface.nodes))

    @cached_property
    def _element_stresses(self) -> Floats:
        """The stresses at each element's nodes.

        Neighbours err in opposite ways, so they are averaged, except across a sharp edge or between
        parts, where stress can jump.
        """
        surface = self.problem.surface
        nodes = surface.elements.ravel()
        sides = np.where(surface.sharp[nodes], -1 - np.arange(len(nodes)), surface.parts.repeat(8))
        groups = np.unique([nodes, sides], axis=1, return_inverse=True)[1]
        means = mean_by(groups, self._recovered(surface.at_nodes), len(groups))
        return means[groups].reshape(-1, 8, 3, 3)

    def displacements(self, points: Floats) -> Floats:
        """The displacements at points in the ground or on its boundary."""
        return self._at(points, stresses=False)[:, 0]

    def displacements_and_stresses(self, points: Floats) -> tuple[Floats, Floats]:
        values = self._at(points, stresses=True)
        return values[:, 0], values[:, 1:]

    def displacements_on(self, spots: SurfacePoints) -> Floats:
        """The displacements at points of the wall, as (point; value and two slopes; axis)."""
        return spots.shapes @ self.node_displacements[self.problem.surface.elements[spots.elements]]

    def stresses_on(self, spots: SurfacePoints) -> Floats:
        nodal = self._element_stresses[spots.elements].reshape(-1, 8, 9)
        return (spots.shapes[:, :1] @ nodal).reshape(-1, 3, 3)

    def tractions_on(self, spots: SurfacePoints) -> Floats:
        nodal = np.einsum("sn,sni->si", spots.shapes[:, 0], self.tractions[spots.elements])
        stresses = self.wall_stresses[spots.elements]
        return np.asarray(nodal + np.einsum("sij,sj->si", stresses, spots.normals))

    def integrals(self, points: Floats, shifts: Floats | None = None) -> Floats:
        """Somigliana's integrals at (point, shift), which are zero outside the ground.

        The shifts of a point share its samples, so that their differences are smooth.
        """
        reach = reach_for(TOLERANCE if shifts is None else STRESS_TOLERANCE)
        shifts = np.zeros((len(points), 1, 3)) if shifts is None else shifts
        moved, surface = np.zeros(shifts.shape), self.problem.surface
        displacements = self.node_displacements[surface.elements]
        nodal = np.concatenate([displacements, self.tractions / self.shear_modulus], axis=2)
        strains = self.wall_stresses.transpose(0, 2, 1) / self.shear_modulus
        for start in range(0, len(points), BATCH):
            some = slice(start, start + BATCH)
            batch = np.ascontiguousarray(points[some])
            off = np.full((len(batch), 2), np.nan)
            for element, nodes in enumerate(surface.coordinates):
                samples, ranges = rules(nodes, surface.triangles[element], batch, off, reach)
                wall = samples[:, SHAPES] @ nodal[element]
                wall[:, 3:] += samples[:, NORMAL] @ strains[element]
                ground = self.problem.ground
                add_displacements(samples, ranges, batch, shifts[some], ground, wall, moved[some])
        return moved

    def _at(self, points: Floats, stresses: bool) -> Floats:
        """The state at any points, as (point; displacement and then any rows of the stress;
        axis)."""
        surface, count = self.problem.surface, len(points)
        nearest = owners, spots, _ = surface.project(points)
        values = self.displacements_on(spots)[:, :1]
        if stresses:
            values = np.concatenate([values, self.stresses_on(spots)], axis=1)
        values = mean_by(owners, values, count)
        widths = mean_by(owners, surface.spans[spots.elements, 0], count)
        bases, distances = (
            mean_by(owners, spots.points, count),
            _distances(surface, points, nearest),
        )
        behind = np.einsum("ij,ij->i", points - bases, mean_by(owners, spots.normals, count)) > 0
        off = distances > np.where(behind, SKIN, ON_WALL) * widths
        points, bases, distances = points[off], bases[off], distances[off]
        skins = self._skins(points, bases, distances, SKIN * widths[off])

        # Across the skin, a parabola through the wall and points one and two skins from it.
        near = distances < skins
        shares = distances[near] / skins[near]
        steps = (points - bases)[near] / shares[:, None]
        asked = np.concatenate([points[~near], bases[near] + steps, bases[near] + 2 * steps])
        if stresses:
            gaps = np.concatenate([distances[~near], skins[near], skins[near]])
            found = self._with_stresses(asked, STEP * gaps)
        else:
            found = self.integrals(asked)
        far, first, second = np.split(found, np.cumsum([(~near).sum(), near.sum()]))
        places, s = np.flatnonzero(off), shares[:, None, None]
        wall = values[places[near]]
        values[places[near]] += s * (first - wall) + s * (s - 1) / 2 * (second - 2 * first + wall)
        values[places[~near]] = far
        return values

    def _skins(self, points: Floats, bases: Floats, distances: Floats, usual: Floats) -> Floats:
        """The thickness of the layer by the wall across which each point's values are interpolated.

        It is thinner where twice the usual would leave a thin pillar, plate or cover.
        """
        surface, skins = self.problem.surface, usual.copy()
        doubtful = np.flatnonzero(distances < skins)
        while len(doubtful):
            stretch = (2 * skins / distances)[doubtful, None]
            ends = bases[doubtful] + stretch * (points - bases)[doubtful]
            blocked = _distances(surface, ends, surface.project(ends)) < distances[doubtful] / 2
            blocked[~blocked] = ~_solid(surface, ends[~blocked])
            blocked |= (ends[:, 2] > 0) & (self.problem.domain == "half-space")
            skins[doubtful[blocked]] /= 2
            doubtful = doubtful[blocked & (distances < skins)[doubtful]]
        return skins

    def _with_stresses(self, points: Floats, steps: Floats) -> Floats:
        """Displacements, and stresses by central differences of them, which spares Mindlin's second
        derivatives."""
        moved = self.integrals(points, steps[:, None, None] * AROUND)
        slopes = (moved[:, :3] - moved[:, 3:]) / (2 * steps[:, None, None])
        poisson = self.problem.ground[0]
        swelling = 2 * poisson / (1 - 2 * poisson) * np.einsum("pii->p", slopes)
        stresses = slopes + slopes.transpose(0, 2, 1) + swelling[:, None, None] * np.eye(3)
        return np.concatenate([moved.mean(axis=1)[:, None], self.shear_modulus * stresses], axis=1)

    def _recovered(self, spots: SurfacePoints) -> Floats:
        """The stress on the wall, from the traction and the strains in the wall's plane."""
        normals, tractions = spots.normals, self.tractions_on(spots)
        frames = np.concatenate([spots.frame[:, 1:], normals[:, None]], axis=1)
        slopes = np.linalg.inv(frames)[:, :, :2] @ self.displacements_on(spots)[:, 1:]
        across = normals[:, :, None] * normals[:, None]
        plane = np.eye(3) - across
        strains = plane @ (slopes + slopes.transpose(0, 2, 1)) @ plane / 2
        normal, poisson = np.einsum("si,si->s", tractions, normals), self.problem.ground[0]
        stretch = 2 * self.shear_modulus * np.einsum("sii->s", strains)
        mean = poisson / (1 - poisson) * (stretch + normal)
        loaded = tractions[:, :, None] * normals[:, None]
        loaded = loaded + loaded.transpose(0, 2, 1) - normal[:, None, None] * across
        return np.asarray(2 * self.shear_modulus * strains + mean[:, None, None] * plane + loaded)


def _distances(surface: Surface, points: Floats, nearest: Projections) -> Floats:
    """Each point's distance from the wall. Far off, the nearest node stands for it."""
    distances = np.asarray(KDTree(surface.nodes).query(points)[0])
    distances[nearest.owners] = nearest.distances
    return distances


def _solid(surface: Surface, points: Floats) -> Bools:
    """Whether each point, which must be clear of the wall, is in the ground."""
    return np.asarray(np.abs(enclosure(surface, points) + (surface.volumes.sum() > 0)) < 0.5)


def enclosure(surface: Surface, points: Floats) -> Floats:
    """How often the surface winds round each point: 1 in an opening, −1 in a body, 0 outside."""
    count = len(surface.elements)
    still = Problem(surface, "infinite", 0.25, np.zeros((0, 3), dtype=bool))
    shifted = np.ones_like(surface.nodes)
    field = Field(still, 1.0, shifted, np.zeros((count, 8, 3)), np.zeros((count, 3, 3)))
    low, high = surface.nodes.min(axis=0), surface.nodes.max(axis=0)
    boxed = (np.abs(points - (low + high) / 2) < 0.6 * (high - low)).all(axis=1)
    windings = np.zeros(len(points))
    windings[boxed] = -field.integrals(points[boxed])[:, 0].mean(axis=1)
    return windings


def in_ground(surface: Surface, points: Floats) -> Bools:
    """Whether each point is in the ground or on its boundary.

    The surface of a half-space is not looked at.
    """
    owners, spots, gaps = surface.project(points)
    within = np.zeros(len(points), dtype=bool)
    widths, lengths = surface.spans.T
    widths = np.clip(np.median(widths), widths, lengths)  # the slivers along an edge are no truer
    within[owners[gaps < FORGIVEN * widths[spots.elements]]] = True
    within[~within] = _solid(surface, points[~within])
    return within
