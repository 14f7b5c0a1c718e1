"""Layered ground as a soil model."""

import math
from dataclasses import dataclass
from functools import lru_cache, partial

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.mesh.patches import Patches
from radier_solver.piles.segments import PileSegments
from radier_solver.soil import radial, surface
from radier_solver.soil.layered import hankel
from radier_solver.soil.layered.piles import between_piles, troughs
from radier_solver.soil.layered.slices import slice_profile
from radier_solver.soil.layered.stack import VERTICAL, Stack, build_stack, response_at
from radier_solver.soil.profile import Layer
from radier_solver.soil.rings import Rules

PROFILES_KEPT = 4


@dataclass(frozen=True)
class LayeredSoil:
    """Bonded layers, from the surface down. Flexibilities are for the moduli as given."""

    layers: tuple[Layer, ...]

    def __post_init__(self) -> None:
        if not self.layers:
            raise ValueError("layered ground needs at least one layer")
        if any(math.isinf(layer.thickness) for layer in self.layers[:-1]):
            raise ValueError("only the last layer can be a half-space")

    def between_patches(self, patches: Patches) -> Floats:
        return surface.between_patches(_surface(self.layers), patches)

    def points_by_patches(self, points: Floats, patches: Patches) -> Floats:
        return surface.at_points(_surface(self.layers), np.array(points, order="C"), patches)

    def between_piles(self, piles: PileSegments) -> Floats:
        return between_piles(_stack(self.layers), piles)

    def patches_by_piles(self, patches: Patches, piles: PileSegments) -> Floats:
        return radial.over_patches(troughs(_stack(self.layers), piles), patches, piles)

    def points_by_piles(self, points: Floats, piles: PileSegments) -> Floats:
        return radial.at_points(troughs(_stack(self.layers), piles), points, piles)


@lru_cache(maxsize=PROFILES_KEPT)
def _stack(layers: tuple[Layer, ...]) -> Stack:
    return build_stack(slice_profile(layers), hankel.WAVENUMBERS)


@lru_cache(maxsize=PROFILES_KEPT)
def _surface(layers: tuple[Layer, ...]) -> surface.Surface:
    return surface.tabulate(partial(_point_load, _stack(layers)), hankel.FINE_STEP)


def _point_load(stack: Stack, distances: Floats) -> Floats:
    spectrum = VERTICAL * response_at(stack, np.zeros(1))[0].sources[0, 1, :2].sum(axis=0)
    rules = Rules(np.arange(len(distances) + 1), distances, np.ones(len(distances)))
    weights = hankel.weigh(rules)
    hankel.hold_tail(weights, 1 / distances)
    return np.asarray(weights @ spectrum)
