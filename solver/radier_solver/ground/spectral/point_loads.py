"""How the surface of layered ground moves round a point load that acts on it."""

from functools import lru_cache

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.ground.profile import Layer
from radier_solver.ground.spectral import hankel
from radier_solver.ground.spectral.recursion import PROFILES_KEPT, strata_of
from radier_solver.ground.surface.tables import Drag, Surface, sampling


@lru_cache(maxsize=PROFILES_KEPT)
def surface_of(layers: tuple[Layer, ...]) -> Surface:
    samples = sampling(hankel.FINE_STEP)
    return samples.surface(hankel.at_distances(0, samples.distances) @ _spectra(layers)[2])


@lru_cache(maxsize=PROFILES_KEPT)
def drag_of(layers: tuple[Layer, ...]) -> Drag:
    samples, (uu, uw, _, vv) = sampling(hankel.FINE_STEP), _spectra(layers)
    r = samples.distances
    plain, first, second = (hankel.at_distances(order, r) for order in range(3))
    along, across, outward = plain @ uu, plain @ vv, first @ uw
    spread = samples.integral(r * outward)
    potentials = [samples.integral(samples.enclosed(each)) for each in (along, across)]
    one, two, three = map(samples.table, (*potentials, samples.enclosed(spread) / r**2))
    return Drag(
        spreading=samples.radial(outward / r),
        mean=samples.radial((along + across) / 2),
        deviator=samples.radial(second @ (vv - uu) / r**2),
        spreading_potential=samples.table(spread),
        potentials=(one, two, three),
    )


def _spectra(layers: tuple[Layer, ...]) -> Floats:
    """The entries uu, uw, ww and vv of the surface's flexibility times k."""
    uu, uw, wu, ww, vv = strata_of(layers).below[0]
    return np.array([*np.array([ww, -uw, uu]) / (uu * ww - uw * wu), 1 / vv])
