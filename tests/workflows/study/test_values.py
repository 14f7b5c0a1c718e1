import numpy as np
import pydantic
import pytest

import radier
from helpers.small_raft import small_study


def test_with_values_leaves_the_original():
    study = small_study()
    changed = study.with_values({"piles.length": "1200 cm", "loads[1].at.0": 2})
    assert (changed.piles.length, changed.loads[1].at) == (12, (2, 0.5))
    assert study == small_study()


def test_studies_are_frozen():
    with pytest.raises(pydantic.ValidationError, match="frozen"):
        small_study().soil.modulus = 1


@pytest.mark.parametrize(
    ("values", "section", "gone"),
    [
        ({"raft.stiffness_ratio": 1}, "raft", "thickness"),
        ({"raft.rigid": True}, "raft", "thickness"),
        ({"raft.radius": 7}, "raft", "rectangle"),
        ({"piles.positions": [[0, 0]]}, "piles", "grid"),
        ({"soil.layers": [{"modulus": 1e4, "poisson": 0.2}]}, "soil", "poisson"),
    ],
)
def test_an_alternative_replaces_the_others(values, section, gone):
    assert getattr(getattr(small_study(values), section), gone) is None


def test_false_replaces_nothing():
    assert small_study({"raft.rigid": False}).raft.thickness == 0.5


def test_typed_objects_and_arrays_build_the_same_study():
    built = radier.Study(
        soil=radier.Soil(layers=[radier.Layer(modulus=np.float32(3e4), poisson=0.3)]),
        raft=radier.Raft(rectangle=np.array([10, 8]), thickness="500 mm", mesh_size=1.7),
        piles=radier.Piles(
            positions=np.array([[-3.5, -2.5], [3.5, -2.5], [-3.5, 2.5], [3.5, 2.5]]),
            length=np.full(4, 10),
            diameter=0.6,
        ),
        loads=[radier.Load(pressure=40), radier.Load(at=(1, 0.5), size=(1, 1), fz=-3000)],
    )
    np.testing.assert_allclose(
        radier.solve(built).pile_load, radier.solve(small_study()).pile_load, 1e-12
    )


@pytest.mark.parametrize(
    ("values", "words"),
    [
        ({"soil.modulus": 30}, "for MPa"),
        ({"piles.modulus": 30_000}, "concrete is about"),
        ({"piles.grid.spacing": [9.8, 5]}, "overhang"),
        ({"loads.0": {"line": [[0, 0], [2, 0]], "vertical": 5}}, "in all along its line"),
        ({"loads.1.case": "live", "combinations.A.dead": 1}, "live is in no combination"),
        ({"soil.modulus": 0, "soil.modulus_gradient": 2e3}, "settles without limit"),
        (
            {
                "soil.layers": [
                    {"thickness": 10.05, "modulus": 1e4, "poisson": 0.3},
                    {"modulus": 1e7, "poisson": 0.2},
                ]
            },
            "just short",
        ),
    ],
)
def test_a_likely_slip_warns_and_stays_with_the_result(values, words):
    with pytest.warns(radier.RadierWarning) as caught:
        result = radier.solve(small_study(values))
    assert any(words in str(warning.message) for warning in caught)
    assert words in result.attrs["warnings"]


def test_every_public_name_exists():
    assert all(getattr(radier, name) for name in radier.__all__)
    assert callable(radier.sweep)
    assert callable(radier.optimise)
