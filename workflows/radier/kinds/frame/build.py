"""From a frame's section of a study to the solver's model."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier.errors import NoSolutionError
from radier.kinds.frame.parts import MOVEMENTS, CrossSection, Load
from radier.kinds.frame.schema import Structure
from radier.kinds.load_cases import Factors, case_factors
from radier_solver.arrays import Floats, Ints
from radier_solver.errors import SolverError
from radier_solver.frame.equilibrium import FreeNodeError
from radier_solver.frame.loading import Loading, LooseMemberError, SpanLoads
from radier_solver.frame.model import Frame

_WAYS = [f"{way} {axis}" for way in ("move along", "turn about") for axis in "xyz"]
_RIGIDITIES = ("EA", "EIz", "EIy", "GJ", "EIy", "EIz")
_FROM_DEGREES = np.repeat([1.0, np.pi / 180], 3)


@dataclass(frozen=True, eq=False)
class FrameModel:
    """A frame as the solver takes it, with nodes and members numbered in the study's order."""

    structure: Structure

    @cached_property
    def nodes(self) -> Mapping[str, int]:
        return {name: index for index, name in enumerate(self.structure.nodes)}

    @cached_property
    def members(self) -> Mapping[str, int]:
        return {member.label: index for index, member in enumerate(self.structure.members)}

    @cached_property
    def supported(self) -> Ints:
        return np.array([self.nodes[each.node] for each in self.structure.supports], dtype=np.int64)

    @cached_property
    def frame(self) -> Frame:
        members, sections = self.structure.members, self.structure.sections
        rigidities = np.array(
            [_rigidities(m if m.section is None else sections[m.section]) for m in members]
        )
        released = np.zeros((len(members), 2, 6), dtype=bool)
        for index, member in enumerate(members):
            if given := member.releases:
                released[index] = [_marked(given.start), _marked(given.end)]
        fixed, springs = np.zeros((len(self.nodes), 6), dtype=bool), np.zeros((len(self.nodes), 6))
        for node, support in zip(self.supported, self.structure.supports, strict=True):
            fixed[node] = _marked(support.fix)
            springs[node] = [getattr(support.springs, name, 0.0) for name in MOVEMENTS]
        return Frame(
            nodes=np.array(list(self.structure.nodes.values())),
            ends=np.array([self.nodes[name] for m in members for name in m.nodes]).reshape(-1, 2),
            rigidity=rigidities[:, :4],
            shear_rigidity=rigidities[:, 4:],
            roll=np.radians([member.roll for member in members]),
            released=released,
            fixed=fixed,
            springs=springs,
        )

    @cached_property
    def cases(self) -> Mapping[str, Loading]:
        by_case: dict[str, list[Load]] = {}
        for load in self.structure.loads:
            by_case.setdefault(load.case, []).append(load)
        return {case: self._loading(loads) for case, loads in by_case.items()}

    def combined(self, combinations: Factors) -> list[Loading]:
        """The loading of each combination; or without any, the sum of the cases."""
        factors = case_factors(combinations, list(self.cases))
        return [Loading.combined(list(self.cases.values()), row) for row in factors.tolist()]

    @contextmanager
    def named_errors(self) -> Iterator[None]:
        """The solver's errors, in the study's own names."""
        try:
            yield
        except FreeNodeError as error:
            node, way = list(self.nodes)[error.node], error.direction
            raise NoSolutionError(
                f"the frame is a mechanism: node {node} is free to {_WAYS[way]} "
                f"({MOVEMENTS[way]}); add a support, a member or a rigidity, or remove a release"
            ) from None
        except LooseMemberError as error:
            member, way = list(self.members)[error.member], error.direction
            raise NoSolutionError(
                f"the frame is a mechanism: member {member} is loaded but free to {_WAYS[way]} of "
                f"its own axes; give it {_RIGIDITIES[way]}, and release one end at most"
            ) from None
        except SolverError as error:
            raise NoSolutionError(str(error)) from None

    def _loading(self, loads: Sequence[Load]) -> Loading:
        on_nodes = [(self.nodes[name], load) for load in loads for name in load.node or ()]
        on_members = [(self.members[name], load) for load in loads for name in load.member or ()]
        summed = np.zeros((len(self.nodes), 12))
        values = np.reshape([_actions(load) + _imposed(load) for _, load in on_nodes], (-1, 12))
        np.add.at(summed, np.array([node for node, _ in on_nodes], dtype=int), values)
        points = [(member, load) for member, load in on_members if load.at is not None]
        spread = [(member, load) for member, load in on_members if load.at is None]
        return Loading(
            self.frame,
            summed[:, :6],
            summed[:, 6:] * _FROM_DEGREES,
            self._concentrated(points),
            self._distributed(spread),
        )

    def _concentrated(self, loads: Sequence[tuple[int, Load]]) -> SpanLoads:
        members, values = self._in_member_axes(loads, [_actions(load) for _, load in loads])
        places = np.array([load.at for _, load in loads], dtype=float) / self.frame.lengths[members]
        return SpanLoads(members, np.minimum(places, 1), values.reshape(-1, 6))

    def _distributed(self, loads: Sequence[tuple[int, Load]]) -> SpanLoads:
        members, values = self._in_member_axes(loads, [_intensities(load) for _, load in loads])
        reach = np.reshape([(load.start, load.to or np.inf) for _, load in loads], (-1, 2))
        return SpanLoads(members, np.minimum(reach / self.frame.lengths[members, None], 1), values)

    def _in_member_axes(
        self, loads: Sequence[tuple[int, Load]], pairs_of_vectors: Sequence[Sequence[float]]
    ) -> tuple[Ints, Floats]:
        members = np.array([member for member, _ in loads], dtype=np.int64)
        local = np.array([load.axes == "local" for _, load in loads], dtype=bool)
        vectors = np.reshape(pairs_of_vectors, (-1, 2, 3))
        return members, np.where(
            local[:, None, None], vectors, vectors @ self.frame.axes[members].mT
        )


def _marked(movements: Sequence[str]) -> list[bool]:
    return [name in movements for name in MOVEMENTS]


def _rigidities(own: CrossSection) -> tuple[float, ...]:
    bending = own.EI or own.EIy or 0.0, own.EI or own.EIz or 0.0
    shear = own.GA or own.GAz or np.inf, own.GA or own.GAy or np.inf
    return own.EA or 0.0, own.GJ or 0.0, *bending, *shear


def _actions(load: Load) -> tuple[float, ...]:
    return load.fx, load.fy, load.fz - (load.vertical or 0.0), load.mx, load.my, load.mz


def _imposed(load: Load) -> tuple[float, ...]:
    return load.ux, load.uy, load.uz - (load.settlement or 0.0), load.rx, load.ry, load.rz


def _intensities(load: Load) -> list[float]:
    """qx, qy and qz at the load's start, then at its end."""
    given = load.qx, load.qy, load.qz, load.distributed or 0.0
    x, y, z, down = (q if isinstance(q, tuple) else (q, q) for q in given)
    return [x[0], y[0], z[0] - down[0], x[1], y[1], z[1] - down[1]]
