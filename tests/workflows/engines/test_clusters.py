"""Real processes on loopback, some of them killed."""

import json
import os
import signal
import subprocess
import sys
import threading
import time

import numpy as np
import psutil
import pytest
import xarray as xr
from distributed import Client

import radier
from helpers.small_raft import ROOT, assert_same_results, heed_ctrl_c, small_study, write_study

VALUES = {
    "piles.length": [8, 11, 14],
    "raft.stiffness_ratio": [0.05, 2],
    "soil.modulus": [2e4, 5e4],
}
LONG = {
    "piles.length": {"from": 6, "to": 20, "count": 20},
    "raft.thickness": {"from": 0.3, "to": 1, "count": 24},
}
pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")
SIGKILL = getattr(signal, "SIGKILL", None)
SEARCH = {"minimise": "settlement_max", "trials": 3, "seed": 3}


def wait_for(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def blocks_stored(store):
    return len(list(store.glob("status/c*")))


def start(*words, cwd):
    cwd.mkdir(exist_ok=True)
    return subprocess.Popen(
        [sys.executable, "-m", *map(str, words)],
        cwd=cwd,
        stderr=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        preexec_fn=heed_ctrl_c,
    )


@pytest.mark.slow
def test_a_plain_script_sweeps_in_parallel_and_survives_a_case_that_kills_workers(tmp_path):
    fatal = radier.solve(small_study({"raft.stiffness_ratio": 2, "soil.modulus": 5e4}))
    (tmp_path / "script.py").write_text(f"""
import os, psutil, radier
from helpers.small_raft import small_study

driver = os.getpid()

def look_round(result):
    if result.pile_length[0] == 8 and result.thickness == {float(fatal.thickness)!r}:
        os._exit(1)
    sockets = [*psutil.Process().net_connections(), *psutil.Process(driver).net_connections()]
    exposed = sum(socket.laddr.ip != "127.0.0.1" for socket in sockets)
    return {{"exposed": exposed, "in_driver": os.getpid() == driver}}

radier.sweep(small_study(), {VALUES}, "out.zarr", workers=2, derive=look_round)
""")
    environment = os.environ | {
        "PYTHONPATH": os.pathsep.join([str(ROOT / "tests"), os.environ.get("PYTHONPATH", "")])
    }
    subprocess.run(
        [sys.executable, "script.py"], cwd=tmp_path, env=environment, check=True, timeout=150
    )
    grid = xr.open_zarr(tmp_path / "out.zarr", consolidated=False).load()
    assert np.argwhere(grid.status.values != 1).tolist() == [[0, 1, 1]]
    assert "worker died" in grid.reason.values[0, 1, 1]
    assert grid.exposed.sum() == grid.in_driver.sum() == 0
    for place in np.argwhere(grid.status.values == 1):
        values = {key: VALUES[key][index] for key, index in zip(VALUES, place, strict=True)}
        assert_same_results(
            grid.isel(dict(zip(grid.status.dims, place, strict=True))),
            radier.solve(small_study(values)),
        )


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    """A scheduler and two workers, each in a folder of its own."""
    root = tmp_path_factory.mktemp("cluster")
    loopback = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    card = root / "scheduler.json"
    processes = [
        start("dask", "scheduler", *loopback, "--port", 0, "--scheduler-file", card, cwd=root)
    ]
    try:
        wait_for(lambda: card.exists() and card.read_text().rstrip().endswith("}"))
        address = json.loads(card.read_text())["address"]
        for name in "ab":
            processes.append(
                start(
                    "dask",
                    "worker",
                    address,
                    *loopback,
                    "--nthreads",
                    1,
                    "--no-nanny",
                    cwd=root / name,
                )
            )
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=90)
            yield client, processes[1:]
    finally:
        for process in processes:
            process.kill()
            process.wait()


@pytest.mark.slow
def test_a_search_on_a_cluster_repeats_the_serial_one(cluster):
    study = small_study({"optimise": SEARCH})
    there, here = radier.optimise(study, client=cluster[0]), radier.optimise(study, workers=1)
    assert there.study == here.study
    assert there.trials.equals(here.trials)
    assert cluster[0].status == "running"


@pytest.mark.slow
def test_a_sweep_on_a_cluster_outlives_a_worker(cluster, run, tmp_path):
    client, workers = cluster

    def kill_one():
        wait_for(lambda: blocks_stored(tmp_path / "out.zarr"))
        workers[0].kill()

    killer = threading.Thread(target=kill_one)
    killer.start()
    status, _, _ = run(
        "sweep",
        write_study("s.toml", {"sweep": LONG}),
        "-o",
        "out.zarr",
        "--scheduler",
        client.scheduler.address,
    )
    killer.join()
    grid = xr.open_zarr("out.zarr", consolidated=False).load()
    assert (status, len(client.nthreads())) == (0, 1)
    assert (grid.status == 1).all()
    assert (grid.settlement_mean.diff("piles_length") < 0).all()


@pytest.mark.parametrize(
    ("how", "workers"),
    [pytest.param(SIGKILL, 2, marks=pytest.mark.slow), (signal.SIGINT, 1)],
    ids=["kill", "interrupt"],
)
def test_a_driver_cut_off_leaves_a_store_that_the_same_command_finishes(
    run, tmp_path, how, workers
):
    command = ("sweep", write_study("s.toml", {"sweep": LONG}), "-o", "out.zarr")
    driver = start("radier", *command, "--workers", workers, cwd=tmp_path)
    wait_for(lambda: blocks_stored(tmp_path / "out.zarr"))
    children = psutil.Process(driver.pid).children(recursive=True)
    driver.send_signal(how)
    assert driver.wait(60) == (130 if how == signal.SIGINT else -how)
    wait_for(
        lambda: all(not c.is_running() or c.status() == psutil.STATUS_ZOMBIE for c in children)
    )
    first = {path: path.stat().st_mtime_ns for path in tmp_path.glob("out.zarr/status/c*[0-9]")}
    assert 0 < int(xr.open_zarr("out.zarr", consolidated=False).status.sum()) < 480
    assert run(*command, "--workers", 1)[0] == 0
    assert (xr.open_zarr("out.zarr", consolidated=False).status == 1).all()
    assert first == {path: path.stat().st_mtime_ns for path in first}
