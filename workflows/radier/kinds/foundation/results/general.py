"""The results that the general model adds."""

from collections.abc import Iterator

from radier.kinds.foundation.analysis import measures
from radier.kinds.foundation.build.general import piles_bend, why_general
from radier.kinds.foundation.results.reading import Measured, Row, group, part
from radier.kinds.foundation.schema.piles import count_of
from radier.kinds.foundation.study import Study
from radier.kinds.frame.parts import ACTIONS, MOVEMENTS, WAYS


def _movements(*indices: int) -> Iterator[Row]:
    for i in indices:
        unit, what = ("m", "movement") if i < 3 else ("rad", "rotation")
        about = f"{what} of the pile's head {WAYS[i]}"
        yield f"pile_{MOVEMENTS[i]}", unit, about, part(lambda s: s.piles.head_movements, ..., i)


def _forces() -> Iterator[Row]:
    for i, name in enumerate(ACTIONS):
        unit, what = ("kN", "force") if i < 3 else ("kN m", "moment")
        read = part(lambda s: s.piles.head_forces, ..., i)
        yield f"pile_{name}", unit, f"{what} on the pile's head {WAYS[i]}", read


def _down_shafts() -> Iterator[Row]:
    for i, axis in enumerate("xy"):
        read = part(lambda s: s.piles.displacements, ..., i)
        yield f"shaft_u{axis}", "m", f"deflection of the pile along {axis}", read
    for i, axis in enumerate("xy"):
        read = part(lambda s: s.piles.section_forces, ..., 1 + i)
        yield f"shaft_shear_{axis}", "kN", f"shear in the pile along its {axis}", read
    for i, axis in enumerate("xy"):
        read = part(lambda s: s.piles.section_forces, ..., 4 + i)
        yield f"shaft_moment_{axis}", "kN m", f"bending moment in the pile about its {axis}", read
    # About the axis that points to the head, so that it starts from the load's mz.
    read = part(lambda s: -s.piles.section_forces, ..., 3)
    yield "shaft_torque", "kN m", "twisting moment in the pile", read


def _is_one_body(study: Study) -> bool:
    if not why_general(study):
        return False
    return (
        len(study.raft.parts) < 2
        if study.raft
        else bool(study.piles and count_of(study.piles) == 1)
    )


# fmt: off
READINGS = [
    *group(
        (),
        ("general_model", "1", "1 if the general model ran, 0 if the vertical one",
         lambda s: float(s.model.components > 1)),
        loaded=False, formerly=0.0,
    ),
    *group(
        (),
        ("pile_deflection_max", "m", "greatest horizontal movement of a pile's head",
         Measured(measures.pile_deflection_max)),
        ("pile_moment_max", "kN m", "greatest bending moment in any pile",
         Measured(measures.pile_moment_max)),
        ("pile_shear_max", "kN", "greatest shear in any pile",
         Measured(measures.pile_shear_max)),
        applies=piles_bend,
    ),
    *group(("pile",), *_movements(0, 1), formerly=0.0),
    *group(
        ("pile",),
        *_movements(3, 4, 5),
        *_forces(),
        ("pile_moment", "kN m", "greatest bending moment down the pile",
         lambda s: s.piles.peak_moments),
        ("pile_shear", "kN", "greatest shear down the pile", lambda s: s.piles.peak_shears),
        applies=piles_bend,
    ),
    *group(("pile", "depth_fraction"), *_down_shafts(), applies=piles_bend),
    *group(
        ("action", "movement"),
        ("stiffness_matrix", "kN, m, rad", "elastic force or moment for a unit movement",
         lambda s: s.response.stiffness),
        loaded=False, applies=_is_one_body,
    ),
    *group(
        ("curve",),
        ("curve_pile_deflection_max", "m", "greatest horizontal movement of a head at that load",
         lambda s: s.curve[4]),
        applies=lambda study: study.output.has_curve and piles_bend(study),
    ),
]
# fmt: on
