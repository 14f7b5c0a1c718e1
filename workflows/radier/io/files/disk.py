"""The ways of Windows, macOS and shared drives: brief refusals, stray files, reserved names."""

import re
import shutil
import stat
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from radier.errors import InputError

T = TypeVar("T")
WINDOWS = sys.platform == "win32"
PAUSES = (0.002, 0.01, 0.03, 0.1, 0.2, 0.4, 0.8, 1.5)  # seconds
_STRAY = re.compile(
    r"desktop\.ini|(eh)?thumbs\.db|\.ds_store|\.directory|icon\r"  # of file managers
    r"|\._.*|~\$.*|\.~lock\..*#"  # macOS's attributes; Excel's and LibreOffice's locks
    r"|.+\.[0-9a-f]+\.partial(\.\w+)?",  # of a run that was killed as it wrote
    re.IGNORECASE,
)
_RESERVED = re.compile(r"(con|prn|aux|nul|com[1-9]|lpt[1-9]) *(\..*)?", re.IGNORECASE)


def retried(action: Callable[..., T], *arguments: Any) -> T:
    """Call `action`, and call it again for about three seconds while permission is refused.

    Windows will not replace, rename or remove a file that a virus scanner or an indexer has open.
    """
    for pause in PAUSES:
        try:
            return action(*arguments)
        except PermissionError:
            time.sleep(pause)
    return action(*arguments)


def remove_file(path: Path) -> None:
    retried(path.unlink, True)


def remove_folder(path: Path) -> None:
    """Remove a folder with all that it holds.

    Windows marks a folder that has a desktop.ini as read-only.
    """

    def remove() -> None:
        try:
            shutil.rmtree(path)
        except PermissionError:
            for each in (path, *path.rglob("*")):
                if not each.is_symlink():
                    each.chmod(each.stat().st_mode | stat.S_IWUSR)
            raise

    if path.exists():
        retried(remove)


def is_stray(name: str) -> bool:
    """Whether a file of this name was left by the system or a program, and holds nobody's work."""
    return bool(_STRAY.fullmatch(name))


def names_in(folder: Path) -> list[str]:
    """The names of a folder's files and folders, without the stray ones."""
    return [path.name for path in folder.iterdir() if not is_stray(path.name)]


def check_name(path: Path) -> None:
    """Refuse a file name that Windows would misread.

    Windows takes NUL.csv for a device, and a:b.csv for a hidden part of the file a.
    """
    for name in path.parts[bool(path.anchor) :] if WINDOWS else ():
        if _RESERVED.fullmatch(name) or re.search(r'[<>:"|?*\x00-\x1f]|[^.][. ]+$', name):
            raise InputError(f"Windows does not allow the name {name!r}; choose another", str(path))
