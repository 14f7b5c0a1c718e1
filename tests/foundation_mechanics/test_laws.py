"""Equilibrium, reciprocity, scaling, superposition, signs and symmetry."""

import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from helpers.mechanics import SOIL, assert_close, box, column, seeded, solve, winkler

RAFT = {"rectangle": [12, 8], "thickness": 0.6, "mesh_size": 2}
PILES = {"positions": [[-4, -2], [3, -2.5], [1, 2]], "length": [9, 14, 11], "diameter": 0.6}
LAYERS = {"layers": [{"thickness": 5, "modulus": 1e4, "poisson": 0.4}, SOIL]}
MIXED = [
    {"pressure": 20},
    {"pressure": 70, "region": box(-5, 0.5, -2, 3.5)},
    {"line": [[0, -3], [4, 0]], "distributed": 80},
    column(4, 2, 900, mx=300, my=-500, size=[0.5, 0.8]),
]
FIELDS = ["settlement", "contact_pressure", "moment_x", "moment_xy", "shear_y", "pile_load"]
ROUNDING = 1e-7  # the same equations on the same mesh
place = st.tuples(st.floats(-5.5, 5.5), st.floats(-3.5, 3.5))


def reactions(result):
    """The force and its moments. A patch is a third of each triangle round its node, and the
    centroid of that third lies at 22:7:7 of the corners."""
    nodes = np.column_stack([np.ones(result.sizes["node"]), result.node_x, result.node_y])
    triangles = result.triangle_nodes.values
    corners = nodes[triangles]
    areas = shapely.area(shapely.polygons(corners[..., 1:]))
    thirds = result.contact_pressure.values[triangles] * areas[:, None] / 3
    centroids = (15 * corners + 7 * corners.sum(axis=1, keepdims=True)) / 36
    soil = np.einsum("tc,tcx->x", thirds, centroids)
    soil[0] = (result.contact_pressure * result.node_area).sum()
    load = result.pile_load
    return soil + np.array([load.sum(), load @ result.pile_x, load @ result.pile_y])


@pytest.mark.parametrize(
    ("soil", "raft", "piles"),
    [
        (SOIL, {}, {}),
        (LAYERS, {"element": "hsm"}, {"element": "quadratic"}),
        (SOIL, {"contact": "none"}, {}),
        (SOIL, {"thickness": 0.02}, {"rigid": True}),
        (SOIL, {"contact": "unilateral", "bearing_limit": 45}, {"shaft_limit": 15}),
        (winkler(1e4), {}, {"stiffness": 1e5}),
    ],
    ids=["half-space", "layers", "free cap", "very thin", "bounded", "springs"],
)
def test_reactions_balance_the_loads(soil, raft, piles):
    result = solve(soil, raft=RAFT | raft, piles=PILES | piles, loads=MIXED)
    forces = np.array([20 * 96, 70 * 9, 80 * 5, 900])
    places = np.array([(0, 0), (-3.5, 2), (2, -1.5), (4, 2)])
    assert_close(reactions(result), [forces.sum(), *(forces @ places + [-500, -300])], 1e-9)
    assert result.total_load == pytest.approx(forces.sum())
    assert result.pile_load_share == pytest.approx(result.pile_load.sum() / forces.sum())
    assert result.equilibrium_error < 1e-9


def each_alone(loads, **keys):
    """One combination for each load, so that they share a mesh."""
    cases = [load | {"case": f"case {i}"} for i, load in enumerate(loads)]
    combinations = {load["case"]: {load["case"]: 1} for load in cases}
    return solve(loads=cases, combinations=combinations, **keys)


@pytest.mark.parametrize("soil", [SOIL, LAYERS], ids=["half-space", "layers"])
def test_reciprocity_between_pile_heads(soil):
    # A column with no size spreads over a disc a fortieth of the raft across, as these heads do.
    piles = PILES | {"diameter": 96**0.5 / 40}
    loads = [column(*at, 1000) for at in PILES["positions"]]
    settlement = each_alone(loads, soil=soil, raft=RAFT, piles=piles).pile_settlement.values
    assert_close(settlement, settlement.T, ROUNDING)


