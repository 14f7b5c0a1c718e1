"""`radier optimise`."""

from pathlib import Path

import radier
from radier.cli.solving import by_combination, print_json, verdict_around
from radier.engines.optimise.optimum import Optimum
from radier.kinds.registry import kind_of
from radier.present.style.numbers import display_unit, figure
from radier.present.tables.terminal import say, show_scalars, show_table
from radier.study.base import BaseStudy
from radier.study.keys import differences


def optimise(
    study: BaseStudy,
    output: Path | None,
    workers: int | None,
    scheduler: str | None,
    as_json: bool,
    overwrite: bool,
) -> None:
    best = radier.optimise(
        study, output, scheduler, workers=workers, overwrite=overwrite, progress=True
    )
    values = {str(name): values.to_numpy() for name, values in best.result.items()}
    if as_json:
        print_json(best.study, values)
        return
    own = {str(name): values.to_numpy() for name, values in (best._before or {}).items()}
    before = by_combination(study, own, "before") if own else {}
    with verdict_around(best.study, values):
        after = by_combination(best.study, values, "after")
        show_scalars(kind_of(study).results(best.study), before | after)
    assert study.optimise
    if len(study.optimise.minimise) > 1:
        _show_front(best, study.optimise.minimise)
    if study.optimise.scenarios:
        say("The table is for the study's own values; the search judged designs in its scenarios.")
    for change in differences(study, best.study):
        if study.optimise.ranges and not change.startswith(("piles.", "optimise", "sweep")):
            say(change)
    whose = " (the study's own design)" if best.trial == 0 else ""
    if len(best.trials) == 1:
        say("Nothing was searched: the one trial is the study's own design. Allow more trials.")
    else:
        say(f"Best of {len(best.trials):,} trials: number {best.trial}{whose}.")
    if len(failed := best.trials.reason[best.trials.state == "failed"]):
        say(f"{len(failed):,} of them failed, such as number {failed.index[0]}: {failed.iloc[0]}")
    say(f"Limits that bind: {', '.join(best.binding) or 'none'}.")
    _show_savings(best, study.optimise.minimise[0])
    say(
        f"Wrote {output / 'best.toml'} and the files beside it."
        if output
        else "Nothing was saved; add -o FOLDER."
    )


def _show_savings(best: Optimum, name: str) -> None:
    unit, total = best.result[name].attrs["units"], abs(best.trials[name][best.trial])
    for limit, saved in best.savings.items():
        amount = f"{figure(name, unit, saved)} {display_unit(name, unit)[1]}".strip()
        gain = f"would lower {name} by about {amount} ({saved / (total or 1):.1%})"
        say(f"Relaxing {limit} by 10 % {gain if saved else 'was not found to gain anything'}.")


def _show_front(best: Optimum, names: tuple[str, ...]) -> None:
    units = {name: best.result[name].attrs["units"] for name in names}
    headings = [f"{name}\n{display_unit(name, unit)[1]}" for name, unit in units.items()]
    rows = [
        [f"trial {trial}", *(figure(name, unit, row[name]) for name, unit in units.items())]
        for trial, row in best.pareto.iterrows()
    ]
    show_table(["Pareto front", *headings], rows)
