import gc
import os

import pytest
from hypothesis import settings

from radier.cli import main

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each of pytest's workers has one core
gc.set_threshold(50_000)  # compiling and importing make many objects, and few of them are garbage

# The reference cases compile nearly every kernel. Meanwhile the other worker takes tests that need
# few or none, and then the longest files go first.
FIRST = (
    "test_references",
    "/solver/structures/test_plate",
    "/solver/mesh/",
    "/frame/",
    "/study/",
    "/contact/",
    "/plane/",
    "/foundation_inputs/",
    "test_clusters",
    "test_studies",
    "test_designs",
    "test_docs",
)


def pytest_collection_modifyitems(items):
    def rank(item):
        path = item.path.as_posix().rpartition("/tests")[2]
        return next((place for place, part in enumerate(FIRST) if part in path), len(FIRST))

    items.sort(key=rank)
    gc.freeze()


settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")


@pytest.fixture
def short_descents(monkeypatch):
    """For searches that are only to be seen to run, in this process."""
    from radier.engines.optimise.layout import trial

    monkeypatch.setattr(trial, "PASSES", [(smoothing, 4) for smoothing, _ in trial.PASSES])


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder; gives its status, its output and its errors."""
    monkeypatch.chdir(tmp_path)

    def command(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return command
