"""The results that the vertical model and the general one both give."""

from collections.abc import Callable
from typing import Any

import numpy as np

from radier.kinds.foundation.analysis import measures
from radier.kinds.foundation.analysis.solution import Solution
from radier.kinds.foundation.build.features import base_yields, has_limits
from radier.kinds.foundation.results.reading import Measured, Priced, Read, group, has_shafts
from radier.kinds.foundation.schema.fields import Rates
from radier_solver.arrays import Floats
from radier_solver.foundation.results import fields
from radier_solver.foundation.results.raft import RaftResponse

_LENGTH, _VOLUME = Rates(pile_length=1), Rates(raft_volume=1, pile_volume=1)


def _of_raft(read: Callable[[RaftResponse], Any]) -> Read:
    return lambda s: read(s.response.raft) if s.model.raft else 0.0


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
        ("settlement_max", "m", "greatest settlement", Measured(measures.settlement_max)),
        ("settlement_min", "m", "least settlement", Measured(measures.settlement_min)),
        ("settlement_mean", "m", "mean settlement", Measured(measures.settlement_mean)),
        ("settlement_differential", "m", "greatest less least settlement",
         Measured(measures.settlement_differential)),
        ("tilt", "rad", "slope of the best-fitting plane", Measured(measures.tilt)),
        ("angular_distortion", "rad", "greatest rotation relative to the tilt",
         Measured(measures.angular_distortion)),
        ("deflection_ratio", "1", "greatest sag or hog over the length it spans",
         Measured(measures.deflection_ratio)),
        ("total_load", "kN", "total downward load", Measured(measures.total_load)),
        ("pile_load_share", "1", "share of the load carried by the piles",
         Measured(measures.pile_load_share)),
        ("pile_load_max", "kN", "greatest pile load",
         Measured(measures.pile_load_max)),
        ("pile_load_min", "kN", "least pile load",
         Measured(measures.pile_load_min)),
        ("moment_max", "kN m/m", "greatest principal moment, sagging positive",
         Measured(measures.moment_max)),
        ("moment_min", "kN m/m", "least principal moment, hogging negative",
         Measured(measures.moment_min)),
        ("contact_pressure_max", "kPa", "greatest contact pressure, averaged over pressure_width",
         Measured(measures.contact_pressure_max)),
        ("contact_fraction", "1", "share of the raft's area in contact",
         _of_raft(lambda raft: raft.contact_fraction)),
        ("equilibrium_error", "1", "unbalanced force or moment, relative to the load",
         lambda s: s.response.state.error),
    ),
    *group(
        (),
        ("moment_error", "1", "estimated mesh error of the peak moments, as a share of them",
         _of_raft(lambda raft: max(raft.peak_errors).share)),
        formerly=np.nan,
    ),
    *group(
        (),
        ("factor_of_safety", "1", "collapse load over applied load",
         Measured(measures.factor_of_safety)),
        applies=lambda study: has_limits(study) or base_yields(study),
    ),
    *group(
        (),
        ("collapse_load", "kN", "resultant force at collapse",
         Measured(measures.collapse_load)),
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
         Measured(measures.pile_utilisation_max)),
        applies=has_limits,
    ),
    *group(
        (),
        ("pile_count", "1", "number of piles", lambda s: len(s.model.piles)),
        ("pile_length_total", "m", "total length of the piles", Priced(lambda study: _LENGTH)),
        ("concrete_volume", "m3", "volume of the raft and the piles",
         Priced(lambda study: _VOLUME)),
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
             Priced(lambda study: study.cost)),
        loaded=False, applies=lambda study: study.cost,
    ),
    *group(
        (), ("carbon", "1", "embodied carbon at the study's rates",
             Priced(lambda study: study.carbon)),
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
        ("pile_load", "kN", "load on the pile's head",
         Measured(lambda response, _: fields.pile_loads(response))),
        ("pile_base_load", "kN", "load on the pile's base", lambda s: s.piles.base_loads),
        ("pile_settlement", "m", "settlement of the pile's head",
         Measured(measures.pile_settlements)),
        ("pile_stiffness", "kN/m", "pile load over its settlement",
         lambda s: _secant(s.piles.loads, s.piles.settlements)),
    ),
    *group(
        ("pile",), ("pile_capacity", "kN", "capacity in compression",
                    lambda s: s.piles.capacities[1]),
        loaded=False, applies=has_limits,
    ),
    *group(
        ("pile",), ("pile_utilisation", "1", "pile load over its capacity",
                    lambda s: s.piles.utilisation),
        applies=has_limits,
    ),
    *group(
        ("pile", "depth_fraction"),
        ("shaft_force", "kN", "axial force in the pile", lambda s: s.piles.section_forces[..., 0]),
        ("shaft_settlement", "m", "settlement down the pile",
         lambda s: -s.piles.displacements[..., 2]),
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
         Measured(lambda response, _: fields.probe_settlements(response))),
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
         lambda s: s.raft.model.meshed.patches.areas),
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
