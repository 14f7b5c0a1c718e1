"""The adjoint's slopes of the concrete's results, against solving again for each."""

import numpy as np
import pytest

import radier
from helpers.concrete_rafts import COLUMN, mixed, study
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.analysis.solution import assembled, solutions
from radier.kinds.foundation.results import READINGS, slopes
from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.workspace import Workspace

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

NAMES = (
    "pile_punching_ratio",
    "column_punching_ratio",
    "pile_punching_ratio_max",
    "one_way_shear_ratio_max",
    "bending_ratio_max",
    "steel_top_x_max",
    "design_moment_bottom_y_max",
)


def values_of(solution):
    return np.hstack([READINGS[name].read(solution) for name in NAMES])


@pytest.mark.parametrize(
    ("changes", "keys"),
    [
        ({}, ("x",)),
        pytest.param({}, ("y", "length", "diameter"), marks=pytest.mark.slow),
        pytest.param({"design.code": "ACI318"}, ("x", "diameter"), marks=pytest.mark.slow),
        pytest.param({"piles.head": "fixed", "loads.0.fx": 300}, ("y",), marks=pytest.mark.slow),
        pytest.param({"raft.mesh_size": 0.2}, ("x",), marks=pytest.mark.slow),
    ],
)
def test_slopes_by_each_pile(changes, keys):
    """Each pile is varied alone, on a mesh that follows it."""
    model = Model(mixed().with_values(changes))
    assembly = assembled(model, Workspace())
    (solved,) = solutions(model, Analysis(assembly))
    adjoint = slopes.Slopes(model, [READINGS[name].read.measure(solved) for name in NAMES])
    for key in keys:
        steps, expected = slopes.pile_steps(model, key), []
        for one in np.diag(steps):
            varied = slopes.with_steps(model, key, one)
            (again,) = solutions(varied, Analysis(assembly.varied(varied.foundation)))
            expected.append(values_of(again) - values_of(solved))
        expected = np.transpose(expected) / steps
        errors = np.abs(adjoint.by_piles(key) - expected) / np.abs(expected).max(axis=1)[:, None]
        assert errors.max() < 5e-3, (key, errors.round(4))


@pytest.mark.slow
@pytest.mark.parametrize("name", [*NAMES[:2], *NAMES[3:6]])
def test_slopes_by_the_whole_foundation(name):
    given = mixed()
    keys = {
        "raft.thickness": 0.8,
        "raft.zones.0.thickness": 1.2,
        "loads.0.mx": 200,
        "soil.modulus": 3e4,
    }
    found = radier.gradient(given, name, list(keys))
    for key, value in keys.items():
        low, high = (
            radier.solve(given.with_values({key: value * k}))[name] for k in (0.9999, 1.0001)
        )
        slope = found[key.replace(".", "_")] * value
        np.testing.assert_allclose(
            slope, (high - low) / 2e-4, rtol=2e-3, atol=1e-5 * found[name].max()
        )


@pytest.mark.slow
def test_a_search_moves_piles_under_a_column_that_punches():
    piles = {
        "positions": [[-2.5, 0.2], [2.5, -0.2]],
        "length": 10,
        "diameter": 0.5,
        "stiffness": 1e5,
    }
    limits = {"column_punching_ratio_max": {"max": 0.9}}
    search = {"minimise": "pile_load_max", "vary": ["position"], "trials": 3, "limits": limits}
    raft = {"rectangle": [8, 6], "thickness": 0.9, "mesh_size": 1.5}
    soil = {"model": "winkler", "subgrade_modulus": 3e3}
    loads = [COLUMN | {"vertical": 3800}]
    given = study(loads=loads, soil=soil, raft=raft, piles=piles, optimise=search)
    assert radier.solve(given).column_punching_ratio_max > 0.95
    assert radier.optimise(given).result.column_punching_ratio_max <= 0.9
