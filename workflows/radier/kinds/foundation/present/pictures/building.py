"""A frame on its foundation: the loads on its columns, and the forces in its members."""

from collections.abc import Iterator
from functools import cache

import numpy as np
import xarray as xr
from matplotlib.figure import Figure

from radier.kinds.foundation.build.time import factors_at
from radier.kinds.foundation.schema.building import Frame, superstructure_of
from radier.kinds.foundation.study import Study
from radier.kinds.frame import pictures
from radier.kinds.frame.parts import MOVEMENTS
from radier.kinds.frame.results import FORCES
from radier.kinds.kind import COMBINATION, TIME
from radier.kinds.presenter import Picture
from radier.kinds.states import OWN_NAME
from radier.present.style import figures
from radier.present.style.figures import BLUE, GREY, INK, TEXT, label, note
from radier_solver.frame.response import Response

MOST_COLUMNS = 24
MINOR = 0.2  # of the greatest moment


def draw_columns(study: Study, result: xr.Dataset) -> Figure:
    """Draw the columns' loads; if there are many, of those whose load changes most."""
    result = result[["column_load_fixed", "column_load"]].dropna("column")  # point loads have none
    fixed, found = result["column_load_fixed"].to_numpy(), result["column_load"].to_numpy()
    chosen = np.sort(np.argsort(-np.abs(found - fixed), kind="stable")[:MOST_COLUMNS])
    places, names = np.arange(len(chosen)), [str(n) for n in result["column"].to_numpy()[chosen]]
    picture, (axes,) = figures.new_figure(height=3.4, width=7.2 if len(chosen) > 12 else 6)
    axes.bar(places - 0.2, fixed[chosen], 0.38, color=GREY, alpha=0.6)[0].set_label(
        "on fixed bases"
    )
    axes.bar(places + 0.2, found[chosen], 0.38, color=BLUE)[0].set_label("on this foundation")
    for place, old, new in zip(places, fixed[chosen], found[chosen], strict=True):
        if old > 0.01 * np.abs(fixed).max() and len(chosen) <= MOST_COLUMNS // 2:
            note(axes, f"{100 * (new / old - 1):+z.1f} %", (float(place), max(old, new)))
    turn = 90 * (len(names) * max(map(len, names)) > 60)
    axes.set_xticks(places, names, size=TEXT - 1, parse_math=False, rotation=turn)
    axes.axhline(0, color=INK, linewidth=0.7)
    axes.grid(False, axis="x")
    axes.margins(y=0.12)
    some = f"The {len(chosen)} of {len(fixed)} columns whose load changes most"
    label(axes, "column", "downward load (kN)", some if len(chosen) < len(fixed) else None)
    figures.legend(picture, axes)
    return picture


def frame_pictures(study: Study, frame: Frame, result: xr.Dataset) -> Iterator[Picture]:
    @cache
    def response() -> Response:
        name = result.coords.get(OWN_NAME, result.coords.get(COMBINATION, ""))
        factors = factors_at(
            study, str(np.asarray(name)), float(result[TIME]) if study.time else None
        )
        bases, building = [support.node for support in frame.supports], superstructure_of(frame)
        moved = np.column_stack([result[f"joint_{way}"].sel(joint=bases) for way in MOVEMENTS])
        return building.condensed.moved(building.fixed(factors), moved)

    def diagram(index: int) -> Picture:
        name, _, about = FORCES[index]
        return Picture(
            f"frame_{name}",
            f"In the frame: {about}.",
            lambda: pictures.diagram(response(), index),
            extra=not (index == 0 or (index >= 4 and peaks[index] > MINOR * peaks[4:].max())),
        )

    peaks = np.array([np.abs(result[f"frame_{name}"]).max() for name, _, _ in FORCES])
    caption = "The frame and its loads, as they were read. Its supports stand on the foundation."
    yield Picture(
        "frame_model", caption, lambda: pictures.model_picture(superstructure_of(frame).model)
    )
    caption = "The frame's deflected shape, exaggerated, with the movement of its foundation."
    yield Picture("frame_deflection", caption, lambda: pictures.deflection(response()))
    yield from map(diagram, np.flatnonzero(peaks > max(1e-6 * peaks.max(), 1e-9)).tolist())
