"""Targets, and the table that says which are met."""

import math
import os
import platform
import traceback
from contextlib import suppress
from dataclasses import dataclass
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path

import psutil

HEADINGS = ("Measured", "Radier", "Against", "Ratio", "Target", "Result")
PACKAGES = "radier numpy scipy numba distributed optuna scikit-fem pypardiso mkl PyNiteFEA"


class MissingPeerError(Exception):
    """An optional library is not installed."""


def seconds(value):
    return f"{_digits(value)} s" if value >= 1 else f"{_digits(1e3 * value)} ms"


def memory(value):
    return f"{value / 1e9:.2f} GB" if value >= 1e9 else f"{value / 1e6:.0f} MB"


def settlement(value):
    return f"{1e3 * value:.2f} mm"


@dataclass(frozen=True)
class Row:
    """`unit` turns a figure into text. Without `against`, the target is for the figure itself."""

    label: str
    figure: float
    against: float | None = None
    unit: object = seconds

    def faster(self, times):
        ratio = self.against / self.figure
        return self._cells(f"{_digits(ratio)} × faster", f"≥ {times:g} × faster", ratio >= times)

    def at_most(self, times):
        return self._cells(self._ratio, f"≤ {times:g} ×", self.figure <= times * self.against)

    def within(self, factor):
        met = 1 / factor <= self.figure / self.against <= factor
        return self._cells(self._ratio, f"{1 / factor:g} to {factor:g} ×", met)

    def under(self, limit):
        """A limit on the figure, whatever it is set against."""
        return self._cells(self._ratio, f"≤ {self.unit(limit)}", self.figure <= limit)

    @property
    def _ratio(self):
        return "–" if self.against is None else f"{_digits(self.figure / self.against)} ×"

    def _cells(self, ratio, target, met):
        against = "–" if self.against is None else self.unit(self.against)
        verdict = "met" if met else "**missed**"
        return self.label, self.unit(self.figure), against, ratio, target, verdict


class Table:
    """Each line is printed and saved as it comes, so an interrupted run keeps what it had."""

    def __init__(self, path, quick):
        self.failed, self._path, self._lines = False, path, []
        self._write(_machine() + "\n")
        if quick:
            self._write("Quick run: the jobs are shrunk, so the figures say nothing of targets.\n")
        self._write_row(HEADINGS)
        self._write_row(["---"] * len(HEADINGS))

    def add(self, benchmark, run):
        try:
            for cells in benchmark(run):
                self._write_row(cells)
        except MissingPeerError as error:
            self._write_note(benchmark, f"not run: {error}")
        except Exception as error:  # the other benchmarks are still worth having
            traceback.print_exc()
            self.failed = True
            self._write_note(benchmark, f"**failed**: {error!r:.200}")

    def _write_note(self, benchmark, note):
        self._write_row([benchmark.__name__.replace("_", " ").capitalize(), *"––––", note])

    def _write_row(self, cells):
        self._write(f"| {' | '.join(cells)} |")

    def _write(self, line):
        print(line, flush=True)
        self._lines.append(line + "\n")
        self._path.write_text("".join(self._lines), "utf-8")


def _digits(value):
    """Three significant figures, and never an exponent."""
    return f"{value:,.{max(0, 2 - math.floor(math.log10(abs(value) or 1)))}f}"


def _machine():
    processor, versions = platform.processor() or platform.machine(), []
    with suppress(OSError, IndexError):
        described = Path("/proc/cpuinfo").read_text().split("model name")[1]
        processor = described.splitlines()[0].strip("\t :")
    for name in PACKAGES.split():
        with suppress(PackageNotFoundError):
            versions.append(f"{name} {version(name)}")
    return (
        f"{processor}, {os.cpu_count()} cores, {psutil.virtual_memory().total / 1e9:.0f} GB, "
        f"{platform.system()}; Python {platform.python_version()}, {', '.join(versions)}. "
        "One thread in each process, unless a row says otherwise."
    )
