"""From the layers' `reload_modulus` to the solver's law of reloading."""

from radier.kinds.foundation.build.ground import ground_of
from radier.kinds.foundation.build.stresses import stress_at_rest
from radier.kinds.foundation.common.layer import Layer
from radier.kinds.foundation.schema.excavation import pit_depth, under_raft
from radier.kinds.foundation.schema.fields import StudyFields
from radier.kinds.foundation.schema.soil import layers_of
from radier_solver.foundation.model import Ground, Reloading


def reloads(study: StudyFields) -> bool:
    """Whether any layer has a modulus of its own for reloading."""
    layers = layers_of(study.soil) if study.soil.model == "elastic" else ()
    return any(layer.reload_modulus for layer in layers)


def reloading_of(study: StudyFields) -> Reloading | None:
    soil = under_raft(study) if reloads(study) else None
    if not (soil and any(layer.reload_modulus for layer in layers_of(soil))):
        return None
    again = ground_of(soil.model_copy(update={"layers": tuple(map(_again, layers_of(soil)))}))
    return Reloading(
        Ground(again.soil, again.modulus), stress_at_rest(study.soil), pit_depth(study)
    )


def _again(layer: Layer) -> Layer:
    if not layer.reload_modulus:
        return layer
    gradient = layer.modulus_gradient * layer.reload_modulus / layer.modulus
    return layer.model_copy(update={"modulus": layer.reload_modulus, "modulus_gradient": gradient})
