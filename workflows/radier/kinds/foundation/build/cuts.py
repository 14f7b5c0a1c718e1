"""The cuts that a study's output.sections make through its raft."""

from radier.kinds.foundation.build.plan import Plan
from radier.kinds.foundation.schema.output import Output
from radier_solver.mesh.cutting import Cut, cut_through


def cuts_of(output: Output, plan: Plan) -> list[Cut]:
    assert plan.outline
    return [cut_through(plan.outline, *plan.local(ends)) for ends in output.sections]
