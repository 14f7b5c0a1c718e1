"""What the ground's own movement adds to a loaded foundation."""

import numpy as np

from radier.kinds.foundation.general import why_general
from radier.kinds.foundation.results.reading import extreme, group, has_shafts, part

# fmt: off
READINGS = [
    *group(
        (),
        ("added_settlement_max", "m", "greatest settlement added by ground movement",
         lambda s: s.added.response.settlements.max()),
        ("added_settlement_min", "m", "least settlement added by ground movement",
         lambda s: s.added.response.settlements.min()),
        ("added_settlement_differential", "m", "greatest less least added settlement",
         lambda s: np.ptp(s.added.response.settlements)),
        ("added_tilt", "rad", "tilt of the added settlement", lambda s: s.added.response.tilt),
        ("added_angular_distortion", "rad", "angular distortion of the added settlement",
         lambda s: s.added.response.angular_distortion),
        ("added_pile_load_max", "kN", "greatest change of a pile's load, of either sign",
         lambda s: extreme(np.abs(s.added.response.pile_loads), np.max)),
        applies=lambda study: study.ground_movement,
    ),
    *group(
        (),
        ("added_deflection_ratio", "1", "deflection ratio of the added settlement",
         lambda s: s.added.raft.deflection_ratio),
        applies=lambda study: study.ground_movement and study.raft,
    ),
    *group(
        (),
        ("pile_force_max", "kN", "greatest axial force anywhere down any pile",
         lambda s: s.response.greatest_forces.max()),
        applies=lambda study: study.ground_movement and has_shafts(study),
    ),
    *group(
        (),
        ("added_pile_moment_max", "kN m", "greatest bending moment added in any pile",
         lambda s: s.added.general.peaks[0].max()),
        applies=lambda study: study.ground_movement and why_general(study),
    ),
    *group(
        ("pile",),
        ("added_pile_load", "kN", "load added to the pile's head",
         lambda s: s.added.response.pile_loads),
        ("added_pile_settlement", "m", "settlement added at the pile's head",
         lambda s: s.added.response.pile_settlements),
        ("pile_force", "kN", "greatest axial force down the pile",
         lambda s: s.response.greatest_forces),
        applies=lambda study: study.ground_movement and has_shafts(study),
    ),
    *group(
        ("pile",),
        ("added_pile_ux", "m", "movement added at the pile's head along x",
         part(lambda s: s.added.general.head_movements, ..., 0)),
        ("added_pile_uy", "m", "movement added at the pile's head along y",
         part(lambda s: s.added.general.head_movements, ..., 1)),
        ("added_pile_moment", "kN m", "greatest bending moment added down the pile",
         lambda s: s.added.general.peaks[0]),
        applies=lambda study: study.ground_movement and why_general(study),
    ),
    *group(
        ("pile", "depth_fraction"),
        ("added_shaft_force", "kN", "axial force added in the pile",
         lambda s: s.added.down_shafts[0]),
        applies=lambda study: study.ground_movement and has_shafts(study),
    ),
    *group(
        ("probe",),
        ("added_probe_settlement", "m", "settlement added by ground movement",
         lambda s: s.added.response.probe_settlements),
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
