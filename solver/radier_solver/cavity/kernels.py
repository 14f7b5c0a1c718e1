"""Kelvin's and Mindlin's point forces, integrated over one element. The shear modulus is 1.

    Uᵢⱼ = ((3 − 4ν) δᵢⱼ + rᵢ rⱼ / r²) / (16 π (1 − ν) r)

That is Kelvin's displacement at a distance r; in a half-space Mindlin's image terms are added.
`pair[0, i, j]` is the displacement U and `pair[1, i, j]` the traction T along j at a sample, from a
unit force along i at the source. z is up, and the surface of a half-space is z = 0.
"""

import math

import numpy as np

from radier_solver.arrays import Floats, Ints
from radier_solver.jit import kernel, subroutine

Vector = tuple[float, float, float]


@subroutine
def _kelvin(r: Vector, n: Vector, poisson: float, pair: Floats) -> None:
    """Fill `pair` with Kelvin's solution times 16 π (1 − ν).

    `r` runs from the source to the sample.
    """
    i2 = 1 / (r[0] * r[0] + r[1] * r[1] + r[2] * r[2])
    i1 = math.sqrt(i2)
    i3, rn = i1 * i2, r[0] * n[0] + r[1] * n[1] + r[2] * n[2]
    shear, normal = 2 * (1 - 2 * poisson) * i3, 6 * rn * i2
    for i in range(3):
        for j in range(3):
            outer = r[i] * r[j] * i3
            pair[0, i, j] = outer
            pair[1, i, j] = shear * (r[i] * n[j] - r[j] * n[i]) - normal * outer
        pair[0, i, i] += (3 - 4 * poisson) * i1
        pair[1, i, i] -= shear * rn


@subroutine
def _add_image(r: Vector, n: Vector, z: float, c: float, poisson: float, pair: Floats) -> None:
    """What Mindlin (1936) adds to Kelvin's terms, for a sample at depth z and a source at depth c.

    With z downward, a force along a in plan gives u_b = δ_ab A + r_a r_b B and u_z = r_a (P + Q);
    a vertical one gives u_b = r_b (P − Q) and u_z = E. The slope of any of these along b in plan
    is r_b times its `_r`, and `_z` is its slope with depth.
    """
    k, m = 3 - 4 * poisson, 4 * (1 - poisson) * (1 - 2 * poisson)
    h, cz, e = z + c, c * z, 8 * (1 - poisson) ** 2 - k
    distance = math.sqrt(r[0] * r[0] + r[1] * r[1] + h * h)
    i1, w = 1 / distance, 1 / (distance + h)
    i2 = i1 * i1
    i3, i5, i7 = i1 * i2, i1 * i2 * i2, i1 * i2 * i2 * i2

    a = i1 + 2 * cz * i3 + m * w
    a_r = -i3 - 6 * cz * i5 - m * w * w * i1
    a_z = (2 * c - h) * i3 - 6 * cz * h * i5 - m * w * i1
    b = k * i3 - 6 * cz * i5 - m * i1 * w * w
    b_r = -3 * k * i5 + 30 * cz * i7 + m * w * w * (i3 + 2 * i2 * w)
    b_z = -(3 * k * h + 6 * c) * i5 + 30 * cz * h * i7 + m * w * w * (h * i3 + 2 * i2)
    p, p_r = k * (z - c) * i3, -3 * k * (z - c) * i5
    p_z = k * i3 + h * p_r
    q = m * i1 * w - 6 * cz * h * i5
    q_r = 30 * cz * h * i7 - m * w * (i3 + i2 * w)
    q_z = 30 * cz * h * h * i7 - m * i3 - 6 * c * (h + z) * i5
    e_r = -e * i3 - 3 * (k * h * h - 2 * cz) * i5 - 30 * cz * h * h * i7
    e_z = h * e_r + 2 * (k * h - c) * i3 + 6 * c * h * (h + 2 * z) * i5
    # Lamé's λ times the dilatation, which stays finite at ν = 0.5.
    swell_plan = 4 * poisson * (6 * c * h * i5 - k * i3)
    swell_down = 4 * poisson * ((2 * c - k * h) * i3 - 6 * c * h * h * i5)

    rn, nz = r[0] * n[0] + r[1] * n[1], -n[2]
    for i in range(2):
        for j in range(2):
            pair[0, i, j] += r[i] * r[j] * b
            pair[1, i, j] += n[i] * r[j] * (b + a_r) + r[i] * n[j] * (2 * b + swell_plan)
            pair[1, i, j] += r[i] * r[j] * (2 * b_r * rn + (b_z + p_r + q_r) * nz)
        pair[0, i, i] += a
        pair[1, i, i] += (a_r + b) * rn + (a_z + p + q) * nz
        pair[0, i, 2] -= r[i] * (p + q)
        pair[1, i, 2] -= n[i] * (p + q + a_z) + r[i] * (p_r + q_r + b_z) * rn
        pair[1, i, 2] -= r[i] * (2 * (p_z + q_z) + swell_plan) * nz
        pair[0, 2, i] -= r[i] * (p - q)
        pair[1, 2, i] -= n[i] * (2 * (p - q) + swell_down)
        pair[1, 2, i] -= r[i] * (2 * (p_r - q_r) * rn + (p_z - q_z + e_r) * nz)
    pair[0, 2, 2] += e * i1 + (k * h * h - 2 * cz) * i3 + 6 * cz * h * h * i5
    pair[1, 2, 2] += (e_r + p_z - q_z) * rn + (2 * e_z + swell_down) * nz


