"""Taking a foundation through its stages of loading.

Where nothing can slip, or the load only grows against simple bounds, a state does not depend on the
way there, and each stage is solved whole. Otherwise the slip is followed in steps, and not undone.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import numpy as np
from scipy.linalg import qr

from radier_solver import parallel
from radier_solver.arrays import Floats, Ints, steps_in
from radier_solver.contact import friction, yielding
from radier_solver.contact.yielding import PlasticState
from radier_solver.errors import CollapseError
from radier_solver.foundation.analysis import equilibrium, reloading
from radier_solver.foundation.analysis.checks import check_stands
from radier_solver.foundation.analysis.equilibrium import State
from radier_solver.foundation.analysis.loading import LOADED, Loading, Stage
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.assembly.terms.reduced_ground import (
    CoarseGroundTerm,
    ReducedGroundTerm,
)
from radier_solver.foundation.model import Foundation
from radier_solver.linalg.common_basis import CommonBasis
from radier_solver.linalg.condensed import CondensedTerm
from radier_solver.linalg.iterated import IteratedSystem
from radier_solver.linalg.solvers import factorised
from radier_solver.linalg.system import Step, System

PRECISION, PIVOTING_PRECISION = 1e-8, 1e-11  # of an iterated solve
INDEPENDENT = 1e-12  # of a combination; a smaller part of it that the others lack is rounding
SHAPES_TO_A_SOLVE = 500  # a factor costs about one iterated solve for each so many


@dataclass(frozen=True, eq=False)
class Analysis:
    """Every combination and every stage shares one factorisation of the assembly."""

    assembly: Assembly
    basis: CommonBasis | None = None

    @cached_property
    def system(self) -> System:
        assembly = self.assembly
        operator, modes = assembly.operator, assembly.kinematics.modes
        ground, workspace = assembly.ground, assembly.workspace
        if not (isinstance(ground, ReducedGroundTerm) and ground.compact):
            return factorised(operator, modes, workspace, self.basis, ground.shapes)

        structures = [term for term in operator.terms if isinstance(term, CondensedTerm)]
        parallel.both(
            lambda: [ground.block(block) for block in ground.keys],
            lambda: [(term.factor, term.readings) for term in structures if term.scale],
        )

        def with_shapes(count: int) -> System:
            first = CoarseGroundTerm(ground, count)
            terms = tuple(first if term is ground else term for term in operator.terms)
            return factorised(replace(operator, terms=terms), modes, workspace, None, first.shapes)

        settings, precision = (
            assembly.settings,
            PIVOTING_PRECISION if assembly.limits else PRECISION,
        )
        exact = (
            partial(with_shapes, ground.order) if ground.order <= settings.most_factorised else None
        )
        coarse = with_shapes(settings.factorised_shapes - 2 * (exact is None))  # then memory counts
        return IteratedSystem(operator, coarse, precision, exact, ground.order / SHAPES_TO_A_SOLVE)

    def run(self, combination: int = 0, stages: Sequence[Stage] = ()) -> Iterator[State]:
        """The state at the end of each stage, going from no load straight to each in turn.

        Unless `stages` are given, the load goes on together with any heave, and then the ground
        makes its own movement.
        """
        foundation, settings = self.assembly.foundation, self.assembly.settings
        stages = stages or usual_stages(foundation)
        whole = Loading(self.assembly, combination, stages[0] if len(stages) == 1 else LOADED)
        _check_path(whole, stages)
        loadings = (whole if stage == whole.stage else whole.then(stage) for stage in stages)
        # An interface's direction of slip turns even while the load only grows.
        by_path = foundation.can_slip and (len(stages) > 1 or foundation.ground.interface)
        in_steps = bool(by_path and settings.follows_slip and self.assembly.limits)
        if foundation.reloading:
            return reloading.states(self.system, loadings, in_steps)
        if in_steps:
            return self._in_steps(combination, loadings)
        return (
            equilibrium.proportional(self.system, each, self._elastic(each)) for each in loadings
        )

    def _elastic(self, loading: Loading) -> Step:
        """How the forces would change from their start with no limits."""
        if loading.stage != LOADED or len(self.assembly.foundation.intensities) == 1:
            return equilibrium.elastic_step(self.system, loading)
        shares, forces, movements = self._superposed
        own = shares[loading.combination]
        return Step(forces @ own, movements @ own, np.zeros(len(forces)))

    @cached_property
    def _superposed(self) -> tuple[Floats, Floats, Floats]:
        """Every combination is a sum of a few of them, which are solved at once. This gives each
        one's shares of those, and their forces and movements."""
        chosen, shares = independent(self.assembly.foundation.intensities)
        sides = zip(*(Loading(self.assembly, int(k)).initial for k in chosen), strict=True)
        return shares, *self.system.solve(*map(np.column_stack, sides))

    def _in_steps(self, combination: int, loadings: Iterator[Loading]) -> Iterator[State]:
        assembly, system, limits = self.assembly, self.system.for_many_steps(), self.assembly.limits
        assert limits
        kinds = 2 + assembly.foundation.heaves
        units = [Loading(assembly, combination, Stage(*unit)) for unit in np.eye(kinds)]
        elastic = np.array([equilibrium.elastic_forces(system, unit) for unit in units])
        advance = friction.advance if limits.friction else yielding.advance
        here, plastic = Stage(0, 0), PlasticState.virgin(limits)
        for loading in loadings:
            way = np.abs(np.subtract(loading.stage, here)).max()
            count = steps_in(assembly.settings.load_steps * way)
            for amounts in np.linspace(here, loading.stage, count + 1)[1:]:
                plastic = advance(system, limits, plastic, amounts[:kinds] @ elastic)
            here = loading.stage
            yield equilibrium.after_slip(system, loading, plastic)


def independent(intensities: Floats) -> tuple[Ints, Floats]:
    """A few rows of which every row is a sum, and each row's shares of those."""
    scaled = intensities / np.abs(intensities).max(axis=0, initial=1e-300)
    sizes = np.linalg.norm(scaled, axis=1).clip(1e-300)
    _, upper, order = qr(scaled.T / sizes, mode="economic", pivoting=True)
    chosen = order[: max(np.count_nonzero(np.abs(upper.diagonal()) > INDEPENDENT), 1)]
    return chosen, np.linalg.lstsq(scaled[chosen].T / sizes[chosen], scaled.T)[0].T / sizes[chosen]


def usual_stages(foundation: Foundation) -> list[Stage]:
    heave = float(foundation.heaves)
    return [Stage(1.0, 0.0, heave), Stage(1.0, 1.0, heave)][: 1 + foundation.ground_moves]


def _check_path(whole: Loading, stages: Sequence[Stage]) -> None:
    check_stands(whole)
    factors = [stage.load for stage in stages]
    for extreme in (max(factors), min(*factors, 0)) if len(stages) > 1 else ():
        towards = Loading(whole.assembly, whole.combination, Stage(-1 if extreme < 0 else 1))
        if abs(extreme) * (1 + 1e-9) >= (reach := towards.collapse.load_factor):
            problem = f"the load path reaches {extreme:g} times the load"
            limit = np.copysign(reach, extreme) + 0.0  # never −0
            raise CollapseError(f"{problem}, and it collapses at {limit:.4g} times", reach)
