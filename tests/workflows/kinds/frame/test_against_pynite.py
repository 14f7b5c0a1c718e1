"""Seeded random space frames, with releases, springs, settlements and every form of load."""

import numpy as np
import pytest

from benchmarks.peers import pynite_frame
from helpers.frames import ACTIONS, ALL, random_frame, stacked
from helpers.mechanics import assert_close, solve

# PyNite's y is Radier's z. It counts compression, and hogging about its z, as positive.
ALONG = {
    "axial_force": lambda member, x: -member.axial(x),
    "shear_z": lambda member, x: member.shear("Fy", x),
    "shear_y": lambda member, x: -member.shear("Fz", x),
    "torsion": lambda member, x: -member.torque(x),
    "moment_y": lambda member, x: -member.moment("Mz", x),
    "moment_z": lambda member, x: member.moment("My", x),
}


@pytest.mark.parametrize("seed", range(8))
def test_a_random_space_frame_equals_pynite(seed):
    keys = random_frame(seed)
    ours, theirs = solve(**keys), pynite_frame.solved(keys)
    assert_close(stacked(ours, "node_", ALL), pynite_frame.movements(theirs), 1e-8)
    reactions = pynite_frame.reactions(theirs, ours.support.values)
    assert_close(stacked(ours, "reaction_", ACTIONS), reactions, 1e-8)
    for name, read in ALONG.items():
        expected = [
            [read(member, x) for x in np.linspace(0, member.L(), 11)]
            for member in theirs.members.values()
        ]
        assert_close(ours[name], expected, 1e-8)
