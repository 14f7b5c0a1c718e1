"""The results that a rough base adds."""

import numpy as np

from radier.kinds.foundation.build.general import is_rough
from radier.kinds.foundation.results.reading import Measured, group, part
from radier_solver.foundation.results import base_fields
from radier_solver.foundation.results.differentiable import Measure
from radier_solver.foundation.results.response import Response

NEGLIGIBLE = 1e-9  # of the gross load
_FORCE, _TORQUE, _SHEAR = np.array([1.0, 1, 0]), np.array([0.0, 0, 1]), np.array([0.0, 1, 1])


def _only(whole: Measure, mask: np.ndarray) -> Measure:
    return Measure.of(whole.value * mask, (whole, lambda w: w * mask))


def _pile_share(response: Response, mask: np.ndarray, size: float) -> Measure:
    """The part of the load that the piles carry along its own direction; 0 if there is none."""
    load = _only(base_fields.horizontal_load(response), mask)
    square = load.value @ load.value
    if square <= (NEGLIGIBLE * size * response.state.loading.gross_load) ** 2:
        return Measure.constant(0.0)
    carried = base_fields.head_shears(response)
    share = carried.value @ load.value / square
    by_load = load, lambda w: w * (carried.value - 2 * share * load.value) / square
    return Measure.of(share, (carried, lambda w: w * load.value / square), by_load)


def pile_shear_share(response: Response, width: float) -> Measure:
    return _pile_share(response, _FORCE, 1.0)


def pile_torsion_share(response: Response, width: float) -> Measure:
    return _pile_share(response, _TORQUE, response.raft.model.plan.outline.width)


def base_shear(response: Response, width: float) -> Measure:
    return _only(base_fields.base_reaction(response), _SHEAR).norm(width)


def base_shear_ratio(response: Response, width: float) -> Measure:
    """It is infinite if the base carries shear with no pressure to hold it."""
    shear, whole = base_shear(response, 0.0), base_fields.base_reaction(response)
    if (pressure := whole.value[0]) <= 0:
        unloaded = shear.value <= NEGLIGIBLE * response.state.loading.gross_load
        return Measure.constant(0.0 if unloaded else np.inf)
    ratio = shear.value / pressure
    by_pressure = whole, lambda w: -w * ratio / pressure * (1 - _SHEAR)
    return Measure.of(ratio, (shear, lambda w: w / pressure), by_pressure)


# fmt: off
READINGS = [
    *group(
        (),
        ("pile_shear_share", "1", "share of the horizontal load carried by the piles",
         Measured(pile_shear_share)),
        ("pile_torsion_share", "1", "share of the torque about the centroid carried by the piles",
         Measured(pile_torsion_share)),
        ("base_shear", "kN", "resultant shear on the raft's base", Measured(base_shear)),
        ("base_shear_ratio", "1", "that shear over the base's vertical reaction",
         Measured(base_shear_ratio)),
        ("raft_displacement_max", "m", "greatest horizontal movement of the raft's underside",
         Measured(lambda response, width: base_fields.sways(response).norm().max(width))),
        ("membrane_force_max", "kN/m", "greatest principal tension in the raft's plane",
         Measured(lambda r, width: base_fields.principal_membrane_forces(r, True).max(width))),
        ("membrane_force_min", "kN/m", "least of those, compression negative",
         Measured(lambda r, width: base_fields.principal_membrane_forces(r, False).min(width))),
        applies=is_rough,
    ),
    *group(
        (),
        ("sliding_fraction", "1", "share of the area in contact that has slid",
         lambda s: s.response.base.sliding_fraction),
        ("slip_max", "m", "greatest slip of the raft over the ground",
         lambda s: np.hypot(*s.response.base.slips.T).max()),
        applies=lambda study: study.raft and study.raft.friction,
    ),
    *group(
        ("node",),
        *(
            row for i, axis in enumerate("xy") for row in (
                (f"raft_u{axis}", "m", f"movement of the raft's underside along {axis}",
                 part(lambda s: s.response.base.movements, ..., i)),
                (f"contact_shear_{axis}", "kPa", f"shear on the ground along {axis}",
                 part(lambda s: s.raft.tractions, ..., 1 + i)),
                (f"membrane_force_{axis}", "kN/m", f"tension in the raft along {axis}",
                 part(lambda s: s.response.base.membrane_forces, ..., i)),
            )
        ),
        ("membrane_force_xy", "kN/m", "shear in the raft's plane",
         part(lambda s: s.response.base.membrane_forces, ..., 2)),
        applies=is_rough,
    ),
    *group(
        ("node",),
        *(
            (f"slip_{axis}", "m", f"slip of the raft over the ground along {axis}",
             part(lambda s: s.response.base.slips, ..., i))
            for i, axis in enumerate("xy")
        ),
        applies=lambda study: study.raft and study.raft.friction,
    ),
]
# fmt: on
