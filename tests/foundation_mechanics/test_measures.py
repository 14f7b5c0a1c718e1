"""Tilt, distortion, pressure, ground movement, moments and shears against closed forms."""

import math

import numpy as np
import pytest
from scipy.integrate import quad
from scipy.special import ellipe

from helpers.mechanics import assert_close, box, column, solve, winkler

STRETCH = (1 - 0.3**2) / 3e4  # (1 − ν²)/E of the usual soil
MESHES = pytest.mark.parametrize("mesh_size", [None, 0.55], ids=["default", "fine"])


@MESHES
def test_rigid_circle_under_force_and_moment(mesh_size):
    distances = np.array([5.5, 7.5, 15, 200])
    probes = [[0, 0], [0, 2.5], *np.outer(distances, [0.8, 0.6]).tolist()]
    result = solve(
        raft={"radius": 5, "rigid": True, "mesh_size": mesh_size},
        loads=[column(0, 0, 1000), column(0, 0, mx=600, my=800, case="wind")],
        combinations={"force": {"dead": 1}, "moment": {"wind": 1}},
        output={"probes": probes},
    )
    force, moment = result.sel(combination="force"), result.sel(combination="moment")
    tilt = 3 * 1000 * STRETCH / (4 * 5**3)
    # The mesh's error for a rigid punch is 0.1 % in settlement and 0.2 % in rocking.
    assert moment.tilt == pytest.approx(tilt, rel=5e-3)
    assert moment.settlement_differential == pytest.approx(10 * tilt, rel=5e-3)
    assert max(moment.angular_distortion, moment.deflection_ratio) < 1e-9 * tilt
    beside = 1000 * STRETCH / (5 * math.pi) * np.arcsin(5 / distances)
    np.testing.assert_allclose(force.probe_settlement[2:], beside, rtol=3e-3)

    def pressure(radius):
        return 1000 / (2 * math.pi * 5 * math.sqrt(25 - radius**2))

    assert_close(force.probe_pressure[:2], [pressure(0), pressure(2.5)], 1e-2)

    def within_disc(centre):
        """The mean pressure on the raft within 0.5 m of a point at this radius."""

        def arc(r):
            return r * math.acos(min(1, (r * r + centre**2 - 0.25) / (2 * r * centre)))

        span = centre - 0.5, min(5, centre + 0.5)
        return quad(lambda r: pressure(r) * arc(r), *span)[0] / quad(arc, *span)[0]

    # The disc cuts through patches, over which a steep pressure is taken as even.
    assert force.contact_pressure_max == pytest.approx(within_disc(5), rel=3e-2)


@MESHES
def test_distortion_of_a_flexible_circle(mesh_size):
    result = solve(
        raft={"radius": 5, "thickness": 1e-3, "mesh_size": mesh_size},
        loads=[{"pressure": 100}],
        output={"gauge_length": 2},
    )

    def dish(radius):
        return 4 * 100 * 5 * STRETCH / math.pi * ellipe((radius / 5) ** 2)

    # Each depends on the edge, where the dish is infinitely steep and is good to 0.3 %.
    assert result.settlement_differential == pytest.approx(dish(0) - dish(5), rel=1e-2)
    assert result.angular_distortion == pytest.approx((dish(3) - dish(5)) / 2, rel=1e-2)
    assert result.deflection_ratio == pytest.approx((dish(0) - dish(5)) / 10, rel=1e-2)
    assert result.settlement_mean == pytest.approx(16 * 500 * STRETCH / (3 * math.pi), rel=1e-3)
    assert result.contact_pressure_max == pytest.approx(100, rel=1e-3)
    assert result.tilt < 1e-3 * result.angular_distortion


