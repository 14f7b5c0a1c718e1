"""What a sweep over uncertain values says: percentiles, chances of exceedance, sensitivities."""

import json
import warnings
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import xarray as xr

from radier.engines.sweep.axes import SAMPLE
from radier.engines.sweep.block import DONE, PENDING
from radier.errors import InputError
from radier.io.formats.datasets import study_in
from radier.kinds.kind import COMBINATION, STATES, TIME
from radier.kinds.limit_states import limits_of, only_in
from radier.kinds.states import OWN_NAME
from radier.study.limits import Limit, bounds_of, check_names
from radier.study.section import unknown
from radier.study.sweep_settings import read_sweep
from radier.study.times import check_times
from radier.study.values import at_key
from radier_solver.arrays import Floats


def statistics(
    samples: xr.Dataset,
    limits: Mapping[str, Mapping[str, Any]] | None = None,
    percentiles: Sequence[float] = (5, 50, 95),
) -> xr.Dataset:
    """Summarise each scalar result of a sweep over the dimension `sample`.

    `name` holds its percentiles among the cases that were solved. `name_exceedance` is the chance
    of breaking its limit, with failed cases counted as breaking it; `limits` default to those
    of [sweep] and [design]. With sensitivity samples, `name_sobol_first` and `name_sobol_total`
    run over `parameter`.
    """
    if SAMPLE not in samples.dims or "study" not in samples.attrs:
        raise InputError("needs the result of a sweep in which some key has a distribution")
    if (samples["status"] == PENDING).any():
        raise InputError("needs a finished sweep; run it again to solve the pending cases")
    options = read_sweep(json.loads(samples.attrs["study"])["sweep"])[1]
    keys = json.loads(samples.attrs["keys"])[json.loads(samples.attrs["axes"]).index(SAMPLE)]
    group = len(keys) + 2 if options.samples and options.samples.sensitivity else 1
    outer = {*samples["status"].dims, *STATES}
    results = json.loads(samples.attrs["results"])
    names = [name for name in results if name in samples and set(samples[name].dims) <= outer]
    drawn = samples[[*names, "status"]].isel({SAMPLE: np.arange(samples.sizes[SAMPLE]) % group < 2})

    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):  # all NaN, or infinite
        summary = drawn[names].quantile(np.divide(percentiles, 100), SAMPLE, keep_attrs=True)
    summary = summary.rename(quantile="percentile").assign_coords(percentile=list(percentiles))
    failed = drawn["status"] != DONE
    summary["failed_fraction"] = _labelled(failed.mean(SAMPLE), "share of samples that failed")
    chosen = limits_of(study_in(samples))["design.limits"] | options.limits
    if limits is not None:
        chosen = {n: at_key(f"limits.{n}", lambda v: Limit(**v), v) for n, v in limits.items()}
    names_held = samples.coords.get(OWN_NAME, samples.coords.get(COMBINATION, []))
    combinations = np.atleast_1d(names_held).tolist()
    times = np.unique(samples.coords.get(TIME, [])).tolist()
    for name, limit in chosen.items():
        if name not in names:
            raise InputError(unknown(name, names, "scalar result"), f"limits.{name}")
        check_names(limit.combination, combinations, f"limits.{name}.combination")
        check_times(limit.time, times, f"limits.{name}.time")
        broken = failed
        for bound in bounds_of({name: limit}, {name: drawn[name].attrs}, "limits"):
            held = only_in(drawn[name], bound.combinations, bound.times)
            broken = broken | (bound.sign * (held - bound.value) > 0)
        about = f"chance that {name} breaks its limit"
        summary[f"{name}_exceedance"] = _labelled(broken.mean(SAMPLE), about)
    if group > 1:
        indices = _sensitivities(samples[names], len(keys))
        summary = summary.assign(indices).assign_coords(parameter=keys)
    return summary.drop_attrs(deep=False)


def _labelled(values: xr.DataArray, description: str) -> xr.DataArray:
    return values.drop_attrs(deep=False).assign_attrs(units="1", long_name=description)


def _sensitivities(samples: xr.Dataset, count: int) -> dict[str, xr.DataArray]:
    indices = {}
    for name, values in samples.items():
        both = xr.apply_ufunc(
            _sobol_indices,
            values.load(),
            input_core_dims=[[SAMPLE]],
            output_core_dims=[["order", "parameter"]],
            vectorize=True,
            kwargs={"count": count},
        )
        for index, order in enumerate(("first", "total")):
            indices[f"{name}_sobol_{order}"] = _labelled(
                both.isel(order=index), f"{order}-order Sobol index of {name}"
            )
    return indices


def _sobol_indices(values: Floats, count: int) -> Floats:
    """The Sobol indices: NaN if any sample failed, and zero for a result that does not vary."""
    from scipy.stats import sobol_indices

    if not np.isfinite(values).all():
        return np.full((2, count), np.nan)
    if np.ptp(values) <= 1e-9 * np.abs(values).max():
        return np.zeros((2, count))
    groups = values.reshape(-1, count + 2).T
    # Two copies of the one output, because SciPy drops axes of length one.
    twice = np.stack([groups, groups], axis=1)
    found = sobol_indices(
        func={"f_A": twice[0], "f_B": twice[1], "f_AB": twice[2:]}, n=groups.shape[1]
    )
    return np.array(
        [np.reshape(part, (2, count))[0] for part in (found.first_order, found.total_order)]
    )
