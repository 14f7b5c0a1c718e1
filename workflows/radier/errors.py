"""Radier's errors and its warning."""

import warnings
from collections.abc import Iterable


class RadierError(Exception):
    """Base of the errors that Radier raises on purpose."""


class InputError(RadierError, ValueError):
    """Something given is wrong. `key` is the study key or file at fault, where there is one."""

    def __init__(self, problem: str, key: str = "", file: str = "") -> None:
        super().__init__(": ".join(filter(None, [file, key, problem])))
        self.problem, self.key = problem, key

    def within(self, section: str) -> "InputError":
        return InputError(self.problem, ".".join(filter(None, [section, self.key])))


class ClashError(InputError):
    """Piles stand where they cannot, which a layout search may yet put right."""


class NoSolutionError(RadierError):
    """The foundation collapses, a self-check fails, or no design meets the limits.

    After a collapse, `load_factor` is the greatest share of the load that can be carried.
    """

    def __init__(self, message: str, load_factor: float | None = None) -> None:
        super().__init__(message)
        self.load_factor = load_factor


class RadierWarning(UserWarning):
    """The result stands, but an engineer should know something about it."""


def warn(notes: Iterable[str]) -> None:
    for note in notes:
        warnings.warn(note, RadierWarning, stacklevel=3)
