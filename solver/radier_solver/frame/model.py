"""A frame and its stiffness, by the direct stiffness method (Mazzilli et al., 2010, chapter 1).

    e = A u,    s = k e,    K = Aᵀ k A

u is the movements of the nodes, A the compatibility matrix and k the basic stiffness. A member has
six deformations e: its stretch, its twist, and the rotation of each end from the chord, about y and
then about z. Rigid movements leave them nil, so forces keep their digits however far the frame
sways. The forces s that work on them are called basic forces.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Bools, Floats, Ints, Sparse, even_rows, sparse
from radier_solver.structures import members

PLUMB = 1e-6  # a member that leans less than this is vertical
# Among a member's twelve end movements, the one that each deformation is read from.
OWN_END = np.array([6, 9, 4, 10, 5, 11])


@dataclass(frozen=True, eq=False)
class Frame:
    """Nodes, members and supports.

    Members are joined at their `ends`, and `roll` turns their sections about x, in radians.

    `rigidity` holds EA, GJ, EIy and EIz, any of which may be zero. `shear_rigidity` holds the GA
    that goes with EIy and with EIz. `released` is (member, end, 6) in the member's axes; shear is
    never released. `fixed` and `springs` are (node, 6).
    """

    nodes: Floats
    ends: Ints
    rigidity: Floats
    shear_rigidity: Floats
    roll: Floats
    released: Bools
    fixed: Bools
    springs: Floats

    @cached_property
    def key(self) -> tuple[bytes, ...]:
        return tuple(getattr(self, name).tobytes() for name in self.__dataclass_fields__)

    @cached_property
    def size(self) -> float:
        return float(np.linalg.norm(np.ptp(self.nodes, axis=0)))

    @cached_property
    def chords(self) -> Floats:
        return self.nodes[self.ends[:, 1]] - self.nodes[self.ends[:, 0]]

    @cached_property
    def lengths(self) -> Floats:
        return np.asarray(np.linalg.norm(self.chords, axis=1))

    @cached_property
    def axes(self) -> Floats:
        """Rows x, y, z of each member. Unrolled, y is level and z points up; a column's y is Y."""
        along = self.chords / self.lengths[:, None]
        level = np.cross([0.0, 0.0, 1.0], along)
        level[np.linalg.norm(level, axis=1) < PLUMB] = 0.0, 1.0, 0.0
        up = np.cross(along, level)
        up /= np.linalg.norm(up, axis=1, keepdims=True)
        level = np.cross(up, along)
        cos, sin = np.cos(self.roll)[:, None], np.sin(self.roll)[:, None]
        return np.stack([along, cos * level + sin * up, cos * up - sin * level], axis=1)

    @cached_property
    def unknowns(self) -> Ints:
        """The numbers of the twelve end movements of each member."""
        return (6 * self.ends[..., None] + np.arange(6)).reshape(-1, 12)

    @cached_property
    def free_ends(self) -> Bools:
        """The end forces (member, 12) that are nil, by a release or for want of rigidity."""
        free = self.released.copy()
        free[:, :, [0, 3, 4, 5]] |= self.rigidity[:, None] == 0
        return free.reshape(-1, 12)

    @cached_property
    def slack(self) -> Bools:
        """The deformations that nothing resists."""
        slack = self.free_ends[:, OWN_END]
        slack[:, :2] |= self.free_ends[:, [0, 3]]
        return slack

    @cached_property
    def shear_ratios(self) -> Floats:
        return members.shear_ratio(self.lengths[:, None], self.rigidity[:, 2:], self.shear_rigidity)

    @cached_property
    def local_compatibility(self) -> Floats:
        """Deformations per end movement in the member's own axes, shaped (member, 6, 12)."""
        rows = np.zeros((len(self.ends), 6, 12))
        rows[:, np.arange(6), OWN_END] = 1
        rows[:, [0, 1], [0, 3]] = -1
        turn = 1 / self.lengths[:, None]
        rows[:, 2:4, 8] = rows[:, 4:6, 1] = turn
        rows[:, 2:4, 2] = rows[:, 4:6, 7] = -turn
        return rows

    @cached_property
    def global_compatibility(self) -> Floats:
        return self.to_global(self.local_compatibility)

    @cached_property
    def compatibility(self) -> Sparse:
        """Every member's deformations per nodal movement."""
        columns = np.repeat(self.unknowns, 6, axis=0)
        return even_rows(self.global_compatibility.reshape(-1, 12), columns, self.fixed.size)

    @cached_property
    def joined_stiffness(self) -> Floats:
        """Basic forces per deformation before any release, with 1 for a rigidity of 0."""
        rigidity = np.where(self.rigidity > 0, self.rigidity, 1.0)
        matrices = np.zeros((len(self.ends), 6, 6))
        matrices[:, [0, 1], [0, 1]] = rigidity[:, :2] / self.lengths[:, None]
        bent = members.stiffness(self.lengths[:, None], rigidity[:, 2:], self.shear_ratios)
        matrices[:, 2:4, 2:4], matrices[:, 4:6, 4:6] = np.swapaxes(bent[..., 1::2, 1::2], 0, 1)
        return matrices

    @cached_property
    def carry_over(self) -> Floats:
        """The basic forces that arise when given ones are applied at the slack deformations."""
        both = self.slack[:, :, None] & self.slack[:, None, :]
        carried, some = np.zeros(both.shape), self.slack.any(axis=1)
        joined = self.joined_stiffness[some]
        flexibility = np.linalg.inv(np.where(both[some], joined, np.eye(6))) * both[some]
        carried[some] = np.where(both[some], np.eye(6), joined @ flexibility)
        return carried

    @cached_property
    def basic_stiffness(self) -> Floats:
        condensed = self.joined_stiffness - self.carry_over @ self.joined_stiffness
        return np.where(self.slack[:, :, None] | self.slack[:, None, :], 0.0, condensed)

    @cached_property
    def stiffness(self) -> Sparse:
        """The stiffness matrix of the members and the springs, with nothing fixed."""
        rows, shape = self.global_compatibility, (self.fixed.size, self.fixed.size)
        matrices, each = rows.mT @ self.basic_stiffness @ rows, np.arange(self.fixed.size)
        members = sparse(matrices, self.unknowns[:, :, None], self.unknowns[:, None, :], shape)
        return Sparse(members + sparse(self.springs.ravel(), each, each, shape))

    def deformations(self, movements: Floats) -> Floats:
        return np.asarray(self.compatibility @ movements.ravel()).reshape(-1, 6)

    def basic_forces(self, movements: Floats) -> Floats:
        return np.asarray(
            np.einsum("mij,mj->mi", self.basic_stiffness, self.deformations(movements))
        )

    def to_global(self, values: Floats) -> Floats:
        """Vectors along the last axis, from each member's axes to the frame's."""
        return (values.reshape(len(self.ends), -1, 3) @ self.axes).reshape(values.shape)
