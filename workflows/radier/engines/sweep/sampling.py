"""Drawing uncertain values."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from radier.errors import InputError
from radier.study.sweep_settings import Distribution, Samples
from radier.study.values import Number, at_key
from radier_solver.arrays import Floats


def draw(
    uncertain: Mapping[str, Distribution], units: Mapping[str, str], samples: Samples | None
) -> dict[str, Floats]:
    """Independent samples of each key.

    For sensitivity each draw becomes Saltelli's (2010) group: two independent points, then the
    first with one key at a time taken from the second.
    """
    from scipy.stats import qmc  # slow to import, and most sweeps draw nothing

    if not uncertain:
        raise InputError("needs a key with a distribution", "samples")
    samples, count = samples or Samples(), len(uncertain)
    engine = qmc.Sobol if samples.method == "sobol" else qmc.LatinHypercube
    points = engine(count * (1 + samples.sensitivity), seed=samples.seed).random(samples.count)
    if samples.sensitivity:
        swapped = np.vstack([np.zeros(count), np.ones(count), np.eye(count)]).astype(bool)
        points = np.where(swapped, points[:, None, count:], points[:, None, :count])
    chances = np.clip(points.reshape(-1, count), 1e-12, 1 - 1e-12)
    return {
        key: at_key(f'"{key}"', _quantiles, uncertain[key], Number(units[key]), chances[:, column])
        for column, key in enumerate(uncertain)
    }


def _quantiles(spec: Distribution, read: Number, chances: Floats) -> Floats:
    given = {
        key: at_key(key, read, getattr(spec, key))
        for key in spec._given("mean", "std", "min", "mode", "max")
    }
    low, high = given.get("min", -math.inf), given.get("max", math.inf)
    if not (low < high and low <= given.get("mode", low) <= high):
        raise InputError("needs min below max, with any mode between them")
    law = _law(spec, given)
    start, stop = law.cdf([low, high])
    if stop - start < 1e-9:
        raise InputError("min and max cut off the whole distribution")
    return np.asarray(law.ppf(start + chances * (stop - start)))


def _law(spec: Distribution, given: Mapping[str, float]) -> Any:
    from scipy import stats

    if spec.distribution in ("uniform", "triangular"):
        low, width = given["min"], given["max"] - given["min"]
        if spec.distribution == "uniform":
            return stats.uniform(low, width)
        return stats.triang((given["mode"] - low) / width, low, width)
    mean = given["mean"]
    deviation = spec.cov * abs(mean) if spec.cov else given["std"]
    if deviation <= 0 or (spec.distribution == "lognormal" and mean <= 0):
        raise InputError("needs a scatter above 0, and a lognormal one a mean above 0")
    if spec.distribution == "normal":
        return stats.norm(mean, deviation)
    ratio = 1 + (deviation / mean) ** 2
    return stats.lognorm(math.sqrt(math.log(ratio)), scale=mean / math.sqrt(ratio))
