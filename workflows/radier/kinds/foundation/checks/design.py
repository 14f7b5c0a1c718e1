"""Refusing a [design] section, or blocks, that do not fit the foundation."""

from radier.kinds.foundation.schema.fields import StudyFields
from radier.study.limits import check_names


def check_design(study: StudyFields) -> None:
    if design := study.design:
        check_names(design.service, study.combinations, "design.service")
        check_names(design.ultimate, study.combinations, "design.ultimate")
