"""Measure Radier against its speed targets, and print a Markdown table."""

import argparse
import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

GROUPS = {
    "solve": ("solving", "starting"),
    "sweep": ("sweeping", "predicting"),
    "large": ("large",),
    "general": ("general",),
    "real-sizes": ("real_sizes",),
    "time": ("consolidation",),
    "optimise": ("gradients", "optimising"),
    "many-piles": ("many_piles",),
    "small-grids": ("layouts.enumerated",),
    "random-layouts": ("layouts.against_peers",),
    "large-layouts": ("layouts.at_scale",),
    "openings": ("openings",),
    "beams": ("beams",),
    "frames": ("frames",),
}
THREAD_SETTINGS = ("OMP", "OPENBLAS", "MKL", "NUMBA")


def read_arguments():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("groups", nargs="*", metavar="GROUP", help=f"any of {', '.join(GROUPS)}")
    parser.add_argument("--quick", action="store_true", help="shrink each job, to see that it runs")
    parser.add_argument("--output", type=Path, metavar="FOLDER", default=Path("demo/benchmarks"))
    arguments = parser.parse_args()
    if unknown := [name for name in arguments.groups if name not in GROUPS]:
        parser.error(f"there is no group {unknown[0]!r}; choose from {', '.join(GROUPS)}")
    return arguments


def main():
    """A missed target is a result. The exit status is 1 only if a figure cannot be trusted."""
    arguments = read_arguments()
    # Libraries read these as they load, so nothing numerical is imported sooner.
    os.environ.update({f"{name}_NUM_THREADS": "1" for name in THREAD_SETTINGS})
    sys.path[0] = str(Path(__file__).resolve().parents[1])
    from benchmarks.measuring import Run
    from benchmarks.table import Table

    arguments.output.mkdir(parents=True, exist_ok=True)
    table = Table(arguments.output / "benchmarks.md", arguments.quick)
    with tempfile.TemporaryDirectory() as scratch:
        run = Run(arguments.quick, arguments.output, Path(scratch))
        for group in arguments.groups or GROUPS:
            for module in GROUPS[group]:
                for benchmark in import_module(f"benchmarks.{module}").BENCHMARKS:
                    table.add(benchmark, run)
    return int(table.failed)


if __name__ == "__main__":
    sys.exit(main())
