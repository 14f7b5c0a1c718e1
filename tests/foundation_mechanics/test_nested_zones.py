"""A zone inside another is the same raft as zones that are drawn round each other."""

import numpy as np
import pytest

import radier
from helpers.mechanics import assert_close, box, column, solve
from radier.kinds.foundation.analysis.model import Model

RAFT = {"rectangle": [12, 8], "thickness": 0.4, "mesh_size": 2}
PILES = {"positions": box(-4.5, -3, 4.5, 3), "length": 8, "diameter": 0.6}
SOIL = {"modulus": 3e4, "poisson": 0.3}
OUTER, MIDDLE, INNER = box(-4, -2, 4, 2), box(-4, -2, 1, 2), box(-4, -2, -1, 2)


def zoned(*zones):
    return RAFT | {"zones": [{"region": region, "thickness": t} for region, t in zones]}


NESTED = zoned((MIDDLE, 0.3), (OUTER, 0.9), (INNER, 1.3))


@pytest.mark.parametrize("fx", [0, 300], ids=["vertical", "general"])
def test_nested_zones_are_the_raft_that_zones_side_by_side_make(fx):
    apart = zoned((INNER, 1.3), (box(-1, -2, 1, 2), 0.3), (box(1, -2, 4, 2), 0.9))
    # Loads of no size draw every edge in both, so that the meshes are the same.
    edges = [{"pressure": 0, "region": z["region"]} for z in NESTED["zones"] + apart["zones"]]
    loads = [{"self_weight": 25, "case": "own"}, column(0, 1, 2000) | {"fx": fx}, *edges]
    keys = {"piles": PILES, "loads": loads, "cost": {"raft_volume": 2}}
    keys["combinations"] = {"column": {"dead": 1}, "weight": {"own": 1}}
    for load in loads[1:]:
        load["case"] = "dead"
    one, other = (solve(raft=raft, **keys) for raft in (NESTED, apart))
    volume = 0.4 * 64 + 1.3 * 12 + 0.3 * 8 + 0.9 * 12
    assert one.cost == pytest.approx(2 * volume)
    assert one.total_load.values == pytest.approx([2000, 25 * volume])
    for name in ["settlement", "moment_x", "pile_load"] + ["pile_shear_max"] * bool(fx):
        assert_close(one[name][0], other[name][0], 1e-7)
    # Each region's weight is shared out among the patches that its edge cuts in its own way.
    assert_close(one.settlement[1], other.settlement[1], 1e-3)


def test_the_thickness_at_a_point_is_the_innermost_zones():
    raft = Model(radier.Study(soil=SOIL, raft=NESTED, loads=[{"pressure": 1}])).raft
    points = np.array([[-2, 0], [0, 0], [2, 0], [5, 0]])
    assert raft.thickness_at(points).tolist() == [1.3, 0.3, 0.9, 0.4]


def test_the_slope_by_an_outer_zones_thickness_leaves_out_those_inside_it():
    loads = [{"self_weight": 25}, column(0, 1, 2000)]
    study = radier.Study(soil=SOIL, raft=NESTED, loads=loads, cost={"raft_volume": 1})
    key = "raft.zones.1.thickness"
    assert radier.gradient(study, "cost", [key]).raft_zones_1_thickness == pytest.approx(12)
    less, more = (radier.solve(study.with_values({key: t})).settlement_max for t in (0.899, 0.901))
    slope = radier.gradient(study, "settlement_max", [key]).raft_zones_1_thickness
    assert float(slope) == pytest.approx(float(more - less) / 0.002, rel=1e-3)


def test_zones_that_overlap_in_part_are_refused():
    with pytest.raises(radier.InputError, match=r"raft\.zones\.1.*overlaps zone 0 in part"):
        radier.Study(
            soil=SOIL, raft=zoned((OUTER, 1), (box(3, 1, 5, 3), 2)), loads=[{"pressure": 1}]
        )
