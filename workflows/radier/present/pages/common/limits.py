"""Holding results to every limit that their study sets."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np
import xarray as xr

from radier.engines.optimise.goal import ROUNDING, scale_of
from radier.engines.optimise.optimum import BINDING
from radier.kinds.kind import COMBINATION
from radier.kinds.limit_states import DESIGN_RATIO, design_of, limits_of, only_in
from radier.present.style.terms import term
from radier.present.tables.document import Finding, Table
from radier.present.tables.scalars import described, with_unit, worst
from radier.study.base import BaseStudy
from radier.study.limits import Bound, bounds_of, judged_in

# A pile that yields holds its load at its capacity, so reaching that is what misses.
CAPACITY = Bound("pile_utilisation_max", 1, 1 - 1e-6)
# The top of a shaft goes down with a raft in contact, so a yielded pile stops a little short.
NEARLY_SPENT = 0.9


class Check(NamedTuple):
    """A result held to one bound.

    `values` are those of the bound's result, in every case and combination.
    """

    bound: Bound
    values: xr.DataArray

    @property
    def excess(self) -> xr.DataArray:
        """The excess over the limit, as a share of it; above 0 the limit is missed."""
        held = only_in(self.values, self.bound.combinations, self.bound.times)
        return self.bound.sign * (held - self.bound.value) / scale_of(self.bound) - ROUNDING

    @property
    def missed(self) -> bool:
        return bool((self.excess > 0).any())

    @property
    def binds(self) -> bool:
        return bool((self.excess > -BINDING).any())

    @property
    def nearest(self) -> xr.DataArray:
        """The one value that is furthest past the limit, or closest to it."""
        place = self.excess.fillna(-np.inf).to_numpy().argmax()
        return self.values[np.unravel_index(place, self.values.shape)]

    @property
    def limit(self) -> str:
        side = "below" if self.bound == CAPACITY else "≤" if self.bound.sign > 0 else "≥"
        return f"{side} {with_unit(self.values, self.bound.value, fine=True)}"

    @property
    def value(self) -> str:
        """The nearest, with decimals if a whole percentage could pass for the limit."""
        return with_unit(self.nearest, fine=abs(float(self.nearest) - self.bound.value) < 0.005)

    @property
    def combination(self) -> str:
        """The combination of the nearest value, if the result has combinations."""
        known = COMBINATION in self.values.coords and self.values.count()
        return str(self.nearest[COMBINATION].item()) if known else ""

    @property
    def outcome(self) -> str:
        excess = float(self.excess.fillna(-np.inf).max())
        if self.values.isnull().all():
            return "not known"
        if excess <= 0:
            return "met, within 1 %" if self.binds else "met"
        measured = self.bound.value and self.bound != CAPACITY and np.isfinite(excess)
        return f"missed by {float(f'{100 * excess:.2g}'):g} %" if measured else "missed"


def study_bounds(study: BaseStudy, result: xr.Dataset, names: Sequence[str]) -> list[Bound]:
    """The study's limits on these results; 1 for each design ratio that it sets none on; and the
    capacity of piles that are not checked against a factored resistance."""
    bounds = []
    for key, limits in limits_of(study).items():
        known = {name: limit for name, limit in limits.items() if name in names}
        bounds += bounds_of(known, {name: result[name].attrs for name in known}, key)
    limited = {bound.name for bound in bounds}
    for name in filter(DESIGN_RATIO.search, names if design_of(study) else ()):
        unity = Bound(name, 1, 1.0, judged_in(result[name].attrs))
        if not any(bound.subject == unity.subject and bound.sign > 0 for bound in bounds):
            bounds.append(unity)
    if CAPACITY.name in set(names) - limited and "pile_design_ratio_max" not in names:
        bounds.append(CAPACITY)
    return list(dict.fromkeys(bounds))


def unchecked(study: BaseStudy, names: Sequence[str]) -> Iterator[Finding]:
    limited = dict.fromkeys(name for limits in limits_of(study).values() for name in limits)
    for name in (name for name in limited if name not in names):
        text = f"The limit on the {term(name)} is not checked: there is no such result here."
        yield Finding("warning", text)


def verdict_on(checks: Sequence[Check], skipped: Iterable[Finding] = ()) -> Finding:
    missed = [check for check in checks if check.missed]
    if missed:
        count = f"{len(missed)} of {len(checks)} limits" if len(checks) > 1 else "The limit"
        return Finding("missed", f"{count} {'is' if len(missed) == 1 else 'are'} missed.")
    if any(skipped) or any(check.values.isnull().all() for check in checks):
        return Finding("warning", "Not every limit could be checked.")
    if spent := nearly_spent(checks):
        others = "Every limit is met" if len(checks) > 1 else "The study sets no limits"
        return Finding("warning", f"{others}, but {spent}.")
    if not checks:
        return Finding("note", "The study sets no limits, so these figures are not judged.")
    if [check.bound for check in checks] == [CAPACITY]:
        return Finding("note", "No pile reaches its capacity. The study sets no other limits.")
    many = {1: "The one limit is", 2: "Both limits are"}.get(
        len(checks), f"All {len(checks)} limits are"
    )
    return Finding("met", f"{many} met.")


def nearly_spent(checks: Iterable[Check]) -> str:
    """Words for a pile that has all but reached its capacity, if there is one."""
    used = [float(check.nearest) for check in checks if check.bound == CAPACITY]
    if not (used and used[0] >= NEARLY_SPENT):
        return ""
    return f"a pile carries {int(100 * used[0])} % of its capacity, and has little more to give"


def misses(checks: Iterable[Check]) -> Iterator[Finding]:
    for check in (check for check in checks if check.missed):
        value, where = check.value, check.combination
        text = f"{described(check.values)} is {value}{f' in {where}' if where else ''}"
        if check.bound == CAPACITY:
            yield Finding("missed", f"{text}: at least one pile has reached its capacity.")
        else:
            yield Finding("missed", f"{text}; it must be {check.limit}.")


def limit_table(checks: Sequence[Check]) -> Table:
    combined = any(check.combination for check in checks)
    rows = [
        [
            described(check.values),
            *[check.combination] * combined,
            check.limit,
            check.value,
            check.outcome,
        ]
        for check in checks
    ]
    headings = ["Result", *["Worst in"] * combined, "Limit", "Value", "Outcome"]
    flagged = [index for index, check in enumerate(checks) if check.missed]
    return Table("Limits", headings, rows, left=1 + combined, flagged=flagged)


def safety(result: xr.Dataset, bounds: Iterable[Bound]) -> Iterator[Finding]:
    """Words for the factor of safety.

    It is always stated, though only a limit can say what is enough.
    """
    name = "factor_of_safety"
    if name in result and all(bound.name != name for bound in bounds):
        least = result[name]
        for dimension in least.dims:
            least = worst(least, dimension)
        if np.isfinite(least):
            text = f"The least factor of safety against collapse is {with_unit(least)}"
            bound = Bound(name, -1, 0.0, judged_in(result[name].attrs))
            where = Check(bound, result[name]).combination
            text += f", in {where}" * bool(where)
            yield Finding("note", f"{text}; the study sets no limit on it.")
