"""Beams on elastic ground."""

import numpy as np
import pytest

from helpers import mechanics
from helpers.beams import force, solve
from helpers.mechanics import CONCRETE, SOIL, assert_close, column

LAYERS = {"layers": [{"thickness": 2, "modulus": 1e4, "poisson": 0.4}, SOIL]}


def test_a_rigid_square():
    result = solve(4, [force(2, 1000)], soil=SOIL, width=4, EI=1e14)
    assert_close(result.settlement, 0.86783 * 1000 * (1 - 0.3**2) / (3e4 * 4), 0.002)


def test_gibsons_soil_is_a_winkler_bed():
    """Incompressible, with G rising from zero at the surface, its subgrade modulus is 2 dG/dz."""
    soil = {"modulus": 0, "modulus_gradient": 3e3, "poisson": 0.5}
    keys = {"probes": [1, 4, 6], "EI": 1e4, "contact": "unilateral"}
    on_soil = solve(12, [force(4, 100)], soil=soil, **keys)
    on_bed = solve(12, [force(4, 100)], 2e3, **keys)
    for name in ("probe_settlement", "probe_moment", "contact_length"):
        assert_close(on_soil[name], on_bed[name], 0.01)


@pytest.mark.parametrize(("soil", "contact"), [(SOIL, "unilateral"), (LAYERS, "bilateral")])
def test_a_narrow_raft_is_a_beam(soil, contact):
    places, rigidity = np.array([0.5, 3, 6, 9]), CONCRETE * 0.4**3 / 12
    ours = solve(12, [force(3, 500)], soil=soil, probes=places, EI=rigidity, contact=contact)
    raft = {"rectangle": [12, 1], "thickness": 0.4, "poisson": 0, "element": "dkt"}
    theirs = mechanics.solve(
        soil,
        raft=raft | {"contact": contact, "mesh_size": 0.3},
        loads=[column(-3, 0, 500, size=[0.05, 1])],
        output={"probes": [[x - 6, 0] for x in places]},
    )
    assert_close(ours.probe_settlement, theirs.probe_settlement, 0.01)
    assert_close(ours.contact_fraction, theirs.contact_fraction, 0.05)
    assert ours.soil_reaction.item() == pytest.approx(500)


def test_reciprocity():
    keys = {"soil": SOIL, "EI": 1e5, "probes": [2, 9]}
    pushed = solve(12, [force(2, 1), {"at": 9, "moment": 0}], **keys)
    turned = solve(12, [force(2, 0), {"at": 9, "moment": 1}], **keys)
    assert pushed.probe_rotation[1].item() == pytest.approx(turned.probe_settlement[0].item())
