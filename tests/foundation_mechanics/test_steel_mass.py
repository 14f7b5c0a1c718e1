import numpy as np
import pytest

import radier
from helpers.small_raft import small_study

DESIGN = {"code": "ACI318", "concrete": "35 MPa", "steel": "500 MPa", "cover": 0.07}
RATES = {"raft_volume": 300, "pile_volume": 400, "steel_mass": 1200}


def priced(values=None):
    loads = [
        {"pressure": 40},
        {"at": [1, 0.5], "size": [1, 1], "vertical": 3000, "case": "right"},
        {"at": [-2, -1], "size": [1, 1], "vertical": 2500, "case": "left"},
    ]
    cases = {"R": {"dead": 1, "right": 1.5}, "L": {"dead": 1, "left": 1.5}, "S": {"dead": 9}}
    keys = {"loads": loads, "combinations": cases, "cost": RATES, "carbon": {"steel_mass": 2}}
    study = small_study(keys | {"design": DESIGN | {"ultimate": ["R", "L"]}})
    piles = {
        "positions": [[-3.5, -2.5], [3.4, -2.3], [-3.2, 2.6], [3.5, 2.5]],
        "length": [9, 10, 11, 12],
    }
    return study.with_values({"piles": piles | {"diameter": 0.6}}).with_values(values or {})


def test_a_raft_that_does_not_bend_has_four_layers_of_the_minimum():
    raft = {"rectangle": [10, 8], "thickness": 0.5, "mesh_size": 2}
    study = radier.Study(
        soil={"model": "winkler", "subgrade_modulus": 2e4},
        raft=raft | {"holes": [[[0, 0], [2, 0], [2, 1], [0, 1]]]},
        loads=[{"pressure": 50}],
        design=DESIGN,
        cost={"steel_mass": 0},
    )
    result = radier.solve(study)
    assert result.steel_mass == pytest.approx(4 * 0.0018 * 0.5 * 78 * 7.85, rel=1e-9)
    assert result.cost == 0


def test_the_mass_is_the_integral_of_the_envelopes_and_is_priced():
    result = radier.solve(priced())
    layers = [result[f"steel_{face}_{axis}"] for face in ("bottom", "top") for axis in "xy"]
    at_nodes = sum(np.maximum(layer, result.steel_minimum) for layer in layers).to_numpy()
    corners = result.triangle_nodes.to_numpy().astype(int)
    points = np.column_stack([result.node_x, result.node_y])[corners]
    areas = np.abs(np.linalg.det(points[:, 1:] - points[:, :1])) / 2
    mass = float(result.steel_mass)
    # The triangles' own quadrature, which differs a little from that by patches.
    assert mass == pytest.approx(7.85 * areas @ at_nodes[corners].mean(axis=1), rel=0.01)
    assert mass > 1.3 * 4 * 0.0018 * 0.5 * 80 * 7.85  # so the envelopes count, not only the minimum
    concrete = 300 * 40 + 400 * np.pi * 0.3**2 * 42
    assert result.cost == pytest.approx(concrete + 1200 * mass, rel=1e-9)
    assert result.carbon == pytest.approx(2 * mass, rel=1e-9)


def test_a_sweep_prices_the_steel_of_each_case():
    grid = radier.sweep(priced({"sweep": {"loads.1.vertical": [3000, 5000]}}), workers=1)
    alone = radier.solve(priced({"loads.1.vertical": 5000}))
    assert grid.cost[1] == pytest.approx(float(alone.cost), rel=1e-9)
    assert grid.steel_mass[1] > 1.1 * grid.steel_mass[0]


@pytest.mark.parametrize(
    "values",
    [
        {},
        pytest.param({"output.strip_width": 1.5, "design.code": "EC2"}, marks=pytest.mark.slow),
        pytest.param({"piles.head": "fixed"}, marks=pytest.mark.slow),
    ],
)
def test_slopes_agree_with_differences(values):
    study, keys = priced(values), ["piles.length", "raft.thickness", "loads.2.vertical"]
    slopes = radier.gradient(study, "cost", keys)
    assert slopes.cost == pytest.approx(float(radier.solve(study).cost), rel=1e-3)
    for key, at, slope in (
        ("piles.length.1", 10, slopes.piles_length[1]),
        ("raft.thickness", 0.5, slopes.raft_thickness),
        ("loads.2.vertical", 2500, slopes.loads_2_vertical),
    ):
        up, down = (radier.solve(study.with_values({key: at * f})).cost for f in (1.0001, 0.9999))
        assert slope == pytest.approx(float(up - down) / (2e-4 * at), rel=5e-3)


@pytest.mark.parametrize("design", [None, {"code": "EC2", "concrete": 3e4, "cover": 0.07}])
def test_the_rate_needs_a_code_and_a_steel(design):
    with pytest.raises(radier.InputError, match=r"carbon.steel_mass.*design.code and design.steel"):
        small_study({"design": design, "carbon": {"steel_mass": 2}})


def test_a_study_with_no_rate_for_steel_keeps_its_results():
    assert "steel_mass" not in radier.solve(small_study({"design": DESIGN, "cost.pile_count": 1}))
