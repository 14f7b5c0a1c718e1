"""The slips that a newcomer makes are each answered with what to do."""

import re
import threading
from pathlib import Path

import meshio
import numpy as np
import pytest
import xarray as xr

import radier
from helpers.openings import ball
from radier.engines.running import progress
from radier.engines.sweep.plan import plan_sweep
from radier.kinds.foundation.common import key_hints
from radier.kinds.foundation.present.pictures import overview
from radier.kinds.registry import kind_of, presenter_of
from radier.present.pages.sweep.charts import draw_chart, draw_distribution

TANK = """\
loads = [{ pressure = 120 }]
[soil]
modulus = "8 MPa"
poisson = 0.45
[raft]
radius = 10
thickness = 0.5
mesh_size = 5
"""
PILES = "[piles]\nlength = 10\ndiameter = 0.6\ngrid = { nx = 3, ny = 3, spacing = 4 }\n[raft]"


@pytest.fixture
def tank(tmp_path):
    def load(*edits):
        text = TANK
        for old, new in zip(edits[::2], edits[1::2], strict=True):
            text = text.replace(old, new)
        (tmp_path / "tank.toml").write_text(text)
        return radier.load(tmp_path / "tank.toml")

    return load


@pytest.mark.parametrize(
    ("edits", "advice"),
    [
        (("radius", "circle"), "given by its radius"),
        (("thickness", "embedment"), "give depth in [excavation]"),
        (("poisson", "cu"), "use undrained_strength"),
        (("pressure", "wind"), "fx or fy"),
        (("pressure", "horizontal"), "fx or fy"),
        (("pressure", "ring"), "closed line"),
        (("pressure", "vertical"), "say where the load acts"),
        (("[soil]", "[ground]"), "use [soil]"),
        (("mesh_size", "positions"), "The place for positions is [piles]"),
        (("mesh_size", "title"), "the top of the file"),
        (("mesh_size", "mesh"), "did you mean mesh_size?"),
        (("mesh_size = 5", "holes = [[0, 0], [1, 0], [1, 1]]"), "one more pair of brackets"),
        (("[raft]", "[[raft]]"), "single brackets"),
        (("8 MPa", "80 kg/cm2"), "Did you mean kgf/cm2?"),
        (("120", '"1.2 t/ft2"'), "Which ton is meant?"),
        (("[raft]", PILES, "0.6", "600"), '"600 mm"'),
        (("[raft]", PILES, "spacing = 4", "spacing = 8"), "4 of the 9 piles are outside"),
        (("0.45", "0,45"), "decimal point"),
        (("0.45", ".45"), "not .5"),
        (("thickness = 0.5", "rigid = True"), "small letters"),
        (("mesh_size", "radius"), "given twice"),
        (("120 }", "120,\n}"), "must end on the line"),
        (("pressure = 120", r'table = "C:\Users\a.csv"'), "with / in place"),
        (('"8 MPa"', "8 MPa"), "straight quotes"),
    ],
)
def test_a_slip_is_told_what_to_write(tank, edits, advice):
    with pytest.raises(radier.InputError, match=re.escape(advice)):
        tank(*edits)


def test_no_guess_is_a_real_key():
    for name in ("Study", "Soil", "Layer", "Raft", "Piles", "Load"):
        assert (
            not getattr(key_hints, name.upper()).keys() & getattr(radier, name).model_fields.keys()
        )


@pytest.mark.parametrize(
    ("edits", "warning"),
    [
        (("120", "120000"), "for Pa"),
        (("radius = 10", "radius = 10000", "mesh_size = 5", ""), "20,000 m across"),
        (("120", "120, clip = true"), "clip is not used"),
        (("thickness = 0.5", 'rigid = true\nmodulus = "20 GPa"'), "modulus is not used"),
    ],
)
def test_unit_slips_and_idle_keys_warn(tank, edits, warning):
    study = tank(*edits)
    (found,) = kind_of(study).warnings(study)
    assert warning in found


