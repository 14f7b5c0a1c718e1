"""Biot's layers at one rate of the Laplace transform, against their limits and closed forms."""

import math

import numpy as np
import pytest

from radier_solver.ground.porous.profile import at_rate
from radier_solver.ground.profile import Layer
from radier_solver.ground.spectral import recursion
from radier_solver.ground.spectral.hankel import WAVENUMBERS

LAYERS = (Layer(3, 2.0, 0.3), Layer(9, 1.0, 0.2, 0.004), Layer(10, 4.0, 0.25))
ONE, OTHER = np.array([0, 1, 3, 4.5, 11]), np.array([0, 0.5, 3, 8, 14])


def spectra(layers, rows=ONE, columns=OTHER, slope=0.0):
    column = recursion.cut_column(recursion.strata_of(layers), np.append(rows, columns))
    return recursion.spectra_between(recursion.stations_of(column, slope), rows, columns)


def surface(layers):
    uu, uw, wu, ww, _ = recursion.strata_of(layers).below[0]
    return uu / (uu * ww - uw * wu)


@pytest.mark.slow
@pytest.mark.parametrize("slope", [0.0, 0.3])
@pytest.mark.parametrize("flows", [(1, 1, 1), (1, math.inf, 1e-3)])
def test_slow_loading_is_drained_and_quick_loading_undrained(flows, slope):
    for rate, elastic in ((1e-25, LAYERS), (1e22, at_rate(LAYERS, flows, math.inf))):
        porous = spectra(at_rate(LAYERS, flows, rate), slope=slope)
        np.testing.assert_allclose(porous, spectra(elastic, slope=slope), atol=1e-8)


@pytest.mark.slow
def test_lines_of_load_that_overlap_are_reciprocal():
    layers = at_rate(LAYERS, (1, 0.1, 5), 0.3)
    back = spectra(layers, OTHER, ONE).swapaxes(0, 1)[:, :, [0, 2, 1, 3, 4]]
    np.testing.assert_allclose(spectra(layers), back, atol=1e-12)


@pytest.mark.parametrize("rate", [1e-3, 0.1, 10])
def test_a_long_wave_on_a_sealed_layer_is_terzaghis(rate):
    constrained, x = 1.2, 10 * math.sqrt(rate / 1.2)
    found = surface(at_rate((Layer(10, 1.0, 0.25),), (1.0,), rate))[10] / WAVENUMBERS[10]
    assert found == pytest.approx(10 / constrained * math.tanh(x) / x, rel=2e-4)


def test_a_half_space_without_poissons_effect_is_mcnamee_and_gibsons():
    """With ν = 0 a wave of the surface settles by (1 + erf √(c k² t)) / (2 G k), whose transform
    is (1 + 1/√(1 + s/(c k²))) / (2 G k). Here c = 1 and G = 1/2."""
    found = surface(at_rate((Layer(math.inf, 1.0, 0.0),), (1.0,), 0.7))
    np.testing.assert_allclose(found, 1 + 1 / np.sqrt(1 + 0.7 / WAVENUMBERS**2), rtol=1e-9)


def test_the_ground_is_softer_at_every_slower_rate():
    flexibilities = [surface(at_rate(LAYERS, (1, 0.01, 3), rate)) for rate in (1e3, 1, 1e-3)]
    assert (np.diff(flexibilities, axis=0) > -1e-10).all()
