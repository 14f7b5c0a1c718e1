"""The foundation kind as reports, pictures and mesh exports see it."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from radier.kinds.design_check import Check
from radier.kinds.foundation.build.general import rake_directions, why_general
from radier.kinds.foundation.build.plan import plan_of
from radier.kinds.foundation.design.catalogue import design_checks
from radier.kinds.foundation.export.pile_types import pile_types
from radier.kinds.foundation.present import statements
from radier.kinds.foundation.present.governing import governing_columns, governing_piles
from radier.kinds.foundation.present.ground_tables import describes_ground, ground_tables
from radier.kinds.foundation.present.unchecked import unchecked
from radier.kinds.foundation.results.concrete import CHECK_DETAILS
from radier.kinds.foundation.schema.piles import each
from radier.kinds.foundation.study import Study
from radier.kinds.kind import Result
from radier.kinds.presenter import Cells, InputTable, Listing, Picture
from radier.kinds.states import folded
from radier.study.keys import unit_of
from radier_solver.arrays import Floats

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure


_SHAPE = ("base_diameter", "wall_thickness", "free_length", "head_depth", "rake")
_RANKS = (
    "pile_design_ratio",
    "pile_utilisation",
    "pile_load",
    "pile_punching_ratio",
    "column_punching_ratio",
    "column_settlement",
)
_CHECKED = (
    "pile_load",
    "pile_design_ratio",
    "pile_punching_ratio",
    "column_settlement",
    "column_punching_ratio",
)
_TITLES = {
    "block": ("Movement of each block", ""),
    "section": (
        "Forces across the sections",
        "Each is from the equilibrium of all that lies on its left, and includes what walls carry.",
    ),
    "action": (
        "Stiffness matrix",
        "The elastic force (kN) or moment (kNm) for a movement of 1 m or 1 rad, with z up, about "
        "the middle of the raft or the head of a lone pile.",
    ),
    "curve": ("Points of the load curve", ""),
    "column": ("Loads on the columns' bases", ""),
    "joint": ("Movements of the frame's joints", ""),
    "member": ("Forces in the frame's members", "Axial force is positive in tension."),
}


class FoundationPresenter:
    """Pictures are imported when asked for, because an export has no need of Matplotlib."""

    headlines: Sequence[str] = (
        "settlement_max",
        "pile_deflection_max",
        "added_settlement_max",
        "settlement_differential",
        "angular_distortion",
        "added_angular_distortion",
        "heave_max",
        "block_tilt_max",
        "block_distortion_max",
        "junction_distortion_max",
        "pile_design_ratio_max",
        "column_punching_ratio_max",
        "pile_punching_ratio_max",
        "one_way_shear_ratio_max",
        "bending_ratio_max",
        "collapse_load",
        "settlement_permanent",
        "pile_load_max",
        "pile_force_max",
        "pile_tension_max",
        "pile_moment_max",
        "column_load_change_max",
        "pile_load_share",
        "pile_shear_share",
        "sliding_fraction",
        "moment_max",
        "moment_min",
        "contact_pressure_max",
    )

    def assumptions(self, study: Study) -> list[str]:
        return list(statements.assumptions(study))

    def self_checks(self, study: Study, result: "xr.Dataset") -> list[tuple[str, str]]:
        return list(statements.self_checks(study, result))

    def listing(self, study: Study) -> Listing:
        """The labels of the items, and the results to leave out of tables for people.

        Which model ran is said in words. The vertical one moves no pile sideways.
        """
        labels = {"pile": study.piles.names} if study.piles and study.piles.names else {}
        still = () if why_general(study) else ("pile_ux", "pile_uy")
        omitted = ("general_model", "block_slope_x", "block_slope_y", *still, *CHECK_DETAILS)
        titles = _TITLES if study.frame else _TITLES | {"column": ("Columns", "")}
        return Listing(labels, omitted, titles, dict(_by_pile(study)), _RANKS, _CHECKED)

    def design_checks(self, study: Study, result: "xr.Dataset") -> list[Check]:
        return design_checks(study, result)

    def unchecked(self, study: Study, result: "xr.Dataset") -> list[str]:
        return list(unchecked(study, result))

    def draw_model(self, study: Study) -> "Figure":
        from radier.kinds.foundation.present.pictures.overview import draw_model

        return draw_model(study)

    def pictures(self, study: Study, result: "xr.Dataset") -> list[Picture]:
        from radier.kinds.foundation.present.pictures.catalogue import pictures

        return list(pictures(study, result))

    def input_pictures(self, study: Study) -> list[Picture]:
        from radier.kinds.foundation.present.pictures.ground import draw_ground

        caption = "A section of the ground, not to scale. Any water table is dashed."
        return [Picture("ground", caption, partial(draw_ground, study))] * describes_ground(study)

    def input_tables(self, study: Study) -> list[InputTable]:
        return list(ground_tables(study)) if describes_ground(study) else []

    def histories(
        self, study: Study, result: "xr.Dataset", combination: str | None
    ) -> list[Picture]:
        from radier.kinds.foundation.present.pictures.history import history_pictures

        return list(history_pictures(study, result, combination))

    def key_plans(self, study: Study) -> list[Picture]:
        from radier.kinds.foundation.present.pictures.key_plan import key_plans

        return key_plans(study)

    def governing_items(
        self, result: "xr.Dataset", labels: Mapping[str, Sequence[Any]]
    ) -> list[str]:
        result = folded(result)
        return [*governing_piles(result, labels.get("pile", ())), *governing_columns(result)]

    def draw_designs(
        self, start: Study, designs: Mapping[str, tuple[Any, "xr.Dataset", str]]
    ) -> "Figure":
        from radier.kinds.foundation.present.pictures.designs import draw_designs

        piles = list(designs.values())[-1][0].piles
        return draw_designs(start, designs, pile_types(piles) if piles else [])

    def cells(self, study: Study, result: "xr.Dataset") -> Cells | None:
        if "triangle_nodes" not in result:
            return None
        x, y = result["node_x"].to_numpy(), result["node_y"].to_numpy()
        points, triangles = np.column_stack([x, y, 0 * x]), result["triangle_nodes"].to_numpy()
        return Cells(points, "triangle", triangles.astype(np.int64), "node", "triangle")


PRESENTER = FoundationPresenter()


def _by_pile(study: Study) -> Iterator[tuple[Result, Floats]]:
    """What is needed to build each pile, beyond its place, length and diameter."""
    if not (piles := study.piles):
        return
    given = {key: each(piles, key) for key in _SHAPE if np.any(getattr(piles, key))}
    columns = {key: np.array(values, dtype=float) for key, values in given.items()}
    if "rake" in columns:
        towards = np.degrees(rake_directions(piles, plan_of(study.raft, piles))) % 360
        columns["rake_direction"] = np.where(columns["rake"] > 0, towards, np.nan)
    for key, values in columns.items():
        yield Result(f"pile_{key}", unit_of(Study, f"piles.{key}"), key, ("pile",), False), values
