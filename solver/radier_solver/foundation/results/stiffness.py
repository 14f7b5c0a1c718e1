"""The elastic stiffness of a whole raft, or of a lone pile's head."""

from dataclasses import replace

import numpy as np
from scipy.linalg import null_space

from radier_solver import parallel
from radier_solver.arrays import Floats
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.assembly.bodies import FROM_AXES
from radier_solver.foundation.assembly.ports import WHOLE
from radier_solver.foundation.assembly.terms.raft import RaftTerm
from radier_solver.linalg.iterated import IteratedSystem
from radier_solver.linalg.system import System

PRECISION = 1e-2  # of an iterated solve; the energy that it gives errs by the square of that


def stiffness_matrix(assembly: Assembly, system: System) -> Floats:
    """6 × 6, along and about x, y and z. It is nil in any way that nothing resists. Ground that
    has carried more than it does now has its stiffness in reloading."""
    kinematics, operator = assembly.kinematics, assembly.operator
    if assembly.foundation.preloaded and (law := assembly.reloading):
        operator = replace(operator, terms=(law.again, *operator.terms[1:]))
        system = IteratedSystem(operator, system.to_precision(PRECISION**2), PRECISION**2)
    else:
        system = system.to_precision(PRECISION)
    work = kinematics.work_as_a_whole
    residual, flexibility = np.zeros((assembly.unknowns.size, 6)), np.zeros((6, 6))
    terms = [term for term in assembly.structures if isinstance(term, RaftTerm)]
    for term, (own, read) in zip(terms, parallel.each(_as_a_whole, terms), strict=True):
        patches, at_ports = assembly.unknowns.split(term.scale * read)
        residual += np.concatenate([patches, term.transfer @ at_ports])
        flexibility += term.scale * own
    forces, movement = system.solve(residual, kinematics.on_modes(work).T)
    flexibility += kinematics.on_modes(work) @ movement - residual.T @ forces
    if system.precision:
        left = residual - operator.apply(forces) + system.modes @ movement
        flexibility -= forces.T @ left
    carried = np.eye(6)
    if kinematics.free.shape[1] < len(kinematics.free):
        carried = null_space((work @ null_space(kinematics.free.T)).T)
    inverse = carried @ np.linalg.solve(carried.T @ flexibility @ carried, carried.T)
    return np.asarray(FROM_AXES.T @ inverse @ FROM_AXES)


def _as_a_whole(term: RaftTerm) -> tuple[Floats, Floats]:
    """Under each action spread over the raft: its mean movements, and the term's readings."""

    def build() -> tuple[Floats, Floats]:
        rows = term.port_rows(WHOLE)
        deformation = term.deform(rows.T.toarray())
        return rows @ deformation, term.readings.rows @ deformation

    return term.workspace.cached(f"{term.name} as a whole", term.readings_key, build)
