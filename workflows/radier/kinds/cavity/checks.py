"""Whether the parts of a cavity study fit together."""

from functools import lru_cache

import numpy as np

from radier.errors import InputError
from radier.kinds.cavity.conditions import along_axes, given_movements
from radier.kinds.cavity.fields import DEFAULT_CASE, MOVEMENTS, TRACTIONS, CavityFields
from radier.kinds.cavity.geometry import Geometry, geometry_of, written
from radier.kinds.cavity.shapes import Point
from radier.study.section import unknown
from radier.study.values import at_key
from radier_solver.arrays import Bools, Floats
from radier_solver.cavity.field import in_ground

GREATEST_CONFINED_POISSON = 0.49
ABOVE_GROUND = 1e-9  # m


def check_study(study: CavityFields) -> None:
    geometry = geometry_of(study)
    movements = given_movements(study, geometry)
    excavated = study.cavity and study.soil._given("initial_stress")
    if not (excavated or study.loads or np.nan_to_num(movements).any()):
        key = "soil.initial_stress" if study.cavity else "loads"
        raise InputError("is missing, and nothing else moves the ground; add it", key)
    _check_supports_agree(geometry, movements)
    _check_not_confined(study, geometry, np.isfinite(movements))
    _check_loads(study, geometry, np.isfinite(movements))
    _check_combinations(study)
    _check_probes(geometry, study.output.probes)


def _check_supports_agree(geometry: Geometry, movements: Floats) -> None:
    surface = geometry.surface
    asked = np.broadcast_to(movements[surface.parts, None], (*surface.elements.shape, 3))
    greatest = np.full(surface.nodes.shape, np.nan)
    np.fmax.at(greatest, surface.elements, asked)
    for element, node, axis in np.argwhere(asked < greatest[surface.elements]):
        where = written(surface.coordinates[element, node] + geometry.origin)
        problem = f"give different {MOVEMENTS[axis]} to parts that meet at {where}"
        raise InputError(f"{problem}, which would tear the ground; make them equal", "supports")


def _check_not_confined(study: CavityFields, geometry: Geometry, held: Bools) -> None:
    spots = geometry.surface.quadrature[0]
    yielding = spots.normals * ~held[geometry.surface.parts[spots.elements]]
    confined = study.body and np.abs(yielding).max() < 1e-6
    if confined and study.soil.poisson > GREATEST_CONFINED_POISSON:
        problem = "an incompressible body that is held all round has no definite mean stress"
        advice = f"give at most {GREATEST_CONFINED_POISSON}, or free a face"
        raise InputError(f"{problem}; {advice}", "soil.poisson")


def _check_loads(study: CavityFields, geometry: Geometry, held: Bools) -> None:
    """Refuse a load that reaches no part that is free to move under it."""
    surface = geometry.surface
    facing = np.zeros(held.shape, dtype=bool)
    spots = surface.quadrature[0]
    np.logical_or.at(facing, surface.parts[spots.elements], np.abs(spots.normals) > 1e-6)
    for index, load in enumerate(study.loads):
        parts = at_key(f"loads.{index}", geometry.parts_named, load.on)
        lost = np.isfinite(along_axes(load)) & held[parts].all(axis=0)
        keys = [TRACTIONS[axis] for axis in np.flatnonzero(lost)]
        if load.pressure is not None and not (facing & ~held)[parts].any():
            keys.append("pressure")
        for key in keys:
            problem = "acts only where a support gives the movement; remove one of them"
            raise InputError(problem, f"loads.{index}.{key}")


def _check_combinations(study: CavityFields) -> None:
    cases = list(dict.fromkeys(load.case for load in study.loads))
    if study.combinations and not cases:
        raise InputError("combine loads, and there are none; add loads", "combinations")
    for name, factors in study.combinations.items():
        if not factors:
            raise InputError("is empty; give a factor for each load case", f"combinations.{name}")
        for case in factors.keys() - set(cases):
            raise InputError(unknown(case, cases, "load case"), f"combinations.{name}.{case}")
    for index in unused_loads(study):
        if not study.loads[index]._given("case"):
            problem = f'is missing, so the load is "{DEFAULT_CASE}", which no combination includes'
            raise InputError(problem, f"loads.{index}.case")


def unused_loads(study: CavityFields) -> list[int]:
    used = {case for factors in study.combinations.values() for case in factors}
    return [index for index, load in enumerate(study.loads) if used and load.case not in used]


@lru_cache(maxsize=1)
def _check_probes(geometry: Geometry, probes: tuple[Point, ...]) -> None:
    points = geometry.local(probes)
    if geometry.domain == "half-space":
        for index in np.flatnonzero(points[:, 2] > ABOVE_GROUND):
            problem = "is above the ground; z is up, and 0 at the surface"
            raise InputError(problem, f"output.probes.{index}")
    for index in np.flatnonzero(~in_ground(geometry.surface, points)):
        opened = geometry.opening and not in_ground(geometry.opening, points[[index]])[0]
        where = "inside the opening" if opened else "outside the body"
        problem = f"{written(np.array(probes[index]))} is {where}"
        raise InputError(
            f"{problem}; move it onto the wall or into the ground", f"output.probes.{index}"
        )
