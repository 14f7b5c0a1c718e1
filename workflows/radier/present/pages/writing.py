"""Writing a page, or pictures, whole or not at all."""

import re
import textwrap
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from matplotlib.backends.backend_pdf import PdfPages

from radier.errors import InputError
from radier.io.files.output import check_free, whole_file
from radier.kinds.presenter import Picture
from radier.present.pages.page import page_of
from radier.present.pages.subjects import named, pictures_of, subject_of
from radier.present.style.figures import PICTURES, SAVING, headed, save
from radier.present.tables.document import pictures_in
from radier.study.base import BaseStudy

PAGES = (".html", ".htm")
LETTERS_PER_INCH = 14


def write_report(
    given: Any, path: Path, picture: str | None, combination: str | None, overwrite: bool
) -> list[Path]:
    suffix = path.suffix.lower()
    if suffix not in (*PAGES, *PICTURES):
        raise InputError("must end in .html, or for pictures in .png, .svg or .pdf", str(path))
    if suffix in PAGES and picture is not None:
        raise InputError("is for .png, .svg and .pdf; a page has all of its pictures", "picture")
    check_free(path, overwrite)
    if suffix in PAGES:
        text = page_of(subject_of(given, combination))
        with whole_file(path) as partial:
            partial.write_text(text, "utf-8")
        return [path]
    if suffix == ".pdf" and picture is None and not isinstance(given, BaseStudy):
        sections = subject_of(given, combination).document().sections
        _write_album(pictures_in([block for each in sections for block in each.blocks]), path)
        return [path]
    first, *others = named(pictures_of(given, combination), picture)
    files = {path: first} | {_beside(path, other.name): other for other in others}
    for file in files:
        check_free(file, overwrite)
    for file, each in files.items():
        save(each.draw(), file)
    return list(files)


def _beside(path: Path, name: str) -> Path:
    safe = re.sub(r"[^\w-]", "_", name)
    return path.with_name(f"{path.stem}-{safe}{path.suffix}")


def _write_album(pictures: Iterable[Picture], path: Path) -> None:
    """A page for each picture, under its caption."""
    with whole_file(path) as partial, PdfPages(partial) as album:
        for picture in pictures:
            drawn = picture.draw()
            width, height = drawn.get_size_inches()
            lines = textwrap.wrap(picture.caption, int(LETTERS_PER_INCH * width))
            drawn.set_size_inches(width, height + 0.16 * len(lines))
            album.savefig(headed(drawn, "\n".join(lines)), **SAVING)
