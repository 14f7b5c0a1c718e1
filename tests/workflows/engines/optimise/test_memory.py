import gc
import sys

import pytest

from radier import cli


@pytest.mark.parametrize("command", ["optimise", "optimize", "sweep", "converge"])
def test_a_long_command_leaves_the_garbage_collector_as_it_is(command, monkeypatch, capsys):
    monkeypatch.setattr(sys, "argv", ["radier", "--debug", command, "--help"])
    monkeypatch.setattr(cli.atexit, "register", lambda _: None)
    usual = gc.get_threshold()
    try:
        assert cli.main() == 0
        assert gc.get_threshold() == usual
    finally:
        gc.set_threshold(*usual)
