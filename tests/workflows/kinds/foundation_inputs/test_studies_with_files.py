"""A study that names files holds their values, and needs the files no longer."""

import pickle
import shutil
from pathlib import Path

import pytest

import radier
from helpers.small_raft import small_study
from radier.engines.sweep.plan import plan_sweep
from radier.kinds.saving import as_toml

STUDY = """
soil = { table = "a.csv", poisson = 0.3 }
raft = { rectangle = [10, 8], thickness = 0.5, mesh_size = 2.5 }
piles = { table = "piles.csv", origin = [100, 0], diameter = 0.6 }
loads = [{ table = "loads.csv" }, { pressure = 10, case = "live" }]
"""


@pytest.fixture
def job(write):
    Path("job").mkdir()
    write("thickness,E (MPa)\n,20", "job/a.csv")
    write("thickness,E (MPa)\n,40", "job/b.csv")
    write("Pile,x,y,length\nA,98,0,10\nB,102,0,12\nTotal,,,22", "job/piles.csv")
    write("Pile,x,y,length\nC,100,1,9", "job/one.csv")
    write("x,y,load,remark\n-2,0,100,wall\n2,1,300,", "job/loads.csv")
    return lambda more="": write(STUDY + more, "job/s.toml")


def test_it_outlives_its_files(job, write):
    study = radier.load(job())
    shutil.rmtree("job")
    assert (
        radier.load(write(as_toml(study), "s.toml")) == pickle.loads(pickle.dumps(study)) == study
    )
    assert study.with_values({"piles.length": 15}).piles.positions == ((-2, 0), (2, 0))


def test_values_that_are_set_reach_the_files_and_their_options(job):
    values = {"piles.origin": [99, 0], "piles.length": 20, "soil.poisson": 0.2}
    values |= {"soil.table": "b.csv", "soil.layers.0.name": "x", "loads.0.case": "g"}
    study = radier.load(job(), values)
    assert (study.piles.positions, study.piles.length) == (((-1, 0), (3, 0)), 20)
    assert study.soil.layers == (radier.Layer(name="x", modulus=4e4, poisson=0.2),)
    assert [load.case for load in study.loads] == ["g", "live", "g"]
    assert radier.load(job(), {"piles.table": "job/one.csv"}).piles.names == ("C",)


def test_check_echoes_what_was_read(job, run):
    status, output, _ = run("check", job())
    assert status == 0
    for words in ("2 piles", "row 4: totals", "not used: remark", "400 kN at (1, 0.75)", "1 layer"):
        assert words in output


def test_files_may_be_swept_and_a_changed_one_refuses_the_store(job, write):
    path = job('[sweep]\n"soil.table" = ["a.csv", "b.csv"]\npiles.table = ["piles.csv", "one.csv"]')
    grid = radier.sweep(radier.load(path), store="out.zarr", progress=False)
    alone = radier.solve(radier.load(path, {"soil.table": "b.csv", "piles.table": "one.csv"}))
    case = grid.sel(soil_table="b.csv", piles_table="one.csv")
    assert float(case.settlement_max) == pytest.approx(float(alone.settlement_max), rel=1e-9)
    write("thickness,E (MPa)\n,41", "job/b.csv")
    with pytest.raises(radier.InputError, match=r"soil\.table"):
        radier.sweep(radier.load(path), store="out.zarr", progress=False)


def test_cases_and_scenarios_may_name_files(job, write):
    write("soil.table,raft.thickness\nb.csv,0.6\na.csv,0.7", "job/cases.csv")
    more = 'sweep.cases = "cases.csv"\noptimise.scenarios = [{}, { "soil.table" = "b.csv" }]'
    study = radier.load(job(more))
    shutil.rmtree("job")
    assert plan_sweep(study).draft([0]).soil.layers[0].modulus == 4e4
    assert study.with_values(study.optimise.scenarios[1]).soil.layers[0].modulus == 4e4


def test_check_tells_how_the_cases_of_any_kind_were_read(run, write):
    text = """kind = "beam"
    beam = { length = 9, width = 1, EI = 1e5 }
    soil = { modulus = 3e4, poisson = 0.3 }
    loads = [{ at = 4, vertical = 100 }]
    sweep.cases = "t.csv"
    """
    write("Remarks,beam.width\nwide,2\n")
    output = run("check", write(text, "beam.toml"))[1]
    assert "1 case of beam.width" in output
    assert "columns not used: Remarks" in output


def test_cases_typed_in_have_the_limit_of_those_in_a_table():
    with pytest.raises(radier.InputError, match="has 100,001 cases; the limit is 100,000"):
        small_study({"sweep": {"cases": [{"piles.length": 9}] * 100_001}})


def test_a_table_of_cases_in_python_is_pointed_to_the_function_that_reads_it(write):
    cases = write("piles.length\n8\n9")
    with pytest.raises(radier.InputError, match=r"sweep.cases: .*in radier.sweep\(study"):
        small_study({"sweep": {"cases": cases}})
    assert radier.sweep(small_study({}), {"cases": cases, "keep": []}).sizes["case"] == 2
