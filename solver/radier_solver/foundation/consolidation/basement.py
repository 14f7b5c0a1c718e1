"""Consolidation in a pit that still heaves, and on ground that is stiffer in reloading.

Heave is a known movement in time. Reloading is the law of `terms/reloading.py`, in which the share
θ of the forces acts on the ground of first loading and the rest on that of reloading. Each of those
consolidates at its own rate, so the march has the samples of both, and one more for F − F′.

θ and the cells' part of the movement are taken from drained solutions along the loads' path. That
part comes on as the difference of the two grounds does. So the end state is the drained one, and
ground that is all reloaded, or all loaded afresh, is exact at every time.
"""

from dataclasses import dataclass, replace
from functools import cached_property
from itertools import zip_longest

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.analysis import equilibrium
from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.foundation.analysis.loading import Stage
from radier_solver.foundation.analysis.reloading import SETTLED, Reloader, strained
from radier_solver.foundation.assembly.free_field import heave_of
from radier_solver.foundation.assembly.terms.reloading import Strained
from radier_solver.foundation.consolidation import heave
from radier_solver.foundation.consolidation.creep import Creep
from radier_solver.foundation.consolidation.history import (
    Course,
    History,
    LoadingInTime,
    creep_of,
    timeline_of,
)
from radier_solver.foundation.consolidation.samples import Samples
from radier_solver.foundation.consolidation.slip import Slip, advance
from radier_solver.foundation.consolidation.timeline import Timeline
from radier_solver.foundation.model import Foundation, Swelling
from radier_solver.linalg.system import Step


def history_of(analysis: Analysis) -> History:
    foundation = analysis.assembly.foundation
    return (BasementHistory if foundation.reloading or foundation.heaves else History)(analysis)


@dataclass(frozen=True, eq=False)
class BothGrounds(Samples):
    """The samples of first loading, then those of reloading, and last F − F′."""

    @cached_property
    def parts(self) -> tuple[Samples, Samples]:
        again = self.assembly.varied(_reloaded(self.assembly.foundation))
        return Samples(self.assembly, self.creep), Samples(
            again, creep_of(self.assembly, _reloaded)
        )

    def __len__(self) -> int:
        return sum(map(len, self.parts)) + 1

    def lags(self, forces: Floats) -> Floats:
        assert self.assembly.reloading
        softer = self.assembly.reloading.softer(forces)
        return np.concatenate([*(part.lags(forces) for part in self.parts), [softer]])

    def lag_at(self, points: Floats, held: Floats) -> Floats:
        assert self.assembly.reloading
        (first, again), softer = self.parts, self.assembly.reloading.softer_at
        one, other = np.hsplit(held[:, :-1], [len(first)])
        lag = first.lag_at(points, one) + again.lag_at(points, other)
        return lag + softer(points, held[:, -1], 0.0)


@dataclass(frozen=True, eq=False)
class BasementHistory(History):
    @cached_property
    def samples(self) -> Samples:
        kind = BothGrounds if self.assembly.reloading else Samples
        return kind(self.assembly, creep_of(self.assembly))

    @cached_property
    def timeline(self) -> Timeline:
        """Its moments are as close as the quickest and the slowest of the grounds need."""
        creeps = [creep_of(self.assembly)]
        creeps += [creep_of(self.assembly, _reloaded)] if self.assembly.reloading else []
        return timeline_of(self.assembly, _covering(creeps))

    def course(self, combination: int) -> Course:
        plain, pit = super().course(combination), self.assembly.foundation.pit
        path = self._drained_path(combination) if self.assembly.reloading else []
        swelling = pit.swelling if pit else None
        known = [*self.assembly.heave_lags.T] if swelling else []
        known += [each.movement + (1 - each.first_share) * each.softer for _, each in path]
        imposed, modes = np.column_stack(known), self.assembly.kinematics.modes
        forces, movement = self.analysis.system.solve(-imposed, np.zeros((modes.shape[1], 1)))
        steps = Step(
            np.hstack([plain.steps.forces, forces]),
            np.hstack([plain.steps.movement, movement]),
            plain.steps.gaps,
        )
        lags = np.concatenate([plain.lags, self.samples.lags(forces)], axis=-1)
        start = np.hstack([plain.start, 0 * forces])
        return BasementCourse(
            self.samples, plain.shares, start, steps, lags, imposed, swelling, path
        )

    def _drained_path(self, combination: int) -> list[tuple[float, Strained]]:
        """The drained ground at each turn of the loads and at steps between, after how far along
        their path that is. Any heave comes on along it too."""
        assembly, timeline, limits = self.assembly, self.timeline, self.assembly.limits
        reloader, along = Reloader(self.analysis.system.for_many_steps()), _along(timeline)
        path: list[tuple[float, Strained]] = []
        slips: list[Slip | None] = [None, None]  # after the last step, and the latest try

        def limited(forces: Floats) -> Floats:
            if not limits:
                return forces
            gaps, slips[1] = advance(limits, reloader.system, forces, *slips)
            return forces + reloader.system.relief(gaps)

        corners = timeline.corners or [len(along) - 1]
        for moment, gone in enumerate(along.tolist()):
            step = (gone - (path[-1][0] if path else 0.0)) * assembly.settings.load_steps
            if moment not in corners and step < 0.99:
                continue
            stage = Stage(1.0, 0.0, assembly.foundation.heaves * gone / (along[-1] or 1))
            loading = LoadingInTime(assembly, combination, stage, shares=timeline.shares[moment])
            elastic = equilibrium.elastic_forces(reloader.system, loading)
            tolerance = max(SETTLED, min(10 * self.tolerance, 1e-3))
            settled = reloader.settle(loading, elastic, limited, tolerance)
            assert reloader.forces is not None
            path.append((gone, strained(settled, reloader.forces)))
            slips[0] = slips[1]
        return path


