"""Optuna's journal file, for a folder that has only one writer."""

from pathlib import Path
from typing import Any

from optuna.storages.journal import JournalFileBackend, JournalFileOpenLock, JournalStorage

from radier.io.files.disk import retried


class _NoLock(JournalFileOpenLock):
    """A lock that does nothing, since the whole folder is locked already.

    Optuna's own lock renames a file for every entry, and gives up if Windows refuses.
    """

    def acquire(self) -> bool:
        return True

    def release(self) -> None:
        """There is nothing to release."""


class _Backend(JournalFileBackend):
    def append_logs(self, logs: list[dict[str, Any]]) -> None:
        retried(super().append_logs, logs)


def journal_storage(path: Path) -> JournalStorage:
    return JournalStorage(_Backend(str(path), _NoLock(str(path))))
