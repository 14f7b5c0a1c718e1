import gc
import os
from pathlib import Path

import pytest
from hypothesis import settings

from radier.cli import main

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # each of pytest's workers has one core
gc.set_threshold(50_000)  # compiling and importing make many objects, and few of them are garbage

# The reference cases compile nearly every kernel. Meanwhile the other worker takes tests that need
# few or none, and then the longest files go first.
FIRST = (
    "/test_references.py",
    "/solver/structures/test_plate",
    "/solver/mesh/",
    "/workflows/kinds/frame/",
    "/workflows/study/",
    "/solver/contact/",
    "/solver/plane/",
    "/workflows/kinds/plane/",
    "/workflows/kinds/foundation_inputs/",
    "/workflows/engines/test_clusters.py",
    "/test_studies.py",
    "/workflows/engines/test_gradient.py",
    "/solver/foundation/test_caching.py",
    "/workflows/engines/optimise/test_designs.py",
    "/test_docs.py",
)


def pytest_collection_modifyitems(items):
    def rank(item):
        path = "/" + item.path.relative_to(Path(__file__).parent).as_posix()
        return next(
            (place for place, part in enumerate(FIRST) if path.startswith(part)), len(FIRST)
        )

    items.sort(key=rank)
    gc.freeze()


settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=30)
settings.load_profile("seeded")


@pytest.fixture
def short_descents(monkeypatch):
    """For searches that are only to be seen to run, in this process."""
    from radier.engines.optimise.layout import trial
    from radier.engines.optimise.layout.selection.trial import Effort

    monkeypatch.setattr(trial, "PASSES", [(smoothing, 4) for smoothing, _ in trial.PASSES])
    monkeypatch.setattr(Effort, "at", classmethod(lambda cls, seconds: cls(6, 2, 3)))


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """Runs a command in an empty folder; gives its status, its output and its errors."""
    monkeypatch.chdir(tmp_path)

    def command(*words):
        status = main([str(word) for word in words])
        return status, *capsys.readouterr()

    return command
