"""Dividing a beam into elements, and those into cells.

On a bed of stiffness k, a disturbance decays as exp(−λx), with λ⁴ = k / 4EI. The default elements
are a fraction of 1/λ long.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from radier_solver.arrays import Floats, steps_in
from radier_solver.beam.cells import Cells
from radier_solver.beam.model import Beam, Continuum, Load, PointLoad
from radier_solver.beam.strip import equivalent_bed
from radier_solver.errors import TooLargeError

SAME_PLACE = 1e-6  # of the length
FEWEST_ELEMENTS = 48
ELEMENTS_PER_DECAY = 5.0  # in the length over which a disturbance falls by e
FINER = {"hermite": 1, "cubic": 1, "quadratic": 2, "linear": 12}
END_GRADING = 0.4 ** np.arange(1, 6)
CELLS_PER_CONTACT = 50
GIVING_WAY = 3
MOST_ELEMENTS = {"pivoting": 20_000, "continuum": 800, "dual": 800, "primal": 300, "ritz": 400}


def key_points(beam: Beam, loads: Sequence[Load]) -> Floats:
    """The ends, and wherever something acts, starts or stops."""
    places = [part.at for part in beam.restraints] + [prop.at for prop in beam.props]
    for load in loads:
        places += [load.at] if isinstance(load, PointLoad) else [load.start, load.end]
    kept, apart = [0.0], SAME_PLACE * beam.length
    for place in sorted(places):
        if kept[-1] + apart < place < beam.length - apart:
            kept.append(place)
    return np.array([*kept, beam.length])


def element_size(beam: Beam) -> float:
    """The size that was given, or one that resolves the response and draws it smoothly."""
    if beam.mesh_size:
        return beam.mesh_size
    count = max(FEWEST_ELEMENTS * _finer(beam), beam.length / resolving_size(beam))
    # On a bed that mesh is finer than it need be, so it gives way a little to a method's limit.
    room = 0.85 * min(_limits(beam).values())  # the rest is for the key points
    if count <= GIVING_WAY * room and not isinstance(beam.ground, Continuum):
        count = min(count, room)
    return beam.length / (2 * steps_in(count / 2))


def resolving_size(beam: Beam) -> float:
    """A fraction of the shortest length over which the beam responds on its ground."""
    ground = beam.ground
    if ground is None:
        return math.inf
    stiffness, shear = equivalent_bed(ground) if isinstance(ground, Continuum) else ground
    bending = max(
        (stiffness / (4 * beam.flexural_rigidity)) ** 0.25,
        math.sqrt(shear / beam.flexural_rigidity) / 2,
    )
    shearing = math.sqrt(stiffness / (beam.shear_rigidity + shear)) / 2
    # Hermite's element holds its shear strain constant, as the linear one does.
    in_shear = _finer(replace(beam, element="linear") if beam.element == "hermite" else beam)
    return 1 / (ELEMENTS_PER_DECAY * max(bending * _finer(beam), shearing * in_shear))


def _finer(beam: Beam) -> int:
    """How many elements of this type do the work of one of Hermite's.

    On a continuum the even pressure on each cell limits accuracy more than the element does.
    """
    finer = FINER[beam.element]
    return min(finer, 2) if isinstance(beam.ground, Continuum) else finer


def nodes_of(beam: Beam, loads: Sequence[Load]) -> Floats:
    """The ends of the elements."""
    size, spans = element_size(beam), list(pairwise(key_points(beam, loads)))
    # A short span between supports bends as much as a long one, which linear elements must follow.
    fewest = 1 if beam.mesh_size or beam.element != "linear" else 2 * FINER["linear"]
    counts = [max(fewest, steps_in((end - start) / size)) for start, end in spans]
    _check_count(beam, sum(counts))
    parts = [np.linspace(*span, count + 1)[1:] for span, count in zip(spans, counts, strict=True)]
    return np.concatenate([[0.0], *parts])


def first_cells(beam: Beam, nodes: Floats) -> Cells:
    """The elements, graded towards the ends on a continuum, where the pressure is singular."""
    if not isinstance(beam.ground, Continuum):
        return Cells(nodes)
    reach = min(element_size(beam), beam.length / 2) * END_GRADING
    return with_edges(Cells(nodes), np.append(reach, beam.length - reach), 0.1 * reach[-1])


def with_edges(cells: Cells, extra: Floats, apart: float) -> Cells:
    """The cells with `extra` edges, less any that are closer than `apart` to an old one."""
    clear = np.abs(extra - cells.edges[cells.nearest_edge(extra)]) > apart
    return Cells(np.union1d(cells.edges, extra[clear]))


def finer_cells(cells: Cells, intervals: Floats) -> Cells | None:
    """Quarter the cells in which contact ends, while they are long beside that contact."""
    length, extra = cells.edges[-1], [np.empty(0)]
    for start, end in intervals:
        longest = max((end - start) / CELLS_PER_CONTACT, 10 * SAME_PLACE * length)
        for boundary in {start, end} - {0.0, length}:
            near = np.abs(cells.centres - boundary) < 0.8 * cells.lengths
            extra.append(
                cells.places(np.arange(1, 4) / 4)[near & (cells.lengths > longest)].ravel()
            )
    edges = np.union1d(cells.edges, np.concatenate(extra))
    return Cells(edges) if len(edges) > len(cells.edges) else None


def _limits(beam: Beam) -> dict[str, int]:
    """The limits on the number of elements, each under the words that say where it applies."""
    limits = {"": MOST_ELEMENTS["pivoting"]}
    if isinstance(beam.ground, Continuum):
        limits[" on elastic ground"] = MOST_ELEMENTS["continuum"]
    if beam.lifts or beam.method == "ritz":
        limits[f' for the method "{beam.method}"'] = MOST_ELEMENTS[beam.method]
    return limits


def _check_count(beam: Beam, count: int) -> None:
    limits = _limits(beam)
    where = min(limits, key=limits.__getitem__)
    if count > limits[where]:
        raise TooLargeError(
            f"{count:,} elements are needed, and the limit{where} is {limits[where]:,}"
        )
