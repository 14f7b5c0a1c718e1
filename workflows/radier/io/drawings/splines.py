"""Points along a SPLINE entity, or along a spline in the boundary of a hatch."""

from typing import Any

import numpy as np


def spline_points(spline: Any, sagitta: float) -> Any:
    """Points along a SPLINE entity, as rows of x, y and z."""
    if spline.control_point_count():
        return control_spline_points(spline.construction_tool(), sagitta)
    from scipy.interpolate import CubicSpline

    points = np.array(spline.fit_points)
    points = np.vstack([points, points[:1]]) if spline.closed else points
    points = points[np.r_[True, np.diff(points, axis=0).any(axis=1)]]
    # CAD programs pass a cubic through fit points, with the length of the chords as its parameter.
    knots = np.r_[0, np.linalg.norm(np.diff(points, axis=0), axis=1).cumsum()]
    tangents = [spline.dxf.get(name) for name in ("start_tangent", "end_tangent")]
    ends: Any = [(1, np.array(t.normalize().xyz)) if t else "natural" for t in tangents]
    ends = "periodic" if spline.closed and not any(tangents) else tuple(ends)
    return _flattened(CubicSpline(knots, points, bc_type=ends), knots, sagitta)


def control_spline_points(spline: Any, sagitta: float) -> Any:
    """Points along an ezdxf BSpline, whose own flattening runs past the ends of a periodic one."""
    from scipy.interpolate import BSpline

    points = np.array([point.xyz for point in spline.control_points])
    weights = np.array(spline.weights() or [1.0] * len(points))[:, None]
    knots, degree = np.array(spline.knots()), spline.degree
    weighted = BSpline(knots, np.hstack([points * weights, weights]), degree)

    def curve(parameters: Any) -> Any:
        values = weighted(parameters)
        return values[:, :3] / values[:, 3:]

    return _flattened(curve, np.unique(knots[degree : len(points) + 1]), sagitta)


def _flattened(curve: Any, knots: Any, sagitta: float) -> Any:
    """Points along a curve.

    It starts with four chords between knots, each halved until it strays by less than `sagitta`.
    """
    parameters = np.unique(np.linspace(knots[:-1], knots[1:], 5))
    points = curve(parameters)
    sagitta = max(sagitta, 1e-5 * np.ptp(points, axis=0).max())
    for _ in range(12):
        middles = (parameters[:-1] + parameters[1:]) / 2
        chords = np.diff(points, axis=0)
        areas = np.linalg.norm(np.cross(chords, curve(middles) - points[:-1]), axis=1)
        straying = areas > sagitta * np.linalg.norm(chords, axis=1)
        if not straying.any():
            break
        parameters = np.union1d(parameters, middles[straying])
        points = curve(parameters)
    return points
