"""Movements that a frame leaves free without being a mechanism, and springs that hold them.

    K φ = 0    and    fᵀ φ = 0

Such a mode φ strains nothing, and no load f works on it: a truss's joint that turns, for example. A
spring on it changes nothing while it carries no force, and the solve checks that it does not.
"""

import numpy as np

from radier_solver.arrays import Floats, Sparse, sparse
from radier_solver.frame.model import Frame
from radier_solver.linalg.sparse_cholesky import symmetric_lu

ALIGNED = 1e-6  # directions that differ by a smaller angle are one
SHIFT, SPINNING_PIVOT = 1e-14, 1e-8


def unstiffened(frame: Frame) -> Floats:
    """Projectors (node, 2, 3, 3) on the translations and the rotations that nothing resists."""
    rows = frame.global_compatibility.reshape(-1, 6, 4, 3) * ~frame.slack[..., None, None]
    rows[:, 2:, ::2] *= frame.lengths[:, None, None, None]
    rows = np.swapaxes(rows, 1, 2)
    resisted = _supported(frame).reshape(-1, 2, 3, 1) * np.eye(3)
    np.add.at(resisted, frame.ends, (rows.mT @ rows).reshape(-1, 2, 2, 3, 3))
    sizes, directions = np.linalg.eigh(resisted)
    return np.asarray((directions * (sizes < ALIGNED**2)[..., None, :]) @ directions.mT)


def spinning(frame: Frame, held: Floats) -> Floats:
    """Projectors that stop nodes from turning together while none moves, as a shaft does."""
    turns = np.flatnonzero(np.arange(frame.fixed.size) % 6 >= 3)
    rows = frame.compatibility[np.flatnonzero(~frame.slack)][:, turns]
    own = held[:, 1] + (_supported(frame)[:, 3:, None] + SHIFT) * np.eye(3)
    factor = symmetric_lu(Sparse(rows.T @ rows + _block_diagonal(own)))
    projectors = np.zeros(held.shape)
    loose = np.abs(factor.U.diagonal()[factor.perm_c]) < SPINNING_PIVOT
    projectors[:, 1] = loose.reshape(-1, 3, 1) * np.eye(3)
    return projectors


def unloaded(frame: Frame, loads: Floats) -> Floats:
    """The projector (2, 3, 3) on the movements in or out of a flat frame's plane, whichever the
    `loads` (row, 2, 3) leave alone. Their moments are divided by the frame's size."""
    spread, axes = np.linalg.svd(frame.chords / frame.size, full_matrices=len(frame.ends) < 3)[1:]
    rank = np.count_nonzero(spread > ALIGNED * spread[0])
    families = []
    if rank == 2:
        normal = np.outer(axes[2], axes[2])
        families = [np.array([normal, np.eye(3) - normal]), np.array([np.eye(3) - normal, normal])]
    elif rank == 1:
        across = np.concatenate([loads[:, 0], np.cross(loads[:, 1], axes[0])]) @ axes[1:].T
        planes = [np.outer(way, way) for way in np.linalg.eigh(across.T @ across)[1].T @ axes[1:]]
        families = [np.array(planes), np.array(planes[::-1])]
    noise = ALIGNED * np.abs(loads).max()
    idle = [family for family in families if np.abs(family @ loads[..., None]).max() <= noise]
    return sum(idle, np.zeros((2, 3, 3)))


def holding_springs(frame: Frame, projectors: Floats) -> Sparse:
    """Springs on the projected modes, about as stiff as what else meets at each node, so that they
    cost no digits."""
    own = frame.stiffness.diagonal().reshape(-1, 2, 3).max(axis=2)
    return _block_diagonal(np.where(own > 0, own, 1.0)[..., None, None] * projectors)


def _supported(frame: Frame) -> Floats:
    return (frame.fixed | (frame.springs > 0)).astype(float)


def _block_diagonal(blocks: Floats) -> Sparse:
    places = np.arange(blocks.size // 3).reshape(-1, 3)
    shape = (places.size, places.size)
    return sparse(blocks.reshape(-1, 3, 3), places[:, :, None], places[:, None, :], shape)
