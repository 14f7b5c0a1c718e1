"""Every picture of a foundation's result, in the order of the report."""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import xarray as xr
from matplotlib.figure import Figure

from radier.kinds.foundation.pictures import diagrams, plans
from radier.kinds.foundation.schema import Study


class Entry(NamedTuple):
    """A result has this picture if it holds `needs`, and the picture `applies` to its study."""

    name: str
    caption: str
    draw: Callable[[Study, xr.Dataset], Figure]
    needs: str
    applies: Callable[[Study], object] = lambda study: True
    extra: bool = False


def _over_raft(name: str, caption: str, extra: bool = False) -> Entry:
    return Entry(name, caption, partial(plans.draw_signed, name=name), name, extra=extra)


def _at_piles(name: str, caption: str) -> Entry:
    return Entry(name, caption, partial(plans.draw_at_piles, name=name), name)


CATALOGUE = (
    Entry(
        "settlement",
        "Settlement of the raft, with its greatest and least values and the lines of the sections.",
        plans.draw_settlement,
        "settlement",
    ),
    Entry(
        "contact_pressure",
        "Contact pressure. Elastic pressure is singular at an edge, so the colours stop near "
        "the greatest averaged value. Any lift-off is hatched.",
        plans.draw_pressure,
        "contact_pressure",
        diagrams.bears_on_ground,
    ),
    _over_raft("moment_x", "Bending moment that stresses the raft along x; sagging is positive."),
    _over_raft("moment_y", "Bending moment that stresses the raft along y; sagging is positive."),
    _over_raft("moment_xy", "Twisting moment.", extra=True),
    _over_raft("shear_x", "Shear across x. It is too low at a pile's or column's face.", True),
    _over_raft("shear_y", "Shear across y. It is too low at a pile's or column's face.", True),
    Entry(
        "subgrade_modulus",
        "Contact pressure over settlement. The colours stop short of the peaks at the edges.",
        plans.draw_subgrade,
        "subgrade_modulus",
        diagrams.bears_on_ground,
        extra=True,
    ),
    _at_piles("pile_settlement", "Settlement of each pile's head.")._replace(
        applies=lambda study: not study.raft
    ),
    _at_piles("pile_load", "Load on each pile's head; compression is positive."),
    _at_piles("pile_utilisation", "Load on each pile over its capacity."),
    Entry(
        "sections",
        "Sections through the raft, on the lines marked on the plan of settlement. "
        "Singular pressure at an edge may run off its scale.",
        diagrams.draw_sections,
        "settlement",
    ),
    Entry(
        "shafts",
        "Axial force and settlement down each pile.",
        diagrams.draw_shafts,
        "shaft_force",
    ),
    Entry(
        "load_curve",
        "Settlement as the whole load grows in proportion.",
        diagrams.draw_curve,
        "curve_load_factor",
    ),
)
