"""Numbers in the units that engineers read: movements in mm, and small angles as 1/500."""

import math
import re

_MOVEMENT = re.compile(r"settlement|displacement|deflection|uplift|(^|[_.])u[xyz]($|[_.])")
_POWERS = str.maketrans("234", "²³⁴")
_AS_FRACTIONS = ("tilt", "angular_distortion", "deflection_ratio")


# Engineers' terms, for the results whose descriptions are definitions.
TERMS = {
    "settlement_differential": "differential settlement",
    "added_settlement_differential": "added differential settlement",
    "tilt": "tilt",
    "angular_distortion": "angular distortion",
    "added_angular_distortion": "added angular distortion",
    "deflection_ratio": "deflection ratio",
    "contact_pressure_max": "greatest contact pressure",
    "factor_of_safety": "factor of safety",
    "collapse_load": "collapse load",
    "settlement_permanent": "permanent settlement",
    "pile_utilisation_max": "greatest pile utilisation",
}


def display_unit(name: str, unit: str) -> tuple[float, str]:
    """The factor to the unit shown, and its name."""
    if unit == "m" and _MOVEMENT.search(name):
        return 1000.0, "mm"
    return 1.0, "" if unit == "1" else unit.replace("kN m", "kNm").translate(_POWERS)


def figure(name: str, unit: str, value: float) -> str:
    """Without its unit."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "unlimited"
    if name.endswith(_AS_FRACTIONS):
        return f"1/{1 / value:,.0f}" if 1e-6 < value < 0.1 else f"{round(value, 5):g}"
    return number(value * display_unit(name, unit)[0])


def number(value: float) -> str:
    if abs(value) >= 1000:
        return f"{value:,.0f}"
    if abs(value) >= 1e-3:
        return f"{value:.4g}"
    return f"{value:.3g}" if abs(value) >= 1e-7 else f"{value + 0.0:.1g}"


def duration(seconds: float) -> str:
    for unit, size in (("days", 86400), ("h", 3600), ("min", 60)):
        if seconds >= 2 * size:
            return f"{seconds / size:.0f} {unit}"
    return f"{seconds:.0f} s" if seconds >= 3 else f"{max(seconds, 0.1):.1f} s"


def memory(size: float) -> str:
    return f"{size / 1e9:.1f} GB" if size >= 1e9 else f"{max(size / 1e6, 1):.0f} MB"
