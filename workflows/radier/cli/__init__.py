"""The `radier` command."""

import atexit
import errno
import gc
import sys
import warnings
from collections.abc import Sequence
from functools import partial
from typing import Any

from radier.cli.status import BAD_INPUT, INTERRUPTED, NO_SOLUTION
from radier.errors import InputError, NoSolutionError, RadierError, RadierWarning

_SHORT_COMMANDS = ("check", "solve", "export", "report")
_NO_ROOM = (errno.ENOSPC, errno.EDQUOT)
_RESUMED = {"sweep": "sweep", "optimise": "search", "optimize": "search"}


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    if arguments is None:
        _spare_the_collector(sys.argv[1:])
    words = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):  # a console with a legacy code page must not crash it
        getattr(stream, "reconfigure", lambda **_: None)(errors="replace")
    try:
        from radier.cli.app import app

        with warnings.catch_warnings(action="always", category=RadierWarning):
            warnings.showwarning = partial(_show_warning, set())
            app([word for word in words if word != "--debug"], prog_name="radier")
    except (SystemExit, KeyboardInterrupt) as finished:
        status = int(getattr(finished, "code", INTERRUPTED) or 0)
        if status > 128:  # and the number of a signal
            print(_interrupted(words), file=sys.stderr)
        return status
    except Exception as error:
        if "--debug" in words:
            raise
        return _report(error)
    return 0


def _command(words: Sequence[str]) -> str:
    return next((word for word in words if not word.startswith("-")), "")


def _interrupted(words: Sequence[str]) -> str:
    """Only a sweep or a search that has somewhere to store its work can be resumed."""
    work = _RESUMED.get(_command(words))
    if work and any(word.startswith(("-o", "--output")) for word in words):
        return f"Interrupted. The same command resumes the {work}."
    return "Interrupted."


def _spare_the_collector(words: Sequence[str]) -> None:
    """Make the garbage collector run less often in a short command.

    Searching the libraries' objects for garbage, as they load and at exit, takes a quarter of a
    short run. A command that solves again and again must collect as often as usual, because the
    collector counts objects and not their size.
    """
    atexit.register(gc.freeze)
    if _command(words) in _SHORT_COMMANDS:
        gc.set_threshold(20_000)


def _show_warning(shown: set[str], message: Any, *details: Any, **more: Any) -> None:
    if str(message) not in shown:
        shown.add(str(message))
        print(f"Warning: {message}", file=sys.stderr)


def _report(error: Exception) -> int:
    if isinstance(error, NoSolutionError):
        print(f"No solution: {error}", file=sys.stderr)
        return NO_SOLUTION
    if isinstance(error, RadierError):
        print(f"Error: {error}", file=sys.stderr)
        return BAD_INPUT if isinstance(error, InputError) else 1
    if isinstance(error, OSError) and error.errno in _NO_ROOM:
        print(
            f"Error: {error.strerror}. Free some space and run it again; if the disk that holds "
            "Radier's compiled code is the full one, set NUMBA_CACHE_DIR to a folder on another.",
            file=sys.stderr,
        )
        return 1
    cause = "out of memory" if isinstance(error, MemoryError) else "a fault in Radier"
    print(f"Error: {cause}: {error!r}. Add --debug for a traceback.", file=sys.stderr)
    return 1
