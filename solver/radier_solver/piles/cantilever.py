"""A pile as a Timoshenko cantilever, built in at its head, by the unit load method.

Everything is in the pile's own axes. `levels` run from the head: the tops of the segments, then the
toe. Each segment and the base has six loads, spread evenly: three forces, then three couples.
"""

import numpy as np

from radier_solver.arrays import Floats, gauss

POINTS, WEIGHTS = gauss(3)  # exact for the product of two parabolas of bending moment


def lever(arms: Floats) -> Floats:
    """(..., 6, 6): the force and moment at a section, of loads that are `arms` nearer the toe."""
    matrix = np.zeros((*arms.shape, 6, 6))
    matrix[..., range(6), range(6)] = 1.0
    matrix[..., 4, 2], matrix[..., 5, 1] = arms, -arms
    return matrix


def section_forces(levels: Floats, places: Floats) -> Floats:
    """(place, 6, load): what each unit load puts through the section. The toe carries the base."""
    starts = np.clip(places[:, None], levels[:-1], levels[1:])
    shares = np.column_stack([(levels[1:] - starts) / np.diff(levels), np.ones(len(places))])
    middles = np.column_stack([(levels[1:] + starts) / 2, np.full(len(places), levels[-1])])
    forces = shares[..., None, None] * lever(middles - places[:, None])
    return np.asarray(forces.swapaxes(1, 2).reshape(len(places), 6, -1))


def compliances(axial: Floats, shear: Floats, bending: Floats, torsional: Floats) -> Floats:
    """(pile, 6): strain per unit of each section force, from EA, κGA, EI and GJ."""
    return 1 / np.column_stack([axial, shear, shear, torsional, bending, bending])


def unit_flexibilities(levels: Floats) -> Floats:
    """(6, load, load): the flexibility that a unit of each compliance gives."""
    ends = np.append(0.0, levels)
    places = ends[:-1, None] + np.outer(np.diff(ends), POINTS)
    roots = np.sqrt(np.outer(np.diff(ends), WEIGHTS)).reshape(-1, 1)
    forces = section_forces(levels, places.ravel()).swapaxes(0, 1) * roots
    return np.asarray(forces.mT @ forces)


def deflections(levels: Floats, compliance: Floats, loads: Floats, places: Floats) -> Floats:
    """(place, 3): displacement relative to the head's rigid movement."""
    ends = np.minimum(np.append(0.0, levels), places[:, None])
    lengths = np.diff(ends)[..., None]
    points = (ends[:, :-1, None] + lengths * POINTS).reshape(len(places), -1)
    weights = (lengths * WEIGHTS).reshape(points.shape)
    distinct, which = np.unique(points, return_inverse=True)
    strains = (compliance * (section_forces(levels, distinct) @ loads))[which.reshape(points.shape)]
    unit_loads = lever(places[:, None] - points)[..., :3]
    return np.asarray(np.einsum("pg,pgs,pgsc->pc", weights, strains, unit_loads))
