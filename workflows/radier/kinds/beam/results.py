"""Every result of a beam study: its name, unit, meaning, and how it is read."""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from radier.kinds.beam.build import has_ground
from radier.kinds.beam.parts import flexural_rigidity
from radier.kinds.beam.schema import BeamStudy
from radier.kinds.beam.solution import Solution
from radier.kinds.kind import Result
from radier_solver.arrays import Bools, Floats
from radier_solver.beam import measures

Read = Callable[[Solution], Any]
Applies = Callable[[BeamStudy], object]


class Reading(NamedTuple):
    result: Result
    read: Read
    applies: Applies


def _group(
    dimensions: tuple[str, ...],
    *rows: tuple[str, str, str, Read],
    loaded: bool = True,
    applies: Applies = lambda study: True,
) -> list[Reading]:
    return [Reading(Result(*row[:3], dimensions, loaded), row[3], applies) for row in rows]


def _along(name: str, where: Callable[[Solution], tuple[Floats, Bools]]) -> Read:
    def read(s: Solution) -> Floats:
        (x, before), curve = where(s), getattr(s.response, name)
        return np.asarray(np.where(before, curve(x, True), curve(x)))

    return read


def _at_probes(name: str) -> Read:
    return _along(name, lambda s: s.probes)


def _at_nodes(name: str) -> Read:
    return _along(name, lambda s: s.nodes)


def _per_width(read: Read) -> Read:
    return lambda s: read(s) / s.study.beam.width


def _contact_length(s: Solution) -> float:
    return float(np.diff(s.response.intervals).sum())


def _relative_stiffness(s: Solution) -> float:
    soil, beam = s.study.soil, s.study.beam
    assert soil
    bed = (soil.subgrade_modulus or 0.0) * soil.modulus_factor * beam.width * has_ground(s.study)
    return bed * beam.length**4 / flexural_rigidity(beam)


def _spring_places(s: Solution) -> Floats:
    return np.array([spring.at for spring in s.study.springs])


# fmt: off
_SCALARS = [
    *_group(
        (),
        ("settlement_max", "m", "greatest settlement", lambda s: s.response.settlement.extremes[1]),
        ("settlement_min", "m", "least settlement", lambda s: s.response.settlement.extremes[0]),
        ("settlement_mean", "m", "mean settlement", lambda s: measures.mean_settlement(s.response)),
        ("settlement_differential", "m", "greatest less least settlement",
         lambda s: np.ptp(s.response.settlement.extremes)),
        ("tilt", "rad", "slope of the best-fitting line",
         lambda s: abs(measures.slope(s.response))),
        ("angular_distortion", "rad", "greatest slope relative to the tilt",
         lambda s: measures.angular_distortion(s.response)),
        ("deflection_ratio", "1", "greatest sag or hog over the length it spans",
         lambda s: measures.deflection_ratio(s.response)),
        ("total_load", "kN", "total downward load",
         lambda s: s.response.equations.loading.at_points.sum()),
        ("soil_reaction", "kN", "load carried by the ground", lambda s: s.response.ground_force),
        ("moment_max", "kN m", "greatest moment, sagging positive",
         lambda s: s.response.moment.extremes[1]),
        ("moment_min", "kN m", "least moment, hogging negative",
         lambda s: s.response.moment.extremes[0]),
        ("shear_max", "kN", "greatest shear", lambda s: s.response.shear.extremes[1]),
        ("shear_min", "kN", "least shear", lambda s: s.response.shear.extremes[0]),
        ("contact_pressure_max", "kPa", "greatest contact pressure",
         _per_width(lambda s: s.response.reaction_max)),
        ("contact_length", "m", "length in contact with the ground", _contact_length),
        ("contact_fraction", "1", "share of the beam's length in contact",
         lambda s: _contact_length(s) / s.study.beam.length),
        ("contact_count", "1", "number of contact intervals", lambda s: len(s.response.intervals)),
        ("equilibrium_error", "1", "unbalanced force or moment, relative to the load",
         lambda s: s.response.equilibrium_error),
    ),
    *_group(
        (),
        ("relative_stiffness", "1", "the bed's stiffness relative to the beam's, K L⁴ / EI",
         _relative_stiffness),
        loaded=False, applies=lambda study: study.soil and study.soil.model != "elastic",
    ),
    *_group(
        (),
        ("concrete_volume", "m3", "volume of the beam",
         lambda s: s.study.beam.length * s.study.beam.width * (s.study.beam.thickness or 0.0)),
        loaded=False, applies=lambda study: study.beam.thickness,
    ),
]

_ITEMS = [
    *_group(
        ("interval",),
        ("contact_start", "m", "x at which a contact starts", lambda s: s.intervals[:, 0]),
        ("contact_end", "m", "x at which it ends", lambda s: s.intervals[:, 1]),
        applies=lambda study: study.soil,
    ),
    *_group(
        ("support",),
        ("support_x", "m", "support x", lambda s: [support.at for support in s.study.supports]),
        loaded=False, applies=lambda study: study.supports,
    ),
    *_group(
        ("support",),
        ("support_reaction", "kN", "upward force of the support",
         lambda s: s.reactions["support"][0]),
        ("support_moment", "kN m", "moment of the support on the beam, about y",
         lambda s: s.reactions["support"][1]),
        applies=lambda study: study.supports,
    ),
    *_group(
        ("spring",), ("spring_x", "m", "spring x", _spring_places),
        loaded=False, applies=lambda study: study.springs,
    ),
    *_group(
        ("spring",),
        ("spring_load", "kN", "load on the spring", lambda s: s.reactions["spring"][0]),
        ("spring_moment", "kN m", "moment of the spring on the beam, about y",
         lambda s: s.reactions["spring"][1]),
        ("spring_settlement", "m", "settlement of the beam at the spring",
         lambda s: s.response.settlement(_spring_places(s))),
        applies=lambda study: study.springs,
    ),
    *_group(("probe",), ("probe_x", "m", "probe x", lambda s: s.study.output.probes), loaded=False),
    *_group(
        ("probe",),
        ("probe_settlement", "m", "settlement of the beam", _at_probes("settlement")),
        ("probe_rotation", "rad", "rotation of the section about y", _at_probes("rotation")),
        ("probe_moment", "kN m", "bending moment, sagging positive", _at_probes("moment")),
        ("probe_shear", "kN", "shear, the slope of the moment", _at_probes("shear")),
        ("probe_pressure", "kPa", "contact pressure", _per_width(_at_probes("reaction"))),
    ),
]

_FIELDS = [
    *_group(("node",), ("node_x", "m", "node x", lambda s: s.nodes[0]), loaded=False),
    *_group(
        ("node",),
        ("settlement", "m", "settlement of the beam", _at_nodes("settlement")),
        ("rotation", "rad", "rotation of the section about y", _at_nodes("rotation")),
        ("moment", "kN m", "bending moment, sagging positive", _at_nodes("moment")),
        ("shear", "kN", "shear, the slope of the moment", _at_nodes("shear")),
        ("reaction", "kN/m", "upward force of the ground, per length", _at_nodes("reaction")),
        ("contact_pressure", "kPa", "contact pressure, averaged across the width",
         _per_width(_at_nodes("reaction"))),
    ),
]
# fmt: on

READINGS = {reading.result.name: reading for reading in (*_SCALARS, *_ITEMS, *_FIELDS)}
