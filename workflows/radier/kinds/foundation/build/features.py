"""What a study calls for, before any model is built."""

from radier.kinds.foundation.build.strength import derives_bearing, has_strengths
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.loads import Load
from radier.kinds.foundation.schema.soil import layers_of
from radier.kinds.frame.parts import Load as FrameLoad


def has_limits(study: StudyFields) -> bool:
    """Whether any pile has a limited shaft or base."""
    layers = layers_of(study.soil) if study.soil.model == "elastic" else ()
    sources = (study.piles, *layers) if study.piles else ()
    limited = any(part._given("shaft_limit", "base_limit") for part in sources)
    return limited or study.interface is not None or bool(study.piles and has_strengths(study))


def base_yields(study: StudyFields) -> bool:
    """Whether the ground under the raft has a limit of pressure or of friction."""
    stated = study.raft and (study.raft.bearing_limit or study.raft.friction)
    return bool(stated) or derives_bearing(study)


def is_path_dependent(study: StudyFields) -> bool:
    """Whether the answer depends on the order of loading, so that it must be followed."""
    if not study.ground_movement:
        return study.interface is not None
    return has_limits(study) or base_yields(study)


def keyed_loads(study: StudyFields) -> dict[str, Load | FrameLoad]:
    """The loads of the foundation and of its frame, by their keys."""
    own = {f"loads.{i}": load for i, load in enumerate(study.loads)}
    above = study.frame.loads if study.frame else ()
    return {**own, **{f"frame.loads.{i}": load for i, load in enumerate(above)}}