@seeded(4)
@given(place, place)
def test_reciprocity_between_any_two_points(one, other):
    loads = [column(*one, 1000), column(*other, 1000)]
    result = each_alone(loads, raft=RAFT, piles=PILES, output={"probes": [one, other]})
    # A probe reads at a point, whereas the column spreads over a small disc.
    assert_close(result.probe_settlement, result.probe_settlement.values.T, 1e-3)


def test_superposition():
    alone = each_alone(MIXED, raft=RAFT, piles=PILES)
    together = solve(raft=RAFT, piles=PILES, loads=MIXED)
    for name in FIELDS:
        assert_close(alone[name].sum("combination"), together[name], ROUNDING)


def scaled(length=1.0, stiffness=1.0, load=1.0):
    """Stresses stay the same when only `length` changes."""
    raft = {key: length * np.array(value) for key, value in RAFT.items()}
    piles = {key: length * np.array(value) for key, value in PILES.items()}
    raft, piles = ({key: value.tolist() for key, value in part.items()} for part in (raft, piles))
    post = column(length, -length, 900 * load * length**2, size=[0.5 * length] * 2)
    return solve(
        SOIL | {"modulus": 3e4 * stiffness},
        raft=raft | {"modulus": 3e7 * stiffness},
        piles=piles | {"modulus": 3e7 * stiffness},
        loads=[{"pressure": 20 * load}, post],
    )


@pytest.mark.parametrize(
    ("length", "stiffness", "load"),
    [(1, 1, -3), (1, 1, 1e-9), (1, 1e4, 1), (9, 1, 1), (0.02, 1, 1)],
)
def test_scaling(length, stiffness, load):
    base, result = scaled(), scaled(length, stiffness, load)
    factors = [length / stiffness, 1, length**2, length**2, length, length**2]
    for name, factor in zip(FIELDS, factors, strict=True):
        # The soil's tables interpolate at other places when lengths change.
        assert_close(result[name], load * factor * base[name], ROUNDING if length == 1 else 1e-4)


def test_signs_follow_right_handed_axes_with_z_up():
    loads = [{"at": [0, 0], key: 1000} for key in ("mx", "my", "fz", "vertical")]
    result = each_alone(loads, raft=RAFT, output={"probes": [[3, 0], [0, 3], [0, 0]]})
    mx, my, fz, vertical = result.probe_settlement.values
    assert mx[1] < -100 * abs(mx[0])  # about +x, the side at +y rises
    assert my[0] > 100 * abs(my[1])  # about +y, the side at +x sinks
    assert (vertical > 0).all()
    assert_close(fz, -vertical, ROUNDING)
    assert result.probe_moment_x[3, 2] > 0  # sagging under a column


def test_a_moment_acts_as_a_pair_of_forces():
    pair = [column(1.2, 0, 1000), column(0.8, 0, -1000)]
    keys = {"raft": RAFT, "output": {"probes": [[5, 3], [-5, 1], [3, -2]]}}
    moment = solve(loads=[column(1, 0, my=400)], **keys)
    # The pair's span is a tenth of the distance to the probes, and the meshes differ.
    assert_close(solve(loads=pair, **keys).probe_settlement, moment.probe_settlement, 5e-3)


def test_a_symmetric_foundation_responds_symmetrically():
    result = solve(
        raft={"rectangle": [12, 12], "thickness": 0.5},
        piles={"grid": {"nx": 2, "ny": 2, "spacing": 7}, "length": 15, "diameter": 0.6},
        loads=[{"pressure": 100}],
        output={"probes": [[2, 0], [0, 2], [-2, 0], [0, -2]]},
    )
    # The mesh itself is not symmetric, so these are shares of its error.
    assert_close(result.pile_load, result.pile_load.mean(), 1e-3)
    assert_close(result.probe_settlement, result.probe_settlement.mean(), 2e-4)
    assert_close(result.probe_moment_x[::2], result.probe_moment_y[1::2], 2e-2)
    assert result.tilt * 12 < 2e-4 * result.settlement_mean
