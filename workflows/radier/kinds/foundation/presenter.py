"""The foundation kind as reports, pictures and mesh exports see it."""

from collections.abc import Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np

from radier.kinds.foundation import statements
from radier.kinds.foundation.schema import Study
from radier.kinds.presenter import Cells, Picture

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure


class FoundationPresenter:
    """Pictures are imported when asked for, because an export has no need of Matplotlib."""

    headlines: Sequence[str] = (
        "settlement_max",
        "settlement_differential",
        "angular_distortion",
        "pile_load_max",
        "pile_load_share",
        "moment_max",
        "moment_min",
        "contact_pressure_max",
    )

    def assumptions(self, study: Study) -> list[str]:
        return list(statements.assumptions(study))

    def self_checks(self, study: Study, result: "xr.Dataset") -> list[tuple[str, str]]:
        return list(statements.self_checks(study, result))

    def draw_model(self, study: Study) -> "Figure":
        from radier.kinds.foundation.pictures.model import draw_model

        return draw_model(study)

    def pictures(self, study: Study, result: "xr.Dataset") -> list[Picture]:
        from radier.kinds.foundation.pictures.catalogue import CATALOGUE

        return [
            Picture(entry.name, entry.caption, partial(entry.draw, study, result), entry.extra)
            for entry in CATALOGUE
            if entry.needs in result and result[entry.needs].size and entry.applies(study)
        ]

    def draw_designs(self, designs: Mapping[str, tuple[Any, "xr.Dataset"]]) -> "Figure":
        from radier.kinds.foundation.pictures.plans import draw_designs

        return draw_designs(designs)

    def cells(self, study: Study, result: "xr.Dataset") -> Cells | None:
        if "triangle_nodes" not in result:
            return None
        x, y = result["node_x"].to_numpy(), result["node_y"].to_numpy()
        points, triangles = np.column_stack([x, y, 0 * x]), result["triangle_nodes"].to_numpy()
        return Cells(points, "triangle", triangles.astype(np.int64), "node", "triangle")


PRESENTER = FoundationPresenter()
