"""Beam elements, of Hermite's kind and isoparametric.

    e = D u,    e = C s,    so that the stiffness is Dᵀ C⁻¹ D

u is the settlements and rotations, e the deformations and s the internal forces. An element is
stated by D and C, not by its stiffness, which rounding spoils when elements are short or the beam
is nearly rigid.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from functools import cache, cached_property
from typing import Protocol

import numpy as np
from numpy.polynomial.polynomial import polyder, polyvander

from radier_solver.arrays import Floats, Ints, Sparse, even_rows, gauss, sparse
from radier_solver.beam.cells import Cells
from radier_solver.beam.model import Beam
from radier_solver.structures import members

NODES = {"linear": 2, "quadratic": 3, "cubic": 4}


class Basis(Protocol):
    """The shapes that a beam may take. Its stiffness is Dᵀ C⁻¹ D."""

    @property
    def deformation(self) -> Sparse:
        """The matrix D, which takes the unknowns to deformations."""

    @property
    def flexibility(self) -> Sparse:
        """The matrix C, which takes internal forces to deformations."""

    def shapes(self, x: Floats, turns: bool = False) -> Sparse:
        """The matrix from the unknowns to the settlements at x, or with `turns` the rotations."""


@dataclass(frozen=True, eq=False)
class Elements(ABC):
    """A mesh of one type of element.

    The unknowns are the settlement and the rotation of each node in turn.
    """

    beam: Beam
    spans: Cells
    nodes: int

    @abstractmethod
    def _deformations(self) -> Floats:
        """Each element's block of D, shaped (element, deformation, unknown)."""

    @abstractmethod
    def _flexibilities(self) -> Floats:
        """Each element's block of C, shaped (element, deformation, deformation)."""

    @abstractmethod
    def _shapes(self, element: Ints, at: Floats, turns: bool) -> Floats:
        """The shape functions at fractions `at` of these elements, shaped (point, unknown)."""

    @cached_property
    def deformation(self) -> Sparse:
        rows, shape = self._unknowns[:, :-2, None], (self._count - 2, self._count)
        return sparse(self._deformations(), rows, self._unknowns[:, None], shape)

    @cached_property
    def flexibility(self) -> Sparse:
        own, shape = self._unknowns[:, :-2], (self._count - 2, self._count - 2)
        return sparse(self._flexibilities(), own[:, :, None], own[:, None], shape)

    def shapes(self, x: Floats, turns: bool = False) -> Sparse:
        element, at = self.spans.locate(x)
        return even_rows(self._shapes(element, at, turns), self._unknowns[element], self._count)

    @cached_property
    def _unknowns(self) -> Ints:
        first = 2 * (self.nodes - 1) * np.arange(len(self.spans.lengths))
        return first[:, None] + np.arange(2 * self.nodes)

    @property
    def _count(self) -> int:
        return int(self._unknowns[-1, -1]) + 1


class Hermite(Elements):
    """The cubic element, which is exact between loads, with or without shear.

    It deforms as a cantilever from its first end.
    """

    @cached_property
    def _shear(self) -> Floats:
        beam = self.beam
        return members.shear_ratio(self.spans.lengths, beam.flexural_rigidity, beam.shear_rigidity)

    def _deformations(self) -> Floats:
        rows = np.tile([[-1.0, 0, 1, 0], [0, -1, 0, 1]], (len(self._shear), 1, 1))
        rows[:, 0, 1] = -self.spans.lengths
        return rows

    def _flexibilities(self) -> Floats:
        stiffness = members.stiffness(self.spans.lengths, self.beam.flexural_rigidity, self._shear)
        return np.asarray(np.linalg.inv(stiffness[:, 2:, 2:]), dtype=float)

    def _shapes(self, element: Ints, at: Floats, turns: bool) -> Floats:
        shapes = members.rotation_shapes if turns else members.deflection_shapes
        return shapes(at, self.spans.lengths[element], self._shear[element])


class Isoparametric(Elements):
    """Timoshenko's beam, with settlement and rotation interpolated alike.

    Strains are read at one Gauss point fewer than there are nodes. They are then as many as the
    ways to deform, so the element neither locks nor has a mechanism.
    """

    def _deformations(self) -> Floats:
        lengths, strains = self.spans.lengths[:, None, None], self.nodes - 1
        points, lagrange = gauss(strains)[0], _lagrange(self.nodes)
        values = polyvander(points, strains) @ lagrange
        slopes = polyvander(points, strains - 1) @ polyder(lagrange)
        rows = np.zeros((len(lengths), 2 * strains, 2 * self.nodes))
        rows[:, 0::2, 0::2], rows[:, 0::2, 1::2] = slopes, -lengths * values
        rows[:, 1::2, 1::2] = slopes
        return rows

    def _flexibilities(self) -> Floats:
        rigidities = self.beam.shear_rigidity, self.beam.flexural_rigidity
        per_length = np.diag(1 / np.outer(gauss(self.nodes - 1)[1], rigidities).ravel())
        return np.asarray(self.spans.lengths[:, None, None] * per_length)

    def _shapes(self, element: Ints, at: Floats, turns: bool) -> Floats:
        rows, places = np.zeros((len(at), 2 * self.nodes)), np.linspace(0, 1, self.nodes)
        for node, place in enumerate(places):  # as products, to be exactly 0 and 1 at the ends
            others = np.delete(places, node)
            rows[:, 2 * node + turns] = ((at[:, None] - others) / (place - others)).prod(axis=1)
        return rows


def elements_of(beam: Beam, nodes: Floats) -> Elements:
    if beam.element == "hermite":
        return Hermite(beam, Cells(nodes), 2)
    return Isoparametric(beam, Cells(nodes), NODES[beam.element])


@cache
def _lagrange(nodes: int) -> Floats:
    """The coefficients of Lagrange's polynomials on even nodes, shaped (power, node)."""
    return np.asarray(np.linalg.inv(polyvander(np.linspace(0, 1, nodes), nodes - 1)), dtype=float)
