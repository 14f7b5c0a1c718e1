"""Every result of a cavity study: its name, unit, meaning, and how it is read."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import Any, NamedTuple

import numpy as np
from scipy.spatial import KDTree

from radier.kinds.cavity.conditions import along_axes, components_of
from radier.kinds.cavity.geometry import Geometry, heading_of, tunnel_of
from radier.kinds.cavity.ground import Ground
from radier.kinds.cavity.schema import CavityStudy
from radier.kinds.cavity.shapes import extent_of
from radier.kinds.kind import Result
from radier_solver.arrays import Bools, Floats
from radier_solver.cavity.surface import Surface, SurfacePoints, grid_places

NOISE = 1e-7  # of a point's largest component; the integrals are not that precise
EDGE_ZONE = 0.6  # of volume over area: a tenth of a cube's side, or 0.3 of a tunnel's radius


def principal(stresses: Floats) -> Floats:
    """The principal stresses, the most compressive first; NaN where the stress is NaN."""
    known = np.isfinite(stresses).all(axis=(1, 2))
    values = np.full((len(stresses), 3), np.nan)
    values[known] = np.linalg.eigvalsh(stresses[known])[:, ::-1]
    return _without_noise(values)


def _without_noise(values: Floats) -> Floats:
    """The values with rounding error set to 0, so that what symmetry makes nil reads so."""
    sizes = np.abs(values)
    largest = sizes.max(axis=tuple(range(1, values.ndim)), keepdims=True)
    return np.where(sizes < NOISE * largest, 0.0, values)


def edge_zone(opening: Surface) -> float:
    """The distance from a sharp edge within which stress depends on the mesh."""
    return float(EDGE_ZONE * -opening.volumes.sum() / opening.quadrature[1].sum())


def near_edges(opening: Surface | None, points: Floats) -> Bools:
    if opening is None or not opening.sharp.any():
        return np.zeros(len(points), dtype=bool)
    return np.asarray(KDTree(opening.edge_points).query(points)[0] < edge_zone(opening))


@lru_cache(maxsize=1)
def _away_from_edges(geometry: Geometry) -> SurfacePoints:
    """Points on the wall away from sharp edges; or everywhere, on a mesh that is all edges."""
    spots = geometry.surface.on_each(grid_places(5))
    near = near_edges(geometry.opening, spots.points)
    return spots if near.all() else spots.where(~near)


@dataclass(frozen=True, eq=False)
class Readings:
    """The intermediate values that several results share."""

    ground: Ground

    @cached_property
    def probes(self) -> Floats:
        return np.reshape(self.ground.study.output.probes, (-1, 3)).astype(float)

    @cached_property
    def at_probes(self) -> tuple[Floats, Floats]:
        local = self.ground.geometry.local(self.probes)
        displacements, changes = self.ground.field.displacements_and_stresses(local)
        return _without_noise(displacements), _without_noise(self.ground.total(changes))

    @property
    def nodes(self) -> Floats:
        return self.ground.geometry.surface.nodes + self.ground.geometry.origin

    @property
    def displacements(self) -> Floats:
        return self.ground.field.node_displacements

    @cached_property
    def stresses(self) -> Floats:
        return self.ground.total(self.ground.field.node_stresses)

    @cached_property
    def bounded_stresses(self) -> Floats:
        """Principal stresses all over the wall, away from an opening's edges."""
        changes = self.ground.field.stresses_on(_away_from_edges(self.ground.geometry))
        return principal(self.ground.total(changes))

    def volume_loss(self) -> float:
        opening = self.ground.geometry.opening
        assert opening
        spots, areas = opening.quadrature
        inward = np.einsum(
            "si,si->s", self.ground.field.displacements_on(spots)[:, 0], spots.normals
        )
        return float(areas @ inward / -opening.volumes.sum())

    def surface_settlement(self) -> float:
        return float(-self.ground.field.displacements(np.zeros((1, 3)))[0, 2])

    def support_forces(self) -> Floats:
        """The change of traction on the held parts, less what is released or applied there."""
        geometry, supports = self.ground.geometry, self.ground.study.supports
        spots, areas = geometry.surface.quadrature
        forces = np.zeros((len(geometry.parts), 3))
        parts, loading = geometry.surface.parts[spots.elements], self.ground.loading
        applied = np.einsum("sij,sj->si", loading.stresses[parts], spots.normals)
        tractions = self.ground.field.tractions_on(spots) - applied - loading.tractions[parts]
        np.add.at(forces, parts, areas[:, None] * tractions)
        totals = [forces[geometry.parts_named(support.on)].sum(axis=0) for support in supports]
        return np.where(np.isfinite([along_axes(support) for support in supports]), totals, 0.0)

    @cached_property
    def tunnel(self) -> tuple[float, float, float]:
        """How far the wall moves in halfway along and at the face, and the face's middle does."""
        tunnel, opening = tunnel_of(self.ground.study), self.ground.geometry.opening
        assert tunnel
        assert opening
        heading, (diameter, length) = heading_of(tunnel), extent_of(tunnel)
        arms = opening.nodes - opening.nodes.mean(axis=0)
        along, moved = arms @ heading, self.displacements[: len(arms)]
        arms = (arms - along[:, None] * heading) / (diameter / 2)
        radii, inward = np.linalg.norm(arms, axis=1), -np.einsum("ni,ni->n", arms, moved)
        middle, face = (np.abs(along - at) < 1e-7 * diameter for at in (0, length / 2))
        centre = opening.nodes.mean(axis=0) + length / 2 * heading
        pushed_in = -self.ground.field.displacements(centre[None]) @ heading
        rim = face & (radii > 1 - 1e-7)
        return float(inward[middle].mean()), float(inward[rim].mean()), float(pushed_in[0])

    def face_ratio(self) -> float:
        """The wall's movement at the face over that halfway along.

        It is undefined where the wall only changes shape.
        """
        wall, face, _ = self.tunnel
        return face / wall if abs(wall) > 1e-3 * np.abs(self.displacements).max() else np.nan


