"""How the ground's flexibility F grows from undrained to drained, from a few real Laplace samples.

What pore water still holds back at a time t after loading is a sum of decaying exponentials,

    F(drained) − F(t) = ∫ exp(−λt) dD(λ),        F(drained) − F(sample s) = ∫ s / (s + λ) dD(λ).

So weights that make exp(−λt) from the functions s / (s + λ), whatever λ, make F(t) from the
samples, whatever the loads. With n samples to a decade they err by about exp(−π² n / (2 ln 10)) of
the part of F that drains at those rates. A few loads on the profile show how large each part is.
"""

import math
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.foundation.model import Foundation, Ground
from radier_solver.ground.elastic import ElasticGround
from radier_solver.ground.layered import LayeredSoil
from radier_solver.ground.porous.column import Column
from radier_solver.ground.porous.profile import FREE, SEALED, at_rate, by_slice
from radier_solver.ground.profile import Layer
from radier_solver.ground.spectral.slices import Slices, slice_profile

GAIN = math.pi**2 / (2 * math.log(10))  # of the error's logarithm, for each sample in a decade
MOST_IN_A_DECADE = 4
TRIED, FITTED = 3, 6  # rates to a decade: of the trial loads, and of the exponentials
MARGIN = 7  # decades beyond the rates of the trial loads' own lengths
SLICES_TO_A_LAYER = 4
LONGER = 2.5 ** np.arange(-6.0, 0.0)  # wavenumbers, as shares of the foundation's own


