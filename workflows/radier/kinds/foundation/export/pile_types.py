"""Piles that are built alike are of one type."""

from radier.kinds.foundation.schema.piles import Piles, each

_BUILT = ("diameter", "length", "base_diameter", "wall_thickness", "free_length", "rake", "modulus")
MILLIMETRE = 3  # decimals


def pile_types(piles: Piles) -> list[str]:
    """Each pile's type: T1 for the widest and, of those, the longest, then T2 and so on."""
    columns = (each(piles, key) for key in _BUILT)
    sizes = [tuple(round(v or 0.0, MILLIMETRE) for v in own) for own in zip(*columns, strict=True)]
    names = {size: f"T{number}" for number, size in enumerate(sorted(set(sizes), reverse=True), 1)}
    return [names[size] for size in sizes]
