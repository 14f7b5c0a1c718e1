"""Ctrl-C and SIGTERM end a command quietly, and leave no part of a file."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import psutil
import pytest

from helpers.small_raft import heed_ctrl_c, write_study
from radier.engines.sweep import store
from radier.signals import exit_on_termination, uninterrupted

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")


def terminate():
    assert callable(signal.getsignal(signal.SIGTERM)), "it would end the tests themselves"
    signal.raise_signal(signal.SIGTERM)


@pytest.mark.parametrize(
    "words",
    [
        "solve s.toml -o out/a.nc",
        "solve s.toml -o out/a.xlsx",
        "solve s.toml -o out/a.csv",
        "check s.toml --draw out/a.svg",
        "schema -o out/a.json",
    ],
)
def test_sigterm_before_a_file_is_in_place_leaves_nothing(run, monkeypatch, words):
    replace = os.replace
    monkeypatch.setattr(
        os, "replace", lambda a, b: terminate() if "partial" in str(a) else replace(a, b)
    )
    write_study("s.toml")
    status, _, errors = run(*words.split())
    assert (status, errors.splitlines()[-1]) == (143, "Interrupted.")
    assert not list(Path("out").iterdir())
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


def test_sigterm_while_a_store_is_laid_out_leaves_nothing(run, monkeypatch):
    monkeypatch.setattr(store, "_consolidate", lambda _: terminate())
    write_study("s.toml", {"sweep": {"piles.length": [8], "keep": []}})
    status, _, errors = run("sweep", "s.toml", "-o", "out/s")
    assert status == 143
    assert "The same command resumes the sweep" in errors
    assert [path for path in Path("out").iterdir() if path.suffix != ".lock"] == []


@pytest.mark.parametrize("signals", [1, 2])
def test_one_signal_waits_for_the_end_of_a_block_and_a_second_does_not(signals):
    passed = []

    def work():
        with exit_on_termination(), uninterrupted():
            for index in range(signals):
                terminate()
                passed.append(index)

    with pytest.raises(SystemExit, match="143"):
        work()
    assert passed == [0]


def test_a_program_s_own_handler_is_left_alone():
    before = signal.signal(signal.SIGTERM, signal.SIG_IGN)
    try:
        with exit_on_termination():
            assert signal.getsignal(signal.SIGTERM) == signal.SIG_IGN
    finally:
        signal.signal(signal.SIGTERM, before)


@pytest.mark.slow
@pytest.mark.parametrize("delay", [0.2, 1.0])
def test_ctrl_c_while_workers_start_prints_no_traceback(tmp_path, delay):
    lengths = {"from": 6, "to": 20, "count": 2000}
    write_study(tmp_path / "s.toml", {"sweep": {"piles.length": lengths, "keep": []}})
    driver = subprocess.Popen(
        [sys.executable, "-m", "radier", "sweep", "s.toml", "-o", "out", "--workers", "2"],
        cwd=tmp_path,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        preexec_fn=heed_ctrl_c,
    )
    try:
        while len(psutil.Process(driver.pid).children()) < 3:  # with the resource tracker
            assert driver.poll() is None
            time.sleep(0.01)
        time.sleep(delay)
        os.killpg(driver.pid, signal.SIGINT)  # to the whole group, as a terminal does
        errors = driver.communicate(timeout=120)[1]  # which ends only when the workers have
    finally:
        driver.kill()
    assert driver.returncode == 130
    assert "Traceback" not in errors
    assert errors.splitlines()[-1].startswith("Interrupted")
