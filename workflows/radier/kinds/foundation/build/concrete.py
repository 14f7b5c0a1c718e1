"""The raft's concrete, as the solver takes it, and which of its checks a study has."""

from radier.kinds.foundation.build.columns import columns_of
from radier.kinds.foundation.schema.fields import StudyFields
from radier_solver.structures.concrete.aci import Aci318
from radier_solver.structures.concrete.code import Code
from radier_solver.structures.concrete.eurocode import Eurocode2


def code_of(study: StudyFields) -> Code:
    """Only for a study that `has_code`."""
    design = study.design
    assert design
    assert design.concrete
    materials = (
        design.concrete,
        design.cover or 0.0,
        design.steel,
        design.reinforcement_ratio or 0.0,
    )
    if design.code == "EC2":
        return Eurocode2(*materials)
    return Aci318(*materials, size_effect=bool(study.piles or study.springs))


def has_code(study: StudyFields) -> bool:
    return bool(study.design and study.design.code)


def has_steel(study: StudyFields) -> bool:
    return bool(study.design and study.design.code and study.design.steel)


def steel_rates(study: StudyFields) -> list[str]:
    """The keys that put a rate on the steel."""
    rates = {"cost": study.cost, "carbon": study.carbon}
    return [f"{key}.steel_mass" for key, own in rates.items() if own and own.steel_mass is not None]


def has_design_moments(study: StudyFields) -> bool:
    return bool(study.raft and (study.design or study.output.strip_width))


def punches_at_columns(study: StudyFields) -> bool:
    return has_code(study) and bool(columns_of(study))


def punches_at_piles(study: StudyFields) -> bool:
    return has_code(study) and bool(study.piles)
