"""The places where a beam meets the ground or a prop, and how stiff those are.

    f = S v

f is the contact forces and v the ground's settlements there. A bed's S is the weak form of k v − G
v″, with k its springs and G its shear layer. A continuum's comes from `strip`.
"""

from dataclasses import dataclass

import numpy as np
import scipy.sparse
from numpy.polynomial.polynomial import polyder, polyvander

from radier_solver.arrays import Floats, Sparse, even_rows, sparse
from radier_solver.beam.cells import POINTS, TO_CUBIC, WEIGHTS, Cells
from radier_solver.beam.model import Beam, Bed
from radier_solver.beam.strip import strip_stiffness
from radier_solver.workspace import Workspace

_SLOPES = polyvander(POINTS, 2) @ polyder(TO_CUBIC.T)
SHEAR_LAYER = _SLOPES.T @ (WEIGHTS[:, None] * _SLOPES)


@dataclass(frozen=True, eq=False)
class Contacts:
    """The contacts with the ground, and then those with the props.

    `means` takes settlements at the cells' points to those of the contacts, and `stiffness` takes
    those to forces.
    """

    places: Floats
    means: Sparse
    stiffness: Sparse


def contacts_of(beam: Beam, cells: Cells, workspace: Workspace) -> Contacts:
    ground = _ground(beam, cells, workspace)
    if not beam.props:
        return ground
    points = 3 * cells.nearest_edge([prop.at for prop in beam.props])
    means = even_rows(np.ones((len(points), 1)), points, len(cells.points))
    stiffness = scipy.sparse.diags_array([prop.stiffness for prop in beam.props])
    return Contacts(
        np.append(ground.places, cells.points[points]),
        Sparse(scipy.sparse.vstack([ground.means, means])),
        Sparse(scipy.sparse.block_diag([ground.stiffness, stiffness])),
    )


def _ground(beam: Beam, cells: Cells, workspace: Workspace) -> Contacts:
    """The contacts with the ground.

    A bed touches at every point of the cells; a continuum bears evenly along each cell.
    """
    ground, count = beam.ground, len(cells.points)
    if ground is None:
        return Contacts(np.empty(0), Sparse((0, count)), Sparse((0, 0)))
    if isinstance(ground, Bed):
        return Contacts(cells.points, _diagonal(np.ones(count)), _bed_stiffness(ground, cells))
    soil, modulus, width = ground
    key = soil, width, cells.edges.tobytes()
    unit = workspace.cached("strip", key, lambda: strip_stiffness(soil, width, cells), keep=4)
    means = even_rows(np.tile(WEIGHTS, (len(unit), 1)), cells.own_points, count)
    return Contacts(cells.centres, means, Sparse(modulus * unit))


def _bed_stiffness(bed: Bed, cells: Cells) -> Sparse:
    springs = bed.stiffness * cells.weights
    if not bed.shear:
        return _diagonal(springs)
    springs[[0, -1]] += np.sqrt(bed.stiffness * bed.shear)  # the bed beyond each end
    own, layers = cells.own_points, bed.shear / cells.lengths[:, None, None] * SHEAR_LAYER
    layer = sparse(layers, own[:, :, None], own[:, None], (len(springs), len(springs)))
    return Sparse(_diagonal(springs) + layer)


def _diagonal(values: Floats) -> Sparse:
    return even_rows(values[:, None], np.arange(len(values)), len(values))
