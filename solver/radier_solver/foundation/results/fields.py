"""The arrays that scalar results are read from, each as a measure with its derivative."""

from collections.abc import Callable

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.foundation.assembly.bodies import ALONG_X, ALONG_Y
from radier_solver.foundation.results.differentiable import FORCES, MOVEMENT, Functional, Measure
from radier_solver.foundation.results.piles import PEAK_FRACTIONS
from radier_solver.foundation.results.raft import RaftResponse
from radier_solver.foundation.results.response import Response
from radier_solver.structures.pile import cantilever


def settlements(response: Response) -> Measure:
    """At every gauge of the raft, or at the heads of piles with no cap."""
    if not (raft := response.raft):
        return port_movements(response, np.arange(len(response.head_settlements)))
    return Measure.of(raft.gauged, (deflection(raft), lambda w: w @ raft.gauges.rows))


def deflection(raft: RaftResponse) -> Measure:
    """The coefficients of the raft's deflection shapes."""

    def pull(weights: Floats) -> list[Functional]:
        bending = raft.model.raft.compliance * (weights @ raft.model.plate.coefficients)
        rigid = raft.state.loading.assembly.kinematics.on_modes(weights @ raft.rigid_shapes)
        return [
            Functional({"plate": bending, MOVEMENT: rigid}, lambda r: weights @ _raft(r).deflection)
        ]

    return Measure(raft.deflection, pull)


def slope(response: Response) -> Measure:
    """Of the best-fitting plane. With no raft, it depends on the piles' positions in other ways
    too."""
    if not (raft := response.raft):
        return Measure(response.slope, None)
    means = raft.model.meshed.patch_means
    return Measure.of(response.slope, (deflection(raft), lambda w: w @ raft.plane_fit[1:] @ means))


def principal_moments(raft: RaftResponse, greater: bool) -> Measure:
    """The greater or the lesser at each node."""

    def pull(weights: Floats) -> list[Functional]:
        xx, yy, xy = raft.moments.T
        radius = (2 * greater - 1) * np.maximum(np.hypot((xx - yy) / 2, xy), 1e-300)
        lean = (xx - yy) / (4 * radius)
        nodal = weights[:, None] * np.column_stack([0.5 + lean, 0.5 - lean, xy / radius])
        corners = (raft.model.meshed.recovery.values.T @ nodal).ravel()
        partials = {"plate": corners @ raft.model.plate.moments}
        return [Functional(partials, lambda r: corners @ _raft(r).corner_moments.ravel())]

    return Measure(raft.principal_moments[int(greater)], pull)


def of_forces(
    response: Response, value: Floats, row: Callable[[Response, Floats], Floats]
) -> Measure:
    """A linear function of the forces. `row` gives its weighted row on a response's foundation."""

    def pull(weights: Floats) -> list[Functional]:
        def evaluate(other: Response) -> Floats:
            return other.assembly.unknowns.by_pile(row(other, weights) * other.state.forces)

        return [Functional({FORCES: row(response, weights)}, evaluate)]

    return Measure(value, pull)


def pile_loads(response: Response) -> Measure:
    unknowns, axial = response.assembly.unknowns, response.assembly.supports.axial

    def pull(weights: Floats) -> list[Functional]:
        on_supports = np.append(weights, 0.0)[unknowns.owner] * axial
        return [Functional({FORCES: np.pad(on_supports, (unknowns.patch_count, 0))})]

    return Measure(response.piles.loads, pull)


def section_forces(response: Response, components: slice) -> Measure:
    """(pile, place, component), finely enough down the piles to find their peaks."""

    def row(other: Response, weights: Floats) -> Floats:
        supports, every = other.assembly.supports, np.zeros((*weights.shape[:2], 6))
        every[..., components] = weights
        on_sites = cantilever.section_work(supports.piles, every, PEAK_FRACTIONS)
        return np.pad(supports.from_sites(on_sites), (other.assembly.unknowns.patch_count, 0))

    return of_forces(response, response.piles.fine_section_forces[..., components], row)


def port_movements(response: Response, chosen: Ints) -> Measure:
    """At these ports, which are all at heads."""
    assembly, kinematics = response.assembly, response.assembly.kinematics
    count = assembly.unknowns.pile_count
    owner = np.minimum(chosen % max(len(kinematics.ports.heads), 1), count).ravel()

    def pull(weights: Floats) -> list[Functional]:
        every = np.bincount(chosen.ravel(), weights.ravel(), len(kinematics.ports)).astype(float)
        partials = {
            term.name: term.scale * term.load_at_ports(every) for term in assembly.structures
        }
        partials[MOVEMENT] = kinematics.on_modes(every @ kinematics.port_work)

        def evaluate(other: Response) -> Floats:
            shares = (weights * other.port_movements[chosen]).ravel()
            return np.bincount(owner, shares, count + 1).astype(float)

        return [Functional(partials, evaluate)]

    return Measure(response.port_movements[chosen], pull)


def pile_settlements(response: Response) -> Measure:
    return port_movements(response, np.arange(response.assembly.unknowns.pile_count))


def sways(response: Response) -> Measure:
    """(pile, x y): the horizontal movement of each head."""
    heads, count = len(response.head_loads), response.assembly.unknowns.pile_count
    return port_movements(
        response, np.arange(count)[:, None] + heads * np.array([ALONG_X, ALONG_Y])
    )


def probe_settlements(response: Response) -> Measure:
    (_, on_raft, head), parts = response.probes, []
    beside, on_ground = ~on_raft, (head < 0)[~on_raft]
    if raft := response.raft:
        parts.append((deflection(raft), lambda w: w[on_raft] @ raft.probes.deflection))
    if (head >= 0).any():
        parts.append((port_movements(response, head[head >= 0]), lambda w: w[head >= 0]))
    if on_ground.any():
        caused = of_forces(response, np.empty(0), lambda other, w: w @ other.beside[0])
        free = of_foundation(np.empty(0), lambda other, w: w @ other.beside[1])
        parts += [(part, lambda w: w[beside] * on_ground) for part in (caused, free)]
    return Measure.of(response.probe_settlements, *parts)


def of_foundation(
    value: Floats | float, weighted: Callable[[Response, Floats], Floats | float]
) -> Measure:
    """A value that does not depend on the state. `weighted` is as `Functional.evaluate`."""
    return Measure(value, lambda w: [Functional({}, lambda other: weighted(other, w))])


def _raft(response: Response) -> RaftResponse:
    assert response.raft
    return response.raft
