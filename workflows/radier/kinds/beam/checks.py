"""Whether the parts of a beam study fit together."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from radier.errors import InputError
from radier.kinds.beam.build import has_ground, mesh_nodes, solver_beam
from radier.kinds.beam.fields import BeamFields
from radier.kinds.beam.parts import stretch
from radier.kinds.load_cases import check_combinations
from radier_solver.beam.mesh import SAME_PLACE
from radier_solver.beam.stability import stands_on

SHORTEST = 10 * SAME_PLACE  # of the length, for a load or between supports


def check_study(study: BeamFields) -> None:
    if not study.loads and not any(support.settlement for support in study.supports):
        raise InputError("is missing; add a load, or a settlement of a support", "loads")
    if study.beam.contact == "unilateral" and not (study.soil or study.springs):
        raise InputError('is missing; "unilateral" contact needs soil or springs', "soil")
    _check_places(study)
    check_combinations(study.combinations, study.loads)
    _check_method(study)
    if not (study.soil and study.soil.model == "elastic"):  # whose mesh needs the ground solved
        mesh_nodes(study)


def _places(study: BeamFields) -> Iterator[tuple[str, float | None]]:
    yield from ((f"supports.{index}.at", part.at) for index, part in enumerate(study.supports))
    yield from ((f"springs.{index}.at", part.at) for index, part in enumerate(study.springs))
    for index, load in enumerate(study.loads):
        yield from ((f"loads.{index}.{key}", getattr(load, key)) for key in ("at", "from", "to"))
    yield from ((f"output.probes.{index}", x) for index, x in enumerate(study.output.probes))


def _check_places(study: BeamFields) -> None:
    length = study.beam.length
    for key, x in _places(study):
        if x is not None and abs(x - length / 2) > length * (0.5 + 1e-9):
            raise InputError(f"{x:.10g} m is off the beam; x runs from 0 to {length:.10g} m", key)
    for index, load in enumerate(study.loads):
        start, end = stretch(load, study.beam)
        if load.at is None and end - start < SHORTEST * length:
            problem = f"must be beyond the load's start, {start:g} m; give a point load by at"
            raise InputError(problem, f"loads.{index}.to")
    ordered = sorted((support.at, index) for index, support in enumerate(study.supports))
    for (x, one), (next_x, other) in pairwise(ordered):
        if next_x - x < SHORTEST * length:
            raise InputError(f"is where support {one} is; keep one", f"supports.{other}.at")


def _check_method(study: BeamFields) -> None:
    method, key = study.beam.method, "beam.method"
    if method == "dual" and study.beam.contact == "unilateral":
        if not stands_on(solver_beam(study), np.empty(0)):
            raise InputError(
                '"dual" inverts the beam\'s own stiffness, which is singular for a free beam that '
                'its supports do not hold without the ground; use "primal" or "pivoting"',
                key,
            )
    elif method == "ritz":
        if study.soil and has_ground(study) and study.soil.model != "winkler":
            problem = "finds where settlement is zero, which ends contact only on a Winkler bed"
            raise InputError(f'"ritz" {problem}; use another method', key)
        if solver_beam(study).props:
            problem = "finds the boundaries of a bed's contact, and springs that lift off have none"
            raise InputError(f'"ritz" {problem}; anchor them, or use another method', key)
