"""`radier sweep`."""

from collections import Counter
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import xarray as xr

import radier
from radier.engines.sweep.axes import SAMPLE
from radier.engines.sweep.block import DONE, FAILED
from radier.engines.sweep.uncertainty import statistics
from radier.errors import InputError, warn
from radier.io.files.output import RESULT_SUFFIXES
from radier.kinds.limit_states import design_of, only_in
from radier.present.style.numbers import display_unit, figure
from radier.present.tables.terminal import say, show_table
from radier.study.base import BaseStudy
from radier.study.keys import canonical
from radier.study.limits import judged_in
from radier.study.sweep_settings import first_values

HEADLINES = ("settlement_max", "settlement_differential", "pile_load_max", "moment_max")
MOST_REASONS = 5


def sweep(
    study: BaseStudy,
    output: Path,
    workers: int | None,
    scheduler: str | None,
    retry: bool,
    overwrite: bool,
) -> int:
    """Run the sweep, print its summary, and return the number of failed cases."""
    if output.suffix.lower() in (*RESULT_SUFFIXES, ".html") and not output.is_dir():
        then = "radier report" if output.suffix.lower() == ".html" else "radier export"
        problem = f"a sweep fills a store; name it {output.stem}.zarr, then use {then}"
        raise InputError(problem, str(output))
    options: dict[str, Any] = {"workers": workers, "retry": retry, "overwrite": overwrite}
    grid = radier.sweep(study, None, output, scheduler, progress=True, **options)
    status = grid["status"].to_numpy()
    failed = int((status == FAILED).sum())
    say(f"{(status == DONE).sum():,} of {status.size:,} cases are done, in {output}")
    if failed:
        reasons = Counter(grid["reason"].to_numpy()[status == FAILED].tolist())
        say(f"{failed:,} failed; --retry solves them again:")
        for reason, count in reasons.most_common(MOST_REASONS):
            say(f"  {count:,} × {reason}")
    if grid["status"].dims == (SAMPLE,) and failed < status.size:
        _show_statistics(statistics(grid))
    elif SAMPLE in grid.dims:
        say("radier.statistics gives percentiles for each case of the other axes.")
    limited = design_of(study) or "limits" in (study.sweep or {})
    if limited and grid["status"].dims != (SAMPLE,):
        _show_limits(grid)
    return failed


def warn_of_swept(study: BaseStudy, settings: Iterable[str]) -> None:
    keys = {canonical(setting.partition("=")[0]) for setting in settings}
    for key in sorted(keys & first_values(study.sweep or {}).keys()):
        warn([f'--set {key} has no effect, as that key is swept; use --set "sweep.{key}=[...]"'])


def _show_limits(grid: xr.Dataset) -> None:
    """Print the report's own verdict and table of limits, so that the two cannot differ."""
    from radier.present.pages.subjects import swept_of  # Matplotlib is slow to import

    answer = swept_of(grid, None).answer()
    say(f"\n{answer.verdict.text}\n")
    for table in answer.tables:
        show_table(table.headings, table.rows, table.left)


def _show_statistics(summary: xr.Dataset) -> None:
    """Print percentiles and sensitivities; each at its greatest in its limit state."""
    for name in [str(name) for name in summary if "percentile" in summary[name].dims]:
        for part in {name, f"{name}_sobol_total"} & set(map(str, summary)):
            summary[part] = only_in(summary[part], judged_in(summary[name].attrs))
    summary = summary.max(
        [name for name in summary.dims if name not in ("percentile", "parameter")], keep_attrs=True
    )
    names = [str(n) for n in summary if n in HEADLINES or f"{n}_exceedance" in summary]
    rows = []
    for name in names:
        unit, chance = summary[name].attrs["units"], summary.get(f"{name}_exceedance")
        figures = (figure(name, unit, value) for value in summary[name].to_numpy())
        beyond = "" if chance is None else f"{float(chance):.1%}"
        rows.append([name, display_unit(name, unit)[1], *figures, beyond])
    say("")
    percentiles = map(str, summary["percentile"].to_numpy())
    show_table(["percentile", "", *percentiles, "beyond limit"], rows, left=2)
    if "parameter" in summary.dims:
        indices = [
            [name, *(f"{v:.2f}" for v in summary[f"{name}_sobol_total"].to_numpy())]
            for name in names
        ]
        show_table(["total Sobol index", *summary["parameter"].to_numpy()], indices)
