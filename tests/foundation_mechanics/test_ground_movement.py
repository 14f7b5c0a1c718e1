"""Foundations in ground that moves by itself."""

import numpy as np
import pytest
import shapely

import radier
from helpers.mechanics import SOIL, assert_close, box, solve
from radier import InputError
from radier.kinds.foundation.adapter import KIND
from radier_solver.foundation.settings import Settings

RAFT = {"rectangle": [8, 6], "thickness": 0.5, "mesh_size": 1.8}
PILES = {"grid": {"nx": 2, "ny": 2, "spacing": [6, 4]}, "length": 10, "diameter": 0.6}
TUNNEL = {"depth": 15, "diameter": 6, "volume_loss": "1 %", "offset": 7}
ONE_PILE = {"positions": [[0, 0]], "length": 20, "diameter": 0.5}


@pytest.mark.parametrize("piles", [None, PILES, PILES | {"head": "fixed", "rake": 10}])
def test_ground_that_sinks_and_tilts_carries_a_foundation_free_of_force(piles):
    movement = {"settlement": "20 mm", "tilt": [0.002, -0.001]}
    result = solve(raft=RAFT, piles=piles, ground_movement=movement)
    assert_close(result.settlement, 0.02 + 0.002 * result.node_x - 0.001 * result.node_y, 1e-8)
    assert_close(result.added_tilt, np.hypot(0.002, 0.001), 1e-8)
    assert "pulls" not in result.attrs["warnings"]
    for name in {"contact_pressure", "moment_x", "pile_load", "pile_moment"} & set(result):
        assert np.abs(result[name].values).max(initial=0.0) < 1e-5


def test_what_is_added_is_the_difference_from_still_ground():
    keys = {"raft": RAFT, "piles": PILES, "loads": [{"pressure": 80}]}
    still, moved = (
        solve(ground_movement={"tunnel": TUNNEL | {"volume_loss": loss}}, **keys)
        for loss in (0, 0.01)
    )
    assert_close(still.settlement, solve(**keys).settlement, 1e-4)  # its piles are cut finer
    assert_close(moved.added_settlement, moved.settlement - still.settlement, 1e-8)
    assert_close(moved.added_pile_load, moved.pile_load - still.pile_load, 1e-8)
    assert "leaves out" in moved.attrs["warnings"]


def test_the_trough_over_a_tunnel_in_undrained_clay_peaks_as_published():
    """Loganathan and Poulos (1998): 4 (1 − ν) ε R² / H over the axis."""
    limp = RAFT | {"thickness": 0.01, "modulus": 1e3}
    tunnel = TUNNEL | {"offset": 0, "poisson": 0.5}
    probes = {"probes": [[0, 0], [9, 50], [-9, 0]]}
    result = solve(raft=limp, ground_movement={"tunnel": tunnel}, output=probes)
    assert_close(result.probe_free_field_settlement[0], 4 * 0.5 * 0.01 * 9 / 15, 1e-12)
    assert_close(result.probe_settlement, result.probe_free_field_settlement, 5e-3)
    assert_close(result.probe_settlement[1], result.probe_settlement[2], 1e-4)


def test_a_neighbour_settles_a_pile_as_the_pile_would_settle_the_neighbour():
    """Betti's theorem, with the neighbour's mean settlement from Gauss points."""
    points = np.add(
        np.polynomial.legendre.leggauss(2)[0][np.indices((2, 2))].reshape(2, -1).T, [6, 0]
    )
    loaded = solve(piles=ONE_PILE, loads=[{"at": [0, 0], "vertical": 1}], output={"probes": points})
    beside = {"surface_loads": [{"region": box(5, -1, 7, 1), "pressure": 0.25}]}
    moved = solve(piles=ONE_PILE, ground_movement=beside)
    assert_close(moved.pile_settlement, loaded.probe_settlement.mean(), 1e-3)


