"""The arrays that results are read from, each as a measure that carries its derivative."""

import math
from collections.abc import Callable, Mapping
from functools import partial

import numpy as np

from radier_solver.arrays import Floats, Ints, Sparse
from radier_solver.foundation.results.differentiable import FORCES, MOVEMENT, Functional, Measure
from radier_solver.foundation.results.piles import PEAK_FRACTIONS
from radier_solver.foundation.results.response import Response
from radier_solver.structures.pile import cantilever
from radier_solver.structures.plate.shapes import deflection_at

Partials = Mapping[str, Floats]


def field(
    response: Response,
    read: Callable[[Response], Floats | float],
    places: Callable[[], Floats] | None = None,
    partials: Callable[[Floats], Partials] = lambda weights: {},
) -> Measure:
    """What `read` gives, with the `partials` of its weighted sum by the state.

    Where the piles are varied, a change of an entry at a fixed state is put down to the pile
    nearest to its place. `places` broadcast against the value, with one more axis for x and y.
    """

    def change(weights: Floats, other: Response) -> Floats:
        assembly, changes = response.assembly, np.atleast_1d(weights * (read(other) - value))
        changed = np.nonzero(changes)
        if places is None:
            return np.append(np.zeros(assembly.owners.piles), changes.sum())
        where = np.broadcast_to(places(), (*changes.shape, 2))[changed]
        return assembly.owners.total(assembly.nearest_pile(where), changes[changed])

    value = read(response)
    return Measure(value, lambda w: [Functional(partials(w), partial(change, w))])


def settlements(response: Response) -> Measure:
    """At every gauge of the raft, or at the heads of piles with no cap."""
    if not response.assembly.raft:
        return port_movements(response, np.arange(len(response.head_settlements)))
    raft = response.raft
    return field(
        response,
        lambda r: r.raft.gauged,
        lambda: raft.gauges.places,
        lambda w: _by_deflection(response, w @ raft.gauges.rows),
    )


def settlements_at(response: Response, points: Floats, name: str) -> Measure:
    """At these points of the raft, whose rows are cached under this name."""

    def rows(other: Response) -> Sparse:
        model = other.raft.model
        build = partial(deflection_at, model.meshed.mesh, points)
        return model.on_mesh(f"settlements of {name}", points.tobytes(), build)

    return field(
        response,
        lambda r: rows(r) @ r.raft.deflection,
        lambda: points,
        lambda w: _by_deflection(response, w @ rows(response)),
    )


def patch_sums(response: Response, rows: Callable[[Response], Floats]) -> Measure:
    """Sums of the patches' mean settlements, with these rows of weights."""
    meshed, weights = response.raft.model.meshed, rows(response)
    terms = field(
        response,
        lambda r: rows(r) * r.raft.patch_settlement,
        lambda: meshed.mesh.nodes,
        lambda w: _by_deflection(response, (w * weights).sum(axis=0) @ meshed.patch_means),
    )
    return terms.sum()


def slope(response: Response) -> Measure:
    """Of the best-fitting plane, along x and y. Only a raft's has a derivative here."""
    if not response.assembly.raft:
        return Measure(response.slope, None)
    return patch_sums(response, lambda r: r.raft.plane_fit[1:])


def rotations(response: Response) -> Measure:
    """Of each chord, relative to the best-fitting plane."""
    if not response.assembly.raft:
        return Measure(response.rotations, None)
    gauges = response.raft.gauges
    on_gauges = partial(gauges.sections.rotation_rates, count=len(gauges.places))
    tilting = slope(response), lambda w: -on_gauges(w) @ gauges.places
    return Measure.of(response.rotations, (settlements(response), on_gauges), tilting)


def deflection_ratios(response: Response) -> Measure:
    """The greatest on each section through the raft."""
    sections, gauged = response.raft.gauges.sections, response.raft.gauged
    ratios, best = sections.deflection_ratios(gauged)
    return Measure.of(ratios, (settlements(response), partial(sections.ratio_rates, gauged, best)))


def moments(response: Response) -> Measure:
    """(node, xx yy xy)."""
    nodes = response.raft.model.meshed.mesh.nodes[:, None]
    return field(response, lambda r: r.raft.moments, lambda: nodes, partial(_by_moments, response))


def principal_moments(response: Response, greater: bool) -> Measure:
    """The greater or the lesser at each node."""
    raft, meshed = response.raft, response.raft.model.meshed

    def partials(weights: Floats) -> Partials:
        return _by_moments(response, principal_weights(raft.moments, weights, greater))

    which, nodes = int(greater), meshed.mesh.nodes
    return field(response, lambda r: r.raft.principal_moments[which], lambda: nodes, partials)


def principal_weights(tensors: Floats, weights: Floats, greater: bool) -> Floats:
    """From a weight on each tensor's greater or lesser principal value to its xx, yy and xy."""
    xx, yy, xy = tensors.T
    radius = (2 * greater - 1) * np.maximum(np.hypot((xx - yy) / 2, xy), 1e-300)
    lean = (xx - yy) / (4 * radius)
    return np.asarray(weights[:, None] * np.column_stack([0.5 + lean, 0.5 - lean, xy / radius]))


def pressures(response: Response) -> Measure:
    """The contact pressure averaged about each node."""
    raft, rest = (
        response.raft,
        (0, response.assembly.unknowns.size - len(response.raft.patch_forces)),
    )
    return field(
        response,
        lambda r: r.raft.averaged_pressure,
        lambda: raft.model.meshed.mesh.nodes,
        lambda w: {FORCES: np.pad(w @ raft.pressure_average, rest)},
    )