def test_a_load_in_newtons_is_noticed_by_its_settlement(tank):
    assert "too far" not in radier.solve(tank()).attrs["warnings"]
    study = tank("pressure = 120", "at = [0, 0], vertical = 5e6")
    assert "too far for a linear analysis" in radier.solve(study).attrs["warnings"]


def test_wrong_file_names(run, tank):
    tank()
    assert "did you mean tank.toml?" in run("solve", "tank")[2]
    assert "did you mean tank.toml?" in run("solve", ".")[2]
    assert "is not a study" in run("solve", "tank.nc")[2]
    assert "name it out.zarr" in run("sweep", "tank.toml", "-o", "out.csv")[2]
    assert not Path("out.csv").exists()


def test_only_slow_work_is_announced(monkeypatch, capsys):
    with progress.notice_if_slow("quick"):
        pass
    monkeypatch.setattr(progress, "PATIENCE", 0.0)
    with progress.notice_if_slow("slow"):
        for thread in threading.enumerate():
            if isinstance(thread, threading.Timer):
                thread.join(1)
    assert capsys.readouterr().err == "slow\n"


def test_charts_do_not_magnify_round_off():
    values = xr.DataArray(-100 + 1e-11 * np.arange(3), {"sample": [0, 1, 2]}, name="moment_min")
    assert draw_chart(values, ["sample"], []).axes[0].get_ylim() == (-101, -99)
    assert draw_distribution(values, []).axes[0].get_xlim() == (-101, -99)


def test_crowded_load_labels_are_left_out(tank, monkeypatch):
    written = []
    monkeypatch.setattr(overview, "note", lambda _, text, *rest, **more: written.append(text))
    for count in (8, 2):
        loads = [{"at": [x, 0], "vertical": 777} for x in np.linspace(-7, 7, count)]
        study = tank().with_values({"loads": loads})
        presenter_of(study).draw_model(study)
    assert written.count("777 kN") == 2


def test_swept_meshes_are_labelled_by_name_and_read_as_the_studys_own(tmp_path):
    points, cells = ball("triangle6")
    for name, radius in (("a.vtu", 1000), ("b.vtu", 2000)):
        meshio.write(tmp_path / name, meshio.Mesh(radius * points, [("triangle6", cells)]))
    (tmp_path / "s.toml").write_text(
        'kind = "cavity"\nsoil = { modulus = 1e6, poisson = 0.25 }\n'
        'cavity = { mesh = "a.vtu", units = "mm" }\nloads = [{ pressure = 100 }]\n'
        'sweep = { "cavity.mesh" = ["a.vtu", "b.vtu"] }'
    )
    (axis,) = plan_sweep(radier.load(tmp_path / "s.toml")).axes
    assert axis.dimension == "cavity_mesh_file"
    assert axis.columns["cavity.mesh_file"] == ["a.vtu", "b.vtu"]
    sizes = [np.abs(axis.at(place)["cavity.mesh"]["points"]).max() for place in (0, 1)]
    assert sizes == pytest.approx(np.abs(points).max() * np.array([1, 2]))


def test_a_search_remembers_how_its_files_were_read(tank, tmp_path):
    from radier.present.pages.search.record import read_record, record_of
    from radier.present.pages.search.report import SearchReport

    (tmp_path / "cols.csv").write_text("Col,x,y,vertical,fx\nA,0,0,900,50\n")
    study = tank("pressure = 120", 'table = "cols.csv", horizontal = false')
    search = {"minimise": "settlement_max", "ranges": {"raft.thickness": [0.5, 1]}, "trials": 1}
    best = radier.optimise(study.with_values({"optimise": search}), tmp_path / "best")
    for record in (record_of(best), read_record(tmp_path / "best")):
        document = SearchReport(record).document()
        assert str(document.sections[0]).count("Read cols.csv") == 1
        assert sum("cols.csv: " in finding.text for finding in document.answer.findings) == 1
        assert document.answer.verdict.text.startswith("Nothing was searched")
