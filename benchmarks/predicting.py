"""What `radier check` predicts, against what the command then takes."""

import re

from benchmarks.cases import A, pile_field, shipped
from benchmarks.measuring import require
from benchmarks.processes import command, saved
from benchmarks.table import Row, memory

UNITS = {"s": 1, "min": 60, "h": 3600, "MB": 1e6, "GB": 1e9}
PREDICTION = re.compile(r"about ([\d.]+) (s|min|h) and ([\d.]+) (MB|GB)")


def predicted_effort(run):
    small = saved(run, A)
    command("solve", small)  # the prediction is for compiled code
    yield from compared("case A", "solve", small)
    nx, ny = run.sized((20, 10), (5, 4))
    yield from compared(f"{nx * ny} piles", "solve", saved(run, pile_field(nx, ny, 4)))
    fewer = run.sized((), ("--set", 'sweep={"piles.length" = [10, 20]}'))
    store = ("-o", run.scratch / "predicted.zarr", "--overwrite")
    yield from compared("the design chart", "sweep", shipped("design-chart"), fewer, store)


def compared(name, verb, path, settings=(), options=()):
    predictions = PREDICTION.findall(command("check", path, *settings).answer)
    require(predictions, "`radier check` printed no prediction")
    time, time_unit, size, size_unit = predictions[-1]  # a sweep's follows that of one solve
    used = command(verb, path, *settings, *options)
    label = f"of `radier {verb}` on {name}: predicted / measured"
    yield Row(f"Time {label}", float(time) * UNITS[time_unit], used.seconds).within(2)
    yield Row(f"Memory {label}", float(size) * UNITS[size_unit], used.memory, memory).within(2)


BENCHMARKS = (predicted_effort,)
