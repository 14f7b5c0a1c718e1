"""The results that the vertical model and the general one both give."""

from collections.abc import Callable
from typing import Any

import numpy as np

from radier.kinds.foundation.results.reading import Read, extreme, group, has_shafts
from radier.kinds.foundation.solution import Solution
from radier.kinds.foundation.traits import has_limits
from radier_solver.arrays import Floats
from radier_solver.foundation.raft_response import RaftResponse


def _of_raft(read: Callable[[RaftResponse], Any]) -> Read:
    return lambda s: read(s.response.raft) if s.response.raft else 0.0


def _secant(force: Floats, settlement: Floats) -> Floats:
    return np.asarray(np.divide(force, settlement, out=np.zeros(len(force)), where=settlement != 0))


def _placed(s: Solution, points: Any, axis: int) -> Floats:
    return np.asarray(np.reshape(points, (-1, 2))[:, axis] + s.model.plan.origin[axis])


def _piles(s: Solution, key: str) -> Floats:
    return np.array([values[key] for values in s.model.pile_values], dtype=float)


def _springs(s: Solution, values: Floats) -> Floats:
    return values[len(s.model.piles) :]


def _probes(s: Solution) -> Floats:
    return np.reshape(s.model.study.output.probes, (-1, 2)).astype(float)


# fmt: off
_SCALARS = [
    *group(
        (),
        ("settlement_max", "m", "greatest settlement", lambda s: s.response.settlements.max()),
        ("settlement_min", "m", "least settlement", lambda s: s.response.settlements.min()),
        ("settlement_mean", "m", "mean settlement", lambda s: s.response.mean_settlement),
        ("settlement_differential", "m", "greatest less least settlement",
         lambda s: np.ptp(s.response.settlements)),
        ("tilt", "rad", "slope of the best-fitting plane", lambda s: s.response.tilt),
        ("angular_distortion", "rad", "greatest rotation relative to the tilt",
         lambda s: s.response.angular_distortion),
        ("deflection_ratio", "1", "greatest sag or hog over the length it spans",
         _of_raft(lambda raft: raft.deflection_ratio)),
        ("total_load", "kN", "total downward load", lambda s: s.response.total_load),
        ("pile_load_share", "1", "share of the load carried by the piles",
         lambda s: s.response.pile_load_share),
        ("pile_load_max", "kN", "greatest pile load",
         lambda s: extreme(s.response.pile_loads, np.max)),
        ("pile_load_min", "kN", "least pile load",
         lambda s: extreme(s.response.pile_loads, np.min)),
        ("moment_max", "kN m/m", "greatest principal moment, sagging positive",
         _of_raft(lambda raft: raft.principal_moments.max())),
        ("moment_min", "kN m/m", "least principal moment, hogging negative",
         _of_raft(lambda raft: raft.principal_moments.min())),
        ("contact_pressure_max", "kPa", "greatest contact pressure, averaged over pressure_width",
         _of_raft(lambda raft: raft.averaged_pressure.max())),
        ("contact_fraction", "1", "share of the raft's area in contact",
         _of_raft(lambda raft: raft.contact_fraction)),
        ("equilibrium_error", "1", "unbalanced force or moment, relative to the load",
         lambda s: s.response.equilibrium.error),
    ),
    *group(
        (),
        ("factor_of_safety", "1", "collapse load over applied load",
         lambda s: s.response.loaded.load_factor),
        applies=lambda study: has_limits(study) or (study.raft and study.raft.bearing_limit),
    ),
    *group(
        (),
        ("collapse_load", "kN", "resultant force at collapse",
         lambda s: s.response.loaded.collapse_load),
        applies=lambda study: study.interface,
    ),
    *group(
        (),
        ("settlement_permanent", "m", "mean settlement left at the end of the load path",
         lambda s: s.curve[1, -1]),
        applies=lambda study: study.output.load_path[-1:] == (0,),
    ),
    *group(
        (),
        ("pile_utilisation_max", "1", "greatest pile load over its capacity",
         lambda s: s.response.pile_utilisation.max()),
        applies=has_limits,
    ),
    *group(
        (),
        ("pile_count", "1", "number of piles", lambda s: len(s.model.piles)),
        ("pile_length_total", "m", "total length of the piles", lambda s: s.model.pile_length),
        ("concrete_volume", "m3", "volume of the raft and the piles",
         lambda s: s.model.raft_volume + s.model.pile_volume),
        ("thickness", "m", "raft thickness outside any zone; 0 if rigid",
         lambda s: s.model.thickness or 0.0),
        ("gauge_length", "m", "length over which angular distortion is measured",
         _of_raft(lambda raft: raft.gauges.sections.gauge_length)),
        ("pressure_width", "m", "diameter over which peak contact pressure is averaged",
         _of_raft(lambda raft: raft.pressure_width)),
        loaded=False,
    ),
    *group(
        (), ("cost", "1", "cost at the study's rates",
             lambda s: s.model.priced(s.model.study.cost)),
        loaded=False, applies=lambda study: study.cost,
    ),
    *group(
        (), ("carbon", "1", "embodied carbon at the study's rates",
             lambda s: s.model.priced(s.model.study.carbon)),
        loaded=False, applies=lambda study: study.carbon,
    ),
]

