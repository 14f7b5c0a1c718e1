"""A foundation's pile schedule, its layout as a drawing, and its piles as lines."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from radier.kinds.exporter import Shape, Tabulate
from radier.kinds.foundation.build.general import axes_of
from radier.kinds.foundation.build.plan import plan_of
from radier.kinds.foundation.export.drawing import drawing_of
from radier.kinds.foundation.export.schedule import schedule_of
from radier.kinds.foundation.export.spring_tables import error_table, plain_table, sap2000_tables
from radier.kinds.foundation.schema.building import superstructure_of
from radier.kinds.foundation.schema.piles import Piles, count_of
from radier.kinds.foundation.study import Study
from radier.kinds.presenter import Cells
from radier.kinds.states import folded
from radier.study.values import Point
from radier_solver.arrays import Floats


class FoundationExporter:
    tables: Mapping[str, Tabulate] = {
        "model-springs": plain_table,
        "sap2000": sap2000_tables,
        "spring-errors": error_table,
    }

    def marks(self, study: Study) -> Mapping[str, Sequence[str]]:
        return {"pile": study.piles.names} if study.piles and study.piles.names else {}

    def schedule(self, study: Study, result: xr.Dataset) -> tuple[str, pd.DataFrame] | None:
        return ("piles", schedule_of(study, study.piles, folded(result))) if study.piles else None

    def drawing(
        self, study: Study, result: xr.Dataset, keep_outs: Sequence[Sequence[Point]]
    ) -> Iterator[Shape]:
        return drawing_of(study, folded(result), keep_outs)

    def meshes(self, study: Study, result: xr.Dataset) -> Mapping[str, tuple[Cells, xr.Dataset]]:
        meshes = {"piles": _pile_lines(study, study.piles, result)} if study.piles else {}
        return meshes | ({"members": _members(study, result)} if study.frame else {})


EXPORTER = FoundationExporter()


def _axes(study: Study, piles: Piles) -> Floats:
    """The ends of each pile in the study's coordinates, shaped (pile; head, toe; x y z)."""
    plan = plan_of(study.raft, piles)
    return np.asarray(axes_of(piles, plan) + np.array([*plan.origin, 0.0]))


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
