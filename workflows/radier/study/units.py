"""Reading "30 GPa" as a number in Radier's units, in a study and in a table alike."""

import math
import re
from functools import cache, lru_cache
from typing import Any

# Units that need no registry, by the unit they convert to. Angles and ratios come only from here.
_COMMON = {
    "m": {"mm": 1e-3, "cm": 1e-2},
    "kPa": {"Pa": 1e-3, "MPa": 1e3, "GPa": 1e6, "kN/m2": 1.0},
    "kN": {"N": 1e-3, "MN": 1e3},
    "s": {"min": 60.0, "h": 3600.0},
    "day": {"days": 1.0, "d": 1.0, "month": 30.4375, "months": 30.4375}
    | dict.fromkeys(("year", "years", "y", "yr", "yrs"), 365.25),
    "deg": {"°": 1.0, "degree": 1.0, "degrees": 1.0, "rad": 57.29577951308232},
    "rad": {"mrad": 1e-3, "deg": 0.017453292519943295, "°": 0.017453292519943295, "%": 0.01},
    "1": {"%": 0.01},
}
_ONLY_COMMON = {"deg", "rad", "1"}
_DEFINITIONS = {
    "plf": "lbf/ft",
    "klf": "kip/ft",
    "psf": "lbf/ft**2",
    "ksf": "kip/ft**2",
    "tsf": "2000*lbf/ft**2",
    "pcf": "lbf/ft**3",
    "kcf": "kip/ft**3",
    "pci": "lbf/inch**3",
    "kci": "kip/inch**3",
}
# The usual units, by their spellings in lower case.
_FORCES = {name.lower(): name for name in ("N", "daN", "kN", "MN", "tf", "kgf", "lbf", "kip")}
_WORDS = {name.lower(): name for name in ("Pa", "kPa", "MPa", "GPa", "m", "mm", "cm", "km", "ft")}
_WORDS |= _FORCES | {"lb": "lbf", "lbs": "lbf", "kips": "kip", "in": "inch", "graus": "deg"}
_WORDS |= {key + arm: f"{name} {arm}" for key, name in _FORCES.items() for arm in ("m", "cm", "mm")}
_WORDS |= dict.fromkeys(("t", "tonf", "tonne", "tonnes", "mton"), "tf") | {"tm": "tf m"}
_WORDS |= dict.fromkeys(("metros", "metres", "meters"), "m")
_TONS = {"metric": "tf", "short": "short_ton_force", "long": "long_ton_force"}
_DATUM = re.compile(r"(?i)^m ?(a?od|ahd|rl|bgl|asl|pd|cd)$")
_FOOT = r"(ft|feet|foot|in|inch)(?![a-z])"
# A ton has three sizes. Beside feet or inches, even its symbol may mean any of them.
_ANY_TON = re.compile(rf"(?i)\btons?\b|\bt\b(?=.*{_FOOT})|\btonf(?= ?/ ?{_FOOT})")
_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_TERM = r"[A-Za-zµ_]{1,24}(?:-?[1-4])?"
_SPELLINGS = str.maketrans({"²": "2", "³": "3", "^": None, "−": "-", "º": "°"})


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
    if meant := miscased(match[2], unit):
        raise ValueError(
            f"{text!r} is in doubt, since m is a thousandth and M a million. "
            f'Write "{match[1]} {meant}" if that is meant, or else give it in {unit}'
        )
    factor = unit_factor(match[2], unit)
    if factor is None:
        wanted = "no unit" if unit == "1" else f"{unit}, or a unit that converts to it"
        advice = unit_question(match[2], unit)
        raise ValueError(f"{text!r} has the wrong unit; it needs {wanted}{advice}")
    factor = _factor(_tidied(match[2]), unit) or factor  # as written, where that is a unit
    # Rounded, so that "600 mm" is exactly 0.6.
    return float(f"{float(match[1]) * factor:.15g}")


@lru_cache(maxsize=1024)
def unit_factor(given: str, unit: str) -> float | None:
    """How many of `unit` make one of `given`, whatever its letter case.

    None if it is of another kind, or is ambiguous.
    """
    text = _tidied(given)
    if _ANY_TON.search(text):
        return None
    spellings = (_respelled(text.lower().replace("_", " ")), _respelled(text), text)
    return next(filter(None, (_factor(each, unit) for each in dict.fromkeys(spellings))), None)


@lru_cache(maxsize=1024)
def miscased(given: str, unit: str) -> str:
    """The usual unit that `given` differs from in letter case, if both convert to `unit`.

    So mPa gives MPa, while Mpa, which is no unit of its own, gives nothing.
    """
    text = _tidied(given)
    usual = _respelled(text)
    if usual == text or not (written := _factor(text, unit)):
        return ""
    return "" if math.isclose(written, _factor(usual, unit) or written) else usual


def unit_question(given: str, unit: str) -> str:
    """A sentence to end a refusal with, where the unit could be put right; otherwise nothing."""
    text = _tidied(given)
    metric, short, long = (_ANY_TON.sub(ton, text) for ton in ("tf", "short ton", "long ton"))
    if metric != text and unit_factor(metric, unit):
        short = "tsf" if short.lower() == "short ton/ft2" else short
        return (
            f". Which ton is meant? Write {metric} for 1,000 kgf, {short} for 2,000 lbf, "
            f"or {long} for 2,240 lbf"
        )
    force = re.sub(r"(?i)\bkg\b", "kgf", text)
    return f". Did you mean {force}?" if force != text and unit_factor(force, unit) else ""


def _tidied(given: str) -> str:
    text = " ".join(re.sub(r"[·⋅*.]", " ", given.replace("**", "")).translate(_SPELLINGS).split())
    text = re.sub(r"(?i)\b(k) (?=n)|\b([kmg]) (?=pa)", r"\1\2", _DATUM.sub("m", text))
    return re.sub(r"(?i)\b(metric|short|long) ton[sf]?\b", lambda ton: _TONS[ton[1].lower()], text)


def _respelled(text: str) -> str:
    return re.sub(r"[^\W\d]+", lambda word: _WORDS.get(word[0].lower(), word[0]), text)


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
    for name, definition in _DEFINITIONS.items():
        registry.define(f"{name} = {definition}")
    return registry
