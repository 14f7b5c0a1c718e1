"""Builders and closed forms that the tests of openings share. Compression is positive."""

import numpy as np

from helpers import mechanics
from radier.kinds.registry import study_from
from radier_solver.cavity import primitives

MODULUS, STRESS = 1e6, 1e3
SPHERE = {"sphere": {"radius": 1}}
COARSE = 0.8  # the mesh size that gives a unit sphere Lamas's 24 elements
UNEVEN = [900, 400, 1500, 200, -300, 100]


def keys_of(cavity=SPHERE, probes=(), poisson=0.2, stress=STRESS, domain=None, **others):
    soil = {"modulus": MODULUS, "poisson": poisson}
    soil |= {"initial_stress": stress} if stress else {}
    soil |= {"domain": domain} if domain else {}
    keys = {"kind": "cavity", "soil": soil, "output": {"probes": np.asarray(probes).tolist()}}
    return keys | ({"cavity": cavity} if cavity else {}) | others


def study_of(*values, **keys):
    return study_from(keys_of(*values, **keys))


def solve(*values, **keys):
    return mechanics.solve(**keys_of(*values, **keys))


def tensors(components):
    return np.asarray(components, dtype=float)[..., [[0, 5, 4], [5, 1, 3], [4, 3, 2]]]


def directions(count, seed=0):
    ways = np.random.default_rng(seed).normal(size=(count, 3))
    return ways / np.linalg.norm(ways, axis=1, keepdims=True)


def stresses_from(movements, points, poisson, step=1e-5):
    """Hooke's law on the slopes of a field of movements."""
    steps = step * np.eye(3)
    slopes = np.stack([movements(points + s) - movements(points - s) for s in steps], 1) / (
        2 * step
    )
    swelling = 2 * poisson / (1 - 2 * poisson) * np.einsum("pii->p", slopes)[:, None, None]
    return -MODULUS / (2 + 2 * poisson) * (slopes + slopes.mT + swelling * np.eye(3))


def round_a_sphere(points, stress, poisson):
    """Movements and total stresses round a unit sphere: Southwell and Gough (1926), in the
    tensor form that superposing three of their uniaxial states gives."""
    mean = np.trace(stress) / 3
    deviator = stress - mean * np.eye(3)

    def movements(x):
        r = np.linalg.norm(x, axis=1, keepdims=True)
        along = (5 * (1 - 2 * poisson) / r**3 + 3 / r**5) * 2 * x @ deviator
        outward = 15 * (1 / r**5 - 1 / r**7) * np.sum(x @ deviator * x, axis=1, keepdims=True) * x
        shape = (along + outward) / (7 - 5 * poisson)
        return -(1 + poisson) / (2 * MODULUS) * (mean * x / r**3 + shape)

    return movements(points), stress + stresses_from(movements, points, poisson)


def round_a_tunnel(points, across, vertical, along, poisson):
    """The same round a unit tunnel along y, in plane strain: Kirsch (1898)."""

    def movements(x):
        r, angle = np.hypot(x[:, 0], x[:, 2]), np.arctan2(x[:, 2], x[:, 0])
        mean, half = (across + vertical) / 2, (across - vertical) / 2
        radial = -(mean + half * (4 * (1 - poisson) - 1 / r**2) * np.cos(2 * angle)) / r
        hoop = half * (2 * (1 - 2 * poisson) + 1 / r**2) * np.sin(2 * angle) / r
        flat = (radial + 1j * hoop) * np.exp(1j * angle) * (1 + poisson) / MODULUS
        return np.column_stack([flat.real, 0 * r, flat.imag])

    initial = np.diag([across, along, vertical])
    return movements(points), initial + stresses_from(movements, points, poisson)


def ball(cell="quad8", size=COARSE):
    """Points on a unit sphere, and cells of one of meshio's types."""
    surface = primitives.ellipsoid([1, 1, 1], size)
    quads, count = surface.elements, len(surface.nodes)
    points = np.vstack([surface.nodes, surface.coordinates[:, 4:].mean(axis=1)])
    nine = np.column_stack([quads, count + np.arange(len(quads))])
    halves = np.vstack([nine[:, [0, 1, 2, 4, 5, 8]], nine[:, [2, 3, 0, 6, 7, 8]]])
    cells = {"quad": quads[:, :4], "quad8": quads, "quad9": nine}
    cells |= {"triangle": halves[:, :3], "triangle6": halves}
    return points / np.linalg.norm(points, axis=1, keepdims=True), cells[cell]
