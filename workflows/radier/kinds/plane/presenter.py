"""Plane bodies as reports and mesh exports see them."""

from collections.abc import Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from radier.kinds.plane.build import PlaneModel
from radier.kinds.plane.schema import PlaneStudy
from radier.kinds.presenter import Cells, Picture

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

_CELLS = {3: "triangle", 4: "quad", 6: "triangle6", 8: "quad8", 9: "quad9"}
_STRESSES = ("stress_xx", "stress_yy", "stress_xy", "stress_major", "stress_minor")
_EXTRAS = ("ux", "uy", "settlement", "von_mises", "strain_xx", "strain_yy", "strain_xy")


class PlanePresenter:
    headlines: Sequence[str] = (
        "displacement_max",
        "tension_max",
        "compression_max",
        "shear_stress_max",
    )

    def assumptions(self, study: PlaneStudy) -> list[str]:
        state = {
            "stress": "The body is thin and free of stress across its plane (plane stress).",
            "strain": "The body is a slice of something long, with no strain across it "
            "(plane strain). Forces are on the slice, 1 m thick unless stated.",
        }
        singular = (
            "Elastic stress jumps or has no limit at re-entrant corners, at the ends of supports "
            "and loads, where regions meet at a corner and under point forces. The greatest "
            "stresses leave out a small zone round each, which is ringed in the drawings."
        )
        return [
            state[study.plane or "stress"],
            "Each region is isotropic and linearly elastic, and bonded to those that it touches.",
            "Movements are small. Nothing cracks, yields or buckles, and supports can pull.",
            "x runs to the right and y upward. Stress is positive in tension.",
            "The body's own weight acts only where it is given as a load.",
            *([singular] if len(PlaneModel(study).meshed.singular_zones) else []),
        ]

    def self_checks(self, study: PlaneStudy, result: "xr.Dataset") -> list[tuple[str, str]]:
        carried, load = float(result.reaction_fy.sum()), float(result.total_load)
        error = f"out by {float(result.equilibrium_error):.1g} of the load"
        return [
            ("Equilibrium of the nodes and of the whole", error),
            ("Vertical reactions", f"{carried:z,.2f} kN, for a load of {load:z,.2f} kN"),
        ]

    def draw_model(self, study: PlaneStudy) -> "Figure":
        from radier.kinds.plane import pictures

        return pictures.model_picture(PlaneModel(study))

    def pictures(self, study: PlaneStudy, result: "xr.Dataset") -> list[Picture]:
        from radier.kinds.plane import pictures

        model = PlaneModel(study)

        def contours(name: str) -> Picture:
            about, draw = (
                result[name].attrs["long_name"],
                partial(pictures.contours, model, result, name),
            )
            return Picture(name, f"{about[0].upper()}{about[1:]}.", draw, name in _EXTRAS)

        return [
            Picture(
                "deflection",
                "The deflected shape, exaggerated.",
                partial(pictures.deflection, result),
            ),
            *map(contours, (*_STRESSES, *_EXTRAS)),
            Picture(
                "principal",
                "The principal stresses, in direction and size.",
                partial(pictures.crosses, model, result),
            ),
        ]

    def cells(self, study: PlaneStudy, result: "xr.Dataset") -> Cells:
        points = np.column_stack([result.node_x, result.node_y, np.zeros(result.sizes["node"])])
        cells = result.element_nodes.to_numpy().astype(np.int64)
        return Cells(points, _CELLS[cells.shape[1]], cells, "node", "element")


PRESENTER = PlanePresenter()