@subroutine
def _point_force(
    samples: Floats,
    row: int,
    point: Vector,
    shift: Vector,
    ground: tuple[float, bool],
    pair: Floats,
) -> float:
    """Fill `pair` for a source at point + shift, and give the weight that goes with it."""
    poisson, half_space = ground
    x, y, z = samples[row, 0], samples[row, 1], samples[row, 2]
    r = (x - point[0] - shift[0], y - point[1] - shift[1], z - point[2] - shift[2])
    n = (samples[row, 3], samples[row, 4], samples[row, 5])
    _kelvin(r, n, poisson, pair)
    if half_space:
        _add_image(r, n, -z, -point[2] - shift[2], poisson, pair)
    return float(samples[row, 14] * (1 / (16 * math.pi * (1 - poisson))))


@kernel
def add_equations(
    samples: Floats,
    ranges: Ints,
    sources: tuple[Floats, Floats, Ints, Floats],
    ground: tuple[float, bool],
    columns: Ints,
    matrix: Floats,
    totals: Floats,
) -> None:
    """Add one element's ∫ T u − ∫ U t to `matrix[column, row]`, and its ∫ T to `totals`.

    Each source has a point, a shift from it, a row for each direction of the force (−1 for none)
    and a factor. `columns[:, j]` are those of the 8 nodal displacements along j, the 8 nodal
    tractions, and the 3 stresses whose product with the normal is a traction.
    """
    points, shifts, rows, factors = sources
    pair, sums, shares = np.empty((2, 3, 3)), np.empty((9, 24)), np.empty(11)
    for source in range(len(points)):
        point = (points[source, 0], points[source, 1], points[source, 2])
        shift = (shifts[source, 0], shifts[source, 1], shifts[source, 2])
        sums.fill(0.0)
        for row in range(ranges[source, 0], ranges[source, 1]):
            weight = _point_force(samples, row, point, shift, ground, pair)
            for node in range(8):
                shares[node] = weight * samples[row, 6 + node]
            for axis in range(3):
                shares[8 + axis] = weight * samples[row, 3 + axis]
            for i in range(3):
                for j in range(3):
                    displacement, traction = pair[0, i, j], pair[1, i, j]
                    for node in range(8):
                        sums[3 * i + j, node] += traction * shares[node]
                    for term in range(11):
                        sums[3 * i + j, 8 + term] -= displacement * shares[term]
        for i in range(3):
            equation = rows[source, i]
            for j in range(3 if equation >= 0 else 0):
                for term in range(19):
                    matrix[columns[term, j], equation] += factors[source] * sums[3 * i + j, term]
                for node in range(8):
                    totals[source, i, j] += sums[3 * i + j, node]


@kernel
def add_displacements(
    samples: Floats,
    ranges: Ints,
    points: Floats,
    shifts: Floats,
    ground: tuple[float, bool],
    wall: Floats,
    moved: Floats,
) -> None:
    """Add one element's ∫ U t − ∫ T u to `moved[point, shift]`: Somigliana's identity.

    `wall` has the displacement and then the traction at each sample.
    """
    pair = np.empty((2, 3, 3))
    for source in range(len(points)):
        point = (points[source, 0], points[source, 1], points[source, 2])
        for index in range(shifts.shape[1]):
            shift = (shifts[source, index, 0], shifts[source, index, 1], shifts[source, index, 2])
            for row in range(ranges[source, 0], ranges[source, 1]):
                weight = _point_force(samples, row, point, shift, ground, pair)
                for i in range(3):
                    total = 0.0
                    for j in range(3):
                        total += pair[0, i, j] * wall[row, 3 + j] - pair[1, i, j] * wall[row, j]
                    moved[source, index, i] += weight * total
