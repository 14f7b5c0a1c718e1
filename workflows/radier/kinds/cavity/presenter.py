"""The cavity kind as reports, pictures and mesh exports see it."""

from collections.abc import Callable, Sequence
from functools import cache
from typing import TYPE_CHECKING

from radier.kinds.cavity.conditions import problem_of
from radier.kinds.cavity.geometry import geometry_of, tunnel_of
from radier.kinds.cavity.ground import Ground, solved_ground
from radier.kinds.cavity.present.cuts import Cut, cuts_of, sliced
from radier.kinds.cavity.schema import CavityStudy
from radier.kinds.kind import COMBINATION
from radier.kinds.presenter import Cells, Picture
from radier_solver.cavity.problem import GREATEST_POISSON
from radier_solver.cavity.solution import GREATEST_ERROR
from radier_solver.workspace import Workspace

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

_DOMAINS = {
    "infinite": "The ground goes on for ever in every direction (Kelvin's solution).",
    "half-space": "The ground is a half-space below a free surface at z = 0 (Mindlin's solution). "
    "The initial stress is that at the opening's depth: the ground's weight is not modelled.",
    "finite": "The body is finite and weightless. Its faces keep their initial tractions, except "
    "where a load or a support changes them.",
}


class CavityPresenter:
    headlines: Sequence[str] = (
        "displacement_max",
        "surface_settlement",
        "face_ratio",
        "volume_loss",
        "stress_max",
        "stress_min",
    )

    def assumptions(self, study: CavityStudy) -> list[str]:
        geometry = geometry_of(study)
        said = {
            "The ground is uniform, isotropic and linearly elastic: it neither yields nor cracks, "
            "and has no pore water.": True,
            _DOMAINS[geometry.domain]: True,
            "The opening is dug at once and has no lining. Movements are changes from the initial "
            "state; stresses are total, and positive in compression.": geometry.opening,
            "Elastic stress is unbounded at the opening's sharp edges, so the greatest and least "
            "stresses leave those out.": geometry.opening and geometry.opening.sharp.any(),
            f"Poisson's ratio is taken as {GREATEST_POISSON}.": study.soil.poisson
            > GREATEST_POISSON,
            "Where no support holds the body, its surface has no rigid motion on average.": len(
                problem_of(study).free_motions
            ),
        }
        return [sentence for sentence, applies in said.items() if applies]

    def self_checks(self, study: CavityStudy, result: "xr.Dataset") -> list[tuple[str, str]]:
        checks = {
            "the integrals vanish inside the opening": study.cavity,
            "the forces on the body balance": study.body,
        }
        what = ", and ".join(check for check, applies in checks.items() if applies).capitalize()
        found = f"to {float(result['solution_error']):.1e}; the limit is {GREATEST_ERROR:g}"
        return [("The mesh is closed and sound", "yes"), (what, found)]

    def draw_model(self, study: CavityStudy) -> "Figure":
        from radier.kinds.cavity.present.pictures import draw_mesh

        return draw_mesh(study)

    def pictures(self, study: CavityStudy, result: "xr.Dataset") -> list[Picture]:
        """The pictures of a result.

        A result holds only the wall and the probes, so drawing the ground solves it again.
        """
        from radier.kinds.cavity.present import pictures

        combination = str(result[COMBINATION].item()) if COMBINATION in result.coords else None
        ground = cache(lambda: solved_ground(study, Workspace(), combination))
        drawn = [picture for cut in cuts_of(study) for picture in _of_section(ground, cut)]
        if tunnel := tunnel_of(study):
            caption = "Movement towards the tunnel's axis, behind and ahead of its face"
            drawn.append(
                Picture("convergence", caption, lambda: pictures.draw_convergence(ground(), tunnel))
            )
        if "displacement" in result:
            moved = result["displacement"].transpose("node", "axis").to_numpy()
            caption = "The mesh, coloured by how far the wall moves"
            drawn.insert(0, Picture("wall", caption, lambda: pictures.draw_wall(study, moved)))
        if study.soil.domain == "half-space":
            caption = "Settlement of the ground surface; the opening is dashed"
            drawn.insert(0, Picture("settlement", caption, lambda: pictures.draw_surface(ground())))
        return drawn

    def cells(self, study: CavityStudy, result: "xr.Dataset") -> Cells | None:
        """The boundary's mesh. Among quadrilaterals, a triangle is one with a side of no length."""
        if "node" not in result.dims:
            return None
        geometry = geometry_of(study)
        surface, points = geometry.surface, geometry.surface.nodes + geometry.origin
        if surface.triangles.all():
            return Cells(points, "triangle6", surface.elements[:, [0, 1, 2, 4, 5, 7]])
        return Cells(points, "quad8", surface.elements)


PRESENTER = CavityPresenter()


def _of_section(ground: Callable[[], Ground], cut: Cut) -> list[Picture]:
    from radier.kinds.cavity.present.pictures import draw_movements, draw_stresses

    cutting = cache(lambda: sliced(ground(), cut))
    return [
        Picture(
            f"displacement_{cut.name}",
            f"Movement on a vertical section {cut.where}",
            lambda: draw_movements(cut, cutting()),
        ),
        Picture(
            f"stress_{cut.name}",
            f"Principal stresses, positive in compression, on a vertical section {cut.where}",
            lambda: draw_stresses(ground(), cut, cutting()),
        ),
    ]
