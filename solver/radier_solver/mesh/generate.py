"""From a plan to a mesh, within the size limit."""

import math
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pythoncdt as cdt

from radier_solver.arrays import Floats, Ints
from radier_solver.errors import TooLargeError
from radier_solver.mesh.grids import Grids
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.plan import MeshPlan
from radier_solver.mesh.seeds import (
    BOUNDARY_SPACING,
    EDGE_LAYERS,
    Seeds,
    coarsenings,
    least_ring_nodes,
    place_seeds,
)

MAX_NODES = 50_000
# The automatic mesh gives up its innermost rings before it grows past this.
COMFORTABLE_NODES = 18_000
# With nothing but rings to refine, it does so sooner: at so many nodes to a force, within a range.
NODES_PER_RINGED_FORCE, RINGED_NODES = 40, (6_000, 14_000)
QUICK_NODES = 10_000  # the most that a quick mesh of a requested size refines up to
NODES_PER_FORCE = 8  # of an even mesh, where there are too many forces for rings
# The edge layers are thin on purpose; this only mends slivers that the outline forces.
SMALLEST_ANGLE = math.radians(1.5)
# Rectangles of nodes have two Delaunay diagonals. A slight shear picks one, whatever the rounding.
TIE_BREAKER = np.array([[1.0, 0.0], [1.137e-3, 1.000731]])


def least_node_count(plan: MeshPlan) -> float:
    """A lower estimate that costs nothing, for refusing a plan at once."""
    outline = plan.outline
    vertices = len(outline.outer) + sum(map(len, outline.holes + outline.others))
    boundary = max(vertices, outline.polygon.length / (BOUNDARY_SPACING * plan.size))
    return outline.area / plan.size / plan.size + boundary * len(EDGE_LAYERS)


def generate_mesh(plan: MeshPlan) -> tuple[Mesh, float]:
    """The mesh, and the factor by which refinement round forces was coarsened to fit."""
    _check_count(least_node_count(plan))
    plan, seeds, coarsening = _fitting_seeds(plan)
    _check_count(len(seeds))
    mesh = _triangulate(plan, seeds, mend=False)
    if mesh.smallest_angle < SMALLEST_ANGLE:
        mesh = _triangulate(plan, seeds, mend=True)
    _check_count(len(mesh.nodes))
    return mesh, coarsening


def _fitting_seeds(plan: MeshPlan) -> tuple[MeshPlan, Seeds, float]:
    """The plan, its nodes and their coarsening, made coarse enough to fit the limit.

    The innermost rings round each force are given up first. If even one is too many, all are.
    """
    budget = _budget(plan)
    for coarsening in coarsenings(plan):
        grids = Grids(plan, coarsening, np.empty((0, 3)))
        if least_ring_nodes(plan, coarsening) + grids.least_nodes <= budget:
            seeds = place_seeds(plan, coarsening)
            if len(seeds) <= budget:
                return plan, seeds, coarsening
    forces = len(plan.foci) + sum(each.width > 0 for each in plan.footprints)
    if forces and not plan.requested_size:
        count = min(NODES_PER_FORCE * forces, 0.7 * budget)
        size = min(plan.size, math.sqrt(plan.outline.area / count / math.sin(math.pi / 3)))
        plan = replace(plan, requested_size=size)
    refined = plan.foci or plan.lines or plan.footprints
    return plan, place_seeds(plan, math.inf), math.inf if refined else 1.0


def _budget(plan: MeshPlan) -> int:
    """The most nodes that refinement may take the mesh to."""
    least, most = RINGED_NODES
    if plan.quick:
        return QUICK_NODES if plan.requested_size else least
    if plan.requested_size:
        return MAX_NODES
    if plan.lines or plan.footprints:
        return COMFORTABLE_NODES
    return min(max(least, NODES_PER_RINGED_FORCE * len(plan.foci)), most)


def _check_count(count: float) -> None:
    if count > MAX_NODES:
        raise TooLargeError(
            f"the mesh needs at least {count:,.0f} nodes; the limit is {MAX_NODES:,}"
        )


def constrained_delaunay(points: Floats, edges: Ints) -> cdt.Triangulation:
    """The triangulation of the points that keeps these edges, with nothing trimmed away.

    The edges may meet only at their ends.
    """
    engine = cdt.Triangulation(
        cdt.VertexInsertionOrder.AUTO, cdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0
    )
    engine.insert_vertices(points)  # type: ignore[call-overload]  # an array is a buffer
    engine.insert_edges([cdt.Edge(*ends) for ends in edges.tolist()])
    return engine


def _triangulate(plan: MeshPlan, seeds: Seeds, mend: bool) -> Mesh:
    """The mesh on these nodes. To `mend` it is to add nodes until no angle is too small.

    Mending also splits sides of the outline, in ways that depend on rounding.
    """
    points = np.concatenate([*seeds.boundary, seeds.interior])
    starts = np.cumsum([0, *map(len, seeds.boundary)])
    rings = [np.arange(start, end) for start, end in pairwise(starts)]
    edges = np.concatenate([np.column_stack([ring, np.roll(ring, -1)]) for ring in rings])
    skew = plan.outline.axes.T @ TIE_BREAKER

    engine = constrained_delaunay(points @ skew, edges)
    outside = engine.collect_outer_triangles_and_holes()
    if mend:
        criterion = cdt.RefinementCriterion.SMALLEST_ANGLE
        engine.refine_triangles(MAX_NODES, criterion, SMALLEST_ANGLE, outside, 1e-3 * plan.size)
    engine.finalize_triangulation(outside)

    vertices = engine.vertices_array()
    added = np.column_stack([vertices["x"], vertices["y"]])[len(points) :] @ np.linalg.inv(skew)
    used, triangles = np.unique(engine.triangles_array()["vertices"], return_inverse=True)
    nodes = np.concatenate([points, added])[used]
    return Mesh(plan.outline, nodes, triangles.reshape(-1, 3).astype(np.int64), plan.size)
