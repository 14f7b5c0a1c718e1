"""What the ground's own movement adds to a loaded foundation."""

from radier.kinds.foundation.analysis import measures
from radier.kinds.foundation.build.general import piles_bend
from radier.kinds.foundation.results.reading import Measured, group, has_shafts, part
from radier_solver.foundation.results import fields

# fmt: off
READINGS = [
    *group(
        (),
        ("added_settlement_max", "m", "greatest settlement added by ground movement",
         Measured(measures.settlement_max, added=True)),
        ("added_settlement_min", "m", "least settlement added by ground movement",
         Measured(measures.settlement_min, added=True)),
        ("added_settlement_differential", "m", "greatest less least added settlement",
         Measured(measures.settlement_differential, added=True)),
        ("added_tilt", "rad", "tilt of the added settlement",
         Measured(measures.tilt, added=True)),
        ("added_angular_distortion", "rad", "angular distortion of the added settlement",
         Measured(measures.angular_distortion, added=True)),
        ("added_pile_load_max", "kN", "greatest change of a pile's load, of either sign",
         Measured(measures.pile_load_magnitude, added=True)),
        applies=lambda study: study.ground_movement,
    ),
    *group(
        (),
        ("added_deflection_ratio", "1", "deflection ratio of the added settlement",
         Measured(measures.deflection_ratio, added=True)),
        applies=lambda study: study.ground_movement and study.raft,
    ),
    *group(
        (),
        ("pile_force_max", "kN", "greatest axial force anywhere down any pile",
         lambda s: s.piles.greatest_forces.max()),
        applies=lambda study: study.ground_movement and has_shafts(study),
    ),
    *group(
        (),
        ("added_pile_moment_max", "kN m", "greatest bending moment added in any pile",
         Measured(measures.pile_moment_max, added=True)),
        applies=lambda study: study.ground_movement and piles_bend(study),
    ),
    *group(
        ("pile",),
        ("added_pile_load", "kN", "load added to the pile's head",
         Measured(lambda response, _: fields.pile_loads(response), added=True)),
        ("added_pile_settlement", "m", "settlement added at the pile's head",
         Measured(measures.pile_settlements, added=True)),
        ("pile_force", "kN", "greatest axial force down the pile",
         lambda s: s.piles.greatest_forces),
        applies=lambda study: study.ground_movement and has_shafts(study),
    ),
    *group(
        ("pile",),
        ("added_pile_ux", "m", "movement added at the pile's head along x",
         part(lambda s: s.added.piles.head_movements, ..., 0)),
        ("added_pile_uy", "m", "movement added at the pile's head along y",
         part(lambda s: s.added.piles.head_movements, ..., 1)),
        ("added_pile_moment", "kN m", "greatest bending moment added down the pile",
         lambda s: s.added.piles.peak_moments),
        applies=lambda study: study.ground_movement and piles_bend(study),
    ),
    *group(
        ("pile", "depth_fraction"),
        ("added_shaft_force", "kN", "axial force added in the pile",
         lambda s: s.added.piles.section_forces[..., 0]),
        applies=lambda study: study.ground_movement and has_shafts(study),
    ),
    *group(
        ("probe",),
        ("added_probe_settlement", "m", "settlement added by ground movement",
         Measured(lambda response, _: fields.probe_settlements(response), added=True)),
        applies=lambda study: study.ground_movement,
    ),
    *group(
        ("probe",),
        ("probe_free_field_settlement", "m", "settlement of the ground with no foundation",
         lambda s: s.free_field(s.model.foundation.probes)),
        loaded=False, applies=lambda study: study.ground_movement,
    ),
    *group(
        ("node",),
        ("added_settlement", "m", "settlement added by ground movement",
         lambda s: s.added.raft.settlement),
        applies=lambda study: study.ground_movement and study.raft,
    ),
    *group(
        ("node",),
        ("free_field_settlement", "m", "settlement of the ground with no foundation",
         lambda s: s.free_field(s.mesh.nodes)),
        loaded=False, applies=lambda study: study.ground_movement and study.raft,
    ),
]
# fmt: on
