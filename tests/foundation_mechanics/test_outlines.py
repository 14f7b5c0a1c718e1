"""Awkward outlines solve, and the three elements agree on a thin raft."""

import numpy as np
import pytest

from helpers.mechanics import assert_close, box, column, solve, winkler
from helpers.random_rafts import SHAPES, awkward_polygon, outline_keys, points_in, points_on_edge


@pytest.mark.parametrize("seed", [0, 1])
@pytest.mark.parametrize("shape", SHAPES)
def test_awkward_outlines_solve_with_forces_on_their_edges(shape, seed):
    random = np.random.default_rng(seed)
    polygon = awkward_polygon(random, shape)
    raft = outline_keys(polygon) | {"thickness": 0.5, "mesh_size": polygon.area**0.5 / 6}
    columns = [column(*at, 100, case="live") for at in points_on_edge(random, polygon)]
    keys = {"raft": raft, "loads": [{"pressure": 20}, *columns]}
    piles = {"positions": points_in(random, polygon, 2, 1.0), "length": 10, "diameter": 0.4}
    result = solve(piles=piles, **keys)
    reaction = (result.contact_pressure * result.node_area).sum() + result.pile_load.sum()
    assert_close(reaction, 20 * polygon.area + 200, 1e-9)
    # Any plate on springs sinks evenly under an even pressure.
    even = solve(winkler(1e4), combinations={"even": {"dead": 1}}, **keys)
    assert_close(even.settlement, 20 / 1e4, 1e-7)


def test_elements_agree_for_a_thin_raft():
    dkt, *others = (
        solve(
            raft={"rectangle": [12, 8], "thickness": 0.15, "element": element},
            piles={"positions": box(-4, -2, 4, 2), "length": 12, "diameter": 0.6},
            loads=[{"pressure": 100}],
        )
        for element in ("dkt", "dkmt", "hsm")
    )
    for other in others:
        # HSM differs by the mesh's error, and DKMT by shear within a thickness of each pile.
        assert_close(other.settlement, dkt.settlement, 1e-2)
        assert_close(other.pile_load, dkt.pile_load, 2e-2)


def test_shear_adds_mindlin_s_deflection_to_a_thick_raft():
    def sag(element):
        result = solve(
            raft={"radius": 5, "thickness": 2, "contact": "none", "element": element},
            springs=[{"at": [0, 0], "stiffness": 1e7, "diameter": 1}],
            loads=[{"pressure": 100}],
            output={"probes": [[1, 0], [-1, 0], [4, 0], [-4, 0]]},
        )
        return result.probe_settlement.values @ [-0.5, -0.5, 0.5, 0.5]

    # The shear q (a² − r²)/2r, which statics fixes, integrated from r = 1 to 4, over κGt.
    expected = 50 * (25 * np.log(4) - 7.5) / (5 / 6 * 1.25e7 * 2)
    assert sag("dkmt") - sag("dkt") == pytest.approx(expected, rel=3e-2)  # a difference of meshes
