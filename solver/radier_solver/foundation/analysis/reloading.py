"""Solving a foundation on ground that is stiffer in reloading.

The law's movement is imposed on the ground of H, which is solved with all its limits as usual, and
the forces that result give the movement again. H has the softer ground, so that alone converges;
mixing the latest few steps makes it quick.
"""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field, replace

import numpy as np

from radier_solver.arrays import Floats, steps_in
from radier_solver.contact import friction, yielding
from radier_solver.contact.yielding import PlasticState
from radier_solver.errors import SelfCheckError
from radier_solver.foundation.analysis import equilibrium
from radier_solver.foundation.analysis.checks import COMPATIBLE
from radier_solver.foundation.analysis.equilibrium import State
from radier_solver.foundation.analysis.loading import Loading, Stage
from radier_solver.foundation.assembly.terms.reloading import Memory, Strained
from radier_solver.linalg.anderson import Mixing
from radier_solver.linalg.system import Step, System

SETTLED, ON_THE_WAY, FOR_A_SLOPE = 1e-9, 1e-3, 1e-6  # of the movement that is at stake
ROUNDING = 1e-6  # of an adjoint's residual
WHAT = "where the ground is reloaded"


def states(system: System, loadings: Iterable[Loading], in_steps: bool) -> Iterator[State]:
    """At the end of each loading in turn. With `in_steps`, slip is followed and not undone."""
    reloader = Reloader(system.for_many_steps())
    for state in (_in_steps if in_steps else _each_whole)(reloader, loadings):
        _check_obeys(state.loading, state.forces)
        yield state


def _each_whole(reloader: "Reloader", loadings: Iterable[Loading]) -> Iterator[State]:
    system, gaps = reloader.system, None

    def limited(forces: Floats) -> Floats:
        nonlocal gaps
        if not (limits := loading.assembly.limits):
            return forces
        gaps = equilibrium.gaps_under(system, limits, forces, gaps)
        return forces + system.relief(gaps)

    for loading in loadings:
        settled = reloader.settle(loading, equilibrium.elastic_forces(system, loading), limited)
        yield equilibrium.proportional(
            system, settled, equilibrium.elastic_step(system, settled), gaps
        )


def _in_steps(reloader: "Reloader", loadings: Iterable[Loading]) -> Iterator[State]:
    system, here, plastic = reloader.system, Stage(0, 0), list[PlasticState]()

    def limited(forces: Floats) -> Floats:
        """From the state before this step, with the latest try at it as a guess."""
        assert limits
        advance = friction.advance if limits.friction else yielding.advance
        plastic[1] = advance(system, limits, plastic[0]._replace(slip=plastic[1].slip), forces)
        return forces - system.relief(plastic[1].slip)

    for loading in loadings:
        limits, steps = loading.assembly.limits, loading.assembly.settings.load_steps
        assert limits
        plastic = plastic or [PlasticState.virgin(limits)] * 2
        count = steps_in(steps * np.abs(np.subtract(loading.stage, here)).max())
        for left, amounts in enumerate(np.linspace(here, loading.stage, count + 1)[1:], 1 - count):
            step = replace(loading, stage=Stage(*amounts.tolist()))
            elastic = equilibrium.elastic_forces(system, step)
            settled = reloader.settle(step, elastic, limited, ON_THE_WAY if left else SETTLED)
            plastic[0] = plastic[1]
        here = loading.stage
        yield equilibrium.after_slip(system, settled, plastic[0])


@dataclass(eq=False)
class Reloader:
    """Follows the ground along one path of loading. It holds the last `loading` that it settled,
    and the `forces` under that."""

    system: System
    loading: Loading | None = None
    forces: Floats | None = None
    mixing: Mixing = field(default_factory=lambda: Mixing(WHAT))

    def settle(
        self,
        loading: Loading,
        elastic: Floats,
        limited: Callable[[Floats], Floats],
        tolerance: float = SETTLED,
    ) -> Loading:
        """The loading, with the movement that the law imposes under it. `elastic` are the forces
        with neither that nor limits, and `limited` takes any such forces to those within limits."""
        system, last = self.system, self.loading
        loading = replace(loading, memory=self._memory_before(loading))
        tolerance, none = max(tolerance, 100 * system.precision), np.zeros(system.modes.shape[1])

        def imposed_after(imposed: Floats) -> tuple[Floats, float]:
            self.forces = limited(elastic - system.solve(imposed, none)[0])
            ground = strained(loading, self.forces)
            return ground.movement, tolerance * _at_stake(ground)

        if _all_new(loading):
            self.forces, self.loading = limited(elastic), loading
        else:
            start = np.zeros(len(elastic)) if last is None or last.imposed is None else last.imposed
            self.loading = replace(loading, imposed=self.mixing.solve(imposed_after, start))
        return self.loading

    def _memory_before(self, loading: Loading) -> Memory | None:
        """While one action only grows, the ground's state does not depend on the steps taken."""
        if self.loading is None or self.forces is None:
            return None
        now, then = loading.stage, self.loading.stage
        load, earlier = loading.downward.sum(), self.loading.downward.sum()
        grows = now.load * then.load >= then.load**2 and load * earlier >= earlier**2
        moves_on = now.load == then.load and now.movement >= then.movement > 0
        if moves_on or (grows and now.movement == then.movement):
            return self.loading.memory
        return strained(self.loading, self.forces).memory


def strained(loading: Loading, forces: Floats) -> Strained:
    law, foundation = loading.assembly.reloading, loading.assembly.foundation
    assert law
    neighbours = loading.stage.movement * bool(foundation.neighbours)
    return Strained(law, forces, neighbours, _is_unloaded(loading), loading.memory)


def transposed(
    ground: Strained,
    linear: Callable[[Floats, Floats], Step],
    precision: float,
    residual: Floats,
    resultant: Floats,
) -> Step:
    """An adjoint's step, from a solver of the `linear` equations that has this `precision`."""
    steps: list[Step] = []

    def imposed_after(imposed: Floats) -> tuple[Floats, float]:
        steps[:] = [linear(residual - imposed, resultant)]
        slopes, softer = ground.slopes(steps[0].forces)
        size = max(np.abs([slopes, softer]).max(), ROUNDING * np.abs(residual).max())
        return slopes, max(FOR_A_SLOPE, 100 * precision) * size

    Mixing(WHAT).solve(imposed_after, np.zeros(len(residual)))
    return steps[0]


def _check_obeys(loading: Loading, forces: Floats) -> None:
    """Raise unless the movement that was imposed is the one that these forces call for."""
    if loading.imposed is not None:
        ground = strained(loading, forces)
        if not np.abs(ground.movement - loading.imposed).max() <= COMPATIBLE * _at_stake(ground):
            raise SelfCheckError(f"the iteration on {WHAT} did not settle")


def _at_stake(ground: Strained) -> float:
    """The size of the law's movements, with a floor for a foundation that carries nothing."""
    moved, foundation = np.abs([ground.softer, ground.movement]).max(), ground.law.foundation
    return float(max(moved, 1e-6 * (foundation.ground_moves or foundation.heaves)))


def _is_unloaded(loading: Loading) -> bool:
    """Whether the load is upward as a whole, or may be less than an earlier one."""
    return loading.memory is not None or loading.downward.sum() < -1e-9 * loading.gross_load


def _all_new(loading: Loading) -> bool:
    """Whether this is the first loading of every cell, so that the law adds nothing."""
    return not (loading.assembly.foundation.preloaded or _is_unloaded(loading))
