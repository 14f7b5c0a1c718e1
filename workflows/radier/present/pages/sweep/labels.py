"""Words for the keys of a sweep and their values. Values that differ never read the same."""

import json
from collections import Counter
from collections.abc import Callable, Sequence
from itertools import islice, product, takewhile
from string import ascii_uppercase
from typing import Any

import numpy as np
import xarray as xr

from radier.kinds.kind import COMBINATION
from radier.present.pages.common.inputs import spelled
from radier.present.pages.common.wording import key_name
from radier.present.style.figures import axis_label
from radier.present.style.numbers import number, report_unit

LONGEST_LABEL = 120  # letters
LONGEST_TICK = 14
MOST_DISTINGUISHED = 1000  # numbers; more are samples, which nobody looks up by value


def key_and_unit(labels: xr.DataArray) -> tuple[str, str]:
    key = COMBINATION if labels.name == COMBINATION else labels.attrs.get("long_name", labels.name)
    return str(key), labels.attrs.get("units", "1")


def name_of(labels: xr.DataArray) -> str:
    return key_name(key_and_unit(labels)[0])


def label_of(labels: xr.DataArray) -> str:
    """The label of a swept key, with its unit."""
    return axis_label(*key_and_unit(labels), name_of(labels))


def namer(labels: xr.DataArray) -> Callable[[Any], str]:
    """A function that gives the text, without its unit, of any one of these values."""
    key, unit = key_and_unit(labels)
    values = list(dict.fromkeys(np.atleast_1d(labels).tolist()))
    if labels.dtype.kind in "fiu":
        return _number_namer(values, report_unit(key, unit)[0])
    coded = labels.attrs.get("format") == "json"
    texts = [spelled(json.loads(value) if coded else value, key) for value in values]
    return dict(zip(values, _distinct(texts), strict=True)).__getitem__


def _number_namer(values: Sequence[float], factor: float) -> Callable[[Any], str]:
    def text(value: float, digits: int) -> str:
        shown = factor * value
        if digits:
            return f"{shown:,.{digits}g}"
        return number(shown) if abs(shown) < 1000 else f"{shown:,.7g}"

    few = values if len(values) <= MOST_DISTINGUISHED else []
    enough = (d for d in (0, 8, 11) if len({text(value, d) for value in few}) == len(few))
    digits = next(enough, 14)
    return lambda value: text(value, digits)


def _distinct(texts: list[str]) -> list[str]:
    """The texts shortened, but still distinct.

    A text that is too long loses first the start that all share, and then its end.
    """
    if max(map(len, texts)) > LONGEST_LABEL:
        columns = zip(*texts, strict=False) if texts[1:] else ()
        shared = "".join(same[0] for same in takewhile(lambda c: len(set(c)) == 1, columns))
        start = max(shared.rfind(", ") + 1, shared.rfind(" ", 0, -LONGEST_LABEL // 2), 0)
        texts = [f"…{text[start:]}" if start else text for text in texts]
        texts = [t if len(t) <= LONGEST_LABEL else f"{t[: LONGEST_LABEL - 1]}…" for t in texts]
    counts = Counter(texts)
    return [f"{t} (value {i})" if counts[t] > 1 else t for i, t in enumerate(texts, 1)]


def shortened(texts: list[str]) -> list[str]:
    """Texts for the side of a chart: these if they fit, or else letters, which need a key."""
    if max(map(len, texts)) <= LONGEST_TICK:
        return texts
    letters = ("".join(each) for n in (1, 2, 3, 4) for each in product(ascii_uppercase, repeat=n))
    return list(islice(letters, len(texts)))


def locator(whole: xr.DataArray) -> Callable[[xr.DataArray], str]:
    """Says where a part of `whole` lies in the sweep, by each of its single coordinates."""
    namers = {name: namer(labels) for name, labels in whole.coords.items() if name != COMBINATION}

    def place_of(part: xr.DataArray) -> str:
        words = []
        for name, labels in part.coords.items():
            if name in namers and not labels.dims:
                text, unit = namers[name](labels.item()), report_unit(*key_and_unit(labels))[1]
                text = f"({text})" if "," in text and labels.dtype.kind not in "fiu" else text
                words.append(f"{name_of(labels)} = {text} {unit}".strip())
        return ", ".join(words)

    return place_of
