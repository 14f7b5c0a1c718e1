"""Measures of uneven settlement, as in Eurocode 7 annex H.

    angular distortion = max |w′ − tilt|,    deflection ratio = max |w − chord| / L

w is the settlement, the tilt is the slope of its best straight line, and L is a chord's length.
"""

import numpy as np

from radier_solver.beam.response import Response

STATIONS = np.linspace(0.0, 1.0, 25)
SHORTER = 0.9  # each length of chord over the last
CHORDS_PER_LENGTH = 12


def mean_settlement(response: Response) -> float:
    return response.settlement.integral().last / response.beam.length


def slope(response: Response) -> float:
    """The slope of the straight line that best fits the settlement."""
    length, area = response.beam.length, response.settlement.integral()
    return (6 * length * area.last - 12 * area.integral().last) / length**3


def angular_distortion(response: Response) -> float:
    """The greatest slope of the beam's axis, relative to the line of best fit."""
    axis = response.rotation + response.shear * (1 / response.beam.shear_rigidity)
    return float(np.abs(np.subtract(axis.extremes, slope(response))).max())


def deflection_ratio(response: Response) -> float:
    """The greatest sag or hog from any chord, over that chord's length."""
    beam, greatest, chord = response.beam, 0.0, response.beam.length
    curvature = np.abs(response.moment.extremes).max() / beam.flexural_rigidity
    kink = np.abs(response.shear.extremes).max() / beam.shear_rigidity
    shortest = np.median(response.cells.lengths)
    # No shorter chord can do better than the sharpest bend allows.
    while chord >= shortest and curvature * chord / 8 + kink / 2 >= greatest:
        spare = beam.length - chord
        starts = np.linspace(0, spare, 2 * int(CHORDS_PER_LENGTH * spare / chord / 2) + 3)
        along = response.settlement(starts[:, None] + chord * STATIONS)
        sags = along - along[:, :1] - STATIONS * (along[:, -1:] - along[:, :1])
        greatest, chord = max(greatest, float(np.abs(sags).max()) / chord), SHORTER * chord
    return greatest
