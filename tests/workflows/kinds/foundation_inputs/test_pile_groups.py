import pytest

import radier
from helpers.small_raft import small_study
from radier.kinds.foundation.schema.piles import groups_of
from radier.study.keys import differences
from radier.study.sources import source_of

PLAIN = ["Pile,X,Y,Length,Diameter", "P1,-3,-2,12,0.6", "P2,3,-2,15,0.6", "P3,0,2.5,15,0.6"]


def schedule(*cells):
    return "".join(f"{line},{cell}\n" for line, cell in zip(PLAIN, cells, strict=True))


@pytest.mark.parametrize(
    ("cells", "keys", "expected"),
    [
        (("Group", "tower", " TOWER", "podium"), {}, ("tower", "tower", "podium")),
        (("Zone", "1", "2", "02"), {}, ("1", "2", "02")),
        (("Zone,Group", "a,x", "a,y", "b,y"), {}, ("x", "y", "y")),
        (("Zone,Group", "a,x", "a,y", "b,y"), {"groups": "Zone"}, ("a", "a", "b")),
        (("Part", "a", "a", "b"), {"columns": {"group": "Part"}}, ("a", "a", "b")),
        (("Group", "a", "a", "b"), {"columns": {"group": False}}, ("", "", "")),
        (("Group", "a", "", "b"), {}, ("a", "", "b")),
        (("Group", "a", "", ""), {"groups": "rest"}, ("a", "rest", "rest")),
        (("Note", "a", "a", "b"), {"groups": ["x", "y", 3]}, ("x", "y", "3")),
        (("Note", "a", "a", "b"), {"groups": "all"}, ("all", "all", "all")),
        (("Group,Group", "a,x", "a,y", "b,y"), {}, ("", "", "")),
        (("Zone", "a", "#REF!", "b"), {}, ("", "", "")),
    ],
)
def test_a_schedule_gives_groups(write, cells, keys, expected):
    piles = radier.Piles(table=write(schedule(*cells)), **keys)
    assert groups_of(piles) == expected
    assert piles.length == (12, 15, 15)


def test_the_reading_says_which_column_gave_them(write):
    piles = radier.Piles(table=write(schedule("Zone,Note", "a,x", "a,y", "b,y")))
    notes = source_of(piles).notes
    assert "group = Zone" in notes[1]
    assert "columns not used: Note" in notes


@pytest.mark.parametrize(
    ("groups", "problem"),
    [(["a", "b"], "2 values for 4 piles"), ([1.5, 1, 1, 1], "needs names"), (True, "needs names")],
)
def test_bad_groups_are_refused(groups, problem):
    with pytest.raises(radier.InputError, match=f"piles.groups.*{problem}"):
        small_study({"piles.groups": groups})


def test_a_key_may_not_contradict_the_column(write):
    with pytest.raises(radier.InputError, match="row 1, Zone: differs"):
        radier.Piles(table=write(schedule("Zone", "a", "a", "b")), groups=["a", "b", "b"])


def test_groups_go_with_their_piles(write):
    study = small_study({"piles.table": write(schedule("Zone", "a", "a", "b"))})
    alike = study.with_values({"piles.names": None, "piles.length": 12})
    moved = alike.with_values({"piles.positions": [[-3, 0], [0, 0], [3, 0]]})
    assert moved.piles.groups == ("a", "a", "b")
    for values in (
        {"piles.grid": {"nx": 3, "ny": 1, "spacing": 3}},
        {"piles.positions": [[-3, 0], [3, 0]]},
        {"piles.table": write("\n".join(PLAIN), "other.csv")},
    ):
        assert alike.with_values(values).piles.groups is None


def test_unused_groups_are_no_part_of_a_stored_study(write):
    files = write("\n".join(PLAIN), "a.csv"), write(schedule("Zone", "a", "a", "b"), "b.csv")
    assert not differences(*(small_study({"piles.table": file}) for file in files))
    swept = small_study({"sweep": {"piles.table": list(files)}})
    assert "piles.groups" not in swept.sweep


@pytest.mark.parametrize("name", ["out.csv", "out.xlsx"])
def test_the_exported_schedule_reads_back(name):
    groups = ("=1+1", "<b>", "", "007")
    radier.export(radier.solve(small_study({"piles.groups": groups})), name, table="schedule")
    assert radier.Piles(table=name).groups == groups
