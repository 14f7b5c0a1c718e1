"""DKMT, DKT and HSM: patch tests, rigid modes, convergence and shear deformation."""

from functools import cache

import numpy as np
import pytest
from scipy.sparse.linalg import spsolve

from helpers.mechanics import assert_close
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.outline import Outline
from radier_solver.structures.plate.elements import build_elements, shear_length
from radier_solver.structures.plate.plate import element_unknowns, stiffness_matrix
from radier_solver.structures.plate.recovery import Recovery
from radier_solver.structures.plate.shapes import deflection_at, deflection_over_patches

POISSON = 0.3
SQUARE = Outline(((0, 0), (1, 0), (1, 1), (0, 1)))
every_element = pytest.mark.parametrize(
    ("name", "thickness"), [("dkt", 0), ("hsm", 0), ("dkmt", 1e-4), ("dkmt", 0.2)]
)


@cache
def grid(count, jitter=0.0):
    """The unit square, with its inner nodes moved by up to `jitter` of a cell."""
    row, column = np.divmod(np.arange((count + 1) ** 2), count + 1)
    nodes = np.column_stack([column, row]).astype(float)
    inner = (nodes % count > 0).all(axis=1)
    nodes[inner] += np.random.default_rng(1).uniform(-jitter, jitter, (inner.sum(), 2))
    first = np.flatnonzero((row < count) & (column < count))[:, None]
    halves = [first + np.array(half) for half in ([0, 1, count + 2], [0, count + 2, count + 1])]
    return Mesh(SQUARE, nodes / count, np.concatenate(halves), 1 / count)


def unit_elements(mesh, name, thickness):
    ones = np.ones(len(mesh.triangles))
    return build_elements(mesh, name, POISSON, ones, ones * shear_length(thickness, POISSON))


def bowl(points):
    """A deflection and its slopes, with w,xx = 2, w,yy = −4 and w,xy = 3."""
    x, y = points.T
    w = 1 + x - 2 * y + x * x + 3 * x * y - 2 * y * y
    return np.column_stack([w, 1 + 2 * x + 3 * y, -2 + 3 * x - 4 * y])


@every_element
def test_only_rigid_movements_cost_no_energy(name, thickness):
    mesh = grid(3, 0.25)
    elements = unit_elements(mesh, name, thickness)
    assert_close(elements.stiffness, elements.stiffness.transpose(0, 2, 1), 1e-12)
    values = np.linalg.eigvalsh(elements.stiffness)
    assert (abs(values[:, :3]) < 1e-12 * values[:, -1:]).all()
    assert (values[:, 3] > 1e-5 * values[:, -1]).all()
    plane = np.column_stack([1 + mesh.nodes @ [2, -3], np.tile([2, -3], (len(mesh.nodes), 1))])
    assert (
        abs(stiffness_matrix(mesh, elements.stiffness) @ plane.ravel()).max() < 1e-12 * values.max()
    )


@every_element
def test_patch_of_constant_curvature(name, thickness):
    mesh = grid(4, 0.3)
    elements, state = unit_elements(mesh, name, thickness), bowl(mesh.nodes).ravel()
    forces = (stiffness_matrix(mesh, elements.stiffness) @ state).reshape(-1, 3)
    assert abs(forces[(mesh.nodes % 1 > 0).all(axis=1)]).max() < 1e-10 * abs(forces).max()
    local = state[element_unknowns(mesh)]
    assert_close(np.einsum("ecmu,eu->ecm", elements.moments, local) / [-0.8, 3.4, -2.1], 1, 1e-9)
    points = np.random.default_rng(2).random((20, 2))
    coefficients = np.einsum("esu,eu->es", elements.coefficients, local).ravel()
    assert_close(deflection_at(mesh, points) @ coefficients, bowl(points)[:, 0], 1e-12)


def navier(count, name, thickness):
    """Deflection and moment at the centre of a simply supported square under a sine of pressure,
    and shear halfway to the edge; each over Mindlin's exact value."""
    mesh = grid(count)
    elements, unknowns = unit_elements(mesh, name, thickness), element_unknowns(mesh)
    areas = np.bincount(mesh.triangles.ravel(), np.repeat(mesh.areas / 3, 3))
    on_shapes = (areas * np.sin(np.pi * mesh.nodes).prod(axis=1)) @ deflection_over_patches(mesh)
    work = np.einsum("es,esu->eu", on_shapes.reshape(-1, 9), elements.coefficients)
    load = np.bincount(unknowns.ravel(), work.ravel())
    on_x, on_y = (mesh.nodes % 1 == 0).T
    free = np.flatnonzero(~np.column_stack([on_x | on_y, on_y, on_x]))
    state = np.zeros(len(load))
    state[free] = spsolve(
        stiffness_matrix(mesh, elements.stiffness)[free][:, free].tocsc(), load[free]
    )

    corners = np.einsum("ecmu,eu->ecm", elements.moments, state[unknowns]).reshape(-1, 3)
    recovery, centre = Recovery.of(mesh), len(mesh.nodes) // 2
    shear_stiffness = 5 * (1 - POISSON) / thickness**2 if thickness else np.inf  # κGt over D
    deflection = 1 / (4 * np.pi**4) + 1 / (2 * np.pi**2 * shear_stiffness)
    return (
        state[3 * centre] / deflection,
        (recovery.values @ corners)[centre, 0] / ((1 + POISSON) / (4 * np.pi**2)),
        recovery.shears(corners)[centre - count // 4, 0] / (0.5**0.5 / (2 * np.pi)),
    )


@every_element
def test_deflection_moment_and_shear_converge_at_second_order(name, thickness):
    counts = np.array([8, 16, 32])
    errors = abs(np.array([navier(count, name, thickness) for count in counts]) - 1)
    slopes = np.polyfit(np.log(1 / counts), np.log(errors[:, [0, 2]]), 1)[0]
    assert (slopes > 1.7).all()  # two, less what the coarsest mesh takes off
    # The moment's error can pass through zero, which leaves no slope to fit.
    assert (errors[:, 1] < (np.pi / counts) ** 2 / 8).all()
    assert (errors[-1] < 1e-2).all()  # (π/32)²


def test_a_thin_dkmt_plate_does_not_lock_and_is_dkt():
    # Shear adds (t/h)² to each side's flexibility.
    assert_close(navier(8, "dkmt", 1e-6), navier(8, "dkt", 0), 1e-8)


def test_thin_elements_agree():
    assert_close(navier(32, "hsm", 0), navier(32, "dkt", 0), 5e-3)  # each errs by less
