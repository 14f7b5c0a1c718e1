"""The settlement that ground movement adds, against that of the ground with no foundation."""

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.present.pictures.diagrams import (
    SECTION_POINTS,
    along_line,
    section_point,
)
from radier.kinds.foundation.present.pictures.site import Site
from radier.kinds.foundation.present.pictures.surroundings import Surroundings
from radier.kinds.foundation.study import Study
from radier.present.style import figures
from radier.present.style.figures import BLUE, INK, PURPLE, label
from radier_solver.foundation.assembly.free_field import FreeField

FREE_POINTS = 121


def draw_trough(study: Study, result: xr.Dataset) -> Figure:
    site = Site(study)
    around = Surroundings(site)
    view = around.view
    seen = view.of(np.vstack([*site.rings, site.piles]))
    through = section_point(site, result, "added_settlement") if site.rings else site.piles.mean(0)
    start = through - view.of(through) * view.direction
    spare, others = 0.4 * site.size, view.of(around.points)
    ends = [seen.min() - spare, seen.max() + spare, *others - around.depth, *others + around.depth]
    places = np.linspace(min(ends), max(ends), FREE_POINTS)
    points = start + np.outer(places, view.direction)
    free = FreeField(Model(study).foundation).on_surface(points - site.plan.origin)
    picture, (axes,) = figures.new_figure(height=3.4)
    axes.plot(places, 1e3 * free, "--", color=PURPLE, label="free field, with no foundation")
    if site.rings:
        places = np.linspace(seen.min(), seen.max(), SECTION_POINTS)
        points = start + np.outer(places, view.direction)
        added = along_line(result, "added_settlement", points)
        axes.plot(places, 1e3 * added, color=BLUE, linewidth=2.2, label="raft")
    if "added_pile_settlement" in result:
        heads = view.of(site.piles), 1e3 * result["added_pile_settlement"].to_numpy()
        axes.plot(*heads, "o", mfc="white", mec=INK, mew=0.6, ms=4, label="every pile's head")
    around.mark_axis(axes)
    axes.axhline(0, color=INK, linewidth=0.7)
    axes.yaxis.set_inverted(True)
    axes.locator_params(axis="x", nbins=8 if np.abs(places).max() < 1e4 else 4)
    title = "Section through ({:z.2f}, {:z.2f}) m".format(*through)
    label(axes, f"{view.name} (m)", "added settlement (mm)", title)
    figures.legend(picture, axes)
    return picture
