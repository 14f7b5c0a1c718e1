"""Loads on a frame, and the loads at its nodes that are equivalent to them.

    f = ∫ Nᵀ q dx

q is the load along a member, and N its exact shape functions. f is then the fixed-end forces
reversed, and is corrected for any releases.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Floats, Ints, gauss
from radier_solver.errors import MechanismError
from radier_solver.frame.model import OWN_END, Frame
from radier_solver.structures import members

NEGLIGIBLE = 1e-9  # of the greatest load on a member


class LooseMemberError(MechanismError):
    """A member is loaded in a direction (0 to 5, in its own axes) that neither end holds."""

    def __init__(self, member: int, direction: int) -> None:
        super().__init__(f"neither end holds member {member} in direction {direction}")
        self.member, self.direction = member, direction


@dataclass(frozen=True, eq=False)
class SpanLoads:
    """Loads in their members' own axes, placed by fractions of the length.

    A concentrated load has one place and six `values`. A distributed one has a start and an end,
    and three forces per length at each.
    """

    members: Ints
    places: Floats
    values: Floats

    @classmethod
    def combined(cls, parts: Sequence["SpanLoads"], factors: Sequence[float]) -> "SpanLoads":
        return cls(
            np.concatenate([part.members for part in parts]),
            np.concatenate([part.places for part in parts]),
            np.concatenate([f * part.values for part, f in zip(parts, factors, strict=True)]),
        )


@dataclass(frozen=True, eq=False)
class Loading:
    """All that acts on a frame in one load case or combination.

    `nodal` loads, and movements `imposed` on supports or on springs' bases, are (node, 6).
    """

    frame: Frame
    nodal: Floats
    imposed: Floats
    concentrated: SpanLoads
    distributed: SpanLoads

    @classmethod
    def combined(cls, cases: Sequence["Loading"], factors: Sequence[float]) -> "Loading":
        return cls(
            cases[0].frame,
            np.tensordot(factors, [case.nodal for case in cases], 1),
            np.tensordot(factors, [case.imposed for case in cases], 1),
            SpanLoads.combined([case.concentrated for case in cases], factors),
            SpanLoads.combined([case.distributed for case in cases], factors),
        )

    @cached_property
    def applied(self) -> Floats:
        """The nodal loads plus those equivalent to the span loads, shaped (node, 6)."""
        frame = self.frame
        from_spans = frame.to_global(self.end_loads).ravel()
        summed = np.bincount(frame.unknowns.ravel(), from_spans, self.nodal.size)
        return self.nodal + summed.reshape(-1, 6)

    @cached_property
    def end_loads(self) -> Floats:
        """The fixed-end forces reversed, after the releases, shaped (member, 12)."""
        frame, points = self.frame, self.as_points
        loads = np.zeros((len(frame.ends), 12))
        np.add.at(loads, points.members, _joined_end_loads(frame, points))
        noise = NEGLIGIBLE * np.abs(loads).max(axis=1, keepdims=True)
        unheld = loads[:, OWN_END]
        unheld[:, :2] = np.where(frame.free_ends[:, [0, 3]], -loads[:, [0, 3]], unheld[:, :2])
        loads -= (frame.local_compatibility.mT @ (frame.carry_over @ unheld[..., None]))[..., 0]
        for member, end in np.argwhere(frame.free_ends & (np.abs(loads) > noise)):
            raise LooseMemberError(int(member), int(end) % 6)
        return np.where(frame.free_ends, 0.0, loads)

    @cached_property
    def as_points(self) -> SpanLoads:
        """All span loads, with the distributed ones at Gauss points; exact for cubic shapes."""
        spread, parts = self.distributed, [self.concentrated]
        reach = np.diff(spread.places) * self.frame.lengths[spread.members, None]
        for point, weight in zip(*gauss(3), strict=True):
            blend = np.array([1 - point, point])
            values = np.pad(weight * reach * (blend @ spread.values), ((0, 0), (0, 3)))
            parts.append(SpanLoads(spread.members, spread.places @ blend, values))
        return SpanLoads.combined(parts, [1.0] * len(parts))


def _joined_end_loads(frame: Frame, points: SpanLoads) -> Floats:
    at, lengths, values = points.places, frame.lengths[points.members], points.values
    loads = np.zeros((len(at), 12))
    loads[:, [0, 3]] = values[:, [0, 3]] * (1 - at[:, None])
    loads[:, [6, 9]] = values[:, [0, 3]] * at[:, None]
    # A rotation about y lowers the member ahead of it, so it is the slope of z reversed.
    for plane, (force, moment, sense) in enumerate([(2, 4, -1), (1, 5, 1)]):
        shear = frame.shear_ratios[points.members, plane]
        bent = values[:, [force]] * members.deflection_shapes(at, lengths, shear)
        bent += sense * values[:, [moment]] * members.rotation_shapes(at, lengths, shear)
        loads[:, [force, moment, force + 6, moment + 6]] = bent * [1, sense, 1, sense]
    return loads
