"""The beam kind as reports, pictures and mesh exports see it."""

from collections.abc import Iterator, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from radier.kinds.beam.build import has_ground, solver_beam
from radier.kinds.beam.schema import BeamStudy
from radier.kinds.presenter import Cells, Picture
from radier.present.style.numbers import number
from radier_solver.beam.solve import TOLERANCE

if TYPE_CHECKING:
    import xarray as xr
    from matplotlib.figure import Figure

_GROUNDS = {
    "winkler": "The ground is a bed of independent springs, as wide as the beam.",
    "pasternak": (
        "The ground is a bed of springs joined by a shear layer. It is as wide as the beam and "
        "carries on beyond its ends, where it gives point forces."
    ),
    "elastic": (
        "The ground is linear elastic. The beam lies on its surface without friction, and is "
        "rigid across its width."
    ),
}
_CONTACTS = {
    "bilateral": "The ground takes tension as well as compression, and never yields.",
    "unilateral": "The ground takes no tension, and never yields in compression.",
}


class BeamPresenter:
    """Pictures are imported when asked for, because an export has no need of Matplotlib."""

    headlines: Sequence[str] = (
        "settlement_max",
        "settlement_differential",
        "moment_max",
        "moment_min",
        "shear_max",
        "shear_min",
        "contact_pressure_max",
        "contact_fraction",
    )

    def assumptions(self, study: BeamStudy) -> list[str]:
        return list(_assumptions(study))

    def self_checks(self, study: BeamStudy, result: "xr.Dataset") -> list[tuple[str, str]]:
        carriers = ("soil_reaction", "support_reaction", "spring_load")
        carried = sum(float(result[name].sum()) for name in carriers if name in result)
        load, error = float(result["total_load"]), float(result["equilibrium_error"])
        totals = number(round(carried, 6)), number(round(load, 6))
        checks = [
            ("Reactions", "{} kN, against a load of {} kN".format(*totals)),
            ("Equilibrium", f"out by {error:.1g} of the load; {TOLERANCE:g} is allowed"),
        ]
        if study.beam.contact == "unilateral":
            checks.append(("Contact", "nothing pulls on the beam, and it sinks in nowhere freely"))
        return checks

    def draw_model(self, study: BeamStudy) -> "Figure":
        from radier.kinds.beam.pictures import draw_model

        return draw_model(study)

    def pictures(self, study: BeamStudy, result: "xr.Dataset") -> list[Picture]:
        from radier.kinds.beam.pictures import DIAGRAMS, draw_diagrams

        names = [
            name
            for name in DIAGRAMS
            if name in result and (name != "reaction" or has_ground(study))
        ]
        if not names:
            return []
        caption = "Along the beam. Moment is drawn on the side in tension."
        if has_ground(study) and study.beam.contact == "unilateral":
            caption += " Grey bands show where the beam has lifted off."
        singles = (
            Picture(
                name, DIAGRAMS[name].caption, partial(draw_diagrams, study, result, [name]), True
            )
            for name in names
        )
        return [
            Picture("diagrams", caption, partial(draw_diagrams, study, result, names)),
            *singles,
        ]

    def cells(self, study: BeamStudy, result: "xr.Dataset") -> Cells | None:
        if "node_x" not in result:
            return None
        x = result["node_x"].to_numpy()
        starts = np.flatnonzero(np.diff(x) > 0)
        return Cells(np.column_stack([x, 0 * x, 0 * x]), "line", starts[:, None] + np.arange(2))


PRESENTER = BeamPresenter()


def _assumptions(study: BeamStudy) -> Iterator[str]:
    yield "The beam is straight, prismatic and linear elastic, and its movements are small."
    if study.beam.GA:
        yield "It deforms in shear as well as in bending (Timoshenko)."
    else:
        yield "Shear deformation is neglected (Euler–Bernoulli)."
    if study.soil and has_ground(study):
        yield _GROUNDS[study.soil.model]
        yield _CONTACTS[study.beam.contact]
    else:
        yield "The beam does not touch the ground."
    if study.springs:
        lifting = " Those that are not anchored take no tension." * bool(solver_beam(study).props)
        yield f"Springs act at points, and not through the ground.{lifting}"
    yield "The beam's own weight acts only if it is among the loads."
