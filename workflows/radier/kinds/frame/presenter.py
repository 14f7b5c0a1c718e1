"""Frames as reports and mesh exports see them."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from radier.kinds.frame.build import FrameModel
from radier.kinds.frame.parts import MOVEMENTS
from radier.kinds.frame.results import FORCES
from radier.kinds.frame.schema import FrameStudy
from radier.kinds.kind import COMBINATION
from radier.kinds.presenter import Cells, Picture
from radier_solver.frame.response import Response, respond

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

WORTH_DRAWING = 1e-6  # of the greatest force or moment


class FramePresenter:
    headlines: Sequence[str] = (
        "displacement_max",
        "moment_max",
        "moment_min",
        "axial_force_max",
        "axial_force_min",
        "shear_max",
    )

    def assumptions(self, study: FrameStudy) -> list[str]:
        sheared = np.isfinite(FrameModel(study).frame.shear_rigidity).any()
        return [
            "Members are straight, uniform and linearly elastic, and meet at their nodes alone.",
            "Movements are small: buckling and second-order effects are not considered.",
            "Members with GA deform in shear." if sheared else "Members do not deform in shear.",
            "Sections twist freely, without warping. A rigidity that is not given is nil.",
            "The members' own weight acts only where it is given as a load.",
        ]

    def self_checks(self, study: FrameStudy, result: "xr.Dataset") -> list[tuple[str, str]]:
        carried, load = float(result.reaction_fz.sum()), float(result.total_load)
        return [
            (
                "Equilibrium of every node",
                f"out by {float(result.equilibrium_error):.1g} of the load",
            ),
            ("Vertical reactions", f"{carried:z,.2f} kN, for a load of {load:z,.2f} kN"),
        ]

    def draw_model(self, study: FrameStudy) -> "Figure":
        from radier.kinds.frame import pictures

        return pictures.model_picture(FrameModel(study))

    def pictures(self, study: FrameStudy, result: "xr.Dataset") -> list[Picture]:
        from radier.kinds.frame import pictures

        model = FrameModel(study)
        response = _response(model, study, result)
        peaks = np.abs(response.force_extremes).max(axis=(0, 1))
        diagrams = [
            Picture(
                name, f"{about[0].upper()}{about[1:]}.", partial(pictures.diagram, response, index)
            )
            for index, (name, _, about) in enumerate(FORCES)
            if peaks[index] > WORTH_DRAWING * peaks.max()
        ]
        caption = "The deflected shape, exaggerated."
        return [Picture("deflection", caption, partial(pictures.deflection, response)), *diagrams]

    def cells(self, study: FrameStudy, result: "xr.Dataset") -> Cells:
        frame = FrameModel(study).frame
        return Cells(frame.nodes, "line", frame.ends, "node", "member")


PRESENTER = FramePresenter()


def _response(model: FrameModel, study: FrameStudy, result: "xr.Dataset") -> Response:
    """The frame's response, rebuilt since stored stations would miss jumps and peaks."""
    name = str(result[COMBINATION].item()) if study.combinations else ""
    (loading,) = model.combined({name: study.combinations[name]} if study.combinations else {})
    return respond(loading, np.column_stack([result[f"node_{way}"] for way in MOVEMENTS]))
