"""Refusing checks of the concrete that lack a strength or a thickness."""

from radier.errors import InputError
from radier.kinds.foundation.build.concrete import has_steel, steel_rates
from radier.kinds.foundation.schema.fields import StudyFields
from radier_solver.structures.concrete.code import MPA
from radier_solver.structures.concrete.eurocode import STRONGEST

LEAST_DEPTH = 0.01  # m


def check_concrete(study: StudyFields) -> None:
    design, raft = study.design, study.raft
    if study.output.strip_width and not raft:
        raise InputError("needs a raft to average over; remove it", "output.strip_width")
    for key in steel_rates(study) if not has_steel(study) else ():
        problem = "needs design.code and design.steel, from which the raft's steel is found"
        raise InputError(f"{problem}; give both, or remove it", key)
    if not (design and design.code):
        return
    if not raft:
        raise InputError("is for checking a raft, and there is none; remove it", "design.code")
    if raft.rigid:
        problem = "has no thickness for design.code to check; give raft.thickness instead"
        raise InputError(problem, "raft.rigid")
    if design.concrete is None:
        problem = 'is missing; design.code needs the strength, such as "35 MPa"'
        raise InputError(problem, "design.concrete")
    if design.cover is None:
        problem = 'is missing; design.code needs it for the effective depth, such as "75 mm"'
        raise InputError(problem, "design.cover")
    if design.code == "EC2" and design.concrete > STRONGEST:
        problem = f"is beyond the {STRONGEST / MPA:g} MPa that Eurocode 2 covers; give that at most"
        raise InputError(problem, "design.concrete")
    check_depth(design.cover, raft.thickness, "raft.thickness")
    for index, zone in enumerate(raft.zones):
        check_depth(design.cover, zone.thickness, f"raft.zones.{index}.thickness")


def check_depth(cover: float, thickness: float | None, name: str) -> None:
    if thickness and thickness - cover < LEAST_DEPTH:
        problem = f"leaves no effective depth in {name}, which is {thickness:.3g} m; check its unit"
        raise InputError(problem, "design.cover")
