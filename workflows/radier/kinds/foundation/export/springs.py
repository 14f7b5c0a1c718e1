"""Uncoupled springs that stand for the piles and the ground in a structural model.

Each is a secant: the force on a support over its movement, in one load combination. A pile whose
secant is far from its typical stiffness has that instead, and ground whose secant is negative or
undefined has no spring. The force that is then missing is put on the raft as a load.
"""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
import xarray as xr
from numpy.typing import NDArray

from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.export.typical_stiffness import typical_stiffnesses
from radier.kinds.frame.parts import ACTIONS, MOVEMENTS
from radier_solver.arrays import Bools, Floats, Ints
from radier_solver.mesh.mesh import Mesh

Texts = NDArray[np.str_]

UP = MOVEMENTS.index("uz")
STILL = 1e-3  # of the greatest movement; a secant over less than this is undefined
NO_FORCE = 1e-9  # of the greatest force
SPREAD = 3.0  # a pile's secant is kept if it is within this factor of its typical stiffness
# What a corner takes from the third of a triangle that is its own patch, and from each other third.
_OWN, _OTHER = 22 / 108, 7 / 108


@dataclass(frozen=True, eq=False)
class Supports:
    """The supports of one `kind`: piles, springs or ground.

    `forces` act on them; like `movements`, they are (support, axis). `sizes` are the ground's
    areas, or the share of a pile that each stands for, and a force is spread over a disc of its
    `radii`. `typical` is the vertical stiffness to be expected of a pile. `joints` number the
    structural model's own joints, if the supports stand on those.
    """

    kind: str
    names: Texts
    places: Floats
    forces: Floats
    movements: Floats
    sizes: Floats
    radii: Floats
    typical: Floats | None = None
    joints: Ints | None = None

    @cached_property
    def _defined(self) -> Bools:
        sizes = np.abs(self.movements)
        greatest = np.repeat([sizes[:, :3].max(), sizes[:, 3:].max()], 3)
        return np.asarray(sizes > STILL * greatest)

    @cached_property
    def secants(self) -> Floats:
        """Force over movement, or 0 where that is negative or undefined."""
        secants = np.divide(self.forces, self.movements, out=0 * self.forces, where=self._defined)
        return np.maximum(secants, 0.0) + 0.0

    @property
    def notes(self) -> Texts:
        """For each support that has no vertical secant, the reason."""
        whys = [self.secants[:, UP] > 0, self.forces[:, UP] == 0, self._defined[:, UP]]
        return np.select(whys, ["", "no force", "negative"], "undefined")


class Springs(NamedTuple):
    """The springs for some supports, and the loads on the raft that make up their forces.

    `bases` say how each vertical spring was found, and `groups` which were smoothed together.
    """

    supports: Supports
    stiffnesses: Floats
    extra_loads: Floats
    bases: Texts
    groups: Texts | None = None


def secant_springs(supports: Supports) -> Springs:
    """A spring of its own for each support. With the extra loads they give every force exactly."""
    stiffnesses = supports.secants.copy()
    odd = np.zeros(len(stiffnesses), dtype=bool)
    if supports.typical is not None:
        odd = is_atypical(stiffnesses[:, UP], supports.typical)
        stiffnesses[odd, UP] = supports.typical[odd]
    exact = (stiffnesses == supports.secants) & (stiffnesses > 0)
    loads = np.where(exact, 0.0, stiffnesses * supports.movements - supports.forces) + 0.0
    bases = np.select([stiffnesses[:, UP] == 0, odd], ["", "typical"], "secant")
    return Springs(supports, stiffnesses, loads, bases)


def is_atypical(stiffness: Any, typical: Any) -> Any:
    return (stiffness * SPREAD < typical) | (stiffness > SPREAD * typical)