_PILES = [
    *group(
        ("pile",),
        ("pile_x", "m", "pile x", lambda s: _placed(s, s.model.plan.pile_positions, 0)),
        ("pile_y", "m", "pile y", lambda s: _placed(s, s.model.plan.pile_positions, 1)),
        ("pile_length", "m", "pile length", lambda s: _piles(s, "length")),
        ("pile_diameter", "m", "pile diameter or side", lambda s: _piles(s, "diameter")),
        loaded=False,
    ),
    *group(
        ("pile",),
        ("pile_load", "kN", "load on the pile's head", lambda s: s.response.pile_loads),
        ("pile_base_load", "kN", "load on the pile's base", lambda s: s.response.base_loads),
        ("pile_settlement", "m", "settlement of the pile's head",
         lambda s: s.response.pile_settlements),
        ("pile_stiffness", "kN/m", "pile load over its settlement",
         lambda s: _secant(s.response.pile_loads, s.response.pile_settlements)),
    ),
    *group(
        ("pile",), ("pile_capacity", "kN", "capacity in compression",
                    lambda s: s.response.pile_capacities[1]),
        loaded=False, applies=has_limits,
    ),
    *group(
        ("pile",), ("pile_utilisation", "1", "pile load over its capacity",
                    lambda s: s.response.pile_utilisation),
        applies=has_limits,
    ),
    *group(
        ("pile", "depth_fraction"),
        ("shaft_force", "kN", "axial force in the pile", lambda s: s.down_shafts[0]),
        ("shaft_settlement", "m", "settlement down the pile", lambda s: s.down_shafts[1]),
        applies=has_shafts,
    ),
    *group(
        ("spring",),
        ("spring_load", "kN", "load on the spring", lambda s: _springs(s, s.response.head_loads)),
        ("spring_settlement", "m", "settlement at the spring",
         lambda s: _springs(s, s.response.head_settlements)),
        applies=lambda study: study.springs,
    ),
]

_PROBES = [
    *group(
        ("probe",),
        ("probe_x", "m", "probe x", lambda s: _probes(s)[:, 0]),
        ("probe_y", "m", "probe y", lambda s: _probes(s)[:, 1]),
        loaded=False,
    ),
    *group(
        ("probe",),
        ("probe_settlement", "m", "settlement of the raft, or of the ground beside it",
         lambda s: s.response.probe_settlements),
        ("probe_pressure", "kPa", "contact pressure", lambda s: s.response.probe_actions[:, 0]),
        ("probe_moment_x", "kN m/m", "moment that stresses the raft along x",
         lambda s: s.response.probe_actions[:, 1]),
        ("probe_moment_y", "kN m/m", "moment that stresses the raft along y",
         lambda s: s.response.probe_actions[:, 2]),
    ),
    *group(
        ("curve",),
        ("curve_load_factor", "1", "multiple of the load", lambda s: s.curve[0]),
        ("curve_settlement_mean", "m", "mean settlement at that load", lambda s: s.curve[1]),
        ("curve_settlement_max", "m", "greatest settlement at that load", lambda s: s.curve[2]),
        ("curve_pile_load_share", "1", "piles' share of that load", lambda s: s.curve[3]),
        applies=lambda study: study.output.has_curve,
    ),
]

_FIELDS = [
    *group(
        ("node",),
        ("node_x", "m", "node x", lambda s: _placed(s, s.mesh.nodes, 0)),
        ("node_y", "m", "node y", lambda s: _placed(s, s.mesh.nodes, 1)),
        ("node_area", "m2", "area of the node's contact patch",
         lambda s: s.raft.stages.meshed.patches.areas),
        loaded=False, applies=lambda study: study.raft,
    ),
    *group(
        ("triangle", "corner"),
        ("triangle_nodes", "1", "nodes of each element, anticlockwise", lambda s: s.mesh.triangles),
        loaded=False, applies=lambda study: study.raft,
    ),
    *group(
        ("node",),
        ("settlement", "m", "settlement of the raft", lambda s: s.raft.settlement),
        ("contact_pressure", "kPa", "mean pressure on the node's patch", lambda s: s.raft.pressure),
        ("subgrade_modulus", "kN/m3", "contact pressure over settlement",
         lambda s: _secant(s.raft.pressure, s.raft.settlement)),
        ("moment_x", "kN m/m", "moment that stresses the raft along x",
         lambda s: s.raft.moments[:, 0]),
        ("moment_y", "kN m/m", "moment that stresses the raft along y",
         lambda s: s.raft.moments[:, 1]),
        ("moment_xy", "kN m/m", "twisting moment", lambda s: s.raft.moments[:, 2]),
        ("shear_x", "kN/m", "shear on a section across x", lambda s: s.raft.shears[:, 0]),
        ("shear_y", "kN/m", "shear on a section across y", lambda s: s.raft.shears[:, 1]),
        applies=lambda study: study.raft,
    ),
]
# fmt: on

READINGS = [*_SCALARS, *_PILES, *_PROBES, *_FIELDS]
