"""Every result of a frame: its name, unit, meaning, and how it is read."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from radier.kinds.frame.build import FrameModel
from radier.kinds.frame.parts import ACTIONS, MOVEMENTS, WAYS
from radier.kinds.kind import Result
from radier_solver.arrays import Floats
from radier_solver.frame.equilibrium import equilibrium_error
from radier_solver.frame.response import Response

FORCES = (
    ("axial_force", "kN", "axial force, tension positive"),
    ("shear_y", "kN", "shear along the member's y"),
    ("shear_z", "kN", "shear along the member's z"),
    ("torsion", "kN m", "twisting moment"),
    ("moment_y", "kN m", "moment about the member's y, sagging positive"),
    ("moment_z", "kN m", "moment about the member's z"),
)


@dataclass(frozen=True, eq=False)
class Solution:
    """A frame's response to one combination, read at `stations` along each member."""

    model: FrameModel
    response: Response
    stations: Floats

    @cached_property
    def forces(self) -> Floats:
        return self.response.pieces.at_stations(self.response.forces, self.stations)

    @cached_property
    def movements(self) -> Floats:
        return self.response.pieces.at_stations(self.response.shape, self.stations)

    @property
    def extremes(self) -> Floats:
        return self.response.force_extremes


Read = Callable[[Solution], Any]
Reading = tuple[Result, Read]

# fmt: off
_SCALARS: list[Reading] = [
    (Result("displacement_max", "m", "greatest movement of any point"),
     lambda s: s.response.greatest_movement),
    (Result("axial_force_max", "kN", "greatest axial force, tension positive"),
     lambda s: s.extremes[..., 0].max()),
    (Result("axial_force_min", "kN", "least axial force, compression negative"),
     lambda s: s.extremes[..., 0].min()),
    (Result("shear_max", "kN", "greatest shear along either axis, of either sign"),
     lambda s: np.abs(s.extremes[..., 1:3]).max()),
    (Result("torsion_max", "kN m", "greatest twisting moment, of either sign"),
     lambda s: np.abs(s.extremes[..., 3]).max()),
    (Result("moment_max", "kN m", "greatest moment about either axis, sagging positive"),
     lambda s: s.extremes[..., 4:].max()),
    (Result("moment_min", "kN m", "least moment about either axis, hogging negative"),
     lambda s: s.extremes[..., 4:].min()),
    (Result("total_load", "kN", "total downward load"),
     lambda s: -s.response.loading.applied[:, 2].sum()),
    (Result("equilibrium_error", "1", "unbalanced force or moment, relative to the load"),
     lambda s: equilibrium_error(s.response)),
    (Result("member_length_total", "m", "total length of the members", loaded=False),
     lambda s: s.model.frame.lengths.sum()),
]
# fmt: on


def _part(whole: Read, *index: Any) -> Read:
    return lambda s: whole(s)[index]


def _nodes() -> Iterator[Reading]:
    for i, name in enumerate(MOVEMENTS):
        unit, what = ("m", "movement") if i < 3 else ("rad", "rotation")
        result = Result(f"node_{name}", unit, f"{what} {WAYS[i]}", ("node",))
        yield result, _part(lambda s: s.response.movements, ..., i)
    for i, axis in enumerate("xyz"):
        result = Result(f"node_{axis}", "m", f"node {axis}", ("node",), loaded=False)
        yield result, _part(lambda s: s.model.frame.nodes, ..., i)


def _supports() -> Iterator[Reading]:
    for i, name in enumerate(ACTIONS):
        unit = "kN" if i < 3 else "kN m"
        result = Result(f"reaction_{name}", unit, f"reaction {WAYS[i]}", ("support",))
        yield result, _part(lambda s: s.response.reactions[s.model.supported], ..., i)


def _members() -> Iterator[Reading]:
    length = Result("member_length", "m", "member length", ("member",), loaded=False)
    yield length, lambda s: s.model.frame.lengths
    for i, (name, unit, about) in enumerate(FORCES):
        result = Result(f"member_{name}", unit, f"at the ends: {about}", ("member", "end"))
        yield result, _part(lambda s: s.forces, ..., [0, -1], i)
    for i, (name, unit, about) in enumerate(FORCES[4:], 4):
        for bound, suffix, word in ((1, "max", "greatest"), (0, "min", "least")):
            result = Result(f"member_{name}_{suffix}", unit, f"{word} {about}", ("member",))
            yield result, _part(lambda s: s.extremes, bound, ..., i)


def _stations() -> Iterator[Reading]:
    for i, force in enumerate(FORCES):
        yield Result(*force, ("member", "station")), _part(lambda s: s.forces, ..., i)
    for i, name in enumerate(MOVEMENTS[:3]):
        result = Result(name, "m", f"movement {WAYS[i]}", ("member", "station"))
        yield result, _part(lambda s: s.movements, ..., i)


READINGS = {
    result.name: (result, read)
    for result, read in (*_SCALARS, *_nodes(), *_supports(), *_members(), *_stations())
}
