"""What moves the ground round a foundation: a tunnel, an opening, and loads beside it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.patches import Circle, Polygon

from radier.kinds.cavity.geometry import geometry_of
from radier.kinds.foundation.build.free_field import fields_of
from radier.kinds.foundation.present.pictures.site import Site
from radier.present.style.figures import INK, PURPLE, SKY, note
from radier.present.style.numbers import number
from radier_solver.arrays import Floats
from radier_solver.ground.movement import VolumeLoss

_BORE: dict[str, Any] = {"facecolor": "white", "edgecolor": PURPLE, "linewidth": 1.4}
_BELOW: dict[str, Any] = {
    "facecolor": (PURPLE, 0.15),
    "edgecolor": PURPLE,
    "linestyle": "--",
    "lw": 1.2,
}


@dataclass(frozen=True, eq=False)
class Surroundings:
    """The tunnel, opening and loads beside a foundation, in the study's own coordinates."""

    site: Site

    @cached_property
    def tunnel(self) -> VolumeLoss | None:
        fields = fields_of(self.site.study, self.site.plan)
        return next((field for field in fields if isinstance(field, VolumeLoss)), None)

    @cached_property
    def opening(self) -> Floats | None:
        """The wall of any opening, shaped (element, node, x y z)."""
        movement = self.site.study.ground_movement
        geometry = geometry_of(movement.cavity) if movement and movement.cavity else None
        if not (geometry and geometry.opening):
            return None
        return np.asarray(geometry.opening.coordinates + geometry.origin)

    @cached_property
    def loads(self) -> list[tuple[Floats, float]]:
        movement = self.site.study.ground_movement
        loads = movement.surface_loads if movement else ()
        return [(np.array(load.region), load.pressure) for load in loads]

    @cached_property
    def axis_point(self) -> Floats:
        """The point of the tunnel's axis that is abreast of the foundation's middle."""
        assert self.tunnel
        middle, across = self.site.corners.mean(axis=0), self.tunnel.across
        through = np.add(self.tunnel.through, self.site.plan.origin)
        return np.asarray(middle + (through - middle) @ across * across)

    @cached_property
    def points(self) -> Floats:
        """Points in plan that a drawing of the surroundings should reach."""
        points = [np.zeros((0, 2)), *(region for region, _ in self.loads)]
        if self.tunnel:
            points.append(
                self.axis_point + self.tunnel.radius * np.outer([-1, 1], self.tunnel.across)
            )
        if self.opening is not None:
            points.append(self.opening.reshape(-1, 3)[:, :2])
        return np.concatenate(points)

    @cached_property
    def depth(self) -> float:
        invert = self.tunnel.depth + self.tunnel.radius if self.tunnel else 0.0
        return invert if self.opening is None else max(invert, -float(self.opening[..., 2].min()))

    @cached_property
    def view(self) -> "View":
        """The plane of the elevation.

        It lies across any tunnel; otherwise along x, unless there is much more to see along y.
        """
        if self.tunnel and (np.abs(self.tunnel.across) > 1e-9).all():
            return View(self.axis_point, self.tunnel.across, "distance from the tunnel's axis")
        spans = np.ptp(np.vstack([self.site.corners, self.site.toes, self.points]), axis=0)
        along_y = abs(self.tunnel.across[1]) > 0.5 if self.tunnel else spans[1] > 1.5 * spans[0]
        return View(np.zeros(2), np.eye(2)[int(along_y)], "xy"[int(along_y)])

    def draw_plan(self, axes: Axes, filled: bool = False) -> None:
        """Draw in plan whatever falls within the axes, whose limits stay as they are."""
        style: dict[str, Any] = _BELOW | {"fill": filled, "zorder": 2.5}
        shapes = [
            Polygon(region, color=SKY, alpha=0.35, linewidth=0, label="load on the ground")
            for region, _ in self.loads
        ]
        if tunnel := self.tunnel:
            reach = 2 * np.ptp(np.vstack([self.site.corners, self.points]), axis=0).sum()
            sides = [reach * tunnel.across[::-1] * [-1, 1], tunnel.radius * tunnel.across]
            corners = self.axis_point + np.array([[-1, -1], [1, -1], [1, 1], [-1, 1]]) @ sides
            shapes.append(Polygon(corners, label="tunnel", **style))
        for ring in () if self.opening is None else _shadow(self.opening[..., :2]):
            shapes.append(Polygon(ring, label="opening", **style))
        for shape in shapes:
            axes.add_artist(shape).set_in_layout(False)

    def draw_section(self, axes: Axes) -> None:
        view = self.view
        if tunnel := self.tunnel:
            centre = (float(view.of(self.axis_point)), tunnel.depth)
            axes.add_patch(Circle(centre, tunnel.radius, **_BORE))
            text = f"tunnel\n{100 * tunnel.volume_loss:.3g} % loss"
            note(axes, text, (centre[0], tunnel.depth + tunnel.radius), (0, -2))
        if self.opening is not None:
            seen = np.stack([view.of(self.opening[..., :2]), -self.opening[..., 2]], axis=-1)
            for ring in _shadow(seen):
                axes.add_patch(Polygon(ring, **_BORE))
        for region, pressure in self.loads:
            ends = np.sort(view.of(region))[[0, -1]]
            axes.plot(ends, [0, 0], color=SKY, linewidth=4, solid_capstyle="butt")
            note(axes, f"{number(pressure)} kPa", (ends.mean(), 0), (0, 3))

    def mark_axis(self, axes: Axes) -> None:
        if self.tunnel:
            place = float(self.view.of(self.axis_point))
            axes.axvline(place, color=INK, linewidth=0.7, linestyle="-.", label="tunnel's axis")


@dataclass(frozen=True, eq=False)
class View:
    """A vertical plane, on which distance is measured from `origin` in the `direction`."""

    origin: Floats
    direction: Floats
    name: str

    def of(self, points: Floats) -> Floats:
        return np.asarray((points - self.origin) @ self.direction)


def _shadow(elements: Floats) -> list[Floats]:
    """The outlines of the area covered by elements, which are shaped (element, node, 2)."""
    hulls = np.asarray(shapely.convex_hull(shapely.multipoints(elements)))
    whole = shapely.union_all(hulls[shapely.area(hulls) > 0])
    return [shapely.get_coordinates(part.exterior) for part in shapely.get_parts(whole)]
