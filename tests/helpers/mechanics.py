"""Builders that the tests of mechanics share, and the reference cases in data/."""

import tomllib
import warnings
from pathlib import Path

import numpy as np
from hypothesis import settings

import radier
from radier.kinds.registry import study_from

DATA = Path(__file__).parents[2] / "data"
SOIL = {"modulus": 3e4, "poisson": 0.3}
CONCRETE, CONCRETE_POISSON = 3e7, 0.2


def seeded(examples):
    return settings(max_examples=examples, derandomize=True, deadline=None, database=None)


def solve(soil=None, **keys):
    """Warnings are not raised; they stay in the result's attribute `warnings`."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", radier.RadierWarning)
        soil = soil or (None if "kind" in keys else SOIL)
        return radier.solve(study_from(keys | ({"soil": soil} if soil else {})))


def winkler(modulus):
    return {"model": "winkler", "subgrade_modulus": modulus}


def rigidity(thickness):
    return CONCRETE * thickness**3 / (12 * (1 - CONCRETE_POISSON**2))


def boundaries_of(layers):
    """The depths at which one layer meets the next, or the rigid base."""
    return tuple(filter(np.isfinite, np.cumsum([layer.thickness for layer in layers]).tolist()))


def box(left, bottom, right, top):
    return [[left, bottom], [right, bottom], [right, top], [left, top]]


def column(x, y, vertical=0.0, **keys):
    return {"at": [x, y], "vertical": vertical, **keys}


def assert_close(actual, expected, tolerance):
    """Within a share of the largest expected value."""
    expected = np.asarray(expected)
    margin = tolerance * np.abs(expected).max()
    np.testing.assert_allclose(np.asarray(actual), expected, rtol=0, atol=margin)


def reference_cases():
    files = [tomllib.loads(path.read_text("utf-8")) for path in sorted(DATA.glob("*.toml"))]
    return {case["name"]: case for file in files for case in file["case"]}


def computed(result, value):
    return float(result[value["result"]].values[tuple(np.ravel(value.get("index", ())).tolist())])


def allowance(value):
    return value.get("absolute_tolerance") or value["tolerance"] * abs(value["expected"])
