"""Solved ground, in the study's own coordinates and signs."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from radier.errors import InputError, NoSolutionError
from radier.kinds.cavity.checks import ABOVE_GROUND
from radier.kinds.cavity.conditions import initial_stress, loading_of, problem_of
from radier.kinds.cavity.geometry import Geometry, geometry_of
from radier.kinds.cavity.schema import CavityStudy
from radier_solver.arrays import Bools, Floats
from radier_solver.cavity.field import Field, in_ground
from radier_solver.cavity.problem import Loading
from radier_solver.cavity.solution import solve
from radier_solver.cavity.surface import Surface, grid_places
from radier_solver.errors import SolverError
from radier_solver.workspace import Workspace

if TYPE_CHECKING:
    import shapely


@dataclass(frozen=True, eq=False)
class Ground:
    """The solved ground round an opening.

    Points are rows of (x, y, z). Where there is no ground, values are NaN.
    """

    study: CavityStudy
    geometry: Geometry
    loading: Loading
    field: Field
    error: float

    def inside(self, points: Floats) -> Bools:
        """Whether each point is in the opening. One on its wall is not."""
        opening, local = self.geometry.opening, self.geometry.local(points)
        return ~in_ground(opening, local) if opening else np.zeros(len(local), dtype=bool)

    def displacements(self, points: Floats) -> Floats:
        local, solid = self._located(points)
        moved = np.full(local.shape, np.nan)
        moved[solid] = self.field.displacements(local[solid])
        return moved

    def displacements_and_stresses(self, points: Floats) -> tuple[Floats, Floats]:
        """The displacements, and the total stresses as tensors that are positive in compression."""
        local, solid = self._located(points)
        moved, changes = np.full(local.shape, np.nan), np.full((len(local), 3, 3), np.nan)
        moved[solid], changes[solid] = self.field.displacements_and_stresses(local[solid])
        return moved, self.total(changes)

    def total(self, changes: Floats) -> Floats:
        return initial_stress(self.study) - changes

    def _located(self, points: Floats) -> tuple[Floats, Bools]:
        local = self.geometry.local(points)
        solid = in_ground(self.geometry.surface, local)
        if self.geometry.domain == "half-space":
            solid &= local[:, 2] <= ABOVE_GROUND
        return local, solid


def solved_ground(
    study: CavityStudy, workspace: Workspace, combination: str | None = None
) -> Ground:
    """The ground solved under one combination, or else under every load at once."""
    try:
        problem, loading = problem_of(study), loading_of(study, combination)
        field, error = solve(problem, study.soil.modulus, loading, workspace)
    except SolverError as failure:
        where = "" if combination is None else f"combination {combination}: "
        raise NoSolutionError(f"{where}{failure}") from None
    return Ground(study, geometry_of(study), loading, field, error)


def footprint(study: CavityStudy) -> "shapely.Geometry":
    """The opening in plan, without solving."""
    import shapely

    geometry = geometry_of(study)
    places = grid_places(5)  # an element may bulge beyond its nodes
    points = (_opening(geometry).on_each(places).points + geometry.origin)[:, :2]
    shadows = np.asarray(
        shapely.convex_hull(shapely.multipoints(points.reshape(-1, len(places), 2)))
    )
    return shapely.union_all(shadows[shapely.area(shadows) > 0])


def crown_level(study: CavityStudy) -> float:
    """The z of the opening's highest point, without solving."""
    geometry = geometry_of(study)
    return _opening(geometry).top + float(geometry.origin[2])


def _opening(geometry: Geometry) -> Surface:
    if not geometry.opening:
        raise InputError("is missing; this study has no opening", "cavity")
    return geometry.opening
