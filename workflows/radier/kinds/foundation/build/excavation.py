"""From [excavation] to the solver's pit, and to the water's pressure under the raft."""

from radier.kinds.foundation.build.plan import Plan
from radier.kinds.foundation.build.stresses import stress_at_rest
from radier.kinds.foundation.schema.excavation import pit_depth
from radier.kinds.foundation.schema.fields import StudyFields
from radier_solver.foundation.model import Pit, Polygon


def pit_of(study: StudyFields, plan: Plan) -> Pit | None:
    if not ((excavation := study.excavation) and excavation.depth):
        return None
    if excavation.outline:
        regions: tuple[Polygon, ...] = (plan.local(excavation.outline),)
    else:
        assert plan.outline
        regions = (plan.outline.outer, *plan.outline.others)
    return Pit(regions, relief(study), 1 - excavation.heave_before_raft)


def relief(study: StudyFields) -> float:
    """The effective stress that digging takes off the pit's floor, in kPa."""
    return float(stress_at_rest(study.soil).effective(pit_depth(study)))


def has_water(study: StudyFields) -> bool:
    """Whether the ground's water is a load case, even if it is too low to lift the raft."""
    return bool(study.excavation and study.raft) and study.soil.water_depth is not None


def water_pressure(study: StudyFields) -> float:
    """On the raft's underside, in kPa."""
    return float(stress_at_rest(study.soil).pore(pit_depth(study))) if has_water(study) else 0.0


def heaves(study: StudyFields) -> bool:
    """Whether any heave comes after the raft is cast."""
    excavation = study.excavation
    if not (excavation and excavation.depth):
        return False
    return excavation.heave_before_raft < 1 or excavation.open_for is not None