@dataclass(frozen=True, eq=False)
class BasementCourse(Course):
    """After the loads' columns come those of the `imposed` movements: the lag of each sample of the
    `swelling`, and then the cells' part for each point of the drained `path`."""

    imposed: Floats
    swelling: Swelling | None
    path: list[tuple[float, Strained]]

    def weights(self, way: Timeline, moment: int) -> Floats:
        if not isinstance(self.samples, BothGrounds):
            return replace(way, creep=self.samples.creep).remembered(moment)
        first, again = (replace(way, creep=x.creep).remembered(moment) for x in self.samples.parts)
        shares = [each.first_share for _, each in self.path]
        share = np.interp(_along(way)[: moment + 1], [at for at, _ in self.path], shares)[:, None]
        now = np.eye(moment + 1, 1, -moment)
        return np.hstack([share * first, (1 - share) * again, (1 - share) * now])

    def memory(self, way: Timeline) -> list[Floats]:
        return [self.weights(way, moment) for moment in range(len(way.times))]

    def sizes(self, way: Timeline) -> Floats:
        return np.hstack([super().sizes(way), self._amounts(way)])

    def moved(self, sizes: Floats) -> Floats:
        return self.imposed @ sizes[self.shares.shape[1] :]

    def moved_at(self, points: Floats, way: Timeline) -> Floats:
        foundation, moved = self.samples.assembly.foundation, []
        if self.swelling:
            drained = heave_of(foundation).on_surface(points)
            fields = (heave_of(foundation, ground) for ground in self.swelling.grounds)
            moved += [drained - field.on_surface(points) for field in fields]
        for _, each in self.path:
            softer = each.law.softer_at(points, each.forces, 0.0)
            moved.append(each.on_surface(points) + (1 - each.first_share) * softer)
        return np.asarray(self._amounts(way)[-1] @ moved)

    def _amounts(self, way: Timeline) -> Floats:
        """(moment, imposed movement)."""
        amounts, foundation = [], self.samples.assembly.foundation
        if self.swelling:
            amounts.append(heave.arrived(foundation, way.times))
        if self.path:
            along, knots = _along(way), [0.0, *(at for at, _ in self.path)]
            units = np.eye(len(knots))[1:]
            drained = np.column_stack([np.interp(along, knots, unit) for unit in units])
            held = [self._held(way, moment) @ drained[: moment + 1] for moment in range(len(along))]
            amounts.append(drained - held)
        return np.hstack(amounts)

    def _held(self, way: Timeline, moment: int) -> Floats:
        """For each moment up to this one: the share of F − F′ that pore water holds back."""
        assert isinstance(self.samples, BothGrounds)
        first, again = (replace(way, creep=x.creep).remembered(moment) for x in self.samples.parts)
        return np.asarray(np.hstack([first, -again]) @ self._lagging)

    @cached_property
    def _lagging(self) -> Floats:
        """Each sample's lag over F − F′, by the work of the path's greatest forces."""
        forces = max((each.forces for _, each in self.path), key=lambda each: np.abs(each).sum())
        *lags, softer = self.samples.lags(forces) @ forces
        return np.array(lags) / softer if softer > 0 else np.zeros(len(lags))


def _along(way: Timeline) -> Floats:
    """How far the loads' shares have gone by each moment, in whole loads."""
    return np.asarray(np.abs(np.diff(way.shares, axis=0, prepend=0.0)).max(axis=1).cumsum())


def _reloaded(foundation: Foundation) -> Foundation:
    ground = foundation.unloaded_ground
    ground = replace(foundation.ground, soil=ground.soil, modulus=ground.modulus)
    return replace(foundation, ground=ground, reloading=None)


def _covering(creeps: list[Creep]) -> Creep:
    first = min(creep.first for creep in creeps)
    rows = ((0,) * (creep.first - first) + creep.counts for creep in creeps)
    return Creep(first, tuple(map(max, zip_longest(*rows, fillvalue=0))))
