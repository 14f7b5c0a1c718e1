"""The forces across the cuts of output.sections."""

from collections.abc import Callable
from typing import Any

from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.analysis.solution import Solution
from radier.kinds.foundation.build.cuts import cuts_of
from radier.kinds.foundation.results.reading import MeasuredWithStudy, Read, group
from radier_solver.foundation.results.differentiable import Measure
from radier_solver.foundation.results.response import Response
from radier_solver.foundation.results.section_forces import moments, shears
from radier_solver.mesh.cutting import Cut


def _measured(
    force: Callable[[Response, list[Cut]], Measure],
    extreme: Callable[[Measure, float], Measure] = lambda each, width: each,
) -> MeasuredWithStudy:
    def measure(s: Solution, width: float) -> Measure:
        return extreme(force(s.response, cuts_of(s.model.study.output, s.model.plan)), width)

    return MeasuredWithStudy(measure)


def _of_cuts(read: Callable[[Cut, Model], Any]) -> Read:
    return lambda s: [read(cut, s.model) for cut in cuts_of(s.model.study.output, s.model.plan)]


def _middle(axis: int) -> Read:
    return _of_cuts(lambda cut, model: round(cut.middle[axis] + model.plan.origin[axis], 6) + 0.0)


# fmt: off
READINGS = [
    *group(
        (),
        ("section_moment_max", "kN m", "greatest moment across a section, sagging positive",
         _measured(moments, Measure.max)),
        ("section_moment_min", "kN m", "least moment across a section, hogging negative",
         _measured(moments, Measure.min)),
        ("section_shear_max", "kN", "greatest shear of either sign across a section",
         _measured(shears, Measure.magnitude)),
        applies=lambda study: study.output.sections,
    ),
    *group(
        ("section",),
        ("section_x", "m", "x of the section's middle", _middle(0)),
        ("section_y", "m", "y of the section's middle", _middle(1)),
        ("section_length", "m", "length of raft that is cut", _of_cuts(lambda cut, _: cut.length)),
        loaded=False, applies=lambda study: study.output.sections,
    ),
    *group(
        ("section",),
        ("section_moment", "kN m", "moment across the whole section, sagging positive",
         _measured(moments)),
        ("section_shear", "kN", "shear across the whole section: the net upward force on its left",
         _measured(shears)),
        applies=lambda study: study.output.sections,
    ),
]
# fmt: on