def pile_loads(response: Response) -> Measure:
    """The force along each pile at its head."""
    axial, heads = response.assembly.supports.axial, response.assembly.supports.head_of
    return of_piles(response, lambda r: r.piles.loads, lambda w: axial * w.take(heads, mode="clip"))


def downward_loads(response: Response) -> Measure:
    """The downward force on each pile's head."""
    count, transfer = len(response.piles.loads), response.assembly.kinematics.transfer
    return of_piles(response, lambda r: r.head_loads[:count], lambda w: transfer[:, :count] @ w)


def section_forces(response: Response, components: slice) -> Measure:
    """(pile, place, component), finely enough down the piles to find their peaks."""

    def rows(weights: Floats) -> Floats:
        supports, every = response.assembly.supports, np.zeros((*weights.shape[:2], 6))
        every[..., components] = weights
        return supports.from_sites(cantilever.section_work(supports.piles, every, PEAK_FRACTIONS))

    return of_piles(response, lambda r: r.piles.fine_section_forces[..., components], rows)


def of_piles(
    response: Response, read: Callable[[Response], Floats], rows: Callable[[Floats], Floats] | None
) -> Measure:
    """An array whose first axis is the pile. `rows` takes weights on it to the supports' forces."""
    heads, patches = response.assembly.supports.heads, (response.assembly.unknowns.patch_count, 0)

    def places() -> Floats:
        shape = np.shape(read(response))
        return heads[: shape[0], :2].reshape(-1, *[1] * len(shape[1:]), 2)

    return field(
        response, read, places, lambda w: {FORCES: np.pad(rows(w), patches)} if rows else {}
    )


def port_movements(response: Response, chosen: Ints) -> Measure:
    assembly, kinematics = response.assembly, response.assembly.kinematics

    def partials(weights: Floats) -> Partials:
        every = np.bincount(chosen.ravel(), weights.ravel(), len(kinematics.ports)).astype(float)
        loads = {term.name: term.scale * term.load_at_ports(every) for term in assembly.structures}
        return loads | {MOVEMENT: kinematics.on_modes(every @ kinematics.port_work)}

    points = kinematics.ports.points
    return field(response, lambda r: r.port_movements[chosen], lambda: points[chosen], partials)


def probe_settlements(response: Response) -> Measure:
    (points, on_raft, head), parts = response.probes, []
    if response.assembly.foundation.reloading and not (on_raft | (head >= 0)).all():
        return Measure(response.probe_settlements, None)  # the ground there is not linear
    if on_raft.any():
        rows = response.raft.probes.deflection
        found = field(
            response,
            lambda r: r.raft.probes.deflection @ r.raft.deflection,
            lambda: points[on_raft],
            lambda w: _by_deflection(response, w @ rows),
        )
        parts.append((found, lambda w: w[on_raft]))
    if (on_head := head >= 0).any():
        parts.append((port_movements(response, head[on_head]), lambda w: w[on_head]))
    if not on_raft.all():
        if response.assembly.foundation.consolidation:  # they follow the earlier forces too
            return Measure(response.probe_settlements, None)
        caused = field(
            response,
            lambda r: r.beside[0] * r.state.forces,
            lambda: response.assembly.places,
            lambda w: {FORCES: (w * response.beside[0]).sum(axis=0)},
        )
        free = field(response, lambda r: r.beside[1])
        parts += [(part, lambda w: (w * ~on_head)[~on_raft]) for part in (caused.sum(), free)]
    return Measure.of(response.probe_settlements, *parts)


def load_factor(response: Response) -> Measure:
    """The multiple of the load at collapse. The mechanism is stationary, so it changes only by the
    work done on that: by the forces at collapse, which grow with their limits, less the load's."""
    (factor, mechanism, forces), assembly = response.end.collapse, response.assembly
    if factor == math.inf:
        return Measure.constant(factor)
    if assembly.contact and assembly.raft and assembly.raft.raft.slides:
        moved = np.abs(assembly.kinematics.modes @ mechanism)
        slid = moved[assembly.contact.count : assembly.unknowns.patch_count]
        if slid.max() > 1e-9 * moved.max():  # against friction, which itself follows the state
            return Measure(factor, None)

    def resisted(other: Response) -> Floats:
        assert assembly.limits
        assert other.assembly.limits
        old, new = assembly.limits.reached_by(forces), other.assembly.limits.reached_by(forces)
        growth = np.divide(new, old, out=np.ones(len(old)), where=np.isfinite(old) & (old != 0))
        return np.asarray(forces * growth * (other.assembly.kinematics.modes @ mechanism))

    inner = field(response, resisted, lambda: assembly.places).sum()
    outer = field(response, lambda r: r.state.loading.resultant @ mechanism)
    return Measure.of(factor, (inner, np.positive), (outer, lambda w: -factor * w))


def _by_moments(response: Response, weights: Floats) -> Partials:
    """From weights on the moments at the nodes."""
    model = response.raft.model
    return {"plate": (model.meshed.recovery.values.T @ weights).ravel() @ model.plate.moments}


def _by_deflection(response: Response, weights: Floats) -> Partials:
    """From weights on the raft's deflection shapes."""
    model, kinematics = response.raft.model, response.assembly.kinematics
    bending = model.raft.compliance * (weights @ model.plate.coefficients)
    return {"plate": bending, MOVEMENT: kinematics.on_modes(weights @ response.raft.rigid_shapes)}
