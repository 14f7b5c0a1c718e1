"""One pile's section, volume and stiffness."""

import math

from radier.kinds.foundation.schema.piles import Piles
from radier.kinds.foundation.schema.soil import Soil, mean_properties
from radier_solver.structures.pile.pile import Pile

# Round equivalents of a square pile, per unit side: the shaft with the same logarithmic capacity
# loads the soil round it alike, and the rigid disc of that size is as stiff as the rigid square.
SQUARE_SHAFT, SQUARE_BASE = 1.18034, 1 / 0.86783
SQUARE_TORSION = 0.140577
PILE_POISSON = 0.2

Values = dict[str, float | None]
"""A pile's `x` and `y` about the foundation's origin, and its share of the per-pile keys. In a
search it may have a `presence` too."""


def presence_of(values: Values) -> float:
    return values.get("presence") or 1.0


def solver_pile(piles: Piles, soil: Soil, values: Values, outward: float) -> Pile:
    """One pile as the solver takes it.

    `outward` is the direction of its rake, in radians, unless the values give one.
    """
    length, width = values["length"] or 0.0, values["diameter"] or 0.0
    base, square = values["base_diameter"] or width, piles.shape == "square"
    modulus = math.inf if piles.rigid else values["modulus"] or 0.0
    shaft_limit, base_limit = values["shaft_limit"], values["base_limit"]
    rake, towards = math.radians(values["rake"] or 0.0), values["rake_direction"]
    drop = (values["head_depth"] or 0.0) if soil.model == "elastic" else 0.0
    sunk = drop / math.cos(rake)
    if (ratio := values["stiffness_ratio"]) and soil.model == "elastic":
        modulus = ratio * _mean_modulus(soil, drop, drop + length)
    axial = modulus * _section(piles, width, values["wall_thickness"])
    (bending, twisting), shearing = _gyration(piles, values), axial / (2 + 2 * PILE_POISSON)
    share = presence_of(values)  # a pile's limits fade with it
    return Pile(
        values["x"] or 0.0,
        values["y"] or 0.0,
        round(length + sunk, 12) if sunk else length,  # so that a toe on a boundary is on it
        diameter=width * (SQUARE_SHAFT if square else 1),
        base_diameter=max(width * SQUARE_SHAFT, base * SQUARE_BASE) if square else base,
        rake=rake,
        direction=(outward if towards is None else math.radians(towards)) if rake else 0.0,
        free_length=(values["free_length"] or 0.0) / math.cos(rake) - sunk,
        axial_stiffness=axial,
        shear_stiffness=shearing * _shear_coefficient(piles, values),
        bending_stiffness=axial * bending,
        torsional_stiffness=shearing * twisting,
        perimeter=share * 4 * _section(piles, width) / width,
        base_area=share * _section(piles, base),
        shaft_limit=math.inf if shaft_limit is None else shaft_limit,
        base_limit=math.inf if base_limit is None else base_limit,
        spring=None if soil.model == "elastic" else values["stiffness"],
        drop=drop,
        shaft_factor=piles.shaft_limit_factor,
        base_factor=piles.base_limit_factor,
        presence=values.get("presence"),
    )


def _mean_modulus(soil: Soil, top: float, bottom: float) -> float:
    whole = mean_properties(soil, bottom)[0]
    if top <= 0:
        return whole
    return (whole * bottom - mean_properties(soil, top)[0] * top) / (bottom - top)


def whole_length(values: Values) -> float:
    """The length in the ground, and what stands above it."""
    above = (values["free_length"] or 0.0) / math.cos(math.radians(values["rake"] or 0.0))
    return (values["length"] or 0.0) + above


def pile_volume(piles: Piles, values: Values) -> float:
    """The shaft's material, and an enlarged base taken as a cone whose side slopes at 45°."""
    length, width = whole_length(values), values["diameter"] or 0.0
    base = values["base_diameter"] or width
    bell = _section(piles, 1.0) * (base - width) ** 2 * (base + 2 * width) / 6
    return _section(piles, width, values["wall_thickness"]) * length + bell


def _section(piles: Piles, width: float, wall: float | None = None) -> float:
    hollow = width - 2 * wall if wall else 0.0
    return (1.0 if piles.shape == "square" else math.pi / 4) * (width**2 - hollow**2)


def _gyration(piles: Piles, values: Values) -> tuple[float, float]:
    """The second moment and the torsion constant, each over the area."""
    width, wall = values["diameter"] or 0.0, values["wall_thickness"]
    squares = width**2 + (width - 2 * wall if wall else 0.0) ** 2
    if piles.shape == "round":
        return squares / 16, squares / 8
    # From a thin tube's constant (Bredt) to a solid square's (Saint-Venant), as the wall thickens.
    solidity = 2 * wall / width if wall else 1.0
    return squares / 12, squares * (1 / 8 + (SQUARE_TORSION - 1 / 8) * solidity)


def _shear_coefficient(piles: Piles, values: Values) -> float:
    """The section's shear coefficient, after Cowper (1966).

    A square's runs from a thin tube's to a solid's as the wall thickens.
    """
    wall, nu = values["wall_thickness"], PILE_POISSON
    bore = 1 - 2 * wall / (values["diameter"] or 0.0) if wall else 0.0
    if piles.shape == "round":
        return 6 * (1 + nu) / (7 + 6 * nu + (20 + 12 * nu) * (bore / (1 + bore**2)) ** 2)
    return (1 + nu) * (bore * 20 / (48 + 39 * nu) + (1 - bore) * 10 / (12 + 11 * nu))
