"""The pile schedule, the piling drawing, and envelopes in exports."""

import ezdxf
import meshio
import numpy as np
import pandas as pd
import pytest

import radier
from helpers.designed_raft import CORE, KEEP_OUT, SERVICE, ULTIMATE, designed_study
from helpers.small_raft import small_study

LOADS = ["Service load (kN)", "Ultimate load (kN)", "Tension load (kN)"]


@pytest.fixture(scope="module")
def solved():
    return radier.solve(designed_study())


def exported(result, path, table, **options):
    radier.export(result, path, table, overwrite=True, **options)
    return pd.read_csv(path)


def test_scheduled_loads_are_of_their_limit_states_and_rounded_up(solved, tmp_path):
    rows, loads = exported(solved, tmp_path / "a.csv", "schedule"), solved.pile_load
    pull = -loads.min("combination")
    assert (pull > 0).any()
    exact = [loads.loc[SERVICE].max("combination"), loads.loc[ULTIMATE].max("combination"), pull]
    margin = rows[LOADS].to_numpy().T - np.maximum(exact, 0)
    assert ((margin >= 0) & (margin < 10)).all()
    assert not (rows[LOADS] % 10).any(axis=None)
    settlement = 1000 * solved.pile_settlement.loc[SERVICE].max("combination")
    np.testing.assert_allclose(rows["Settlement (mm)"], settlement)
    assert list(rows.Type) == ["T2", "T1", "T2", "T1"]


def test_no_load_is_called_service_or_ultimate_that_is_not(solved, tmp_path):
    one = exported(solved, tmp_path / "a.csv", "schedule", combination="ULS")
    assert "Service load (kN)" not in one
    plain = exported(radier.solve(small_study()), tmp_path / "a.csv", "schedule")
    assert list(plain)[-2:] == ["Compression load (kN)", "Tension load (kN)"]
    assert (plain["Compression load (kN)"] >= plain["Load (kN)"]).all()


@pytest.mark.parametrize("cut_offs", [[7.5] * 4, [7.5, 6, 7.5, 7.5]], ids=["level", "pit"])
def test_a_schedule_keeps_the_sites_levels_through_a_stored_result(tmp_path, cut_offs):
    given = pd.DataFrame({"X": [-3, 3, -3, 3], "Y": [-2, -2, 2, 2], "Diameter": 0.6})
    given = given.assign(**{"Cut-off level (m)": cut_offs, "Toe level (m)": [-2, -4, -2.5, -2]})
    given.to_csv(tmp_path / "in.csv", index=False)
    study = small_study({"piles": radier.Piles(table=tmp_path / "in.csv")})
    radier.export(radier.solve(study.with_values({"raft.thickness": 0.6})), tmp_path / "a.nc")
    rows, levels = exported(tmp_path / "a.nc", tmp_path / "a.csv", "schedule"), list(given)[-2:]
    np.testing.assert_allclose(rows[levels], given[levels])
    assert radier.Piles(table=tmp_path / "a.csv") == study.piles
    moved = radier.solve(study.with_values({"output.raft_level": 107.5}))
    np.testing.assert_allclose(
        exported(moved, tmp_path / "a.csv", "schedule")[levels], given[levels] + 100
    )


def test_the_drawing_has_all_that_is_built_and_reads_back(solved, tmp_path):
    radier.export(solved, path := tmp_path / "a.dxf")
    space, study = ezdxf.readfile(path).modelspace(), designed_study()

    def on(layer, kind):
        return space.query(f'{kind}[layer=="{layer}"]')

    assert [text.dxf.text for text in on("COLUMN-LABELS", "TEXT")] == ["A", "B"]
    assert len(on("COLUMNS", "LWPOLYLINE")) == 2
    assert [list(map(list, ring.vertices())) for ring in on("KEEP-OUT", "LWPOLYLINE")] == [KEEP_OUT]
    colours = [circle.dxf.color for circle in on("PILES", "CIRCLE")]
    assert colours == [symbol.dxf.color for symbol in on("KEY", "LWPOLYLINE")][::-1] * 2
    lines = {}
    for text in on("SCHEDULE", "TEXT"):
        lines.setdefault(round(text.dxf.insert.y, 6), []).append(text.dxf.text)
    rows = exported(solved, tmp_path / "a.csv", "schedule")
    assert [line[:2] + line[-3:] for line in (lines[y] for y in sorted(lines)[3::-1])] == [
        list(map(str, row)) for row in rows[["Pile", "Type", *LOADS]].to_numpy()
    ]
    assert radier.Piles(table=path, length=10).positions == study.piles.positions
    assert set(radier.Raft(outline=path, thickness=1).outline) == {
        (-5, -4),
        (5, -4),
        (5, 4),
        (-5, 4),
    }
    assert set(radier.Wall(line=path, height=3, thickness=0.3).line) == set(map(tuple, CORE))
    assert radier.Piles(table=tmp_path / "a.csv") == study.piles


def test_marks_stay_text_in_the_drawn_schedule(tmp_path):
    names = ["%%c1", "a^Jb", r"\U+0041", "5%"]
    radier.export(radier.solve(small_study({"piles.names": names})), tmp_path / "a.dxf")
    written = {text.dxf.text for text in ezdxf.readfile(tmp_path / "a.dxf").query("TEXT")}
    assert {"%%%%%%c1", "a^ Jb", "5%"} <= written
    assert r"\U+0041" not in written


def test_an_optimised_layout_is_drawn_with_the_keep_outs_of_its_search(run):
    search = {"minimise": "settlement_max", "vary": ["position"], "trials": 1, "no_go": [KEEP_OUT]}
    best = radier.optimise(small_study({"optimise": search | {"timeout": 1e-3}}), folder="best")
    for result in (best, "best"):
        radier.export(result, "a.dxf", overwrite=True)
        assert len(ezdxf.readfile("a.dxf").query('LWPOLYLINE[layer=="KEEP-OUT"]')) == 1


def test_an_envelope_takes_each_result_over_its_own_limit_state(solved, tmp_path):
    rows = exported(solved, tmp_path / "a.csv", "piles", combination="envelope")
    rows = rows.groupby("combination")
    for end in ("max", "min"):
        for name, state in (("pile_load", ULTIMATE), ("pile_settlement", SERVICE)):
            expected = getattr(solved[name].loc[state].to_numpy(), end)(axis=0)
            np.testing.assert_allclose(rows.get_group(end)[name], expected)
    radier.export(solved, tmp_path / "a.vtu", combination="min")
    least = meshio.read(tmp_path / "a.vtu").point_data["moment_x [min]"]
    np.testing.assert_allclose(least, solved.moment_x.loc[ULTIMATE].min("combination"))
    with pytest.raises(radier.InputError, match="not an envelope"):
        exported(solved, tmp_path / "a.csv", "model-springs", combination="max")


def test_a_combination_named_as_an_envelope_is_itself(tmp_path):
    result = radier.solve(small_study({"combinations": {"max": {"dead": 1}, "b": {"dead": 2}}}))
    for name, load in (("max", 6200), ("min", 6200), ("b", 12400)):
        rows = exported(result, tmp_path / "a.csv", "cases", combination=name)
        assert rows.total_load.item() == pytest.approx(load)
