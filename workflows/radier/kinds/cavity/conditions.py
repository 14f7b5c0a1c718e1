"""A study's supports and loads, as the solver takes them."""

import numpy as np

from radier.errors import InputError
from radier.kinds.cavity.fields import MOVEMENTS, TRACTIONS, CavityFields, Load, Support
from radier.kinds.cavity.geometry import Geometry, geometry_of
from radier.study.values import at_key
from radier_solver.arrays import Floats
from radier_solver.cavity.problem import Loading, Problem

COMPONENTS = ("xx", "yy", "zz", "yz", "xz", "xy")
_IN_TENSOR = [[0, 5, 4], [5, 1, 3], [4, 3, 2]]


def initial_stress(study: CavityFields) -> Floats:
    """The stress before the opening is dug, as a tensor, positive in compression."""
    given = study.soil.initial_stress
    return np.array(given)[_IN_TENSOR] if isinstance(given, tuple) else given * np.eye(3)


def components_of(tensors: Floats) -> Floats:
    return tensors[:, [0, 1, 2, 1, 0, 0], [0, 1, 2, 2, 2, 1]]


def along_axes(entry: Load | Support) -> Floats:
    """A load's tractions or a support's movements along x, y and z; NaN where it gives none."""
    keys = TRACTIONS if isinstance(entry, Load) else MOVEMENTS
    return np.array([getattr(entry, key) for key in keys], dtype=float)


def given_movements(study: CavityFields, geometry: Geometry) -> Floats:
    """The movements that supports impose, shaped (part, axis); NaN where a part is free."""
    movements = np.full((len(geometry.parts), 3), np.nan)
    for index, support in enumerate(study.supports):
        parts = at_key(f"supports.{index}", geometry.parts_named, support.on)
        for axis in np.flatnonzero(np.isfinite(own := along_axes(support))):
            if np.isfinite(movements[parts, axis]).any():
                problem = "is already given there by an earlier support; keep one"
                raise InputError(problem, f"supports.{index}.{MOVEMENTS[axis]}")
            movements[parts, axis] = own[axis]
    return movements


def problem_of(study: CavityFields) -> Problem:
    geometry = geometry_of(study)
    held = np.isfinite(given_movements(study, geometry))
    return Problem(geometry.surface, geometry.domain, study.soil.poisson, held)


def loading_of(study: CavityFields, combination: str | None) -> Loading:
    """The solver's loading for one combination.

    Excavation and the supports' movements act in full in every combination.
    """
    geometry = geometry_of(study)
    stresses, tractions = np.zeros((len(geometry.parts), 3, 3)), np.zeros((len(geometry.parts), 3))
    if study.cavity:  # taking away a compression is adding a tension
        stresses[geometry.parts_named("cavity")] = initial_stress(study)
    for load in study.loads:
        factor = 1.0 if combination is None else study.combinations[combination].get(load.case, 0.0)
        parts = geometry.parts_named(load.on)
        stresses[parts] -= factor * (load.pressure or 0.0) * np.eye(3)
        tractions[parts] += factor * np.nan_to_num(along_axes(load))
    return Loading(stresses, tractions, np.nan_to_num(given_movements(study, geometry)))
