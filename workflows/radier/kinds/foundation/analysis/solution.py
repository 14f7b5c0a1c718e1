"""Solving a foundation for each combination, with the solver's errors in the user's terms."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from itertools import groupby, islice
from typing import TYPE_CHECKING, Any

import numpy as np

from radier.errors import NoSolutionError
from radier.kinds.foundation.analysis import measures
from radier.kinds.foundation.analysis.concrete import ConcreteResponse
from radier.kinds.foundation.analysis.floating import floating
from radier.kinds.foundation.analysis.load_curve import follow
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.build.time import factors_at
from radier.kinds.foundation.checks.plan import too_many_nodes
from radier.kinds.foundation.schema.building import superstructure_of
from radier_solver.arrays import Floats
from radier_solver.errors import CollapseError, SolverError, TooLargeError
from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.foundation.analysis.equilibrium import State
from radier_solver.foundation.analysis.series import analyses
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.assembly.free_field import FreeField
from radier_solver.foundation.assembly.terms.reloading import Strained
from radier_solver.foundation.consolidation.basement import history_of
from radier_solver.foundation.results.piles import PileResponse
from radier_solver.foundation.results.raft import RaftResponse
from radier_solver.foundation.results.response import Response
from radier_solver.foundation.settings import DEFAULT, Settings
from radier_solver.linalg.operator import Block
from radier_solver.mesh.mesh import Mesh
from radier_solver.workspace import Workspace

if TYPE_CHECKING:
    from radier.kinds.foundation.analysis.frame_response import FrameResponse

BATCH_ENTRIES = 8_000_000  # of the equations of the cases that are held at once


@dataclass(frozen=True, eq=False)
class Solution:
    """A model's response to one combination, at a `time` in days if the study has any. `before` is
    its state before the ground moved."""

    model: Model
    analysis: Analysis
    response: Response
    before: State
    combination: str = ""
    time: float | None = None

    @property
    def raft(self) -> RaftResponse:
        return self.response.raft

    @property
    def piles(self) -> PileResponse:
        return self.response.piles

    @property
    def mesh(self) -> Mesh:
        return self.raft.model.meshed.mesh

    @cached_property
    def building(self) -> "FrameResponse":
        from radier.kinds.foundation.analysis.frame_response import FrameResponse  # seldom needed

        study = self.model.study
        assert study.frame
        factors = factors_at(study, self.combination, self.time)
        return FrameResponse(superstructure_of(study.frame), factors, self.response)

    @cached_property
    def concrete(self) -> ConcreteResponse:
        return ConcreteResponse(self.model, self.response)

    @cached_property
    def added(self) -> "Solution":
        """What the ground's own movement has added."""
        return replace(self, response=Response(self.response.end, since=self.before))

    @cached_property
    def curve(self) -> Floats:
        """(load factor, mean and greatest settlement, pile share, sway; point)."""
        read = measures.settlement_mean, measures.settlement_max, measures.pile_load_share
        points = [
            (factor, *(measure(at, 0).value for measure in read), _sway(at))
            for factor, at in follow(self.analysis, self.before.loading, self.model.study.output)
        ]
        return np.array(points).T

    def free_field(self, points: Any) -> Floats:
        assembly, points = self.analysis.assembly, np.reshape(points, (-1, 2))
        settlement = FreeField(self.model.foundation).on_surface(points)
        if assembly.foundation.neighbours and (law := assembly.reloading):
            settlement += Strained(law, np.zeros(assembly.unknowns.size), 1.0, True).on_surface(
                points
            )
        return settlement


def assembled(model: Model, workspace: Workspace, settings: Settings = DEFAULT) -> Assembly:
    return Assembly(
        model.foundation, workspace, _with_steps(settings, model.study.output.load_steps)
    )


def batches(
    models: Iterable[Model], workspace: Workspace, settings: Settings
) -> Iterator[list[tuple[Model, Analysis]]]:
    """Runs of models that share a factorised raft, and are small enough to hold together."""
    models = list(models)
    cases = zip(models, analyses(assembled(m, workspace, settings) for m in models), strict=True)
    with translated_errors():
        for run in (run for _, run in groupby(cases, lambda case: _shared(case[1].assembly))):
            for first in run:
                entries = first[1].assembly.unknowns.size ** 2
                # A case in time holds many such matrices of its own.
                yield [first, *islice(run, 0 if first[0].study.time else BATCH_ENTRIES // entries)]


def solutions(model: Model, analysis: Analysis) -> list[Solution]:
    """One for each combination, and within that for each time. They share one factorisation."""
    for error in floating(model, analysis.assembly):
        raise error
    solved, time, history = [], model.study.time, history_of(analysis)
    for index, name in enumerate(model.study.combinations or [""]):
        with translated_errors(name):
            states = list((history if time else analysis).run(index))
        if not time:
            solved.append(Solution(model, analysis, Response(states[-1]), states[0], name))
        for state, day in zip(states, time.at, strict=True) if time else ():
            solved.append(Solution(model, analysis, Response(state), state, name, day))
    return solved


@lru_cache(maxsize=16)
def _with_steps(settings: Settings, steps: int) -> Settings:
    return replace(settings, load_steps=steps)


def _shared(assembly: Assembly) -> Hashable:
    raft, factor = assembly.raft, assembly.operator.key(Block.PATCHES, Block.BED)
    return len(assembly.foundation.piles), raft and (raft.plan, raft.plate_key), factor


def _sway(response: Response) -> float:
    return float(np.hypot(*response.piles.head_movements[:, :2].T).max(initial=0.0))


@contextmanager
def translated_errors(combination: str = "") -> Iterator[None]:
    try:
        yield
    except TooLargeError as error:
        raise too_many_nodes(str(error)) from None
    except SolverError as error:
        factor = error.load_factor if isinstance(error, CollapseError) else None
        where = f"combination {combination}: " if combination else ""
        raise NoSolutionError(f"{where}{error}", factor) from None
