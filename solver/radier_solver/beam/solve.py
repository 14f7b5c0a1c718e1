"""Solving a beam by any of the methods, and checking the answer.

    K u + Bᵀ f = loads,    with f ≥ 0 if the beam may lift off

K is the beam's stiffness, u its unknowns and f the contact forces. `equations` has the whole.
"""

from collections.abc import Callable, Sequence
from functools import partial

import numpy as np

from radier_solver.arrays import Bools
from radier_solver.beam import mesh
from radier_solver.beam.cells import Cells
from radier_solver.beam.complementarity import dual_contact, primal_contact
from radier_solver.beam.contacts import contacts_of
from radier_solver.beam.elements import Basis, elements_of
from radier_solver.beam.equations import Equations
from radier_solver.beam.loading import loading_of
from radier_solver.beam.model import Beam, Load
from radier_solver.beam.pivoting import exchange, pivot, solve_touching, violations
from radier_solver.beam.response import Response
from radier_solver.beam.series import SineSeries
from radier_solver.beam.stability import check_stable
from radier_solver.errors import SelfCheckError
from radier_solver.workspace import Workspace

TOLERANCE = 1e-6  # of the self-checks
SERIES_TOLERANCE = 1e-4  # of the contact, as a series ripples where the beam lies still
REFINEMENTS = 8
NEWTON_STEPS = 20
CORRECTIONS = 3
Assemble = Callable[[Cells], Equations]


def respond(beam: Beam, loads: Sequence[Load], workspace: Workspace) -> Response:
    nodes = mesh.nodes_of(beam, loads)
    basis: Basis = (
        SineSeries(beam, len(nodes) - 1, mesh.key_points(beam, loads))
        if beam.method == "ritz"
        else elements_of(beam, nodes)
    )
    assemble = partial(_equations, beam, basis, loads, workspace)
    equations = assemble(mesh.first_cells(beam, nodes))
    check_stable(beam, equations.loading, equations.contacts.places)
    response = _solve(equations, np.ones(len(equations.contacts.places), bool))
    if beam.lifts:
        response = _refined(assemble, response)
    if beam.lifts and beam.method == "ritz":
        response = _moved_boundaries(assemble, response)
    _check(response)
    return response


def _equations(
    beam: Beam, basis: Basis, loads: Sequence[Load], workspace: Workspace, cells: Cells
) -> Equations:
    return Equations(beam, basis, loading_of(loads, cells), contacts_of(beam, cells, workspace))


def _solve(equations: Equations, guess: Bools) -> Response:
    beam = equations.beam
    loaded = equations.loads.any() or any(restraint.movement for restraint in beam.restraints)
    if not (beam.lifts and loaded and len(guess)):
        return Response(equations, guess, equations.solve(guess))
    if beam.method in ("primal", "dual"):
        touching = (primal_contact if beam.method == "primal" else dual_contact)(equations)
        # Lemke's pivots round off the shortest cells' forces, so those may be on the wrong side.
        found = exchange(equations, touching, CORRECTIONS)
        return Response(equations, *(found or (touching, solve_touching(equations, touching))))
    return Response(equations, *pivot(equations, guess))


def _refined(assemble: Assemble, response: Response) -> Response:
    """The response solved again on ever shorter cells where contact ends; the elements stay."""
    for _ in range(REFINEMENTS):
        cells = mesh.finer_cells(response.cells, response.intervals)
        if cells is None:
            break
        equations, props = assemble(cells), response.prop_forces > 0
        places = equations.contacts.places
        guess = response.within_contact(places[: len(places) - len(props)])
        response = _solve(equations, np.append(guess, props))
    return response


def _moved_boundaries(assemble: Assemble, response: Response) -> Response:
    """Newton–Raphson on the contact boundaries, at which settlement is zero (Pereira 2003, ch. 2).

    The amplitudes are eliminated by solving for them. As the bed has no force at a boundary, moving
    one changes them only to second order, which leaves each boundary's slope as the Jacobian.
    """
    cells, length = response.cells, response.beam.length
    boundaries = response.intervals.flatten()
    fixed = [0.0, length, *response.beam.level_supports]
    moving = np.abs(boundaries[:, None] - fixed).min(axis=1) >= mesh.SAME_PLACE * length
    for _ in range(NEWTON_STEPS):
        equations = assemble(mesh.with_edges(cells, boundaries, 1e-9 * length))
        touching = np.searchsorted(boundaries, equations.contacts.places, side="right") % 2 == 1
        touching[-1] = length in boundaries
        state, at = solve_touching(equations, touching), boundaries[moving]
        settlement, slope = (equations.basis.shapes(at, t) @ state.unknowns for t in (False, True))
        if (np.abs(settlement) <= 1e-9 * length * np.abs(slope)).all():
            return Response(equations, touching, state)
        boundaries[moving] = np.clip(at - settlement / slope, 0.0, length)
        boundaries.sort()
    raise SelfCheckError("Newton–Raphson did not settle the boundaries of the contact")


def _check(response: Response) -> None:
    equations, error = response.equations, response.equilibrium_error
    if not error <= TOLERANCE:
        raise SelfCheckError(
            f"the solution is out of balance by {error:.1g} of the load: "
            "the stiffnesses are too far apart"
        )
    if not response.beam.lifts:
        return
    allowed = SERIES_TOLERANCE if response.beam.method == "ritz" else TOLERANCE
    if violations(equations, response.touching, response.state, allowed).any():
        raise SelfCheckError("the contact that was found pulls on the beam, or lets it sink in")
