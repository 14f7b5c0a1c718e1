"""From a plan to a mesh, within the size limit."""

import math
from itertools import pairwise

import numpy as np
import pythoncdt as cdt

from radier_solver.errors import TooLargeError
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.plan import MeshPlan
from radier_solver.mesh.seeds import (
    BOUNDARY_SPACING,
    EDGE_LAYERS,
    Seeds,
    line_offsets,
    place_seeds,
    ring_node_count,
)

MAX_NODES = 10_000
# The automatic mesh gives up its innermost rings before it grows past this.
COMFORTABLE_NODES = 6_000
# The edge layers are thin on purpose; this only mends slivers that the outline forces.
SMALLEST_ANGLE = math.radians(1.5)
# Rectangles of nodes have two Delaunay diagonals. A slight shear picks one, whatever the rounding.
TIE_BREAKER = np.array([[1.0, 0.0], [1.137e-3, 1.000731]])


def least_node_count(plan: MeshPlan) -> float:
    """A lower estimate that costs nothing, for refusing a plan at once."""
    outline = plan.outline
    vertices = len(outline.outer) + sum(map(len, outline.holes))
    boundary = max(vertices, outline.polygon.length / (BOUNDARY_SPACING * plan.size))
    return outline.area / plan.size / plan.size + boundary * len(EDGE_LAYERS)


def generate_mesh(plan: MeshPlan) -> tuple[Mesh, float]:
    """The mesh, and the factor by which refinement round forces was coarsened to fit."""
    _check_count(least_node_count(plan))
    budget = MAX_NODES if plan.requested_size else COMFORTABLE_NODES
    smallest = min((focus.radius for focus in plan.foci), default=math.inf)
    smallest = min(smallest, line_offsets(plan)[0]) if plan.lines else smallest
    coarsening = 1.0
    while ring_node_count(plan, coarsening) > 2 * budget and smallest * coarsening < plan.size:
        coarsening *= 1.5
    seeds = place_seeds(plan, coarsening)
    while len(seeds) > budget and smallest * coarsening < plan.size:
        coarsening *= 1.5
        seeds = place_seeds(plan, coarsening)
    _check_count(len(seeds))
    mesh = _triangulate(plan, seeds, mend=False)
    if mesh.smallest_angle < SMALLEST_ANGLE:
        mesh = _triangulate(plan, seeds, mend=True)
    _check_count(len(mesh.nodes))
    return mesh, coarsening


def _check_count(count: float) -> None:
    if count > MAX_NODES:
        raise TooLargeError(
            f"the mesh needs at least {count:,.0f} nodes; the limit is {MAX_NODES:,}"
        )


def _triangulate(plan: MeshPlan, seeds: Seeds, mend: bool) -> Mesh:
    """Mending also splits sides of the outline, in ways that depend on rounding."""
    points = np.concatenate([*seeds.boundary, seeds.interior])
    starts = np.cumsum([0, *map(len, seeds.boundary)])
    rings = [np.arange(start, end) for start, end in pairwise(starts)]
    edges = np.concatenate([np.column_stack([ring, np.roll(ring, -1)]) for ring in rings])
    skew = plan.outline.axes.T @ TIE_BREAKER

    engine = cdt.Triangulation(
        cdt.VertexInsertionOrder.AUTO, cdt.IntersectingConstraintEdges.NOT_ALLOWED, 0.0
    )
    engine.insert_vertices(points @ skew)
    engine.insert_edges([cdt.Edge(*ends) for ends in edges.tolist()])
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
