"""What digging a pit does to the ground, and what its heave does to piles."""

import numpy as np

from radier.kinds.foundation.analysis.solution import Solution
from radier.kinds.foundation.build.excavation import relief, water_pressure
from radier.kinds.foundation.results.reading import Measured, group
from radier_solver.arrays import Floats
from radier_solver.foundation.assembly.free_field import heave_of
from radier_solver.foundation.results import fields
from radier_solver.foundation.results.differentiable import Measure
from radier_solver.foundation.results.response import Response


def _heave(s: Solution, points: Floats) -> Floats:
    """Each point's whole heave, whether it comes before the raft is cast or after."""
    return 0.0 - heave_of(s.model.foundation).on_surface(np.reshape(points, (-1, 2)))


def _under_foundation(s: Solution) -> Floats:
    assembly = s.analysis.assembly
    if not assembly.raft:
        return _heave(s, assembly.supports.heads[:, :2])
    key = assembly.foundation.ground, assembly.foundation.reloading, assembly.foundation.pit
    return assembly.raft.on_mesh("heave", key, lambda: _heave(s, s.mesh.nodes))


def _tensions(response: Response) -> Measure:
    """(pile, place): the tension down each pile, or 0 where it is in compression."""
    forces = fields.section_forces(response, slice(0, 1))
    pulled = forces.value < -1e-9 * np.abs(forces.value).max()
    return Measure.of(np.where(pulled, -forces.value, 0.0), (forces, lambda w: -w * pulled))


# fmt: off
READINGS = [
    *group(
        (),
        ("excavation_relief", "kPa", "effective stress that digging takes off the pit's floor",
         lambda s: relief(s.model.study)),
        ("water_pressure", "kPa", "water pressure under the raft, unfactored",
         lambda s: water_pressure(s.model.study)),
        ("heave_max", "m", "greatest heave under the foundation if the pit stayed empty",
         lambda s: _under_foundation(s).max()),
        loaded=False, applies=lambda study: study.excavation,
    ),
    *group(
        (),
        ("pile_tension_max", "kN", "greatest tension anywhere down any pile",
         Measured(lambda response, width: _tensions(response).max(width))),
        applies=lambda study: study.excavation and study.piles,
    ),
    *group(
        ("pile",),
        ("pile_tension", "kN", "greatest tension down the pile",
         lambda s: _tensions(s.response).value.max(axis=(1, 2))),
        applies=lambda study: study.excavation and study.piles,
    ),
    *group(
        ("probe",),
        ("probe_heave", "m", "heave of the ground if the pit stayed empty",
         lambda s: _heave(s, np.array(s.model.foundation.probes))),
        loaded=False, applies=lambda study: study.excavation,
    ),
    *group(
        ("node",),
        ("heave", "m", "heave of the pit's floor if it stayed empty", _under_foundation),
        loaded=False, applies=lambda study: study.excavation and study.raft,
    ),
]
# fmt: on
