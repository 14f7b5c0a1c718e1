"""Porous layers as a profile of `LayeredSoil`, which integrates their spectra as any others."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, NamedTuple, cast

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.ground.axial import layered
from radier_solver.ground.porous import carrying
from radier_solver.ground.porous.column import Column, Stations
from radier_solver.ground.profile import Layer
from radier_solver.ground.spectral import recursion
from radier_solver.ground.spectral.hankel import WAVENUMBERS
from radier_solver.ground.spectral.slices import Slices
from radier_solver.jit import Function

SEALED, FREE = 1e-30, 1e25  # m²; the seepage of a rigid base, and of a layer that drains at once
RATES_KEPT = 32


@dataclass(frozen=True)
class PorousLayer(Layer):
    """`seepage` is permeability / (weight of water × s), in m² over the unit of the moduli. It is
    infinite if the layer drains at once."""

    seepage: float = math.inf

    @property
    def drained(self) -> Layer:
        return Layer(self.thickness, self.modulus, self.poisson, self.modulus_gradient)


class PorousProfile(tuple[PorousLayer, ...]):
    """Porous layers at one rate s of the Laplace transform, from the surface down."""

    __slots__ = ()


def at_rate(layers: tuple[Layer, ...], flows: tuple[float, ...], rate: float) -> tuple[Layer, ...]:
    """`flows` are each layer's permeability over the weight of water. At an infinite rate no water
    has moved, so that those layers keep their shear modulus and their volume."""
    if rate < math.inf:
        return PorousProfile(
            PorousLayer(
                each.thickness, each.modulus, each.poisson, each.modulus_gradient, flow / rate
            )
            for each, flow in zip(layers, flows, strict=True)
        )
    gains = (1.5 / (1 + each.poisson) for each in layers)
    return tuple(
        Layer(each.thickness, gain * each.modulus, 0.5, gain * each.modulus_gradient)
        if flow < math.inf
        else each
        for each, flow, gain in zip(layers, flows, gains, strict=True)
    )


def by_slice(slices: Slices, layers: tuple[Layer, ...], seepages: Floats) -> Floats:
    """From a row for each layer to one for each slice, the rigid base among them."""
    bottoms = np.cumsum([each.thickness for each in layers])
    rows = np.append(np.minimum(seepages, FREE), np.full_like(seepages[:1], SEALED), axis=0)
    return np.asarray(rows[bottoms.searchsorted((slices.depths[:-1] + slices.depths[1:]) / 2)])


@dataclass(frozen=True, eq=False)
class _Strata:
    column: Column
    drained: recursion.Strata

    @property
    def below(self) -> Floats:
        """The stiffness over k of the surface, as an elastic block."""
        own = self.column.below[:2, :2, 0].reshape(4, -1)
        return np.vstack([own, self.drained.below[0, 4]])[None]


class _Cut(NamedTuple):
    strata: _Strata
    depths: bytes
    size: int


class _Stations(NamedTuple):
    """The `drained` ones give the shear across a wave."""

    depths: Floats
    porous: Stations
    drained: recursion.Stations


def _instead_of(elastic: Any, kind: type) -> Callable[[Function], Function]:
    """Makes a step of the elastic recursion dispatch to its porous form, for this kind of input."""
    return cast(Callable[[Function], Function], elastic.register(kind))


@_instead_of(recursion.strata_in, PorousProfile)
@lru_cache(maxsize=RATES_KEPT)
def _strata(layers: PorousProfile) -> Any:
    drained = recursion.strata_of(tuple(each.drained for each in layers))
    seepages = by_slice(drained.slices, layers, np.array([[each.seepage] for each in layers]))
    return _Strata(Column.of(drained.slices, WAVENUMBERS, seepages * WAVENUMBERS**2), drained)


@_instead_of(recursion.cut_column, _Strata)
def _cut(strata: _Strata, depths: Floats, size: int = len(WAVENUMBERS)) -> Any:
    return _Cut(strata, np.unique(depths).astype(float).tobytes(), size)


@_instead_of(recursion.stations_of, _Cut)
@lru_cache(maxsize=3)
def _stations(cut: _Cut, slope: float = 0.0) -> Any:
    depths = np.frombuffer(cut.depths).copy()
    drained = recursion.stations_of(
        recursion.cut_column(cut.strata.drained, depths, cut.size), slope
    )
    return _Stations(depths, cut.strata.column.stations(depths, cut.size, slope), drained)


@_instead_of(recursion.between_stations, _Stations)
def _between(stations: _Stations, which: Any, rows: int) -> Any:
    values = recursion.between_stations(stations.drained, which, rows)
    in_plane = carrying.between_lines(stations.porous, which, which.argsort(), rows)
    values[:, :, :4] = in_plane.reshape(*values.shape[:2], 4, -1)
    return values


@_instead_of(layered.from_one_pile, _Stations)
def _from_one_pile(stations: _Stations, *pile: Any) -> Floats:
    return carrying.from_one_pile(stations.porous, *pile)


@_instead_of(layered.under_surface_load, _Stations)
def _under_surface_load(stations: _Stations) -> Floats:
    porous = stations.porous
    moved = [porous.moved[1, :, 1]]
    for transfer in porous.transfers[1:]:
        moved.append((transfer * moved[-1]).sum(axis=1))
    return np.asarray((porous.reading[:, 1] * np.repeat(moved, 2, axis=0)).sum(axis=1))
