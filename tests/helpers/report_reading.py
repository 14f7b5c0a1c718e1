"""Reading a report without drawing it, and a figure without saving it."""

import re

import numpy as np

from radier.present.pages.subjects import subject_of
from radier.present.tables.document import Combinations, Points, Table


def document(result, combination=None):
    return subject_of(result, combination).document()


def blocks(report, title):
    (section,) = (section for section in report.sections if section.title == title)
    for block in section.blocks:
        yield block
        if isinstance(block, Combinations):
            yield from (inner for own in block.blocks.values() for inner in own)


def assumptions(report):
    (points,) = (block for block in blocks(report, "Assumptions") if isinstance(block, Points))
    return " ".join(points.items)


def tables(report, section, title=""):
    found = (block for block in blocks(report, section) if isinstance(block, Table))
    return [table for table in found if table.title.startswith(title)]


def columns(report, section, title=""):
    """Of a table and its continuations, by the words of each heading."""
    return {
        heading.partition("\n")[0]: [row[index] for row in table.rows]
        for table in tables(report, section, title)
        for index, heading in enumerate(table.headings)
    }


def cards(report):
    return {card.label: card for card in report.answer.cards}


def numbers(cells):
    return np.array([cell.replace(",", "") for cell in cells], dtype=float)


def key_names(text):
    """Such as piles.length and settlement_max, or the latter with only its underscore gone."""
    return re.findall(r"[a-z]\w*_\w+|\b[a-z]{2,}\.\w+|\b\w+ (?:max|min)\b", text)


def line(axes, label):
    """(x, y) of the first line whose label starts so."""
    return next(each for each in axes.lines if each.get_label().startswith(label)).get_xydata().T


def texts(axes):
    return [text.get_text() for text in axes.texts]
