"""The studies that are measured."""

from contextlib import suppress
from pathlib import Path

import radier
from radier.kinds.registry import kind_of

STUDIES = Path(__file__).resolve().parents[1] / "studies"
VERTICAL = {"piles.head": "pinned", "raft.base": "smooth"}  # the examples are fixed and rough


def shipped(name):
    return STUDIES / name / f"{name}.toml"


def layered(study, *layers):
    return study.with_values({"soil": {"layers": list(layers)}})


A = radier.load(shipped("piled-raft"), VERTICAL | {"output.probes": [[0, 0], [6, 6]]})
B = layered(A, {"thickness": 40, "modulus": 3e4, "poisson": 0.3})
LAYOUT = radier.load(shipped("layout"), VERTICAL)


def pile_field(nx, ny, spacing):
    """Case A's piles, ground and pressure, under a larger raft."""
    grid = {"nx": nx, "ny": ny, "spacing": spacing}
    return A.with_values({"piles.grid": grid, "raft.rectangle": [nx * spacing, ny * spacing]})


def with_nodes(study, wanted, mesh_sizes):
    """The study with the mesh size that comes nearest to so many nodes, and how many it has.

    Each size is tried, because round piles a smaller one does not always give more nodes.
    """
    meshed = []
    for size in mesh_sizes:
        with suppress(radier.InputError):  # too fine a mesh is refused
            candidate = study.with_values({"raft.mesh_size": float(size)})
            meshed.append((candidate, kind_of(candidate).sizes(candidate, ["node"])["node"]))
    return min(meshed, key=lambda pair: abs(pair[1] - wanted))
