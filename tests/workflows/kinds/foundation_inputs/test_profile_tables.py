import pytest

import radier
from helpers.small_raft import small_study

CLEAN = "Depth (m),Settlement (mm)\n0,80\n4,40\n12,-5\n"
PROFILE = ((0, 0.08), (4, 0.04), (12, -0.005))


@pytest.mark.parametrize(
    ("text", "options"),
    [
        (CLEAN, {}),
        ("Profundidade;Recalque\nm;cm\n0;8\n4;4\n12;-0,5", {}),
        ("z,heave\n0,-0.08\n4,-0.04\n12,0.005", {}),
        ("depth,settlement\n0,100\n6,40\n14,-5", {"raft_depth": 2, "units": {"settlement": "mm"}}),
        ("Level (mOD),Settlement (mm)\n5,90\n3,80\n-1,40\n-9,-5", {"raft_level": 3}),
    ],
)
def test_a_profile_is_measured_from_the_raft(write, text, options):
    study = small_study({"ground_movement": {"profile": write(text), **options}})
    assert list(study.ground_movement.profile) == list(map(pytest.approx, PROFILE))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (CLEAN.replace("12,", "3,"), r"ground_movement\.profile: t\.csv: row 4, Depth .*not below"),
        (CLEAN.replace("Depth", "Level"), "raft_level"),
        ("depth,settlement\n0,4\n5,1", "has no unit, and reaches 4"),
        ("depth,settlement\n0,0.1", "two depths or more"),
    ],
)
def test_a_doubtful_profile_is_refused(write, text, words):
    with pytest.raises(radier.InputError, match=words):
        small_study({"ground_movement.profile": write(text)})


def test_ground_that_settles_evenly_takes_the_raft_with_it(write):
    files = [write(f"depth,settlement (mm)\n0,{mm}\n9,{mm}", f"{mm}.csv") for mm in (10, 25)]
    grid = radier.sweep(small_study(), {"ground_movement.profile": files})
    assert grid.added_settlement_min.values == pytest.approx([0.01, 0.025])
