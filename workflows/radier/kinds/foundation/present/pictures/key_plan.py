"""The plan that goes with a pile schedule: every pile under its mark, however many there are."""

from collections.abc import Iterator
from functools import partial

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


def key_plans(study: Study) -> list[Picture]:
    """The key plan, on several sheets if the marks would be too small to read.

    One pile needs none.
    """
    site = Site(study)
    if len(site.piles) < 2:
        return []
    sheets = list(_sheets(site, np.arange(len(site.piles)), site.corners, MOST_HALVINGS))
    pictures = []
    for number, (piles, corners) in enumerate(sheets, 1):
        name = "pile_plan" if number == 1 else f"pile_plan_{number}"
        part = f", sheet {number} of {len(sheets)}" * (len(sheets) > 1)
        caption = f"The piles, marked as in the schedule{part}."
        pictures.append(Picture(name, caption, partial(_draw, site, piles, corners)))
    return pictures


def _sheets(
    site: Site, piles: Ints, corners: Floats, halvings: int
) -> Iterator[tuple[Ints, Floats]]:
    if not halvings or _text_size(site, piles, corners) >= SMALLEST:
        yield piles, corners
        return
    places = site.piles[piles]
    along = places[:, np.ptp(places, axis=0).argmax()]
    first = along <= (along.min() + along.max()) / 2
    for half in (piles[first], piles[~first]):
        ends = np.array([site.piles[half].min(axis=0), site.piles[half].max(axis=0)])
        room = max(site.spacing, site.of_piles("diameter").max())
        yield from _sheets(site, half, ends + np.array([[-room], [room]]), halvings - 1)


def _text_size(site: Site, piles: Ints, corners: Floats) -> float:
    """The greatest size of text at which no two marks overlap."""
    width = LETTER * max(len(site.marks[pile]) for pile in piles)
    places = site.piles[piles] / [width, 1.2] * POINTS_ACROSS / np.ptp(corners, axis=0).max()
    return float(np.min(KDTree(places).query(places, [2], p=np.inf)[0]))


def _draw(site: Site, piles: Ints, corners: Floats) -> Figure:
    size = _text_size(site, piles, corners)
    # A small layout does not need the whole sheet.
    side = 0.8 + POINTS_ACROSS / 72 * float(np.clip(LARGEST / size, 0.6, 1))
    spans = np.maximum(np.ptp(corners, axis=0), 0.25 * np.ptp(corners, axis=0).max())
    width, height = 0.8 + (side - 0.8) * spans / spans.max()
    picture, (axes,) = figures.new_figure(height=height, width=width)
    site.draw_edges(axes)
    site.draw_piles(axes, facecolor=PALE)
    radii = site.of_piles("diameter") / 2
    for pile in piles:
        axes.annotate(
            site.marks[pile],
            (site.piles[pile, 0], site.piles[pile, 1] + radii[pile]),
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
        )
    figures.to_scale(axes)
    low, high = corners.mean(axis=0) + np.outer([-0.52, 0.52], spans)
    axes.set(xlim=(low[0], high[0]), ylim=(low[1], high[1]))
    return picture
