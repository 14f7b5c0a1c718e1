import numpy as np
import pandas as pd
import pytest

import radier
from helpers.small_raft import small_study
from radier.engines.optimise.charts import draw_designs, objectives_in_words

RULES = {"minimise": "settlement_max", "fixed": [0], "no_go": [[[-1, -9], [0, -9], [0, 9]]]}


def drawn(values):
    results = {"Before": radier.solve(small_study()), "After": radier.solve(small_study(values))}
    picture = draw_designs(small_study({"optimise": RULES}), results, "Cost", None)
    _, plan, _, key, *_ = picture.axes
    shapes = {each.get_gid(): each for each in plan.get_children()}
    return shapes, [text.get_text() for text in key.get_legend().get_texts()]


def middles(collection):
    return [path.get_extents().get_points().mean(axis=0) for path in collection.get_paths()]


def test_the_plan_shows_types_fixed_piles_and_those_left_out():
    places = [[-3.5, -2.5], [3.5, -2.5], [3.5, 2.5]]
    shapes, key = drawn({"piles.positions": places, "piles.length": [10, 14, 14]})
    types = ["T1: 2 of 14 m, ⌀ 0.6 m", "T2: 1 of 10 m, ⌀ 0.6 m"]
    assert key == [*types, "1 left out", "1 fixed", "column or wall", "keep-out"]
    np.testing.assert_allclose(middles(shapes["gone"]), [[-3.5, 2.5]], atol=1e-6)
    np.testing.assert_allclose(middles(shapes["fixed"]), [[-3.5, -2.5]], atol=1e-6)
    short, long, other = shapes["piles"].get_facecolors()
    assert long.tolist() == other.tolist()
    assert long.sum() < short.sum()
    assert {"keep-out", "column"} <= shapes.keys()


def test_many_types_are_put_in_bands_of_length():
    grid = {"nx": 4, "ny": 3, "spacing": 2.5}
    _, key = drawn({"piles.grid": grid, "piles.length": list(range(8, 20))})
    assert key[0] == "3 of 17–19 m, ⌀ 0.6 m"
    assert sum(int(text.split()[0]) for text in key[:5]) == 12
    assert key[5] == "where piles stood"


@pytest.mark.parametrize(
    ("old", "words"),
    [
        (0.05, "Greatest settlement: from 50 mm to 40 mm (-20.0 %)"),
        (np.nan, "Greatest settlement: 40 mm"),
    ],
)
def test_the_heading_gives_the_objective(old, words):
    trials = pd.DataFrame({"settlement_max": [old, 0.06, 0.04], "feasible": True})
    assert objectives_in_words(trials, 2, {"settlement_max": "m"}) == words
