"""Writing a file whole or not at all, and never over another unasked."""

import errno
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from filelock import BaseFileLock, FileLock, Timeout

from radier.errors import InputError, warn
from radier.io.files.disk import check_name, remove_file, retried
from radier.signals import exit_on_termination

RESULT_SUFFIXES = (".nc", ".csv", ".parquet", ".xlsx", ".vtu", ".dxf")
_NO_LOCKS = (errno.ENOLCK, errno.ENOSYS, errno.ENOTSUP, errno.EOPNOTSUPP, errno.EINVAL)


def check_free(path: Path, overwrite: bool) -> None:
    check_name(path)
    with writing_to(path):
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
        problem = f"cannot be written: {error.strerror or error}"
        if isinstance(error, PermissionError):
            problem += "; if it is open in Excel or another program, close it and run this again"
        raise InputError(problem, str(path)) from None


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Gives a temporary name beside `path`, which takes its place once it is complete."""
    partial = path.with_name(f".{path.stem[:100]}.{secrets.token_hex(4)}.partial{path.suffix}")
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        yield partial
        retried(partial.replace, path)
    except BaseException:
        with suppress(OSError):  # the first error is the one to report
            remove_file(partial)
        raise


@contextmanager
def whole_file(path: Path) -> Iterator[Path]:
    """Write a file whole or not at all, even on SIGTERM, and report a failure against `path`."""
    with exit_on_termination(), writing_to(path), replacing(path) as partial:
        yield partial


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """Keep other runs off a store or folder. The system frees the lock however this run ends."""
    check_name(path)
    real = path.resolve()
    # A soft lock is a mere file, which a run that is killed would leave in the next one's way.
    lock = FileLock(real.with_name(f".{real.name}.lock"), fallback_to_soft=False)
    with exit_on_termination():
        try:
            with writing_to(path):
                real.parent.mkdir(parents=True, exist_ok=True)
                _acquire(lock, path)
            yield
        finally:
            lock.release()


def _acquire(lock: BaseFileLock, path: Path) -> None:
    try:
        lock.acquire(blocking=False)
    except Timeout:
        problem = "is being written by another run; let that finish, or choose another name"
        raise InputError(problem, str(path)) from None
    except (OSError, NotImplementedError) as error:
        if isinstance(error, OSError) and error.errno not in _NO_LOCKS:
            raise
        warn([f"{path} is on a drive that has no file locks; do not let two runs write it at once"])
