"""From [ground_movement] to the solver's fields, and where it leaves no room for piles."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

import numpy as np
import shapely

from radier.errors import ClashError, InputError
from radier.kinds.cavity.schema import CavityStudy
from radier.kinds.foundation.build.general import axes_of
from radier.kinds.foundation.build.plan import Plan
from radier.kinds.foundation.schema.excavation import under_raft
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.movement import Tunnel
from radier.kinds.foundation.schema.piles import each, label
from radier.kinds.foundation.schema.soil import mean_properties
from radier.study.values import Point
from radier_solver.arrays import Bools, Floats
from radier_solver.ground.movement import Field, Profile, Tilt, VolumeLoss
from radier_solver.workspace import Workspace

ALONG_A_PILE = np.linspace(0, 1, 101)[:, None]
_openings = Workspace()  # so that a sweep of the foundation solves its opening once


@dataclass(frozen=True)
class Opening:
    """The movement that a cavity study gives, about the foundation's own origin."""

    text: str
    origin: Point
    study: CavityStudy = field(compare=False)

    def displacements(self, points: Floats) -> Floats:
        from radier.kinds.cavity.ground import solved_ground  # most foundations have no opening

        ground = _openings.cached("ground", self.text, lambda: solved_ground(self.study, _openings))
        moved = ground.displacements(points + np.array([*self.origin, 0]))
        if not np.isfinite(moved).all():
            raise InputError("cuts into a pile; move one of them", "ground_movement.cavity")
        return moved


def fields_of(study: StudyFields, plan: Plan) -> Iterator[Field]:
    if not (movement := study.ground_movement):
        return
    if movement.settlement is not None:
        yield Profile((0.0,), (movement.settlement,))
    if movement.tilt:
        yield Tilt(movement.tilt)
    if movement.profile:
        yield Profile(*zip(*movement.profile, strict=True))
    if movement.tunnel:
        yield _volume_loss(study, movement.tunnel, plan)
    if movement.cavity:
        yield Opening(repr(movement.cavity), plan.origin, movement.cavity)


def check_movement(study: StudyFields) -> None:
    movement, piles = study.ground_movement, study.piles
    assert movement
    if movement.surface_loads and study.soil.model == "winkler":
        problem = "have no effect on a Winkler bed, which moves only where it is loaded"
        raise InputError(problem, "ground_movement.surface_loads")
    if piles and study.soil.model != "elastic":
        problem = 'needs soil.model = "elastic" where there are piles; a spring has no depth'
        raise InputError(problem, "ground_movement")


def clashes(study: StudyFields, plan: Plan) -> Iterator[ClashError]:
    """An error for each pile that a tunnel or an opening cuts into."""
    if not ((piles := study.piles) and study.ground_movement):
        return
    heads, toes = axes_of(piles, plan).transpose(1, 0, 2)[:, :, None]
    points, radii = heads + ALONG_A_PILE * (toes - heads), np.array(each(piles, "diameter")) / 2
    for key, cut in _cut(study, plan, points, radii):
        for pile in np.flatnonzero(cut).tolist():
            problem = f"cuts into pile {label(piles, pile)}; move it, or shorten the pile"
            yield ClashError(problem, f"ground_movement.{key}")


def shadows(study: StudyFields, plan: Plan, depth: float) -> Iterator[shapely.Polygon]:
    """The outline in plan of each tunnel or opening that a pile of this depth would reach."""
    movement = study.ground_movement
    if movement and movement.tunnel and plan.outline:
        tunnel = _volume_loss(study, movement.tunnel, plan)
        if depth > tunnel.depth - tunnel.radius:
            reach = math.hypot(*tunnel.through) + plan.outline.polygon.length
            along = reach * np.array([math.cos(tunnel.direction), math.sin(tunnel.direction)])
            axis = shapely.LineString([tunnel.through - along, tunnel.through + along])
            yield axis.buffer(tunnel.radius, cap_style="flat")
    if movement and movement.cavity:
        from radier.kinds.cavity.ground import crown_level, footprint

        if depth > -crown_level(movement.cavity):
            hull = shapely.convex_hull(footprint(movement.cavity))
            yield shapely.Polygon(plan.local(map(tuple, shapely.get_coordinates(hull))))


def _cut(
    study: StudyFields, plan: Plan, points: Floats, radii: Floats
) -> Iterator[tuple[str, Bools]]:
    """Which piles each opening meets, from points along their axes."""
    movement = study.ground_movement
    assert movement
    if movement.tunnel:
        tunnel = _volume_loss(study, movement.tunnel, plan)
        across = np.abs((points[..., :2] - tunnel.through) @ tunnel.across) - radii[:, None]
        apart = np.hypot(np.maximum(across, 0), points[..., 2] + tunnel.depth)
        yield "tunnel", apart.min(axis=1) < tunnel.radius - 1e-6
    if movement.cavity:
        from radier.kinds.cavity.geometry import geometry_of
        from radier_solver.cavity.field import in_ground

        geometry = geometry_of(movement.cavity)
        assert geometry.opening
        local = geometry.local(points.reshape(-1, 3) + np.array([*plan.origin, 0]))
        clear = in_ground(geometry.opening, local).reshape(len(points), -1)
        yield "cavity", ~np.asarray(clear.all(axis=1))


def _volume_loss(study: StudyFields, tunnel: Tunnel, plan: Plan) -> VolumeLoss:
    x, y = plan.local([tunnel.centre or plan.origin])[0]
    angle, poisson = math.radians(tunnel.direction), tunnel.poisson
    if poisson is None:
        elastic = study.soil.model == "elastic"
        poisson = mean_properties(under_raft(study), tunnel.depth)[1] if elastic else 0.5
    through = (x + tunnel.offset * math.sin(angle), y - tunnel.offset * math.cos(angle))
    return VolumeLoss(
        through, angle, tunnel.depth, tunnel.diameter / 2, tunnel.volume_loss, poisson
    )