def test_downdrag_is_limited_by_the_shafts_strength():
    """A stiff pile in ground that settles far slips everywhere, but at the neutral plane.

    With no base and a load Q, that plane carries half of Q and the shaft's capacity together.
    """
    piles = ONE_PILE | {"shaft_limit": 20, "base_limit": 0, "rigid": True}
    keys = {"piles": piles, "loads": [{"at": [0, 0], "vertical": 200}]}
    result = solve(ground_movement={"profile": [[0, 1.0], [20, 0]]}, **keys)
    capacity = 20 * np.pi * 0.5 * 20
    assert_close(result.pile_force_max, (200 + capacity) / 2, 1e-6)
    assert_close(result.pile_load, 200, 1e-9)
    neutral = (capacity - 200) / 2 / capacity
    assert_close(result.added_pile_settlement, 1 - neutral, 0.05)


def test_heave_stretches_a_pile():
    result = solve(piles=ONE_PILE, ground_movement={"profile": [[0, "-20 mm"], [8, 0]]})
    assert -0.02 < result.pile_settlement < 0
    assert result.shaft_force.min() < -100


def test_a_limp_pile_follows_the_ground_towards_a_tunnel():
    piles = ONE_PILE | {"model": "general", "modulus": SOIL["modulus"]}
    result = solve(piles=piles, ground_movement={"tunnel": TUNNEL | {"poisson": 0.5}})
    # At the surface of incompressible ground, everything moves towards the tunnel's axis.
    assert_close(result.added_pile_ux / result.added_pile_settlement, 7 / 15, 0.03)


def test_a_pile_beside_a_tunnel_is_divided_finely_enough(monkeypatch):
    keys = {"piles": ONE_PILE | {"model": "general"}, "ground_movement": {"tunnel": TUNNEL}}
    usual = solve(**keys)
    monkeypatch.setattr(KIND, "settings", Settings(pieces_in_moving_ground=48))
    fine = solve(**keys)
    for name in ("pile_force_max", "added_pile_moment_max", "pile_settlement", "pile_ux"):
        assert_close(usual[name], fine[name], 0.02)


def test_an_opening_moves_the_foundation_as_it_moves_the_ground():
    cavity = {
        "soil": SOIL | {"domain": "half-space", "initial_stress": [300, 300, 300, 0, 0, 0]},
        "cavity": {"sphere": {"radius": 2}, "depth": 14},
        "mesh_size": 2,
    }
    probes = [[0, 0], [2, 1]]
    alone = solve(kind="cavity", output={"probes": [[*at, 0] for at in probes]}, **cavity)
    limp = RAFT | {"thickness": 0.01, "modulus": 1e3}
    result = solve(raft=limp, ground_movement={"cavity": cavity}, output={"probes": probes})
    assert_close(result.probe_settlement, -alone.probe_displacement[:, 2], 5e-3)


def test_a_search_keeps_piles_out_of_the_tunnel():
    tunnel = {"depth": 8, "diameter": 2, "volume_loss": 0.01, "offset": 2.8}
    search = {"minimise": "settlement_differential", "vary": ["position"], "trials": 2}
    study = radier.Study(
        soil=SOIL,
        raft=RAFT,
        piles=PILES,
        loads=[{"pressure": 80}],
        ground_movement={"tunnel": tunnel},
        optimise=search,
    )
    with pytest.raises(InputError, match=r"ground_movement\.tunnel: cuts into pile 1"):
        radier.solve(study)
    best = radier.optimise(study, workers=1).result
    bore = shapely.box(1.8, -9, 3.8, 9)
    assert shapely.distance(bore, shapely.points(best.pile_x, best.pile_y)).min() > 0.3 - 1e-6


@pytest.mark.parametrize(
    ("movement", "message"),
    [
        ({"tunnel": TUNNEL | {"volume_loss": 1}}, 'write "1 %"'),
        ({"tunnel": TUNNEL | {"depth": 2}}, r"tunnel\.depth"),
        ({"profile": [[0, 50], [10, 0]]}, "50 mm"),
        ({"profile": [[5, 0.1], [2, 0]]}, r"profile\.1"),
        ({"surface_loads": [{"region": box(0, 0, 9, 9), "pressure": 5}]}, "overlaps the raft"),
    ],
)
def test_bad_input_is_refused(movement, message):
    with pytest.raises(InputError, match=message):
        solve(raft=RAFT, piles=PILES, ground_movement=movement)
