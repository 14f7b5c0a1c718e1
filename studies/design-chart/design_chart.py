"""The sweep of design-chart.toml as a script, which also draws the chart.

    python design_chart.py [FOLDER]

It writes design-chart.zarr and design-chart.png, and solves only cases that the store lacks.
"""

import sys
from pathlib import Path

from matplotlib.figure import Figure

import radier

folder = Path(sys.argv[1] if len(sys.argv) > 1 else ".")

study = radier.Study(
    soil=radier.Soil(modulus="30 MPa", poisson=0.3),
    raft=radier.Raft(rectangle=[12, 12], thickness=0.8, base="rough"),
    piles=radier.Piles(
        grid={"nx": 3, "ny": 3, "spacing": 4}, length=15, diameter=0.6, head="fixed"
    ),
    loads=[radier.Load(pressure=150)],
)
values = {
    "piles.length": {"from": 5, "to": 30, "step": 1.25},
    "raft.stiffness_ratio": {"from": 0.01, "to": 10, "count": 13, "spacing": "log"},
    "soil.modulus": ["15 MPa", "30 MPa", "60 MPa", "120 MPa"],
}
grid = radier.sweep(study, values, store=folder / "design-chart.zarr")

chart = Figure(figsize=(12, 3.8), dpi=130, layout="constrained")
settlement, differential, share = chart.subplots(1, 3)

for modulus, line in grid.sel(raft_stiffness_ratio=1).groupby("soil_modulus"):
    label = f"{modulus / 1000:g} MPa"
    settlement.plot(line.piles_length, 1000 * line.settlement_max.squeeze(), label=label)
    share.plot(line.piles_length, 100 * line.pile_load_share.squeeze(), label=label)
settlement.set(xlabel="pile length (m)", ylabel="greatest settlement (mm)", ylim=0)
share.set(xlabel="pile length (m)", ylabel="load on the piles (%)", ylim=(0, 100))
for axes in (settlement, share):
    axes.set_title("stiffness ratio 1", fontsize=10)
    axes.legend(title="soil modulus", fontsize=8)

for length in (5, 10, 20, 30):
    line = grid.sel(piles_length=length, soil_modulus=30_000)
    millimetres = 1000 * line.settlement_differential
    differential.semilogx(line.raft_stiffness_ratio, millimetres, label=f"{length} m")
differential.set(xlabel="raft stiffness ratio", ylabel="differential settlement (mm)", ylim=0)
differential.set_title("soil modulus 30 MPa", fontsize=10)
differential.legend(title="pile length", fontsize=8)

for axes in chart.axes:
    axes.grid(alpha=0.3)
chart.savefig(folder / "design-chart.png")
print(f"Wrote {folder / 'design-chart.png'}")
