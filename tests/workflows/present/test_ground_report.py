"""What a report says of the ground is what the solve used."""

import math

import pytest

import radier
from radier.present.pages.common.inputs import inputs_section

ELASTIC = {"modulus": 3e4, "poisson": 0.3, "unit_weight": 20}
STUDY = {
    "soil": {
        "water_depth": 2,
        "methods": {"alpha": 0.5, "beta": 0.25},
        "layers": [
            ELASTIC | {"name": "Fill", "thickness": 2},
            ELASTIC | {"name": "Clay", "thickness": 6, "undrained_strength": 80},
            ELASTIC | {"name": "$and$", "friction_angle": 30, "base_limit": 1500},
        ],
    },
    "excavation": {"depth": 3},
    "raft": {"rectangle": [3, 3], "rigid": True, "mesh_size": 1.5},
    "piles": {"positions": [[0, 0]], "length": 15, "diameter": 0.5, "shaft_limit_factor": 2},
    "loads": [{"pressure": 100}],
}


def tables_of(study):
    return {block.title: block.rows for block in inputs_section(study).blocks[2:]}


def test_the_tables_give_each_limit_with_its_method_and_add_up_to_the_capacity():
    study = radier.Study(**STUDY)
    stresses, limits = tables_of(study).values()
    assert stresses[1] == ["Clay", "2 to 8", "20", "1", "40 to 160", "0 to 58.86", "40 to 101.1"]
    clay, sand, base, raft = limits
    assert clay[3:] == ["α = 0.5, cu = 80 kPa", "3 to 8", "80"]
    assert [float(end) for end in sand[5].split(" to ")] == pytest.approx([25.475, 76.425], 1e-3)
    assert (base[2], base[5]) == ("stated", "1,500")
    assert (raft[1], raft[5]) == ("Clay", "543.8")
    capacity = math.pi * (0.5 * (5 * 80 + 10 * 50.95) + 1500 / 16)
    assert radier.solve(study).pile_capacity.item() == pytest.approx(capacity)


def test_the_section_shows_the_water_and_the_effective_stress_at_their_depths():
    section, stresses, _ = radier.plot(radier.Study(**STUDY), "ground").axes
    labels = [label.get_text() for label in section.get_yticklabels()]
    surface = section.get_yticks()[labels.index("0")]
    assert section.lines[0].get_ydata()[0] - surface == pytest.approx(2)
    stress, depth = next(x for x in stresses.lines if x.get_label() == "effective").get_data()
    assert stress[-1] == pytest.approx(40 + 10.19 * (depth[-1] - surface - 2))


def test_a_study_with_no_use_for_them_has_neither():
    keys = {key: STUDY[key] for key in ("raft", "loads")}
    study = radier.Study(soil=ELASTIC, **keys)
    assert not tables_of(study)
    assert list(radier.plot(study)) == ["model"]
