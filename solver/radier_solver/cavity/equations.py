"""The boundary integral equations, assembled and factorised for a shear modulus of 1.

    c u(ξ) + ∫ T(ξ, x) u(x) dS = ∫ U(ξ, x) t(x) dS

u and t are the displacement and the traction on the boundary, and U and T those due to a unit force
at ξ. The equation is collocated at the nodes, and c follows from a rigid translation.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.linalg import lu_factor, lu_solve

from radier_solver.arrays import Floats, Ints
from radier_solver.cavity.elements import PLACES, reach_for, rules
from radier_solver.cavity.interior_points import interior_balls
from radier_solver.cavity.kernels import add_equations
from radier_solver.cavity.problem import Problem
from radier_solver.cavity.unknowns import PER_PART, Unknowns, numbered

TOLERANCE = 1e-6  # of each integral
STEP = 2e-5  # of the distance to the wall, for central differences
AROUND = np.concatenate([np.eye(3), -np.eye(3)])
ASKEW = np.array([2, 3, 6]) / 14  # at a ball's very centre, symmetry alone would hide any error


class Sources(NamedTuple):
    """Where unit forces act, as `kernels.add_equations` takes them."""

    points: Floats
    shifts: Floats
    rows: Ints
    factors: Floats


@dataclass(frozen=True, eq=False)
class Equations:
    """The assembled equations.

    `matrix[column, row]`, times the unknown and then the known values, is zero. `voids` are points
    in the openings at which no equation is written.
    """

    unknowns: Unknowns
    matrix: Floats
    voids: Floats


@dataclass(frozen=True, eq=False)
class Factor:
    problem: Problem
    columns: Ints
    voids: Floats
    lu: tuple[Floats, Ints]
    loads: Floats

    def values(self, known: Floats) -> Floats:
        """The solved unknowns followed by the `known` values: one for each column of the matrix."""
        solved = lu_solve(self.lu, -known @ self.loads, check_finite=False)
        return np.concatenate([solved, known])


def assemble(problem: Problem) -> Equations:
    surface, unknowns = problem.surface, numbered(problem)
    centres, radii = interior_balls(surface)
    size = unknowns.count + len(centres) + len(problem.free_motions)
    matrix = np.zeros((size + PER_PART * len(problem.held), size))
    on_wall, homes, shapes = _on_wall(problem, unknowns)
    in_openings = _dilatations(problem, centres, radii, unknowns.count)
    sources = Sources._make(map(np.concatenate, zip(on_wall, in_openings, strict=True)))
    totals = _integrate(problem, unknowns, sources, matrix)

    # A rigid translation gives the singular blocks: it strains nothing, and leaves infinity behind.
    blocks = (problem.domain != "finite") * np.eye(3) - totals[: len(homes)]
    source, axis = np.nonzero(on_wall.rows >= 0)
    where = unknowns.columns[homes[source], :8], on_wall.rows[source, axis, None, None]
    np.add.at(matrix, where, shapes[source, :, None] * blocks[source, axis, None])

    # Each added equation has an unknown of its own, which vanishes as the mesh is refined.
    offsets = on_wall.points - centres[:, None]
    swelling = radii[:, None, None] ** 2 * offsets / np.linalg.norm(offsets, axis=2)[..., None] ** 3
    rigid = np.einsum("sn,msni->msi", shapes, problem.free_motions[:, surface.elements[homes]])
    added = np.concatenate([swelling, rigid])
    matrix[unknowns.count : size, on_wall.rows[source, axis]] = added[:, source, axis]
    _hold_in_place(problem, unknowns, matrix[:, unknowns.count + len(centres) :])
    return Equations(unknowns, matrix, centres + radii[:, None] * ASKEW)


def factorise(problem: Problem, equations: Equations) -> Factor:
    """The LU factors of the equations, whose matrix is overwritten."""
    size = equations.matrix.shape[1]
    lu = lu_factor(equations.matrix[:size].T, overwrite_a=True, check_finite=False)
    columns, loads = equations.unknowns.columns, equations.matrix[size:]
    return Factor(problem, columns, equations.voids, lu, loads)  # type: ignore[arg-type]


def _on_wall(problem: Problem, unknowns: Unknowns) -> tuple[Sources, Ints, Floats]:
    """The collocation points on the wall: the nodes and then the insets.

    Also returns an element that each is on, and its shape functions there.
    """
    surface, insets = problem.surface, unknowns.insets
    home, node = np.divmod(np.unique(surface.elements, return_index=True)[1], 8)
    elements = np.array([inset.element for inset in insets], dtype=np.int64)
    inside = surface.spots(elements, np.reshape([inset.place for inset in insets], (-1, 2)))
    rows = np.full((len(insets), 3), -1)
    for index, inset in enumerate(insets):
        rows[index, inset.axis] = inset.row
    points = np.concatenate([surface.nodes, inside.points])
    rows = np.concatenate([unknowns.node_rows, rows])
    sources = Sources(points, np.zeros_like(points), rows, np.ones(len(points)))
    shapes = np.concatenate([np.eye(8)[node], inside.shapes[:, 0]])
    return sources, np.concatenate([home, elements]), shapes


def _dilatations(problem: Problem, centres: Floats, radii: Floats, first_row: int) -> Sources:
    """Equations that say that the integrals give no change of volume at points in the openings.

    As ν nears 0.5 a point force moves no volume, so those on the wall lose hold of how much an
    opening closes. A centre of dilatation, which is three pairs of opposed forces, does not.
    """
    shifts = (STEP * radii[:, None, None] * AROUND).reshape(-1, 3)
    rows = np.where(shifts != 0, first_row + np.arange(len(centres)).repeat(6)[:, None], -1)
    factors = np.sign(shifts.sum(axis=1)) / (2 * STEP * (1 - 2 * problem.ground[0]))
    return Sources(centres.repeat(6, axis=0), shifts, rows, factors)


def _integrate(problem: Problem, unknowns: Unknowns, sources: Sources, matrix: Floats) -> Floats:
    surface, reach = problem.surface, reach_for(TOLERANCE)
    totals = np.zeros((len(sources.points), 3, 3))
    insets: dict[int, dict[int, Floats]] = {}
    for source, inset in enumerate(unknowns.insets, len(surface.nodes)):
        insets.setdefault(inset.element, {})[source] = inset.place
    for element, columns in enumerate(unknowns.columns % len(matrix)):
        places = np.full((len(sources.points), 2), np.nan)
        places[surface.elements[element]] = PLACES
        for source, place in insets.get(element, {}).items():
            places[source] = place
        own = surface.coordinates[element], surface.triangles[element]
        rule = rules(*own, sources.points, places, reach)
        add_equations(*rule, sources, problem.ground, columns, matrix, totals)
    return totals


def _hold_in_place(problem: Problem, unknowns: Unknowns, rows: Floats) -> None:
    """Add equations that keep a free body from moving rigidly, on average over its surface."""
    spots, areas = problem.surface.quadrature
    nodes, shapes = problem.surface.elements[spots.elements], spots.shapes[:, 0]
    for row, motion in enumerate(problem.free_motions):
        weighted = np.einsum("s,sn,sni->si", areas / areas.sum(), shapes, motion[nodes])
        shares = shapes[:, :, None] * weighted[:, None]
        np.add.at(rows[:, row], unknowns.columns[spots.elements, :8], shares)
