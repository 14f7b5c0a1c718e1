"""Numbers in the units that engineers read: movements in mm, and small angles as 1/500.

Reports and pictures go further than the terminal, and give shares in per cent.
"""

import math
import re

_MOVEMENT = re.compile(
    r"settlement|displacement|deflection|uplift|heave|^slip(_|$)|(^|[_.])u[xyz]($|[_.])"
)
_POWERS = str.maketrans("234", "²³⁴")
_AS_FRACTIONS = ("tilt", "tilt_max", "distortion", "distortion_max", "deflection_ratio")
_SHARE = re.compile(
    r"(_share|(contact|sliding)_fraction|utilisation(_max)?|volume_loss|moment_error|face_ratio)$"
)


def display_unit(name: str, unit: str) -> tuple[float, str]:
    """The factor to the unit shown, and its name."""
    if unit == "m" and _MOVEMENT.search(name):
        return 1000.0, "mm"
    if unit == "m2/m":  # of steel
        return 1e6, "mm²/m"
    return 1.0, "" if unit == "1" else unit.replace("kN m", "kNm").translate(_POWERS)


def figure(name: str, unit: str, value: float) -> str:
    """A result's value as the terminal shows it, without its unit."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "unlimited"
    if name.endswith(_AS_FRACTIONS):
        return f"1/{1 / value:,.0f}" if 1e-6 < value < 0.1 else f"{round(value, 5):g}"
    return number(value * display_unit(name, unit)[0])


def report_unit(name: str, unit: str) -> tuple[float, str]:
    """The factor to the unit that reports and pictures show, and its name.

    A fraction such as 1/500 has no unit.
    """
    if unit == "1" and _SHARE.search(name):
        return 100.0, "%"
    return (1.0, "") if is_fraction(name, unit) else display_unit(name, unit)


def is_fraction(name: str, unit: str) -> bool:
    """Whether a result is written as 1/500. A study's own keys, which have dots, are not."""
    return name.endswith(_AS_FRACTIONS) and "." not in name and bool(unit)


def report_figure(name: str, unit: str, value: float, fine: bool = False) -> str:
    """A result's value as reports show it, without its unit.

    A share is a whole percentage, unless `fine` or unless that would round it to nothing or to the
    whole.
    """
    if not math.isfinite(value):
        return figure(name, unit, value)
    if is_fraction(name, unit):
        return fraction(value)
    factor, shown = report_unit(name, unit)
    if shown != "%":
        return number(factor * value)
    percent = round(factor * value, 6) + 0.0
    if fine or (round(percent) == 100 and percent != 100):
        return number(percent)
    return number(float(f"{percent:.2g}") if abs(percent) < 100 else round(percent))


def fraction(value: float) -> str:
    if abs(value) <= 1e-6:
        return "0"
    run = 1 / abs(value)
    return ("-" if value < 0 else "") + (f"1/{run:,.0f}" if run >= 10 else f"1/{run:.2g}")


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
