"""The keys that may differ from pile to pile, and the proportions that a pile must have."""

from radier.errors import InputError

PER_PILE = (
    "length",
    "diameter",
    "base_diameter",
    "wall_thickness",
    "modulus",
    "stiffness_ratio",
    "stiffness",
    "shaft_limit",
    "base_limit",
    "rake",
    "rake_direction",
    "free_length",
    "head_depth",
)


def check_proportions(
    length: float | None, diameter: float | None, base: float | None, wall: float | None
) -> None:
    assert length
    assert diameter
    if length < diameter:
        problem = f"{length:g} m is less than the diameter, {diameter:g} m; are both in metres?"
        raise InputError(problem, "length")
    if base and not diameter <= base <= min(4 * diameter, length):
        problem = f"{base:g} m must be from 1 to 4 diameters, and no more than the length"
        raise InputError(problem, "base_diameter")
    if wall and wall > diameter / 2:
        raise InputError(f"{wall:g} m is more than half the diameter", "wall_thickness")