def supports_of(model: Model, result: xr.Dataset) -> Iterator[Supports]:
    """The supports of each kind, from the `result` of one combination."""
    study = model.study
    if study.piles:
        yield _piles(model, result)
    if study.springs:
        places = np.array([spring.at for spring in study.springs])
        own = _vertical("spring", places, result.spring_load, result.spring_settlement)
        yield replace(own, radii=np.array([spring.diameter / 2 for spring in model.springs]))
    if study.raft and study.raft.contact != "none":
        places = np.column_stack([result.node_x, result.node_y])
        tractions, movements = on_base(result)
        names, areas = np.arange(len(places)).astype(str), result.node_area.to_numpy()
        forces = _nodal_forces(mesh_in(model, result), tractions)
        yield Supports("ground", names, places, forces, movements, areas, 0 * areas)


def on_base(result: xr.Dataset) -> tuple[Floats, Floats]:
    """The stresses that the raft puts on the ground, and its movements, as (node, axis)."""
    tractions, movements = np.zeros((2, result.sizes["node"], 6))
    tractions[:, UP], movements[:, UP] = -result.contact_pressure, -result.settlement
    for index, axis in enumerate("xy" if "contact_shear_x" in result else ""):
        tractions[:, index] = result[f"contact_shear_{axis}"]
        movements[:, index] = result[f"raft_u{axis}"]
    return tractions, movements


def mesh_in(model: Model, result: xr.Dataset) -> Mesh:
    """The mesh that a result holds, about the plan's own origin."""
    plan = model.plan
    assert plan.outline
    nodes = np.column_stack([result.node_x, result.node_y]) - plan.origin
    return Mesh(plan.outline, nodes, result.triangle_nodes.to_numpy().astype(np.int64), 0.0)


def _nodal_forces(mesh: Mesh, tractions: Floats) -> Floats:
    """The ground's forces at the nodes, with the patches' resultant and moments.

    Pressure times area would put the high pressure along an edge too far out, which bends a thin
    raft.
    """
    corners, forces = tractions[mesh.triangles], np.zeros(tractions.shape)
    shares = (_OWN - _OTHER) * corners + _OTHER * corners.sum(axis=1, keepdims=True)
    np.add.at(forces, mesh.triangles, mesh.areas[:, None, None] * shares)
    return forces


def _vertical(kind: str, places: Floats, loads: Any, settlements: Any) -> Supports:
    down, ones = -np.eye(6)[UP], np.ones(len(places))
    forces, movements = np.outer(loads, down), np.outer(settlements, down)
    return Supports(
        kind, np.arange(len(ones)).astype(str), places, forces, movements, ones, 0 * ones
    )


def _piles(model: Model, result: xr.Dataset) -> Supports:
    places, piles = np.column_stack([result.pile_x, result.pile_y]), model.study.piles
    assert piles
    own = _vertical("pile", places, result.pile_load, result.pile_settlement)
    forces, movements = (
        _at_heads(model, result) if "pile_fx" in result else (own.forces, own.movements)
    )
    return replace(
        own,
        names=np.array(piles.names) if piles.names else own.names,
        forces=forces,
        movements=movements,
        radii=np.array([pile.diameter / 2 for pile in model.piles]),
        typical=typical_stiffnesses(model.foundation, forces[:, UP], movements[:, UP]),
    )


def _at_heads(model: Model, result: xr.Dataset) -> tuple[Floats, Floats]:
    """The forces on piles that bend, and their movements."""
    result, study = result.assign(pile_uz=-result.pile_settlement), model.study
    forces, movements = (
        np.column_stack([result[f"pile_{name}"] for name in names])
        for names in (ACTIONS, MOVEMENTS)
    )
    # The heads are below a shell's middle plane, so the piles' thrust on each other bends it.
    thrust = forces[:, :2] - forces[:, :2].mean(axis=0)
    forces[:, 3:5] += (model.thickness or 0.0) / 2 * thrust[:, ::-1] * [1, -1]
    forces[np.abs(forces) < NO_FORCE * np.abs(forces).max()] = 0.0
    if study.raft and study.piles and study.piles.head == "pinned":
        movements[:, 3:5] = 0.0  # the raft does not turn with the heads
    return forces, movements
