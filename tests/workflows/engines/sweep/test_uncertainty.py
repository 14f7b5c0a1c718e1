"""On a bed of springs w = q/k, so lognormal q and k give a lognormal w with known statistics."""

import math

import numpy as np
import pytest
from scipy.stats import norm

import radier
from radier.engines.sweep.plan import plan_sweep

STUDY = radier.Study(
    soil={"model": "winkler", "subgrade_modulus": 1e4},
    raft={"rectangle": [4, 4], "rigid": True, "mesh_size": 4},
    loads=[{"pressure": 100}],
)
UNCERTAIN = {
    "soil.subgrade_modulus": {"distribution": "lognormal", "mean": "10 MN/m3", "cov": 0.2},
    "loads.0.pressure": {"distribution": "lognormal", "mean": 100, "std": 10},
}
VARIANCES = np.log([1 + 0.2**2, 1 + 0.1**2])
SPREAD = math.sqrt(VARIANCES.sum())
MEDIAN = 0.01 * math.exp((VARIANCES[0] - VARIANCES[1]) / 2)


def test_percentiles_exceedance_and_sensitivities():
    options = {
        "samples": {"count": 128, "sensitivity": True},
        "limits": {"settlement_max": {"max": "12 mm"}},
        "keep": [],
    }
    summary = radier.statistics(radier.sweep(STUDY, UNCERTAIN | options))
    # The tolerances are the sampling error of 256 points.
    expected = MEDIAN * np.exp(SPREAD * norm.ppf([0.05, 0.5, 0.95]))
    np.testing.assert_allclose(summary.settlement_max, expected, rtol=0.03)
    assert summary.settlement_max_exceedance == pytest.approx(
        norm.sf(math.log(0.012 / MEDIAN) / SPREAD), abs=0.02
    )
    first = np.expm1(VARIANCES) / np.expm1(VARIANCES.sum())
    np.testing.assert_allclose(summary.settlement_max_sobol_first, first, atol=0.06)
    np.testing.assert_allclose(summary.settlement_max_sobol_total, 1 - first[::-1], atol=0.06)
    np.testing.assert_allclose(summary.total_load_sobol_total, [0, 1], atol=0.06)


def drawn(spec, **samples):
    return (
        plan_sweep(STUDY, {"loads.0.pressure": spec, "samples": samples})
        .axes[0]
        .columns["loads.0.pressure"]
    )


def test_a_latin_hypercube_has_one_point_in_each_stratum():
    values = drawn(
        {"distribution": "uniform", "min": 50, "max": 150}, method="latin_hypercube", count=100
    )
    assert sorted(values.astype(int)) == list(range(50, 150))


@pytest.mark.parametrize(
    ("spec", "mean"),
    [
        ({"distribution": "triangular", "min": 10, "mode": 20, "max": 90}, 40),
        ({"distribution": "normal", "mean": 50, "cov": 0.1}, 50),
        ({"distribution": "normal", "mean": 0, "std": 10, "min": 0}, 10 * math.sqrt(2 / math.pi)),
    ],
)
def test_distributions_have_their_means(spec, mean):
    assert drawn(spec, count=4096).mean() == pytest.approx(mean, rel=1e-3)


def test_more_sobol_samples_extend_a_store(tmp_path):
    few = radier.sweep(STUDY, UNCERTAIN | {"samples": {"count": 4}}, tmp_path / "s")
    more = radier.sweep(STUDY, UNCERTAIN | {"samples": {"count": 8}}, tmp_path / "s")
    np.testing.assert_array_equal(more.settlement_max[:4], few.settlement_max)
    with pytest.raises(radier.InputError, match="sample 0 was"):
        radier.sweep(STUDY, UNCERTAIN | {"samples": {"count": 8, "seed": 1}}, tmp_path / "s")


def test_a_collapse_counts_as_breaking_the_limit():
    values = {
        "loads.0.pressure": {"distribution": "uniform", "min": 0, "max": 400},
        "samples": {"count": 16},
    }
    samples = radier.sweep(STUDY.with_values({"raft.bearing_limit": 300}), values)
    summary = radier.statistics(samples, {"settlement_max": {"max": "1 m"}})
    assert summary.failed_fraction == summary.settlement_max_exceedance == 0.25
