"""Solving a beam for each combination, with the solver's errors in the user's terms."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier.errors import NoSolutionError
from radier.kinds.beam.build import is_prop, mesh_nodes, restraints, solver_beam, solver_loads
from radier.kinds.beam.schema import BeamStudy
from radier_solver.arrays import Bools, Floats
from radier_solver.beam.cells import Cells
from radier_solver.beam.mesh import SAME_PLACE
from radier_solver.beam.response import Response
from radier_solver.beam.solve import respond
from radier_solver.errors import CollapseError, SelfCheckError, SolverError
from radier_solver.workspace import Workspace


@dataclass(frozen=True, eq=False)
class Solution:
    """A study, and its response to one combination."""

    study: BeamStudy
    response: Response

    @cached_property
    def nodes(self) -> tuple[Floats, Bools]:
        return stations(self.study)

    @cached_property
    def probes(self) -> tuple[Floats, Bools]:
        """The places at which the probes are read.

        A probe on a jump reads just past it, however the two were rounded.
        """
        x, cells = np.array(self.study.output.probes, dtype=float), self.response.cells
        edges = cells.edges[cells.nearest_edge(x)]
        x = np.where(np.abs(edges - x) <= SAME_PLACE * cells.edges[-1], edges, x)
        return x, np.zeros(len(x), bool)

    @cached_property
    def intervals(self) -> Floats:
        """The start and end of each contact interval; the longest, if a result cannot hold all."""
        found = self.response.intervals
        longest = np.argsort(found[:, 0] - found[:, 1])[: most_intervals(self.study)]
        return found[np.sort(longest)]

    @cached_property
    def reactions(self) -> dict[str, Floats]:
        """What the supports and the springs put on the beam, each as (force and moment, item)."""
        study = self.study
        counts = {"support": len(study.supports), "spring": len(study.springs)}
        found = {name: np.zeros((2, count)) for name, count in counts.items()}
        pairs = zip(restraints(study), self.response.state.reactions, strict=True)
        for ((name, index), restraint), value in pairs:
            found[name][int(restraint.turns), index] = -value if restraint.turns else value
        props = [index for index, spring in enumerate(study.springs) if is_prop(spring, study.beam)]
        found["spring"][0, props] = self.response.prop_forces
        return found


def stations(study: BeamStudy) -> tuple[Floats, Bools]:
    """The places at which fields are given, and whether each is read just before its place.

    A node where shear or moment can jump comes twice.
    """
    nodes = mesh_nodes(study)
    places = [part.at for part in study.supports] + [part.at for part in study.springs]
    places += [load.at for load in study.loads if load.at is not None]
    counts = np.ones(len(nodes), int)
    counts[Cells(nodes).nearest_edge(places)] = 2
    counts[[0, -1]] = 1
    x = np.repeat(nodes, counts)
    return x, np.append(x[:-1] == x[1:], False)


def most_intervals(study: BeamStudy) -> int:
    """The most contact intervals that a result makes room for.

    A lifted stretch with nothing on it is a cubic, so it takes loads to make new intervals.
    """
    return 2 * (len(study.loads) + len(study.supports) + len(study.springs) + 1)


def solutions(study: BeamStudy, workspace: Workspace) -> list[Solution]:
    mesh_nodes(study)
    beam, solved = solver_beam(study), []
    for name, factors in study.combinations.items() or [("", None)]:
        try:
            solved.append(Solution(study, respond(beam, solver_loads(study, factors), workspace)))
        except SolverError as error:
            where = f"combination {name}: " if name else ""
            fragile = isinstance(error, SelfCheckError) and beam.method != "pivoting"
            advice = '; try the method "pivoting"' if fragile else ""
            factor = error.load_factor if isinstance(error, CollapseError) else None
            raise NoSolutionError(f"{where}{error}{advice}", factor) from None
    return solved
