"""The design of the raft's concrete under one combination."""

from dataclasses import dataclass
from functools import cached_property

from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.build.columns import columns_of
from radier.kinds.foundation.build.concrete import code_of
from radier.kinds.foundation.checks.concrete import check_depth
from radier_solver.foundation.concrete.bending import Bending
from radier_solver.foundation.concrete.one_way import OneWayShear
from radier_solver.foundation.concrete.punching import Punching
from radier_solver.foundation.concrete.supports import Columns
from radier_solver.foundation.results.response import Response
from radier_solver.structures.concrete.code import Code


@dataclass(frozen=True, eq=False)
class ConcreteResponse:
    """Each part is worked out when first asked for."""

    model: Model
    response: Response

    @cached_property
    def code(self) -> Code:
        code = code_of(self.model.study)
        check_depth(code.cover, self.model.thickness, "the raft")  # a stiffness ratio may give it
        return code

    @cached_property
    def bending(self) -> Bending:
        return Bending(self.response, self.model.study.output.strip_width)

    @cached_property
    def punching(self) -> Punching:
        return Punching(self.response, self.columns, self.code)

    @cached_property
    def one_way(self) -> OneWayShear:
        return OneWayShear(self.response, self.columns, self.code)

    @cached_property
    def columns(self) -> Columns:
        columns = columns_of(self.model.study)
        places = self.model.plan.local(column.at for column in columns)
        return tuple((at, column.size) for at, column in zip(places, columns, strict=True))
