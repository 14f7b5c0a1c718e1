"""Solving a foundation for each combination, with the solver's errors in the user's terms."""

from collections.abc import Hashable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby, islice
from typing import TYPE_CHECKING, Any

import numpy as np

from radier.errors import NoSolutionError
from radier.kinds.foundation.building import standing
from radier.kinds.foundation.curve import follow
from radier.kinds.foundation.free_field import clashes
from radier.kinds.foundation.model import Model
from radier.kinds.foundation.plan_checks import too_many_nodes
from radier.kinds.foundation.traits import in_steps
from radier_solver.arrays import Floats
from radier_solver.errors import CollapseError, SolverError, TooLargeError
from radier_solver.foundation.coupling import Coupling
from radier_solver.foundation.equilibrium import LoadedFoundation
from radier_solver.foundation.free_field import FreeField
from radier_solver.foundation.history import History
from radier_solver.foundation.raft_response import RaftResponse
from radier_solver.foundation.response import Response, respond
from radier_solver.foundation.series import couplings
from radier_solver.mesh.mesh import Mesh
from radier_solver.workspace import Workspace

if TYPE_CHECKING:
    from radier.kinds.foundation.supported import Supported
    from radier_solver.foundation.general_response import GeneralResponse

BATCH_ENTRIES = 8_000_000  # of the equations of the cases that are held at once


@dataclass(frozen=True, eq=False)
class Solution:
    """A model, and its response to one combination. `before` the ground moved is worked out when
    it is needed, unless a history has passed through it."""

    model: Model
    response: Response
    combination: str = ""
    before: Response | None = None

    @property
    def raft(self) -> RaftResponse:
        assert self.response.raft
        return self.response.raft

    @property
    def mesh(self) -> Mesh:
        return self.raft.stages.meshed.mesh

    @cached_property
    def general(self) -> "GeneralResponse":
        from radier_solver.foundation.general_response import GeneralResponse  # seldom needed

        return GeneralResponse(self.response)

    @cached_property
    def building(self) -> "Supported":
        from radier.kinds.foundation.supported import Supported  # seldom needed

        study = self.model.study
        assert study.frame
        factors = study.combinations.get(self.combination)
        return Supported(standing(study.frame), factors, self.response)

    @cached_property
    def added(self) -> "Solution":
        """By the ground's own movement."""
        loaded = self.response.loaded
        before = self.before or respond(loaded.coupling, loaded.intensities, moved=0.0)
        return Solution(self.model, self.response.since(before))

    @property
    def down_shafts(self) -> Floats:
        return (self.general if self.model.general else self.response).down_shafts

    @cached_property
    def curve(self) -> Floats:
        """(load factor, mean and greatest settlement, pile share, sway; point)."""
        points = []
        for factor, at in follow(self.response.loaded, self.model.study.output):
            sway = Solution(self.model, at).general.sway if self.model.general else 0.0
            settlements = at.mean_settlement, at.settlements.max()
            points.append((factor, *settlements, at.pile_load_share, sway))
        return np.array(points).T

    def free_field(self, points: Any) -> Floats:
        return FreeField(self.model.foundation).on_surface(np.reshape(points, (-1, 2)))


def batches(
    models: Iterable[Model], workspace: Workspace
) -> Iterator[list[tuple[Model, Coupling]]]:
    """Runs of models that share a factorised raft, and are small enough to hold together."""
    models = list(models)
    cases = zip(models, couplings([model.foundation for model in models], workspace), strict=True)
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
    for clash in clashes(model.study, model.plan):
        raise clash
    solved = []
    for name, intensities in zip(model.study.combinations or [""], model.intensities, strict=True):
        with translated_errors(name):
            solved.append(_solution(model, LoadedFoundation(coupling, intensities), name))
    return solved


def _solution(model: Model, loaded: LoadedFoundation, name: str) -> Solution:
    if not in_steps(model.study):
        return Solution(model, Response(loaded.coupling, loaded, loaded.solve()), name)
    history = History(loaded, model.study.output.load_steps)
    stops = [(1.0, 0.0), (1.0, 1.0)] if model.study.ground_movement else [(1.0, 0.0)]
    responses = list(history.through(stops))
    return Solution(model, responses[-1], name, responses[0])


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
