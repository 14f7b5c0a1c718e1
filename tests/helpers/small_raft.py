"""A small, coarsely meshed piled raft, for tests of what surrounds the solver."""

import signal
from pathlib import Path

import numpy as np

import radier
from radier.kinds.saving import as_toml

ROOT = Path(__file__).parents[2]


def small_study(values=None):
    study = radier.Study(
        soil={"modulus": 3e4, "poisson": 0.3},
        raft={"rectangle": [10, 8], "thickness": 0.5, "mesh_size": 1.7},
        piles={"grid": {"nx": 2, "ny": 2, "spacing": [7, 5]}, "length": 10, "diameter": 0.6},
        loads=[{"pressure": 40}, {"at": [1, 0.5], "size": [1, 1], "vertical": 3000}],
        output={"probes": [[0, 0], [9, 0]]},
    )
    return study.with_values(values or {})


def write_study(path, values=None):
    path = Path(path)
    path.write_text(as_toml(small_study(values)), "utf-8")
    return path


def assert_same_results(case, alone):
    """Every result that the case holds, to 1e-9 of its size; padding must be NaN."""
    for name, expected in alone.items():
        if name in case and name != "equilibrium_error":
            actual = case[name].to_numpy().copy()
            own = tuple(map(slice, expected.shape))
            size = np.abs(np.nan_to_num(expected.to_numpy(), posinf=0)).max(initial=0)
            np.testing.assert_allclose(actual[own], expected, 0, 1e-9 * size + 1e-15, err_msg=name)
            assert (
                np.isnan(actual).sum() - np.isnan(actual[own]).sum() == actual.size - expected.size
            )


def heed_ctrl_c():
    """For a child process: a shell's background job would otherwise pass on that it is ignored."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def contents(folder):
    return {p.relative_to(folder): p.read_bytes() for p in Path(folder).rglob("*") if p.is_file()}
