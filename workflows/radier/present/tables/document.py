"""What a report says, apart from how it is set out. All of its text is plain text."""

import re
from collections.abc import Iterator, Sequence
from typing import Any, Literal, NamedTuple, Protocol

from radier.kinds.presenter import Picture
from radier.study.base import BaseStudy

LONGEST_FIGURE = 24  # letters
Level = Literal["met", "note", "warning", "missed"]


class Finding(NamedTuple):
    level: Level
    text: str


class Card(NamedTuple):
    """One figure of the answer."""

    label: str
    value: str
    unit: str
    remark: str = ""
    missed: bool = False


class Paragraph(NamedTuple):
    text: str


class Formula(NamedTuple):
    title: str
    text: str


class Points(NamedTuple):
    items: Sequence[str]


class Table(NamedTuple):
    """The first `left` columns are words, and the rest figures. A heading's second line is its
    unit. `flagged` rows miss a limit."""

    title: str
    headings: Sequence[str]
    rows: Sequence[Sequence[str]]
    left: int = 1
    note: str = ""
    flagged: Sequence[int] = ()

    @property
    def wordy(self) -> set[int]:
        """The columns that are set to the left, and may wrap."""
        long = {i for row in self.rows for i, cell in enumerate(row) if len(cell) > LONGEST_FIGURE}
        return long | set(range(self.left))


class Gallery(NamedTuple):
    pictures: Sequence[Picture]


class Explorer(NamedTuple):
    """Charts that the page draws itself, from these axes and results."""

    data: dict[str, Any]


class Combinations(NamedTuple):
    """What is shown for each load combination. A screen shows one at a time, and paper all."""

    blocks: dict[str, list["Block"]]


Block = Paragraph | Formula | Points | Table | Gallery | Explorer | Combinations


class Section(NamedTuple):
    title: str
    blocks: Sequence[Block]


class Answer(NamedTuple):
    """`leading` tables come straight after the verdict, and the other `tables` last."""

    verdict: Finding
    cards: Sequence[Card]
    findings: Sequence[Finding]
    tables: Sequence[Table]
    leading: Sequence[Table] = ()


class Document(NamedTuple):
    about: str
    answer: Answer
    sections: Sequence[Section]


class Subject(Protocol):
    """A solve, a sweep, a mesh study or an optimisation, with any combination already chosen."""

    @property
    def study(self) -> BaseStudy: ...

    @property
    def version(self) -> str:
        """The version of Radier that solved it."""

    def pictures(self) -> list[Picture]:
        """The pictures, the most telling first."""

    def document(self) -> Document: ...


def pictures_in(blocks: Sequence[Block]) -> Iterator[Picture]:
    for block in blocks:
        if isinstance(block, Gallery):
            yield from block.pictures
        elif isinstance(block, Combinations):
            for own in block.blocks.values():
                yield from pictures_in(own)


def gallery(pictures: Sequence[Picture]) -> Gallery:
    return Gallery([picture for picture in pictures if not picture.extra])


def capital(text: str) -> str:
    """The text with a capital first letter. A key or a file's name keeps its case."""
    return text if re.match(r"\w+[._]\w", text) else text[:1].upper() + text[1:]


def without_figures(text: str) -> str:
    """The text with its numbers masked, so that messages that differ only in them match."""
    return re.sub(r"-?\d[\d,.e+-]*", "#", text)


def listed(items: Sequence[str]) -> str:
    """The items in words, as in "A, B and C"."""
    return " and ".join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def left_out(count: int, most: int, remedy: str) -> str:
    return f"The first {most:,} of {count:,} are listed; {remedy}." if count > most else ""
