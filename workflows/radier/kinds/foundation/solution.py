"""Solving a foundation for each combination, with the solver's errors in the user's terms."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, islice

import numpy as np

from radier.errors import NoSolutionError
from radier.kinds.foundation.checks import too_many_nodes
from radier.kinds.foundation.model import Model
from radier_solver.arrays import Floats
from radier_solver.errors import CollapseError, SolverError, TooLargeError
from radier_solver.foundation.coupling import Coupling
from radier_solver.foundation.raft_response import RaftResponse
from radier_solver.foundation.response import Response, respond
from radier_solver.mesh.mesh import Mesh
from radier_solver.workspace import Workspace

CURVE_POINTS = 21
CURVE_REACH = 3.0  # times the load, unless it collapses sooner
BATCH_ENTRIES = 8_000_000  # of the equations of the cases that are held at once


@dataclass(frozen=True, eq=False)
class Solution:
    """A model, and its response to one combination."""

    model: Model
    response: Response

    @property
    def raft(self) -> RaftResponse:
        assert self.response.raft
        return self.response.raft

    @property
    def mesh(self) -> Mesh:
        return self.raft.stages.meshed.mesh

    @cached_property
    def curve(self) -> Floats:
        """(load factor, mean and greatest settlement, pile share; point)."""
        loaded = self.response.loaded
        points = []
        for factor in np.linspace(0, min(CURVE_REACH, 0.99 * loaded.load_factor), CURVE_POINTS):
            at = respond(loaded.coupling, factor * loaded.intensities)
            points.append((factor, at.mean_settlement, at.settlements.max(), at.pile_load_share))
        return np.array(points).T


def batches(
    models: Iterable[Model], workspace: Workspace
) -> Iterator[list[tuple[Model, Coupling]]]:
    """Runs of models that share a factorised raft, and are small enough to hold together."""
    cases = ((model, Coupling(model.foundation, workspace)) for model in models)
    for run in (run for _, run in groupby(cases, lambda case: _shared(case[1]))):
        for first in run:
            with translated_errors():
                room = BATCH_ENTRIES // len(first[1].links.modes) ** 2
            yield [first, *islice(run, room)]


def _shared(coupling: Coupling) -> Hashable:
    raft = coupling.raft
    return len(coupling.foundation.piles), raft and (raft.plan, raft.factor_key)


def solutions(model: Model, coupling: Coupling) -> list[Solution]:
    """One for each combination. They share one factorisation, and each is solved whole."""
    solved = []
    for name, intensities in zip(model.study.combinations or [""], model.intensities, strict=True):
        with translated_errors(name):
            solved.append(Solution(model, respond(coupling, intensities)))
    return solved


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
