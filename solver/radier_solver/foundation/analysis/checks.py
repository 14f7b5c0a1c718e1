"""What must hold before a foundation is solved, and of every state that is returned."""

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.contact.friction import bounds_under
from radier_solver.errors import CollapseError, MechanismError, SelfCheckError
from radier_solver.foundation.analysis.loading import Loading
from radier_solver.foundation.assembly.bodies import ALONG_X

COMPATIBLE = 1e-5  # the greatest residual, as a share of the largest settlement
BALANCED = 1e-8  # the greatest unbalanced force, as a share of the load
SLIDES = "slides: its contact with the ground is smooth, and no pile holds it in plan"
TIPS = (
    "tips over: its piles stand in one line or at one point, their heads are pinned, and the "
    "load's resultant lies off them"
)


def check_stands(loading: Loading) -> None:
    """Raise if the load moves a mechanism, or is beyond the collapse load."""
    kinematics, total = loading.assembly.kinematics, loading.applied.sum(axis=0)
    if kinematics.is_mechanism:
        left = total - kinematics.free @ (total @ kinematics.free)
        if _relative(loading, left) > BALANCED:
            body, way = divmod(int(np.abs(left).argmax()), kinematics.bodies.freedoms)
            cap = f"part {body} of the raft" if len(kinematics.bodies.sizes) > 1 else "the cap"
            raise MechanismError(f"{cap} {SLIDES if way >= ALONG_X else TIPS}")
    if loading.collapse.load_factor <= 1 + 1e-9:
        raise CollapseError(_collapse_reason(loading), loading.collapse.load_factor)


def equilibrium_error(loading: Loading, forces: Floats) -> float:
    """The unbalanced load, from the loads' own geometry and the forces' positions rather than from
    the equations. Raises if it is too large."""
    kinematics = loading.assembly.kinematics
    unbalanced = loading.applied.sum(axis=0) - forces @ kinematics.work
    unbalanced = unbalanced if loading.assembly.raft else unbalanced @ kinematics.free
    error = _relative(loading, unbalanced, np.abs(forces).sum())
    if not error <= BALANCED:
        raise SelfCheckError(f"equilibrium is out by {error:.1e} of the load")
    return error


def check_compatible(
    loading: Loading, residual: float, scale: float, forces: Floats, opened: Floats
) -> None:
    """`scale` is the size of the movements, and `opened` the gaps, signed so as to be positive."""
    assembly, limits = loading.assembly, loading.assembly.limits
    size, flexibility = assembly.kinematics.bodies.sizes.max(), assembly.operator.scale
    scale = max(scale, loading.earlier * flexibility / size)
    if limits:
        residual = max(residual, np.max(-opened * (limits.lower < limits.upper)))
        excess = np.abs(forces - np.clip(forces, limits.lower, limits.upper)).max()
        if friction := limits.friction:
            shears = np.hypot(*forces[friction.shears].T)
            excess = max(excess, np.max(shears - bounds_under(friction, forces)))
        if not excess <= COMPATIBLE * (np.abs(forces).max() + 1e-6 * scale / flexibility):
            raise SelfCheckError(f"a contact force passes its limit by {excess:.2g} kN")
    if not residual <= COMPATIBLE * max(scale, np.abs(opened).max()):
        raise SelfCheckError(
            f"raft and soil disagree by {residual / scale:.1e} of the settlement: "
            "their stiffnesses are too far apart"
        )


def _relative(loading: Loading, unbalanced: Floats, besides: float = 0.0) -> float:
    """Where there is no load, the force that the ground's own movement could lock in stands for
    it."""
    total, assembly = max(loading.gross_load, loading.earlier), loading.assembly
    if not total:
        stiffness = assembly.kinematics.bodies.sizes.max() / assembly.operator.scale
        total = besides + stiffness * np.abs([assembly.free_field, assembly.heave]).max()
    return float(np.abs(unbalanced).max() / total) if total else 0.0


def _collapse_reason(loading: Loading) -> str:
    factor = loading.collapse.load_factor
    if loading.downward.sum() < 0:
        cause = "the net load is upward, and more than can be held down"
    elif factor < 1e-9:
        cause = "the load's resultant lies off the area that can bear it"
    else:
        cause = "the load is beyond the foundation's capacity"
    if factor >= 1e-9 and loading.force:
        cause += f": the collapse load is {factor * loading.force:,.5g} kN"
    return f"{cause}; the greatest load factor that can be carried is {factor:.4g}"