@dataclass(frozen=True)
class Creep:
    """`counts` are the samples in each decade of rates, from 10 to the `first` per day upward."""

    first: int
    counts: tuple[int, ...]

    @classmethod
    def of(cls, foundation: Foundation, tolerance: float) -> "Creep":
        """The sizes are rounded, so that one choice serves the layouts of a search."""
        layers, flows = _profile(foundation)
        if min(flows) == math.inf:
            return cls(0, ())
        piles, raft = foundation.embedded, foundation.raft
        places = np.array([(pile.x, pile.y) for pile in piles]).reshape(-1, 2)
        radius = math.sqrt(raft.outline.area / math.pi) if raft else places.std(axis=0).max()
        finest = min((pile.diameter / 2 for pile in piles), default=radius / 8)
        deepest = max((pile.length for pile in piles), default=0.0)
        sizes = (2.0 ** round(math.log2(size)) for size in (max(radius, finest), finest))
        depth = 2.0 ** math.ceil(math.log2(deepest)) if deepest else 0.0
        return _chosen(layers, flows, *sizes, depth, tolerance)

    @cached_property
    def rates(self) -> Floats:
        """Of the samples, per day. The last is infinite, which is the undrained ground."""
        return np.append(self.spaced(self.counts), math.inf) if self.counts else np.empty(0)

    def spaced(self, counts: tuple[int, ...]) -> Floats:
        """So many rates in each decade."""
        decades = [self.first + d + (np.arange(n) + 0.5) / n for d, n in enumerate(counts) if n]
        return np.asarray(10.0 ** np.concatenate([[], *decades]))

    def grounds(self, foundation: Foundation) -> list[Ground]:
        """The foundation's ground as each sample has it."""
        layers, flows = _profile(foundation)
        soils = (LayeredSoil(at_rate(layers, flows, rate)) for rate in self.rates.tolist())
        return [replace(foundation.ground, soil=soil) for soil in soils]

    def weights(self, elapsed: Floats, durations: Floats | float = 0.0) -> Floats:
        """(load, sample): the share of F(drained) − F(sample) that is still held back, so many
        days after the end of a load that rose evenly for its duration."""
        if not self.counts:
            return np.empty((len(elapsed), 0))
        decays, fit = self._fit
        rising = np.multiply.outer(durations, decays) + 1e-300
        left = np.exp(-np.minimum(np.multiply.outer(elapsed, decays), 200.0))
        weights = (left * -np.expm1(-rising) / rising) @ fit
        weights[elapsed + durations == 0] = np.eye(1, len(self.rates), len(self.rates) - 1)
        return np.asarray(weights)

    @cached_property
    def _fit(self) -> tuple[Floats, Floats]:
        """Rates λ, and (λ, sample): by least squares, closest where the samples are."""
        counts = np.pad(self.counts, MARGIN // 2)
        logs = (np.arange(FITTED * len(counts)) + 0.5) / FITTED
        decays = 10.0 ** (self.first - MARGIN // 2 + logs)
        weights = np.exp(GAIN * np.interp(logs, np.arange(len(counts)) + 0.5, counts) / 2)
        shapes = 1 / (1 + decays[:, None] / self.rates)
        return decays, weights[:, None] * np.linalg.pinv(weights[:, None] * shapes, 1e-13).T


def _profile(foundation: Foundation) -> tuple[tuple[Layer, ...], tuple[float, ...]]:
    """The layers, with their flows for the ground's unit of modulus."""
    ground, consolidation = foundation.ground, foundation.consolidation
    assert isinstance(ground.soil, ElasticGround)
    assert consolidation
    return ground.soil.layers, tuple(ground.modulus * flow for flow in consolidation.flows)


@lru_cache(maxsize=64)
def _chosen(
    layers: tuple[Layer, ...],
    flows: tuple[float, ...],
    radius: float,
    finest: float,
    depth: float,
    tolerance: float,
) -> Creep:
    """The trial loads are waves, down to this depth. Those that are shorter than the foundation
    are a smaller part of its movement. So are the longer, unless they reach far softer ground."""
    slices = _coarse(layers, depth)
    own = 0.7 / max(radius, depth / 4)
    k = np.append(own * LONGER, np.geomspace(own, max(1 / finest, 4 * own), 6))
    flow = by_slice(slices, layers, np.array(flows))
    above_base = flow > SEALED
    spreading = np.log10((flow * slices.shear_moduli)[above_base & (flow < FREE)])
    thinnest = min(finest, *(each.thickness for each in layers))
    first = math.floor(spreading.min() + 2 * math.log10(k[0])) - MARGIN
    last = math.ceil(spreading.max() - 2 * math.log10(thinnest)) + MARGIN
    rates = 10.0 ** (first + np.arange(TRIED * (last - first) + 1) / TRIED)
    seepages = by_slice(slices, layers, np.divide.outer(flows, rates)).repeat(len(k), axis=1)
    waves = np.tile(k, len(rates))
    moved = Column.of(slices, waves, seepages * waves**2).flexibilities()
    loaded = (slices.depths[:-1] <= depth) & above_base
    moved = moved[[0, 1], [0, 1]][:, loaded].reshape(2, -1, len(rates), len(k))
    # A part that drains at one rate makes a quarter of itself over each unit of log s.
    parts = 4 * TRIED / math.log(10) * np.abs(np.diff(moved, axis=2))
    whole = moved[:, :, :1] * np.sqrt(np.maximum(k * radius, 1))
    most = (k * whole)[..., : len(LONGER) + 1].max(axis=3, keepdims=True)
    parts = (parts / np.where(k < own, most / k, whole)).max(axis=(0, 1, 3))
    needed = np.log(np.maximum(parts.reshape(-1, TRIED).max(axis=1) / tolerance, 1)) / GAIN
    counts = np.minimum(np.ceil(needed), MOST_IN_A_DECADE).astype(int)
    (used,) = np.nonzero(counts)
    if not len(used):  # the porous layers lie too deep to matter, or cannot change their volume
        return Creep(first + int(parts.argmax()) // TRIED, (1,))
    return Creep(first + int(used[0]), tuple(counts[used[0] : used[-1] + 1].tolist()))


def _coarse(layers: tuple[Layer, ...], depth: float) -> Slices:
    """A few of each layer's slices stand for the rest. There are cuts down to this depth too."""
    fine, bottoms = slice_profile(layers), np.cumsum([0.0, *(each.thickness for each in layers)])
    starts = fine.depths.searchsorted(np.minimum(bottoms, fine.depths[-1]) - 1e-9)
    kept = np.linspace(starts[:-1], starts[1:], SLICES_TO_A_LAYER + 1).astype(int)
    cuts = np.union1d(fine.depths[[*kept.ravel(), -1]], depth * np.array([0.25, 0.5, 1.0]))
    within = fine.depths.searchsorted((cuts[:-1] + cuts[1:]) / 2) - 1
    return Slices(cuts, fine.shear_moduli[within], fine.kolosov[within])
