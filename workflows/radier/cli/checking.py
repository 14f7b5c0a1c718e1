"""`radier check`."""

from pathlib import Path

from radier.engines.running.pool import PROCESS_BYTES, STARTING_SECONDS, worker_count
from radier.engines.running.threads import speed_up
from radier.errors import InputError, warn
from radier.io.files.output import check_free
from radier.kinds.limit_states import check_limits
from radier.kinds.registry import kind_of, presenter_of
from radier.present.style.numbers import duration, memory
from radier.present.tables.terminal import say, show_table
from radier.study.base import BaseStudy
from radier.study.sources import reading_lines, reading_warnings, sources_in

IMPORT_SECONDS = 1.3


def check(study: BaseStudy, draw: Path | None, overwrite: bool) -> None:
    if draw:
        _check_drawing(draw, overwrite)
    kind = kind_of(study)
    check_limits(kind, study)
    lines = [*reading_lines(sources_in(study)), *kind.summary(study)]
    estimate = kind.estimate(study)
    seconds = sum(estimate.seconds_by_phase)
    lines.append(("solve", _effort(seconds / speed_up(seconds), estimate.memory, 1)))
    if study.sweep is not None:
        from radier.engines.sweep.plan import plan_sweep

        plan = plan_sweep(study)
        grid = " × ".join(f"{len(axis):,} {axis.dimension}" for axis in plan.axes)
        workers = worker_count(plan.seconds, plan.estimate.memory)
        lines.append(("sweep", f"{plan.count:,} cases: {grid}"))
        effort = _effort(plan.seconds + plan.storing_seconds, plan.estimate.memory, workers)
        lines.append(("", f"{effort}; stores up to {memory(plan.count * plan.case_bytes)}"))
    if study.optimise and study.optimise.minimise:
        from radier.engines.optimise.problem import problem_of

        problem = problem_of(study)
        workers = min(problem.trials - 1, worker_count(problem.seconds, problem.memory)) or 1
        seconds = min(problem.seconds, workers * (problem.settings.timeout or problem.seconds))
        objectives = ", ".join(problem.goal.objectives)
        lines.append(("optimise", f"{problem.trials:,} trials on {objectives}"))
        lines.append(("", _effort(seconds, problem.memory, workers)))
    show_table(["", ""], lines, left=2)
    warn(dict.fromkeys([*reading_warnings(sources_in(study)), *kind.warnings(study)]))
    say("The study is valid.")
    if draw:
        from radier.present.style.figures import save

        save(presenter_of(study).draw_model(study), draw)
        say(f"Wrote {draw}")


def _check_drawing(path: Path, overwrite: bool) -> None:
    from radier.present.style.figures import PICTURES  # Matplotlib is slow to import

    if path.suffix.lower() not in PICTURES:
        raise InputError("must end in .png, .svg or .pdf", str(path))
    check_free(path, overwrite)


def _effort(seconds: float, size: float, workers: int) -> str:
    if workers == 1:
        return f"about {duration(IMPORT_SECONDS + seconds)} and {memory(PROCESS_BYTES + size)}"
    time = duration(IMPORT_SECONDS + STARTING_SECONDS + seconds / workers)
    total = memory(PROCESS_BYTES + workers * (PROCESS_BYTES + size))
    return f"about {time} and {total} on {workers} workers"
