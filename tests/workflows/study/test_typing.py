"""A user's scripts under mypy --strict, with no plugin and none of this project's settings."""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import radier
import radier_solver
from helpers.small_raft import ROOT

# Under --strict, an ignore that silences nothing is an error too.
SCRIPT = """
from pathlib import Path
from typing import assert_type

import numpy as np
import pint

import radier
from radier import beam, cavity, frame, plane

units: pint.UnitRegistry[float] = pint.UnitRegistry()
soil = radier.Soil(modulus="30 MPa", poisson=np.float32(0.3))
radier.Soil(modulus=units.Quantity(30, "MPa"), poisson=0.3)
radier.Soil(layers=[radier.Layer(modulus=1e4, poisson=0.3), {"modulus": "2 GPa", "poisson": 0.2}])
radier.Soil(table=Path("ground.csv"), raft_depth="2 m")
raft = radier.Raft(rectangle=[12, "12 m"], thickness=0.8, holes=[[[0, 0], [1, 0], (0, 1)]])
radier.Raft(outline="plan.dxf", layer="RAFT", units="mm", rigid=True)
piles = radier.Piles(grid=radier.Grid(nx=np.int64(3), ny=3, spacing=4), length=15, diameter=0.6)
radier.Piles(grid={"nx": 3, "ny": 3, "spacing": 4}, length=np.full(9, 15.0), diameter=[0.6] * 9)
radier.Piles(positions=np.zeros((1, 2)), length=units.Quantity(np.ones(1), "m"), diameter=0.6)
radier.Piles(table="piles.csv", columns={"rake": False})
study = radier.Study(
    soil=soil,
    raft=raft,
    piles=piles,
    loads=[radier.Load(pressure=150), {"at": [0, 0], "vertical": "1 MN"}],
    combinations={"ULS": {"dead": 1.35}},
    sweep=radier.Sweep(values={"piles.length": radier.Range(start=5, to="30 m", step=5)}),
    optimise=radier.Optimise(vary=["position"], limits={"tilt": radier.Limit(max="1/500")}),
)
study.save("raft.toml", overwrite=True)
radier.BeamStudy(beam=beam.Beam(length=9, EI=1e5), loads=[beam.Load(from_=2, distributed=[1, 2])])
radier.FrameStudy(
    nodes={1: [0, 0, 0], "B": [4, 0, 0]},
    members=[frame.Member(nodes=[1, "B"], EI="2 MN m2")],
    supports=[frame.Support(node=1, fix=["uz", "ry"])],
    loads=[frame.Load(node="B", vertical=5)],
)
plane.Region(radius=2, modulus="1 GPa", poisson=0.3, holes=[plane.Shape(radius=1)])
radier.CavityStudy(soil=cavity.Soil(modulus=1, poisson=0), cavity=cavity.Cavity(mesh="a.msh"))

assert_type(study.soil.modulus, float | None)
assert_type(study.loads, tuple[radier.Load, ...])
assert_type(raft.rectangle, tuple[float, float] | None)
assert_type(piles.length, float | tuple[float, ...])
assert_type(piles.grid, radier.Grid | None)
assert_type(study.with_values({"piles.length": 20}), radier.Study)
loaded = radier.load("raft.toml")
assert_type(loaded, radier.AnyStudy)
if loaded.kind == "foundation":
    assert_type(loaded.soil, radier.Soil)

radier.Study(soil=soil, lods=[])  # type: ignore[call-arg]
radier.Grid(nx=3, ny=3)  # type: ignore[call-arg]
radier.Piles(tabel="piles.csv")  # type: ignore[call-arg]
radier.Soil(modulus=[1, 2])  # type: ignore[arg-type]
radier.Raft(rectangle=12)  # type: ignore[arg-type]
radier.Raft(contact="unilatral")  # type: ignore[arg-type]
radier.Study(soil=raft)  # type: ignore[arg-type]
radier.Soill  # type: ignore[attr-defined]
"""


@pytest.mark.slow
def test_scripts_pass_and_mistakes_do_not(tmp_path):
    pytest.importorskip("mypy")
    (tmp_path / "script.py").write_text(SCRIPT, "utf-8")
    for name, page in (("readme", ROOT / "README.md"), ("manual", ROOT / "docs/guide/python.md")):
        blocks = re.findall(r"^```python\n(.*?)^```", page.read_text("utf-8"), re.S | re.M)
        (tmp_path / f"{name}.py").write_text("\n".join(blocks), "utf-8")
    files = ["script.py", "readme.py", "manual.py", ROOT / "studies/design-chart/design_chart.py"]
    folders = [str(Path(package.__file__).parents[1]) for package in (radier, radier_solver)]
    # Radier's own modules are followed in silence, as those of an installed package are.
    options = ["--strict", "--config-file=", "--follow-imports=silent"]
    checked = subprocess.run(
        [sys.executable, "-m", "mypy", *options, *files],
        cwd=tmp_path,
        env=os.environ | {"MYPYPATH": os.pathsep.join(folders), "PYTHONPATH": ""},
        capture_output=True,
        text=True,
    )
    assert checked.returncode == 0, checked.stdout + checked.stderr
