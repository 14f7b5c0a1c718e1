"""Every result of a plane study: its name, unit, meaning, and how it is read."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np

from radier.kinds.kind import Result
from radier.kinds.plane.build import PlaneModel
from radier_solver.arrays import Floats, Ints
from radier_solver.plane.body import Body
from radier_solver.plane.equilibrium import Response, SupportedBody
from radier_solver.plane.reactions import support_reactions
from radier_solver.plane.stress_states import StressStates

ROUND_OFF = 1e-10  # of the greatest of its kind
# A triangle among quadrilaterals is written as one with a side of no length.
_AS_QUADRILATERAL = {3: [0, 1, 2, 2], 6: [0, 1, 2, 2, 3, 4, 2, 5]}


class Field(NamedTuple):
    """The movements and the stress states at the nodes, or at the probes."""

    movements: Floats
    states: StressStates


@dataclass(frozen=True, eq=False)
class Solution:
    """The response to one combination. A node that regions share is there once for each."""

    model: PlaneModel
    held: SupportedBody
    response: Response

    @property
    def body(self) -> Body:
        return self.held.body.parted[0]

    @cached_property
    def nodes(self) -> Field:
        movements = self.response.movements[self.held.body.parted[1]]
        stresses = _tidied(self.held.recovery.at_nodes(self.response.stresses))
        return Field(
            _tidied(movements), StressStates(stresses, self.held.materials, self.body.node_region)
        )

    @cached_property
    def probes(self) -> Field:
        spots = self.model.probes
        shapes, regions = self.body.shapes_at(spots), self.body.region[spots.element]
        movements, stresses = (
            _tidied(shapes @ values, values)
            for values in (self.nodes.movements, self.nodes.states.in_plane)
        )
        return Field(movements, StressStates(stresses, self.held.materials, regions))

    @cached_property
    def element_stresses(self) -> Floats:
        return _tidied(self.held.recovery.element_means @ self.response.stresses)

    @cached_property
    def bounded(self) -> StressStates:
        """The states outside the singular zones and on their rims, so no extreme hangs on a
        node."""
        kept, spots = self.model.meshed.bounded
        states = self.nodes.states
        stresses = np.vstack([states.in_plane[kept], self.body.shapes_at(spots) @ states.in_plane])
        regions = np.append(states.regions[kept], self.body.region[spots.element])
        return StressStates(stresses, states.materials, regions)

    @cached_property
    def reactions(self) -> Floats:
        stresses = self.nodes.states.in_plane
        found = support_reactions(self.held, self.model.holds, self.response, stresses)
        return _tidied(found, np.abs(self.response.forces).sum() + np.abs(found))

    @cached_property
    def node_reactions(self) -> Floats:
        copies = len(self.body.nodes) - len(self.response.reactions)
        return np.pad(self.response.reactions, [(0, copies), (0, 0)])

    @property
    def total_load(self) -> float:
        forces = self.response.forces
        return float(_tidied(-forces[:, 1].sum(), np.abs(forces).sum()))


def _tidied(values: Floats, beside: Floats | None = None) -> Floats:
    size = np.abs(values if beside is None else beside).max(initial=0.0)
    return np.where(np.abs(values) < ROUND_OFF * size, 0.0, values)


def cells_of(body: Body) -> Ints:
    """The nodes of every element, all as one type of cell."""
    if len(body.blocks) == 1:
        return body.blocks[0].nodes
    width = 8 if body.quadratic else 4
    cells = np.empty((len(body.region), width), dtype=np.int64)
    for elements, nodes in body.blocks:
        cells[elements] = nodes[:, _AS_QUADRILATERAL.get(nodes.shape[1], slice(width))]
    return cells


Read = Callable[[Solution], Any]
Reading = tuple[Result, Read]
_AWAY = "away from singular points"

# fmt: off
_SCALARS: list[Reading] = [
    (Result("displacement_max", "m", "greatest movement"),
     lambda s: np.hypot(*s.nodes.movements.T).max()),
    (Result("settlement_max", "m", "greatest downward movement"),
     lambda s: -s.nodes.movements[:, 1].min()),
    (Result("tension_max", "kPa", f"greatest principal tension, {_AWAY}"),
     lambda s: s.bounded.principal_stress.max(initial=0.0)),
    (Result("compression_max", "kPa", f"greatest principal compression, {_AWAY}"),
     lambda s: -s.bounded.principal_stress.min(initial=0.0)),
    (Result("shear_stress_max", "kPa", f"greatest shear stress in the plane, {_AWAY}"),
     lambda s: np.ptp(s.bounded.principal_stress, axis=1).max() / 2),
    (Result("von_mises_max", "kPa", f"greatest von Mises stress, {_AWAY}"),
     lambda s: s.bounded.von_mises.max()),
    (Result("total_load", "kN", "total downward load"),
     lambda s: s.total_load),
    (Result("equilibrium_error", "1", "unbalanced force or moment, relative to the load"),
     lambda s: s.response.equilibrium_error),
    (Result("volume", "m3", "volume of all the regions", loaded=False),
     lambda s: s.body.areas @ np.take(s.held.materials.thickness, s.body.region)),
]
_FIELDS: list[tuple[str, str, str, Callable[[Field], Floats]]] = [
    ("ux", "m", "movement along x", lambda f: f.movements[:, 0]),
    ("uy", "m", "movement along y", lambda f: f.movements[:, 1]),
    ("settlement", "m", "downward movement", lambda f: -f.movements[:, 1]),
    ("stress_xx", "kPa", "stress along x, tension positive", lambda f: f.states.stress[:, 0]),
    ("stress_yy", "kPa", "stress along y, tension positive", lambda f: f.states.stress[:, 1]),
    ("stress_zz", "kPa", "stress across the plane", lambda f: f.states.stress[:, 2]),
    ("stress_xy", "kPa", "shear stress", lambda f: f.states.stress[:, 3]),
    ("stress_major", "kPa", "more tensile principal stress in the plane",
     lambda f: f.states.principal_stress[:, 0]),
    ("stress_minor", "kPa", "more compressive principal stress in the plane",
     lambda f: f.states.principal_stress[:, 1]),
    ("principal_angle", "rad", "angle from x to the major stress, anticlockwise",
     lambda f: f.states.principal_angle),
    ("von_mises", "kPa", "von Mises stress", lambda f: f.states.von_mises),
    ("strain_xx", "1", "stretch along x", lambda f: f.states.strain[:, 0]),
    ("strain_yy", "1", "stretch along y", lambda f: f.states.strain[:, 1]),
    ("strain_zz", "1", "stretch across the plane", lambda f: f.states.strain[:, 2]),
    ("strain_xy", "1", "engineering shear strain", lambda f: f.states.strain[:, 3]),
    ("strain_major", "1", "greater principal strain in the plane",
     lambda f: f.states.principal_strain[:, 0]),
    ("strain_minor", "1", "lesser principal strain in the plane",
     lambda f: f.states.principal_strain[:, 1]),
]
# fmt: on


def _column(whole: Read, index: int) -> Read:
    return lambda s: whole(s)[:, index]


def _points(
    item: str, prefix: str, places: Read, field: Callable[[Solution], Field]
) -> Iterator[Reading]:
    def reading(read: Callable[[Field], Floats]) -> Read:
        return lambda s: read(field(s))

    for i, axis in enumerate("xy"):
        yield Result(f"{item}_{axis}", "m", f"{item} {axis}", (item,), False), _column(places, i)
    for name, unit, about, read in _FIELDS:
        yield Result(prefix + name, unit, about, (item,)), reading(read)


def _reactions() -> Iterator[Reading]:
    for i, axis in enumerate("xy"):
        name, about = f"reaction_f{axis}", f"reaction along {axis}"
        yield Result(name, "kN", about, ("support",)), _column(lambda s: s.reactions, i)
        yield Result(f"node_{name}", "kN", about, ("node",)), _column(lambda s: s.node_reactions, i)
    about = "reaction's moment about the support's middle, anticlockwise"
    yield Result("reaction_mz", "kN m", about, ("support",)), _column(lambda s: s.reactions, 2)


def _elements() -> Iterator[Reading]:
    each = ("element",)
    yield Result("element_region", "1", "region, from 0", each, False), lambda s: s.body.region
    nodes = Result("element_nodes", "1", "nodes, from 0", (*each, "element_node"), False)
    yield nodes, lambda s: cells_of(s.body)
    for i, part in enumerate(("xx", "yy", "xy")):
        result = Result(f"element_stress_{part}", "kPa", f"element's own mean stress {part}", each)
        yield result, _column(lambda s: s.element_stresses, i)


READINGS = {
    result.name: (result, read)
    for result, read in (
        *_SCALARS,
        *_points(
            "probe",
            "probe_",
            lambda s: np.reshape(s.model.study.output.probes, (-1, 2)),
            lambda s: s.probes,
        ),
        *_points("node", "", lambda s: s.body.nodes + s.model.origin, lambda s: s.nodes),
        *_reactions(),
        *_elements(),
    )
}
