"""A schedule's cut-off levels, as depths below the raft's underside."""

import pytest

import radier
from helpers.drawings import warnings_of

STUDY = """
raft = {{ rectangle = [12, 6], thickness = 1, mesh_size = 3 }}
loads = [{{ pressure = 100 }}]
soil = {{ table = "soil.csv", {soil} }}
piles = {{ table = "t.csv", diameter = 0.6 }}
"""
DEPTHS = "top,bottom,E,nu\n0,60,3e4,0.3"
LEVELS = "top level,bottom level,E,nu\n5,-60,3e4,0.3"


def schedule(*cut_offs):
    rows = (f"{2 * i - 4},{i % 2},{level},-25" for i, level in enumerate(cut_offs))
    return "\n".join(["x,y,cut-off level,toe level", *rows])


def loaded(write, cut_offs, table, soil, more=""):
    write(schedule(*cut_offs))
    write(table, "soil.csv")
    return radier.load(write(STUDY.format(soil=soil) + more, "study.toml"))


def test_alone_a_schedule_takes_its_commonest_level_and_says_so(write):
    piles = radier.Piles(table=write(schedule(-10.7, -12, -12, -14)), diameter=0.6)
    assert (piles.head_depth, piles.length) == ((-1.3, 0, 0, 2), (14.3, 13, 13, 11))
    assert "commonest, -12 m" in warnings_of(piles)


def test_raft_level_or_typed_depths_settle_it(write):
    table = write(schedule(-12, -12))
    assert radier.Piles(table=table, diameter=0.6, raft_level=-11).head_depth == 1
    assert "head_depth" not in radier.Piles(table=table, diameter=0.6).model_fields_set
    piles = radier.Piles(table=write(schedule(-12, -14)), diameter=0.6, head_depth=0)
    assert (piles.head_depth, warnings_of(piles)) == (0, "")


@pytest.mark.parametrize(
    ("table", "soil", "depths"),
    [
        (DEPTHS, "raft_depth = 12", (-1.3, -1.3, 0)),
        (LEVELS, "raft_level = -12.075", (-1.3, -1.3, 0)),
        (LEVELS, "raft_level = -10", (0.7, 0.7, 2)),
        (DEPTHS, "raft_depth = 5", None),  # so the ground is not at the level 0
    ],
)
def test_the_soils_table_says_where_the_underside_is(write, table, soil, depths):
    study = loaded(write, (-10.7, -10.7, -12), table, soil)
    assert study.piles.head_depth == (depths or (0, 0, 1.3))
    assert ("commonest" in warnings_of(study.piles)) == (depths is None)
    built = {"soil": study.soil, "raft": study.raft, "loads": study.loads}
    assert radier.Study(piles=radier.Piles(table="t.csv", diameter=0.6), **built) == study
    assert radier.load("study.toml", {"piles.head_depth": 0.5}).piles.head_depth == 0.5


def test_heads_at_one_level_stay_at_the_raft_with_a_warning_if_the_soil_disagrees(write):
    piles = loaded(write, (-14, -14), LEVELS, "raft_level = -12").piles
    assert piles.head_depth == 0
    assert "add raft_level = -12" in warnings_of(piles)


@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::radier.RadierWarning")
@pytest.mark.parametrize("files", [["level.csv", "t.csv"], ["level.csv"]])
def test_a_sweep_of_schedules_gives_each_its_own_heads(write, files):
    write(schedule(-12, -12, -12), "level.csv")
    more = f'sweep = {{ "piles.table" = {files} }}'
    grid = radier.sweep(
        loaded(write, (-10.7, -10.7, -12), DEPTHS, "raft_depth = 12", more), workers=1
    )
    alone = [radier.load("study.toml", {"piles.table": file, "sweep": None}) for file in files]
    assert alone[0].piles.head_depth == 0
    expected = [float(radier.solve(study).settlement_max) for study in alone]
    assert grid.settlement_max.values == pytest.approx(expected, rel=1e-9)
