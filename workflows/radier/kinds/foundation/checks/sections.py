"""Refusing sections whose forces do not follow from equilibrium."""

import math

from radier.errors import InputError
from radier.kinds.foundation.build.cuts import cuts_of
from radier.kinds.foundation.build.plan import Plan
from radier.kinds.foundation.schema.output import Output
from radier_solver.mesh.cutting import REACH


def check_sections(output: Output, plan: Plan) -> None:
    if not output.sections:
        return
    if not plan.outline:
        raise InputError("needs a raft to cut", "output.sections")
    for index, ends in enumerate(output.sections):
        if math.dist(*ends) < REACH:
            raise InputError("has no length; give two different ends", f"output.sections.{index}")
    for index, cut in enumerate(cuts_of(output, plan)):
        key = f"output.sections.{index}"
        if not cut.length:
            problem = "does not cross the raft; give its ends in the raft's coordinates, in m"
            raise InputError(problem, key)
        if cut.left is None:
            raise InputError(
                "does not part the raft in two, so its forces do not follow from equilibrium. Run "
                "it on to the raft's outer edge at both ends, or for the moments over a width give "
                "output.strip_width",
                key,
            )
