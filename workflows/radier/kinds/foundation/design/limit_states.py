"""Which combinations a result is judged in."""

from radier.kinds.foundation.schema.fields import StudyFields


def service_combinations(study: StudyFields) -> list[str]:
    """The combinations in which movements are judged; empty if the study has none."""
    return list((study.design and study.design.service) or study.combinations)


def ultimate_combinations(study: StudyFields) -> list[str]:
    """The combinations in which forces are judged; empty if the study has none."""
    return list((study.design and study.design.ultimate) or study.combinations)