class Reading(NamedTuple):
    result: Result
    read: Callable[[Readings], Any]
    applies: Callable[[CavityStudy], object]


def _row(
    name: str,
    unit: str,
    description: str,
    read: Callable[[Readings], Any],
    *dimensions: str,
    applies: Callable[[CavityStudy], object] = lambda study: True,
) -> Reading:
    if dimensions[:1] == ("probe",):
        applies = _has_probes
    return Reading(Result(name, unit, description, dimensions), read, applies)


def _places(item: str, read: Callable[[Readings], Floats]) -> list[Reading]:
    def along(axis: int) -> Reading:
        name = "xyz"[axis]
        row = _row(f"{item}_{name}", "m", f"{name} of the {item}", lambda r: read(r)[:, axis], item)
        return row._replace(result=replace(row.result, loaded=False))

    return [along(axis) for axis in range(3)]


def _has_probes(study: CavityStudy) -> object:
    return study.output.probes


_TOTAL = "total stress, positive in compression"
_PRINCIPAL = "principal stresses, positive in compression"
_ROWS = [
    _row(
        "displacement_max",
        "m",
        "greatest movement of the wall",
        lambda r: np.linalg.norm(r.displacements, axis=1).max(),
    ),
    _row(
        "stress_max",
        "kPa",
        "greatest compression on the wall, away from sharp edges",
        lambda r: r.bounded_stresses.max(),
    ),
    _row(
        "stress_min",
        "kPa",
        "least compression on the wall, away from sharp edges",
        lambda r: r.bounded_stresses.min(),
    ),
    _row(
        "volume_loss",
        "1",
        "share of its volume that the opening loses",
        Readings.volume_loss,
        applies=lambda study: study.cavity,
    ),
    _row(
        "surface_settlement",
        "m",
        "settlement of the surface above the opening's centre",
        Readings.surface_settlement,
        applies=lambda study: study.soil.domain == "half-space",
    ),
    _row(
        "wall_displacement",
        "m",
        "mean inward movement of the tunnel's wall, halfway along",
        lambda r: r.tunnel[0],
        applies=tunnel_of,
    ),
    _row(
        "face_ratio",
        "1",
        "share of that movement that the wall has made at the face",
        Readings.face_ratio,
        applies=tunnel_of,
    ),
    _row(
        "face_displacement",
        "m",
        "inward movement of the middle of the face",
        lambda r: r.tunnel[2],
        applies=tunnel_of,
    ),
    _row("solution_error", "1", "share by which the self-checks miss", lambda r: r.ground.error),
    *_places("probe", lambda r: r.probes),
    _row("probe_settlement", "m", "downward movement", lambda r: 0 - r.at_probes[0][:, 2], "probe"),
    _row("probe_displacement", "m", "movement", lambda r: r.at_probes[0], "probe", "axis"),
    _row(
        "probe_stress", "kPa", _TOTAL, lambda r: components_of(r.at_probes[1]), "probe", "component"
    ),
    _row(
        "probe_principal_stress",
        "kPa",
        _PRINCIPAL,
        lambda r: principal(r.at_probes[1]),
        "probe",
        "principal",
    ),
    _row(
        "support_force",
        "kN",
        "force that the support adds to the ground",
        Readings.support_forces,
        "support",
        "axis",
        applies=lambda study: study.supports,
    ),
    *_places("node", lambda r: r.nodes),
    _row("displacement", "m", "movement of the wall", lambda r: r.displacements, "node", "axis"),
    _row("stress", "kPa", _TOTAL, lambda r: components_of(r.stresses), "node", "component"),
    _row(
        "principal_stress", "kPa", _PRINCIPAL, lambda r: principal(r.stresses), "node", "principal"
    ),
]
READINGS = {row.result.name: row for row in _ROWS}
