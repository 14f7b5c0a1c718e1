"""A foundation's pile schedule, its layout as a drawing, and its piles as lines."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from radier.kinds.exporter import Circle, Label, Line, Ring, Shape, Tabulate
from radier.kinds.foundation.build.general import axes_of, rake_directions
from radier.kinds.foundation.build.plan import plan_of
from radier.kinds.foundation.common.pile_sizes import PER_PILE
from radier.kinds.foundation.export.spring_tables import error_table, plain_table, sap2000_tables
from radier.kinds.foundation.schema.building import superstructure_of
from radier.kinds.foundation.schema.piles import Piles, count_of, each, positions_of
from radier.kinds.foundation.schema.raft import Part, Raft
from radier.kinds.foundation.study import Study
from radier.kinds.kind import COMBINATION
from radier.kinds.presenter import Cells
from radier.study.keys import unit_of
from radier.study.values import Point
from radier_solver.arrays import Floats

LABEL_HEIGHT = 0.4  # of the narrowest pile


class FoundationExporter:
    tables: Mapping[str, Tabulate] = {
        "model-springs": plain_table,
        "sap2000": sap2000_tables,
        "spring-errors": error_table,
    }

    def marks(self, study: Study) -> Mapping[str, Sequence[str]]:
        return {"pile": study.piles.names} if study.piles and study.piles.names else {}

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
        return "piles", pd.DataFrame({**columns, **dict(_pile_columns(study, piles)), **greatest})

    def drawing(self, study: Study) -> Iterator[Shape]:
        if study.raft:
            yield from _raft_shapes(study.raft)
        if study.piles:
            yield from _pile_shapes(study.piles, pile_places(study, study.piles))
            yield from _rakes(study, study.piles)

    def meshes(self, study: Study, result: xr.Dataset) -> Mapping[str, tuple[Cells, xr.Dataset]]:
        meshes = {"piles": _pile_lines(study, study.piles, result)} if study.piles else {}
        return meshes | ({"members": _members(study, result)} if study.frame else {})


EXPORTER = FoundationExporter()


def pile_marks(piles: Piles) -> list[str] | list[int]:
    return list(piles.names) if piles.names else list(range(count_of(piles)))


def pile_places(study: Study, piles: Piles) -> tuple[Point, ...]:
    """The piles' positions: listed ones to the last digit, and others without rounding error."""
    middle = plan_of(study.raft, None).origin if study.raft else (0.0, 0.0)
    places = positions_of(piles, (0.0, 0.0), middle)
    return piles.positions or tuple((round(x, 12) + 0.0, round(y, 12) + 0.0) for x, y in places)


def _pile_columns(study: Study, piles: Piles) -> Iterator[tuple[str, Any]]:
    """The schedule's columns: every value of the piles that is not the default."""
    for key in PER_PILE:
        values, unit = each(piles, key), unit_of(Piles, key)
        if key == "rake_direction" and piles.rake_direction is None and np.any(piles.rake):
            outward = rake_directions(piles, plan_of(study.raft, piles))
            values = tuple(np.degrees(outward).round(12) % 360)
        if set(values) != {Piles.model_fields[key].default}:
            name = ("spring stiffness" if key == "stiffness" else key).replace("_", " ")
            yield name.capitalize() + ("" if unit == "1" else f" ({unit})"), values
    if piles.shape != "round":
        yield "Shape", piles.shape


def _rectangle(centre: Point, width: float, height: float) -> tuple[Point, ...]:
    signs = ((-1, -1), (1, -1), (1, 1), (-1, 1))
    return tuple((centre[0] + i * width / 2, centre[1] + j * height / 2) for i, j in signs)


def _raft_shapes(raft: Raft) -> Iterator[Shape]:
    parts: Sequence[Part | Raft] = raft.parts or [raft]
    for part in parts:
        if part.radius:
            yield Circle("RAFT", part.centre, part.radius)
        elif part.rectangle:
            yield Ring("RAFT", _rectangle(part.centre, *part.rectangle))
        elif part.outline:
            yield Ring("RAFT", part.outline)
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


def _axes(study: Study, piles: Piles) -> Floats:
    """The ends of each pile in the study's coordinates, shaped (pile; head, toe; x y z)."""
    plan = plan_of(study.raft, piles)
    return np.asarray(axes_of(piles, plan) + np.array([*plan.origin, 0.0]))


def _rakes(study: Study, piles: Piles) -> Iterator[Shape]:
    for rake, (head, toe) in zip(each(piles, "rake"), _axes(study, piles).tolist(), strict=True):
        if rake:
            yield Line("RAKES", (head[0], head[1]), (toe[0], toe[1]))


def _pile_lines(study: Study, piles: Piles, result: xr.Dataset) -> tuple[Cells, xr.Dataset]:
    """A point at each level of each shaft, and a line from each to the next below it."""
    own = result[[name for name, values in result.items() if "pile" in values.dims]]
    levelled = "depth_fraction" in own.dims
    fractions = own["depth_fraction"].to_numpy() if levelled else np.array([0.0, 1.0])
    pile, level = np.indices((count_of(piles), len(fractions))).reshape(2, -1)
    places = {"pile": xr.Variable("point", pile), "depth_fraction": xr.Variable("point", level)}
    heads, toes = _axes(study, piles)[pile].transpose(1, 0, 2)
    points = heads + fractions[level, None] * (toes - heads)
    upper = np.flatnonzero(level < len(fractions) - 1)
    cells = Cells(points, "line", np.column_stack([upper, upper + 1]), "point")
    return cells, own.isel(places, missing_dims="ignore")


def _members(study: Study, result: xr.Dataset) -> tuple[Cells, xr.Dataset]:
    assert study.frame
    frame = superstructure_of(study.frame).model.frame
    return Cells(frame.nodes, "line", frame.ends, "joint", "member"), result
