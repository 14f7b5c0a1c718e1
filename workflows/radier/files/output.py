"""Writing a file whole or not at all, and never over another unasked."""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import FileLock, Timeout

from radier.errors import InputError

RESULT_SUFFIXES = (".nc", ".csv", ".parquet", ".xlsx", ".vtu", ".dxf")


def check_free(path: Path, overwrite: bool) -> None:
    if path.is_dir():
        raise InputError("is a folder; name a file", str(path))
    if path.exists() and not overwrite:
        raise InputError("exists; choose another name, or pass --overwrite", str(path))


def check_result_file(path: Path, overwrite: bool) -> None:
    check_output(path, RESULT_SUFFIXES, overwrite)


def check_output(path: Path, suffixes: tuple[str, ...], overwrite: bool) -> None:
    if path.suffix.lower() not in suffixes:
        listed = " or ".join(filter(None, [", ".join(suffixes[:-1]), suffixes[-1]]))
        raise InputError(f"must end in {listed}", str(path))
    check_free(path, overwrite)


@contextmanager
def writing_to(path: Path) -> Iterator[None]:
    """Report a full disk or a refused folder as a problem with this path."""
    try:
        yield
    except OSError as error:
        raise InputError(f"cannot be written: {error.strerror or error}", str(path)) from None


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Gives a temporary name beside `path`, which takes its place once it is complete."""
    partial = path.with_name(f".{path.stem}.{os.getpid()}.partial{path.suffix}")
    with writing_to(path):
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            partial.replace(path)
        finally:
            partial.unlink(missing_ok=True)


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """Keep other runs off a store or folder. The system frees the lock however this run ends."""
    real = path.resolve()
    lock = FileLock(real.with_name(f".{real.name}.lock"))
    try:
        with writing_to(path):
            real.parent.mkdir(parents=True, exist_ok=True)
            try:
                lock.acquire(blocking=False)
            except Timeout:
                problem = "is being written by another run; let that finish, or choose another name"
                raise InputError(problem, str(path)) from None
        yield
    finally:
        lock.release()
