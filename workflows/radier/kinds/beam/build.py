"""From a valid study to the solver's model."""

import math
from collections.abc import Iterator, Mapping

import numpy as np

from radier.errors import InputError
from radier.kinds.beam.fields import BeamFields
from radier.kinds.beam.parts import Beam, Load, Spring, flexural_rigidity, stretch
from radier.kinds.foundation.build.ground import ground_of
from radier_solver.arrays import Floats
from radier_solver.beam import mesh, model
from radier_solver.errors import TooLargeError

Owner = tuple[str, int]


def solver_beam(study: BeamFields) -> model.Beam:
    beam = study.beam
    return model.Beam(
        beam.length,
        flexural_rigidity(beam),
        beam.GA or math.inf,
        _solver_ground(study),
        lifts=beam.contact == "unilateral",
        restraints=tuple(restraint for _, restraint in restraints(study)),
        props=tuple(
            model.Prop(spring.at, spring.stiffness or 0.0)
            for spring in study.springs
            if is_prop(spring, beam)
        ),
        element=beam.element or ("cubic" if beam.GA else "hermite"),
        method=beam.method,
        mesh_size=beam.length / beam.elements if beam.elements else beam.mesh_size,
    )


def has_ground(study: BeamFields) -> bool:
    return study.soil is not None and study.beam.contact != "none"


def is_prop(spring: Spring, beam: Beam) -> bool:
    """Whether the beam can lift off this spring."""
    return beam.contact == "unilateral" and bool(spring.stiffness) and not spring.anchored


def restraints(study: BeamFields) -> Iterator[tuple[Owner, model.Restraint]]:
    """The solver's restraints, each with the support or spring that it is part of."""
    for index, support in enumerate(study.supports):
        if support.type != "guided":
            yield ("support", index), model.Restraint(support.at, movement=support.settlement)
        if support.type in ("guided", "fixed"):
            yield ("support", index), model.Restraint(support.at, turns=True)
    for index, spring in enumerate(study.springs):
        if spring.stiffness and not is_prop(spring, study.beam):
            yield ("spring", index), model.Restraint(spring.at, False, 1 / spring.stiffness)
        if turning := spring.rotational_stiffness:
            yield ("spring", index), model.Restraint(spring.at, True, 1 / turning)


def solver_loads(study: BeamFields, factors: Mapping[str, float] | None = None) -> list[model.Load]:
    """The solver's loads.

    Loads that do not act stay in the list, so that every combination has the same mesh.
    """
    return [
        solver_load(load, study.beam, 1.0 if factors is None else factors.get(load.case, 0.0))
        for load in study.loads
    ]


def solver_load(load: Load, beam: Beam, factor: float = 1.0) -> model.Load:
    if load.at is not None:
        force, moment = load.vertical or -(load.fz or 0.0), load.moment or load.my or 0.0
        return model.PointLoad(load.at, factor * force, factor * moment)
    first, last = np.broadcast_to(load.distributed or (load.pressure or 0.0) * beam.width, 2)
    return model.SpanLoad(*stretch(load, beam), factor * first, factor * last)


def mesh_nodes(study: BeamFields) -> Floats:
    try:
        return mesh.nodes_of(solver_beam(study), solver_loads(study))
    except TooLargeError as error:
        key = "beam.elements" if study.beam.elements else "beam.mesh_size"
        raise InputError(f"{error}; use a coarser mesh, or check the stiffnesses", key) from None


def _solver_ground(study: BeamFields) -> model.Bed | model.Continuum | None:
    soil, width = study.soil, study.beam.width
    if not (soil and has_ground(study)):
        return None
    ground = ground_of(soil)
    if soil.model == "elastic":
        return model.Continuum(ground.soil, ground.modulus, width)
    shear = (soil.shear_parameter or 0.0) if soil.model == "pasternak" else 0.0
    return model.Bed(width * ground.modulus, width * shear * soil.modulus_factor)
