"""A sparse structure, condensed onto the contact forces.

Under a load f and the forces q, its deformation u and its term of H are

    K u = f − Bᵀ q,        term = scale × B K⁻¹ Bᵀ.

B reads the movement of each contact patch, and that of each port: a place where the structure meets
a support. K is for a unit stiffness, and the structure is propped so that K has an inverse.
"""

from abc import abstractmethod
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np
from scipy.sparse import csc_array

from radier_solver.arrays import Floats, Sparse
from radier_solver.linalg.operator import Block, Term
from radier_solver.linalg.sparse_cholesky import SparseFactor


class Readings(NamedTuple):
    """From the deformation to the movement of each patch and then each port; and the transpose."""

    rows: Sparse
    columns: csc_array


class CondensedTerm(Term):
    """Its own coordinates are the ports. Arguments may have a second axis."""

    @property
    @abstractmethod
    def factor(self) -> SparseFactor:
        """The Cholesky factor of K."""

    @property
    @abstractmethod
    def stiffness(self) -> Sparse:
        """K."""

    @property
    @abstractmethod
    def readings(self) -> Readings: ...

    @property
    @abstractmethod
    def transfer(self) -> Sparse: ...

    @property
    @abstractmethod
    def gather(self) -> Sparse:
        """The transpose of `transfer`."""

    def read(self, deformation: Floats) -> Floats:
        """B u: the movement at every unknown, without the scale."""
        patches, ports = self.unknowns.split(self.readings.rows @ deformation)
        return np.concatenate([patches, self.transfer @ ports])

    def load_of(self, forces: Floats) -> Floats:
        """Bᵀ q: the load that these forces put on the structure."""
        patches, supports = self.unknowns.split(forces)
        return np.asarray(self.readings.columns @ np.concatenate([patches, self.gather @ supports]))

    def load_at_ports(self, forces: Floats) -> Floats:
        """The load of one force on each port."""
        none = np.zeros((self.unknowns.patch_count, *forces.shape[1:]))
        return np.asarray(self.readings.columns @ np.concatenate([none, forces]))

    def deform(self, load: Floats) -> Floats:
        """K⁻¹ f."""
        if load.ndim > 1:
            return np.column_stack([self.deform(column) for column in load.T])
        return self.factor.solve(load) if load.any() else np.zeros(len(load))

    def apply(self, forces: Floats) -> Floats:
        return self.scale * self.read(self.deform(self.load_of(forces)))

    def build(self, block: Block) -> Floats:
        if block == Block.PATCHES:
            rows = self.readings.rows[: self.unknowns.patch_count]
            return self.factor.flexibility(rows, rows)
        return self.unknowns.split(self._under_ports)[block == Block.SUPPORTS]

    def variation(
        self,
        varied: Self,
        left: Floats,
        right: Floats,
        deformations: tuple[Floats, Floats] | None = None,
    ) -> Floats:
        """−leftᵀ δ(scale B) u − vᵀ (δBᵀ right + δK u), by pile.

        Unless `deformations` gives them for a structure that also carries loads, u is the
        deformation under the forces `right`, and v that under `left` times the scale.
        """
        v, u = deformations or [-self.deform(self.load_of(q)) for q in (self.scale * left, right)]
        change = left * (varied.scale * varied.read(u) - self.scale * self.read(u))
        shares = -self.unknowns.by_pile(change + right * (varied.read(v) - self.read(v)))
        if varied.factor is not self.factor:
            shares[-1] -= (v * ((varied.stiffness - self.stiffness) @ u)).sum(axis=0)
        return shares

    @cached_property
    def _under_ports(self) -> Floats:
        rows = self.readings.rows
        return self.factor.flexibility(rows, rows[self.unknowns.patch_count :])
