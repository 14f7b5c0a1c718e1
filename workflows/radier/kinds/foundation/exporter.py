"""A foundation's pile schedule, its layout as a drawing, and its piles as lines."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from radier.kinds.exporter import Circle, Label, Ring, Shape
from radier.kinds.foundation.piles import PER_PILE, Piles, count_of, each, positions_of
from radier.kinds.foundation.plan import plan_of
from radier.kinds.foundation.raft import Raft
from radier.kinds.foundation.schema import Study
from radier.kinds.kind import COMBINATION
from radier.kinds.presenter import Cells
from radier.study.keys import unit_of
from radier.study.values import Point

LABEL_HEIGHT = 0.4  # of the narrowest pile


class FoundationExporter:
    def schedule(self, study: Study, result: xr.Dataset) -> tuple[str, pd.DataFrame] | None:
        piles = study.piles
        if not piles:
            return None
        x, y = zip(*pile_places(study, piles), strict=True)
        columns = {"Pile": pile_marks(piles), "X (m)": x, "Y (m)": y}
        actions = result[["pile_load", "pile_settlement"]]
        actions = actions.max(COMBINATION) if COMBINATION in actions.dims else actions
        load, settlement = actions.pile_load.to_numpy(), actions.pile_settlement.to_numpy()
        greatest = {"Load (kN)": load, "Settlement (mm)": 1000 * settlement}
        return "piles", pd.DataFrame({**columns, **dict(_pile_columns(piles)), **greatest})

    def drawing(self, study: Study) -> Iterator[Shape]:
        if study.raft:
            yield from _raft_shapes(study.raft)
        if study.piles:
            yield from _pile_shapes(study.piles, pile_places(study, study.piles))

    def meshes(self, study: Study, result: xr.Dataset) -> Mapping[str, tuple[Cells, xr.Dataset]]:
        return {"piles": _pile_lines(result)} if study.piles else {}


EXPORTER = FoundationExporter()


def pile_marks(piles: Piles) -> list[str] | list[int]:
    names = getattr(piles, "names", None)
    return list(names) if names else list(range(count_of(piles)))


def pile_places(study: Study, piles: Piles) -> tuple[Point, ...]:
    """Listed positions to the last digit, and others without the rounding error of a cosine."""
    middle = plan_of(study.raft, None).origin if study.raft else (0.0, 0.0)
    places = positions_of(piles, (0.0, 0.0), middle)
    return piles.positions or tuple((round(x, 12) + 0.0, round(y, 12) + 0.0) for x, y in places)


def _pile_columns(piles: Piles) -> Iterator[tuple[str, Any]]:
    """Every size that is given, and any other value that is given pile by pile."""
    for key in PER_PILE:
        value, unit = getattr(piles, key), unit_of(Piles, key)
        if isinstance(value, tuple) or (piles._given(key) and unit in ("m", "deg")):
            name = ("spring stiffness" if key == "stiffness" else key).replace("_", " ")
            yield name.capitalize() + ("" if unit == "1" else f" ({unit})"), each(piles, key)
    if piles.shape != "round":
        yield "Shape", piles.shape


def _rectangle(centre: Point, width: float, height: float) -> tuple[Point, ...]:
    signs = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    return tuple((centre[0] + i * width / 2, centre[1] + j * height / 2) for i, j in signs)


def _raft_shapes(raft: Raft) -> Iterator[Shape]:
    if raft.radius:
        yield Circle("RAFT", raft.centre, raft.radius)
    elif raft.rectangle:
        yield Ring("RAFT", _rectangle(raft.centre, *raft.rectangle))
    elif raft.outline:
        yield Ring("RAFT", raft.outline)
    yield from (Ring("HOLES", hole) for hole in raft.holes)
    yield from (Ring("ZONES", zone.region) for zone in raft.zones)


def _pile_shapes(piles: Piles, places: tuple[Point, ...]) -> Iterator[Shape]:
    def section(layer: str, at: Point, width: float) -> Shape:
        if piles.shape == "square":
            return Ring(layer, _rectangle(at, width, width))
        return Circle(layer, at, width / 2)

    widths = [width or 0.0 for width in each(piles, "diameter")]
    height = LABEL_HEIGHT * min(widths)
    rows = zip(places, widths, each(piles, "base_diameter"), pile_marks(piles), strict=True)
    for (x, y), width, base, mark in rows:
        yield section("PILES", (x, y), width)
        if base and base > width:
            yield section("BASES", (x, y), base)
        yield Label("LABELS", (x + 0.55 * width, y + 0.55 * width), str(mark), height)


def _pile_lines(result: xr.Dataset) -> tuple[Cells, xr.Dataset]:
    """A point at each level of each shaft, and a line from each to the next below it."""
    own = result[[name for name, values in result.items() if "pile" in values.dims]]
    fractions = own["depth_fraction"].to_numpy() if "depth_fraction" in own.dims else [0.0, 1.0]
    z = -np.outer(own.pile_length, fractions)
    pile, level = np.indices(z.shape).reshape(2, -1)
    places = {"pile": xr.Variable("point", pile), "depth_fraction": xr.Variable("point", level)}
    data = own.isel(places, missing_dims="ignore")
    upper = np.flatnonzero(level < len(fractions) - 1)
    points = np.column_stack([data.pile_x, data.pile_y, z.ravel()])
    return Cells(points, "line", np.column_stack([upper, upper + 1]), "point"), data
