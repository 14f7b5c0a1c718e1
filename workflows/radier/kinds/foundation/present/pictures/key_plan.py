"""The plans that go with the schedules: every pile and column under its mark."""

from collections.abc import Iterator
from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy.spatial import KDTree

from radier.kinds.foundation.present.pictures.site import Site
from radier.kinds.foundation.study import Study
from radier.kinds.presenter import Picture
from radier.present.style import figures
from radier.present.style.figures import INK, PALE, PLATE
from radier_solver.arrays import Floats, Ints

SHEET = 7.4  # inches
POINTS_ACROSS = 72 * (SHEET - 0.8)
SMALLEST, LARGEST = 5.0, 8.0  # points
LETTER = 0.68  # a mark's width for each letter, over its size
MOST_HALVINGS = 4


class Marked(NamedTuple):
    """The piles or the columns: their places, their marks, and how far each reaches along y."""

    item: str
    places: Floats
    marks: list[str]
    radii: Floats


def key_plans(study: Study) -> list[Picture]:
    """The key plans of the piles, and of any columns that a design checks."""
    site = Site(study)
    piles = Marked("pile", site.piles, site.marks, site.of_piles("diameter") / 2)
    own = site.columns if study.design or study.output.blocks else []
    radii = np.array([each.size[1] / 2 if each.size else 0.0 for each in own])
    columns = Marked("column", np.array([c.at for c in own]), [c.mark for c in own], radii)
    return [*_plans(site, piles), *_plans(site, columns)]


def _plans(site: Site, marked: Marked) -> Iterator[Picture]:
    """One sheet, or several if the marks would be too small to read. One item needs none."""
    if len(marked.marks) < 2:
        return
    sheets = list(_sheets(marked, np.arange(len(marked.marks)), site.corners, MOST_HALVINGS))
    for number, (chosen, corners) in enumerate(sheets, 1):
        name = f"{marked.item}_plan" + f"_{number}" * (number > 1)
        part = f", sheet {number} of {len(sheets)}" * (len(sheets) > 1)
        caption = f"The {marked.item}s, marked as in the schedule{part}."
        yield Picture(name, caption, partial(_draw, site, marked, chosen, corners))


def _sheets(
    marked: Marked, chosen: Ints, corners: Floats, halvings: int
) -> Iterator[tuple[Ints, Floats]]:
    if not halvings or _text_size(marked, chosen, corners) >= SMALLEST:
        yield chosen, corners
        return
    places = marked.places[chosen]
    along = places[:, np.ptp(places, axis=0).argmax()]
    first = along <= (along.min() + along.max()) / 2
    spacing = np.median(KDTree(marked.places).query(marked.places, [2])[0])
    room = max(spacing, 2 * marked.radii.max())
    for half in (chosen[first], chosen[~first]):
        ends = np.array([marked.places[half].min(axis=0), marked.places[half].max(axis=0)])
        yield from _sheets(marked, half, ends + np.array([[-room], [room]]), halvings - 1)


def _text_size(marked: Marked, chosen: Ints, corners: Floats) -> float:
    """The greatest size of text at which no two marks overlap."""
    width = LETTER * max(_letters(marked.marks[index]) for index in chosen)
    places = marked.places[chosen] / [width, 1.2] * POINTS_ACROSS / np.ptp(corners, axis=0).max()
    return float(np.min(KDTree(places).query(places, [2], p=np.inf)[0]))


def _letters(mark: str) -> float:
    return len(mark) + 0.5 * sum(letter in "MWmw" for letter in mark)


def _draw(site: Site, marked: Marked, chosen: Ints, corners: Floats) -> Figure:
    size = _text_size(marked, chosen, corners)
    # A small layout does not need the whole sheet.
    side = 0.8 + POINTS_ACROSS / 72 * float(np.clip(LARGEST / size, 0.6, 1))
    spans = np.maximum(np.ptp(corners, axis=0), 0.25 * np.ptp(corners, axis=0).max())
    width, height = 0.8 + (side - 0.8) * spans / spans.max()
    picture, (axes,) = figures.new_figure(height=height, width=width)
    site.draw_edges(axes)
    site.draw_structure(axes)
    site.draw_piles(axes, facecolor=PALE, alpha=None if marked.item == "pile" else 0.3)
    # Measuring every mark is slow, and only those near an edge can stand out of the axes.
    inner = (np.abs(marked.places - corners.mean(axis=0)) < 0.4 * spans).all(axis=1)
    for index in chosen:
        axes.annotate(
            marked.marks[index],
            (marked.places[index, 0], marked.places[index, 1] + marked.radii[index]),
            (0, 1),
            textcoords="offset points",
            ha="center",
            va="bottom",
            size=np.clip(size, SMALLEST, LARGEST),
            color=INK,
            bbox=PLATE | {"boxstyle": "square,pad=0"},
            parse_math=False,
            annotation_clip=False,
            zorder=6,
            in_layout=not inner[index],
        )
    figures.to_scale(axes)
    low, high = corners.mean(axis=0) + np.outer([-0.52, 0.52], spans)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    return picture
