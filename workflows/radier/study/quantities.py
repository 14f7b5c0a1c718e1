"""Reading a pint quantity, whichever registry it belongs to."""

from typing import Any

_KILONEWTON = 1e6  # g m/s², which are pint's root units


def is_quantity(value: Any) -> bool:
    return hasattr(type(value), "to_root_units")


def as_text(quantity: Any) -> str:
    """A single quantity as a study file would have it, such as "30000 kN/m2".

    Its own registry reduces it to kN, m, s and radians, so units that a user defined keep their
    meaning. A pure number becomes a percentage, so that it is never taken for a length or angle.
    """
    magnitude, units = quantity.to_root_units().to_tuple()
    roots = dict(units)
    force = roots.pop("gram", 0)
    powers = {
        "kN": force,
        "m": roots.pop("meter", 0) - force,
        "s": roots.pop("second", 0) + 2 * force,
        "rad": roots.pop("radian", 0),
    }
    # No key takes a mass, a temperature or a complex number, so these are left to be refused.
    if roots or (force and powers["s"]) or isinstance(magnitude, complex):
        return str(quantity)
    number = float(magnitude) / _KILONEWTON**force
    if not any(powers.values()):
        return f"{100 * number!r} %"
    above = " ".join(_raised(unit, power) for unit, power in powers.items() if power > 0)
    below = "".join(f"/{_raised(unit, -power)}" for unit, power in powers.items() if power < 0)
    return f"{number!r} {above}{below}" if above else str(quantity)


def _raised(unit: str, power: float) -> str:
    return unit if power == 1 else f"{unit}{power:g}"
