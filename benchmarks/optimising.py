"""The layout study: how good its answers are, and how Optuna's samplers do in the same time."""

from matplotlib.figure import Figure

import radier
from benchmarks.cases import LAYOUT
from benchmarks.measuring import require
from benchmarks.searching import timed_search
from benchmarks.table import Row, seconds, settlement
from radier.study.optimise_settings import MAX_TRIALS

DIFFERENTIAL = "settlement_differential"
SAMPLERS = {"tpe": "TPE", "cmaes": "CMA-ES"}
ABOUT_A_MINUTE = 75


def least_differential_settlement(run):
    ours = yield from _minimised(run, DIFFERENTIAL, 10.7e-3)
    searches = {"Radier": ours}
    for method, name in SAMPLERS.items():
        theirs = timed_search(LAYOUT, method=method, timeout=ours.seconds, trials=MAX_TRIALS)
        require(run.quick or _learns(theirs), f"{name} does no better late than early")
        searches[name] = theirs
        label = f"Least `{DIFFERENTIAL}` / {name} alone, {_effort(theirs)}"
        yield Row(label, _best(ours), _best(theirs), settlement).at_most(0.85)
    _draw(searches).savefig(run.output / "optimisers.png")


def least_settlement(run):
    yield from _minimised(run, "settlement_max", 46.3e-3)


def fixed_heads(run):
    """The target is what a descent on the vertical model reaches, judged with fixed heads."""
    study = LAYOUT.with_values({"piles.head": "fixed"})
    search = timed_search(study, **run.sized({}, {"timeout": 6}))
    before = float(radier.solve(study)[DIFFERENTIAL])
    label = f"Least `{DIFFERENTIAL}` with fixed heads, {_effort(search)} / the starting grid"
    yield Row(label, _best(search), before, settlement).under(9.79e-3)


def _minimised(run, name, target):
    search = timed_search(LAYOUT, minimise=name, **run.sized({}, {"timeout": 6}))
    before = float(radier.solve(LAYOUT)[name])
    label = f"Least `{name}` / the starting grid"
    yield Row(label, _best(search, name), before, settlement).under(target)
    label = f"Time for that search, {len(search.answer.trials)} trials on two workers"
    yield Row(label, search.seconds).under(ABOUT_A_MINUTE)
    return search


def _learns(search):
    """A sampler that drew at random would flatter the comparison."""
    values = search.answer.trials[DIFFERENTIAL][1:]
    fifth = len(values) // 5
    return values.tail(fifth).median() < 0.9 * values.head(fifth).median()


def _best(search, name=DIFFERENTIAL):
    return float(search.answer.result[name])


def _effort(search):
    return f"{len(search.answer.trials):,} trials in {seconds(search.seconds)}"


def _draw(searches):
    figure = Figure(figsize=(7, 4.2), dpi=150, layout="constrained")
    axes = figure.subplots()
    for name, search in searches.items():
        trials = search.answer.trials
        best = 1e3 * trials[DIFFERENTIAL].where(trials.feasible).cummin().ffill()
        label = f"{name}: {settlement(_best(search))}, {_effort(search)}"
        (line,) = axes.step(trials.index + 1, best, where="post", label=label)
        axes.plot(len(trials), 1e3 * _best(search), "o", color=line.get_color())
    axes.set(
        title="Best layout so far, in the same wall time",
        xlabel="Trials (each of Radier's is a gradient descent; dots are on the full mesh)",
        ylabel="Differential settlement (mm)",
        xscale="log",
        ylim=(0, None),
    )
    axes.xaxis.set_major_formatter("{x:,.0f}")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    return figure


BENCHMARKS = (least_differential_settlement, least_settlement, fixed_heads)
