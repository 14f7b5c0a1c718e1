"""The movement of columns and blocks, against probes, rigid rafts and a lattice."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import radier
from helpers.buildings import portal
from helpers.designs import columns, designed, quietly, solved
from helpers.mechanics import assert_close, box, column, seeded
from radier.kinds.foundation.build.blocks import neighbours
from radier.kinds.foundation.design.movements import governing_pairs

PLACES = np.array([load["at"] for load in columns()[:8]])


def test_a_column_is_listed_once_and_settles_as_a_probe_there_does():
    result, _ = solved({"output.probes": PLACES, "output.blocks": None})
    assert list(result.column.values) == [load["name"] for load in columns()[:8]]
    assert_close(np.column_stack([result.column_x, result.column_y]), PLACES, 0)
    assert_close(result.column_settlement, result.probe_settlement, 1e-12)


def test_blocks_of_four_columns_by_hand():
    """Four corners leave a plane only by their twist, of which each takes a quarter."""
    result, _ = solved()
    own = result.sel(combination="SLS")
    a, b, c, d, e, f = own.column_settlement.values[:6]
    tower = own.sel(block="tower")
    assert_close(tower.block_tilt, np.hypot((c + d - a - b) / 7, (b + d - a - c) / 10), 1e-9)
    assert_close(tower.block_distortion, abs(a - b - c + d) / 2 / 3.5, 1e-9)
    assert max(a, b, c, d) <= tower.block_settlement_max <= own.settlement_max
    assert_close(own.junction_distortion_max, max(abs(c - e), abs(d - f)) / 3, 1e-9)
    pair = list(governing_pairs(designed(), result))[-1]
    assert pair.combination == "SLS"
    assert pair.columns == (("T10", "P00") if abs(c - e) > abs(d - f) else ("T11", "P01"))


def test_every_block_of_a_rigid_raft_tilts_with_it_and_none_distorts():
    blocks = {
        "four columns": box(-5, -3, 0, 3),
        "a row": box(-6, 2, 6, 3),
        "one": box(4, -3, 6, -2),
        "none": box(-3, -1, 3, 1),
        "overhanging": box(-9, -9, 9, 9),
    }
    raft = {"rectangle": [12, 8], "rigid": True, "mesh_size": 2}
    result, _ = solved({"raft": raft, "output.blocks": blocks})
    assert_close(result.block_tilt / result.tilt, 1, 1e-7)
    assert result.block_distortion.max() < 1e-7 * result.tilt.min()
    assert_close(result.block_settlement_max[:, -1], result.settlement_max, 1e-9)


def test_a_far_origin_changes_nothing():
    shift, near = np.array([5e5, 4e6]), designed()
    far = near.with_values(
        {
            "raft.centre": shift,
            "piles.positions": near.piles.positions + shift,
            "loads": [*(c | {"at": c["at"] + shift} for c in columns()), near.loads[-1]],
            "output.blocks": {k: v + shift for k, v in near.output.blocks.items()},
        }
    )
    one, other = (quietly(radier.solve, study) for study in (near, far))
    for name in ("block_tilt", "block_settlement_max", "block_failure_ratio"):
        assert_close(other[name], one[name], 1e-3)


def test_point_loads_follow_a_frame_s_own_columns():
    study = radier.Study(
        soil={"modulus": 3e4, "poisson": 0.3},
        raft={"rectangle": [16, 6], "thickness": 0.6, "mesh_size": 2},
        frame=portal(-5, 5, 0),
        loads=[column(1, 2, 300, name="lift")],
        output={"probes": [[1, 2]]},
    )
    alone, both = (quietly(radier.solve, s) for s in (study, study.with_values({"design": {}})))
    assert list(both.column.values) == [*alone.column.values, "lift"]
    assert_close(both.column_settlement, [*alone.column_settlement, *both.probe_settlement], 1e-12)
    assert_close(both.column_load[:-1], alone.column_load, 1e-12)
    key = "soil.modulus"
    slope = quietly(radier.gradient, study, "column_settlement", key).soil_modulus
    stiffer = quietly(radier.solve, study.with_values({key: 3e4 + 1}))
    assert_close(slope, stiffer.column_settlement - alone.column_settlement, 1e-3)
    assert radier.plot(both, "column_loads").axes[0].get_xticklabels()[-1].get_text() != "lift"


@pytest.mark.parametrize(("nx", "ny"), [(2, 1), (5, 1), (2, 2), (4, 3)])
def test_neighbours_on_a_rough_grid_lie_along_its_lines(nx, ny):
    steps = np.array([(i, j) for i in range(nx) for j in range(ny)])
    for error in (0, 0.05):
        points = steps * [8, 6] + np.random.default_rng(1).uniform(-error, error, steps.shape)
        one, other = neighbours(points).T
        assert len(one) == 2 * nx * ny - nx - ny
        assert (np.abs(steps[one] - steps[other]).sum(axis=1) == 1).all()


@seeded(40)
@given(st.sets(st.tuples(st.integers(0, 40), st.integers(0, 9)), min_size=2, max_size=25))
def test_neighbours_join_all_columns(places):
    one, other = neighbours(np.array(sorted(places), dtype=float)).T
    graph = coo_array((np.ones(len(one)), (one, other)), shape=(len(places),) * 2)
    assert connected_components(graph, directed=False)[0] == 1
