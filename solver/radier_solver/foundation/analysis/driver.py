"""Taking a foundation through its stages of loading.

Where nothing can slip, or the load only grows against simple bounds, a state does not depend on the
way there, and each stage is solved whole. Otherwise the slip is followed in steps, and not undone.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np

from radier_solver.arrays import steps_in
from radier_solver.contact import friction, yielding
from radier_solver.contact.yielding import PlasticState
from radier_solver.errors import CollapseError
from radier_solver.foundation.analysis import equilibrium
from radier_solver.foundation.analysis.checks import check_stands
from radier_solver.foundation.analysis.equilibrium import State
from radier_solver.foundation.analysis.loading import LOADED, Loading, Stage
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.assembly.terms.reduced_ground import (
    CoarseGroundTerm,
    ReducedGroundTerm,
)
from radier_solver.linalg.common_basis import CommonBasis
from radier_solver.linalg.iterated import IteratedSystem
from radier_solver.linalg.solvers import factorised
from radier_solver.linalg.system import System

PRECISION, PIVOTING_PRECISION = 1e-8, 1e-11  # of an iterated solve
ORDER_TO_A_SOLVE = 2200  # a factor costs as much as one iterated solve for each so many unknowns


@dataclass(frozen=True, eq=False)
class Analysis:
    """Every combination and every stage shares one factorisation of the assembly."""

    assembly: Assembly
    basis: CommonBasis | None = None

    @cached_property
    def system(self) -> System:
        assembly = self.assembly
        operator, modes = assembly.operator, assembly.kinematics.modes
        ground, settings, workspace = assembly.ground, assembly.settings, assembly.workspace
        exact = partial(factorised, operator, modes, workspace, self.basis, ground.shapes)
        if not isinstance(ground, ReducedGroundTerm):
            return exact()
        if not iterates(assembly, ground.order):
            return exact()
        coarse = CoarseGroundTerm(ground, settings.factorised_shapes)
        nearly = replace(
            operator, terms=tuple(coarse if t is ground else t for t in operator.terms)
        )
        precision = PIVOTING_PRECISION if assembly.limits else PRECISION
        factor = factorised(nearly, modes, workspace, None, coarse.shapes)
        return IteratedSystem(
            operator, factor, precision, exact, 2 * _solves_to_a_factor(assembly, ground.order)
        )

    def run(self, combination: int = 0, stages: Sequence[Stage] = ()) -> Iterator[State]:
        """The state at the end of each stage, going from no load straight to each in turn.

        Unless `stages` are given, the load goes on, and then the ground makes its own movement.
        """
        foundation, settings = self.assembly.foundation, self.assembly.settings
        stages = stages or [LOADED, Stage(1.0, 1.0)][: 1 + foundation.ground_moves]
        whole = Loading(self.assembly, combination, stages[0] if len(stages) == 1 else LOADED)
        _check_path(whole, stages)
        loadings = (whole if stage == whole.stage else whole.then(stage) for stage in stages)
        # An interface's direction of slip turns even while the load only grows.
        by_path = foundation.can_slip and (len(stages) > 1 or foundation.ground.interface)
        if by_path and settings.follows_slip and self.assembly.limits:
            return self._in_steps(combination, loadings)
        return (equilibrium.proportional(self.system, loading) for loading in loadings)

    def _in_steps(self, combination: int, loadings: Iterator[Loading]) -> Iterator[State]:
        assembly, system, limits = self.assembly, self.system, self.assembly.limits
        assert limits
        units = [Loading(assembly, combination, Stage(*unit)) for unit in np.eye(2)]
        elastic = np.array([equilibrium.elastic_forces(system, unit) for unit in units])
        advance = friction.advance if limits.friction else yielding.advance
        here, plastic = Stage(0, 0), PlasticState.virgin(limits)
        for loading in loadings:
            way = np.abs(np.subtract(loading.stage, here)).max()
            count = steps_in(assembly.settings.load_steps * way)
            for amounts in np.linspace(here, loading.stage, count + 1)[1:]:
                plastic = advance(system, limits, plastic, amounts @ elastic)
            here = loading.stage
            yield equilibrium.after_slip(system, loading, plastic)


def iterates(assembly: Assembly, shapes: int) -> bool:
    """Whether to iterate, for piles with this many shapes. Limits need very many solves."""
    foundation, solves = assembly.foundation, _solves_to_a_factor(assembly, shapes)
    if foundation.can_slip or (foundation.raft and foundation.raft.contact == "unilateral"):
        return solves == math.inf
    return shapes > assembly.settings.most_factorised and solves > len(foundation.intensities)


def _solves_to_a_factor(assembly: Assembly, shapes: int) -> float:
    if shapes > assembly.settings.most_in_double:
        return math.inf
    return (shapes + assembly.unknowns.patch_count) / ORDER_TO_A_SOLVE


def _check_path(whole: Loading, stages: Sequence[Stage]) -> None:
    check_stands(whole)
    factors = [stage.load for stage in stages]
    for extreme in (max(factors), min(*factors, 0)) if len(stages) > 1 else ():
        towards = Loading(whole.assembly, whole.combination, Stage(-1 if extreme < 0 else 1))
        if abs(extreme) * (1 + 1e-9) >= (reach := towards.collapse.load_factor):
            problem = f"the load path reaches {extreme:g} times the load"
            limit = np.copysign(reach, extreme) + 0.0  # never −0
            raise CollapseError(f"{problem}, and it collapses at {limit:.4g} times", reach)
