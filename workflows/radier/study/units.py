"""Reading "30 GPa" as a number in Radier's units."""

import re
from functools import cache, lru_cache
from typing import Any

# Units that need no registry, by the unit they convert to. Angles and ratios come only from here.
_COMMON = {
    "m": {"mm": 1e-3, "cm": 1e-2},
    "kPa": {"Pa": 1e-3, "MPa": 1e3, "GPa": 1e6, "kN/m2": 1.0},
    "kN": {"N": 1e-3, "MN": 1e3},
    "s": {"min": 60.0, "h": 3600.0},
    "deg": {"°": 1.0, "degree": 1.0, "degrees": 1.0, "rad": 57.29577951308232},
    "rad": {"mrad": 1e-3, "deg": 0.017453292519943295, "°": 0.017453292519943295, "%": 0.01},
    "1": {"%": 0.01},
}
_CASED = {name.lower(): name for name in ("kPa", "MPa", "GPa", "kN", "MN")}
_ONLY_COMMON = {"deg", "rad", "1"}
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TERM = r"[A-Za-zµ_]{1,24}(?:-?[1-4])?"
_SPELLINGS = str.maketrans({"²": "2", "³": "3", "^": None, "·": " ", "*": " ", ".": " ", "−": "-"})


@lru_cache(maxsize=4096)
def convert(text: str, unit: str) -> float:
    """The value of the text in `unit`. A bare number is already in it; a ratio may be "1/500"."""
    cleaned = text.strip().replace("−", "-")
    ratio = re.fullmatch(rf"1\s*[/:]\s*({_NUMBER})", cleaned)
    if ratio and unit in ("1", "rad") and float(ratio[1]):
        return 1 / float(ratio[1])
    match = re.fullmatch(rf"({_NUMBER})\s*([^\d\s,.][^,]{{0,60}})?", cleaned)
    if not match:
        example = "0.3" if unit == "1" else f'12.5 or "12.5 {unit}"'
        raise ValueError(f"{text[:60]!r} is not a number; write it like {example}")
    if not match[2]:
        return float(match[1])
    given = " ".join(match[2].replace("**", "").translate(_SPELLINGS).split())
    factor = _factor(given, unit)
    if factor is None:
        wanted = "no unit" if unit == "1" else f"{unit}, or a unit that converts to it"
        raise ValueError(f"{text!r} has the wrong unit; it needs {wanted}{_advice(given, unit)}")
    # Rounded, so that "600 mm" is exactly 0.6.
    return float(f"{float(match[1]) * factor:.15g}")


def _advice(given: str, unit: str) -> str:
    """Neither slip is put right unasked, since mPa and t are units too."""
    cased = re.sub(r"(?i)\b[kmg](pa|n)\b", lambda found: _CASED.get(found[0].lower(), ""), given)
    forces = re.sub(r"\b(t|kg)\b", r"\1f", re.sub(r"\bton(ne)?s?\b", "t", given))
    return next(
        (f". Did you mean {meant}?" for meant in (cased, forces) if _factor(meant, unit)), ""
    )


def _factor(given: str, unit: str) -> float | None:
    known = {unit: 1.0, **_COMMON.get(unit, {})}
    if given in known:
        return known[given]
    if unit in _ONLY_COMMON or not re.fullmatch(rf"{_TERM}(?:(?: ?/ ?|[ -]){_TERM}){{0,3}}", given):
        return None
    import pint

    try:
        return float(_registry().Quantity(1.0, _for_pint(given)).to(_for_pint(unit)).magnitude)
    except (pint.PintError, ValueError):
        return None


def _for_pint(unit: str) -> str:
    spaced = re.sub(r"\b([kM]?N)(m{1,2})\b", r"(\1*\2)", re.sub(r"-(?=[A-Za-z])", " ", unit))
    return re.sub(r"(-?\d)", r"**\1", spaced)


@cache
def _registry() -> Any:
    import pint

    registry: Any = pint.UnitRegistry()
    for definition in ("psf = lbf/ft**2", "ksf = kip/ft**2", "pcf = lbf/ft**3", "kcf = kip/ft**3"):
        registry.define(definition)
    registry.define("pci = lbf/inch**3")
    return registry
