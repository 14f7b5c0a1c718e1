"""One short job that calls on every dependency. `make test-lowest` runs it on their lowest
declared versions."""

from pathlib import Path

import ezdxf
import meshio
import pandas as pd
import pytest
import xarray as xr

pytestmark = [pytest.mark.slow, pytest.mark.usefixtures("short_descents")]
STUDY = """
soil = { modulus = "30 MPa", poisson = 0.3 }
raft = { outline = "plan.dxf", thickness = "500 mm", mesh_size = 2 }
piles = { table = "piles.xlsx" }
loads = [{ pressure = "0.1 MPa" }]

[sweep]
"raft.element" = ["dkmt", "dkt"]
"soil.modulus" = { distribution = "lognormal", mean = "30 MPa", cov = 0.3 }
samples = { count = 2 }

[optimise]
minimise = "settlement_max"
trials = 2
"""
LOAD = 100 * 10 * 8  # kN


@pytest.fixture
def do(run):
    """Runs a command that must succeed, in a folder with the study and its files."""
    drawing = ezdxf.new(units=ezdxf.units.M)
    corners = [(-5, -4), (5, -4), (5, 4), (-5, 4)]
    drawing.modelspace().add_lwpolyline(corners, close=True, dxfattribs={"layer": "RAFT"})
    drawing.saveas("plan.dxf")
    piles = {"X (m)": [-3, 3, 3, -3], "Y (m)": [-2, -2, 2, 2], "Length (m)": 10}
    pd.DataFrame(piles | {"Diameter (mm)": 600}).to_excel("piles.xlsx", index=False)
    Path("s.toml").write_text(STUDY, "utf-8")

    def command(line):
        status, printed, errors = run("--debug", *line.split())
        assert status == 0, errors
        return printed

    return command


def test_solving_exporting_and_reporting(do):
    assert "optimise" in do("--help")
    do("check s.toml --draw model.png")
    do("solve s.toml -o a.nc")
    result = xr.load_dataset("a.nc", engine="h5netcdf")
    assert result.pile_load.sum() == pytest.approx(float(result.pile_load_share) * LOAD)
    for suffix, read in {"csv": pd.read_csv, "parquet": pd.read_parquet}.items():
        do(f"export a.nc -o a.{suffix} --table piles")
        assert read(f"a.{suffix}").pile_load.tolist() == pytest.approx(result.pile_load.values)
    for words in ("export a.nc -o a.xlsx", "export a.nc -o a.dxf", "export a.nc -o a.vtu"):
        do(words)
    assert len(pd.read_excel("a.xlsx", "piles")) == 4
    assert len(ezdxf.readfile("a.dxf").modelspace().query("CIRCLE")) == 4
    assert len(meshio.read("a.vtu").points) == result.sizes["node"]
    do("report a.nc -o a.html")
    assert "<svg" in (page := Path("a.html").read_text("utf-8")) or "<img" in page


def test_sweeping_on_workers_and_extending(do):
    assert "4 of 4 cases" in do("sweep s.toml -o s.zarr --workers 2")
    assert "8 of 8 cases" in do("sweep s.toml -o s.zarr --set sweep.samples.count=4")
    for words in ("export s.zarr -o s.nc", "export s.nc -o s.csv", "report s.zarr -o s.html"):
        do(words)
    for _, cases in pd.read_csv("s.csv").groupby("raft_element"):
        assert cases.sort_values("soil_modulus").settlement_mean.is_monotonic_decreasing
    assert "8 cases" in Path("s.html").read_text("utf-8")


@pytest.mark.parametrize(("method", "trials"), [("gradient", 2), ("cmaes", 6), ("tpe", 8)])
def test_optimising(do, method, trials):
    settings = f"--set optimise.method={method} --set optimise.trials={trials}"
    do(f"optimise s.toml -o best --workers 1 {settings}")
    table = pd.read_csv("best/trials.csv")
    assert len(table) == trials
    assert "failed" not in set(table.state)
    if method == "gradient":
        assert table.settlement_max[1] < table.settlement_max[0]
        do("report best -o best.html")