def test_rigid_rectangle_on_springs_has_a_plane_of_pressure():
    result = solve(
        winkler(1e4),
        raft={"rectangle": [10, 6], "rigid": True},
        loads=[column(1, 0, 6000)],
        output={"probes": [[3, 1], [-2, -2], [6, 0]], "pressure_width": 1},
    )
    slope = 6000 / (6 * 10**3 / 12)
    # Even pressure on each patch loses the patch's own second moment, (h/L)² of the raft's.
    assert result.tilt == pytest.approx(slope / 1e4, rel=5e-3)
    assert_close(result.probe_pressure, [100 + 3 * slope, 100 - 2 * slope, 0], 5e-3)
    assert result.probe_settlement[2] == 0
    # The centroid of a half disc lies 4r/3π inside the edge.
    peak = 100 + slope * (5 - 2 / (3 * math.pi))
    assert result.contact_pressure_max == pytest.approx(peak, rel=5e-3)


@pytest.mark.parametrize("element", ["dkmt", "dkt", "hsm"])
@pytest.mark.parametrize("along", ["x", "y"])
def test_moment_and_shear_under_a_wall_follow_statics(element, along):
    flip = slice(None, None, 1 if along == "x" else -1)
    stations = np.array([-3, -1.5, 0.8, 2])
    # With no Poisson's ratio the raft bends as a beam; it is so stiff that the pressure is even.
    result = solve(
        winkler(10),
        raft={"rectangle": [10, 6][flip], "thickness": 0.5, "poisson": 0, "element": element},
        loads=[{"line": [[0, -3][flip], [0, 3][flip]], "distributed": 200}],
        output={"probes": [[s, 0.7][flip] for s in stations]},
    )
    assert_close(result[f"probe_moment_{along}"], 10 * (5 - abs(stations)) ** 2, 1e-2)
    assert result.moment_max == pytest.approx(250, rel=3e-2)
    s = result[f"node_{along}"].values
    error = (result[f"shear_{along}"].values + 20 * np.sign(s) * (5 - abs(s)))[abs(s) > 1]
    # Shear is a third derivative, so it is judged by its mean error, against the peak of 100.
    assert np.average(abs(error), weights=result.node_area[abs(s) > 1]) < 1.5
    assert abs(result["shear_y" if along == "x" else "shear_x"][abs(s) > 1]).max() < 15


@pytest.mark.parametrize(("mesh_size", "tolerance"), [(None, 5e-2), (0.35, 2e-2)])
def test_moments_and_shear_of_a_round_plate_on_one_support(mesh_size, tolerance):
    radii = np.array([1.0, 2.0, 4.0])
    result = solve(
        winkler(1),
        raft={"radius": 5, "thickness": 0.3, "contact": "none", "mesh_size": mesh_size},
        springs=[{"at": [0, 0], "stiffness": 1e6, "diameter": 0.2}],
        loads=[{"pressure": 10}],
        output={"probes": [[r, 0] for r in radii]},
    )
    # A simply supported plate under the pressure, less one under the same force at its centre.
    log = 1.2 * np.log(5 / radii)
    radial = 10 / 16 * 3.2 * (25 - radii**2) - 250 / 4 * log
    hoop = 10 / 16 * (3.2 * 25 - 1.6 * radii**2) - 250 / 4 * (log + 0.8)
    assert_close([result.probe_moment_x, result.probe_moment_y], [radial, hoop], tolerance)
    r = np.hypot(result.node_x, result.node_y)
    inner = (r > 0.5) & (r < 3)
    outward = (result.shear_x * result.node_x + result.shear_y * result.node_y)[inner] / r[inner]
    ratio = outward / (5 * (25 - r[inner] ** 2) / r[inner])
    assert ratio.mean() == pytest.approx(1, abs=tolerance)


def test_corner_forces_twist_a_plate_evenly():
    corners = box(-3, -3, 3, 3)
    result = solve(
        winkler(1e-2),
        raft={"rectangle": [6, 6], "thickness": 0.3, "element": "dkt"},
        loads=[column(x, y, 100 * np.sign(x * y)) for x, y in corners],
    )
    inner = np.maximum(abs(result.node_x), abs(result.node_y)) < 2
    # Constant twist is exact but for the forces' footprints. The diagonal x = y hogs.
    assert_close(result.moment_xy[inner], -50, 5e-3)
