"""Refusing a [time] that does not fit the ground, the loads or the other sections."""

from collections.abc import Collection

from radier.errors import InputError
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.soil import Soil
from radier.study.section import unknown
from radier.study.sources import source_of


def check_time(study: StudyFields, cases: Collection[str]) -> None:
    """`cases` are the study's load cases."""
    if not study.time:
        return
    if study.soil.model != "elastic":
        problem = 'needs soil.model = "elastic"; a bed of springs holds no water'
        raise InputError(problem, "time")
    check_permeabilities(study.soil, "[time]")
    for case in (case for case in study.time.loading if case not in cases):
        raise InputError(unknown(case, cases, "load case"), f"time.loading.{case}")
    if study.ground_movement:
        problem = "has no times of its own, so it cannot be followed through [time]"
        raise InputError(f"{problem}; solve the two apart", "ground_movement")
    for key in study.output._given("load_curve", "load_path"):
        if getattr(study.output, key):
            problem = "is for drained ground; with [time], give the loads' path as time.loading"
            raise InputError(problem, f"output.{key}")
    if (pit := study.excavation) and pit.depth and pit.heave_before_raft < 1:
        problem = "leaves heave to come at no stated time; with [time], give open_for instead"
        raise InputError(problem, "excavation.heave_before_raft")


def check_permeabilities(soil: Soil, reason: str) -> None:
    """A table's column that could not be read would leave its layers to drain at once."""
    source = source_of(soil)
    for warning in source.warnings if source else ():
        if source and "permeabilities" in warning:
            raise InputError(f"{source.file}: {warning}; {reason} needs them", "soil.table")
