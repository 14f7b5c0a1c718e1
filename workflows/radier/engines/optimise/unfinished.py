"""Reading the folder of a search that was stopped, or that is still running.

Only its manifest and its journal count, since any other files are those of an earlier, shorter run.
Nothing here writes to the folder, or waits for its writer.
"""

import json
import warnings
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import optuna
import pandas as pd
import xarray as xr
from optuna.storages.journal import BaseJournalBackend, JournalStorage

from radier.engines.export.engine import KEEP_OUTS
from radier.engines.optimise.folder import ATTRIBUTES, MANIFEST, STUDY_NAME, Folder
from radier.engines.optimise.goal import Assessment, custom_names, read_goal
from radier.engines.optimise.optimum import front_of, knee, trial_table
from radier.engines.optimise.ranges import as_solved, read_ranges
from radier.engines.solve import solve
from radier.errors import InputError, RadierWarning
from radier.io.formats.datasets import check_stamp
from radier.io.tables.body import counted
from radier.kinds.registry import study_from
from radier.study.base import BaseStudy, model_only

DAMAGE = (OSError, ValueError, KeyError, TypeError, AttributeError)
"""What reading a damaged folder may raise."""
_RESUME = "run radier optimise on the folder again to finish it"


def is_unfinished(folder: Path) -> bool:
    """Whether this is a search's folder whose files do not yet take in every trial."""
    return (folder / MANIFEST).is_file() and not Folder(folder).is_finished()


@dataclass(frozen=True, eq=False)
class Unfinished:
    """The trials so far. The `front` is of those that are feasible on the full model."""

    folder: Path
    manifest: dict[str, Any]
    study: BaseStudy
    assessments: list[Assessment]
    trials: pd.DataFrame
    front: list[int]

    @property
    def best(self) -> int | None:
        return knee(self.assessments, self.front) if self.front else None

    @property
    def pareto(self) -> pd.DataFrame:
        return self.trials.loc[self.front].drop(
            columns=["state", "feasible", "confirmed", "reason"]
        )

    @property
    def notice(self) -> str:
        tried = counted(len(self.trials), "trial")
        if self.best is None:
            found = f"no design of its {tried} so far is confirmed to meet every limit and rule"
        else:
            found = f"this is trial {self.best}, the best confirmed design of its {tried} so far"
        return f"the search is unfinished, and {found}; {_RESUME}"

    @cached_property
    def result(self) -> xr.Dataset:
        """The best design, solved now. Its warnings begin with the notice."""
        if self.best is None:
            raise InputError(self.notice, str(self.folder))
        with warnings.catch_warnings(action="ignore", category=RadierWarning):
            result = solve(model_only(self.study).with_values(self.assessments[self.best].values))
        notes = [self.notice, *json.loads(result.attrs["warnings"])]
        if ATTRIBUTES not in self.manifest and self.manifest.get("files"):
            notes.append("until the search is finished, levels ignore the datum of its files")
        result.attrs |= self.manifest.get(ATTRIBUTES, {}) | {"warnings": json.dumps(notes)}
        if self.study.optimise and self.study.optimise.no_go:
            result.attrs[KEEP_OUTS] = json.dumps(self.study.optimise.no_go)
        return result


def read_unfinished(folder: Path) -> Unfinished:
    try:
        manifest = json.loads((folder / MANIFEST).read_text("utf-8"))
        check_stamp(manifest, folder)
        study, stored = study_from(json.loads(manifest["study"])), _stored_trials(folder)
        assessments = [Assessment(**trial.user_attrs["verdict"]) for trial in stored]
    except InputError:
        raise
    except DAMAGE:
        raise damaged(folder) from None
    if not stored:
        problem = f"the search is unfinished, and has no trial yet; {_RESUME}"
        raise InputError(problem, str(folder))
    base, settings = model_only(study), study.optimise
    assert settings
    # An objective function is not stored, and only its values are needed.
    goal = read_goal(base, settings, None if settings.minimise else lambda _: np.nan)
    names = goal.objectives or custom_names(max(1, len(assessments[0].objectives)))
    ranges = read_ranges(base, settings.ranges)
    parameters = [as_solved(ranges, trial.params) for trial in stored]
    trials = trial_table(assessments, parameters, names, goal)
    front = front_of([a if a.confirmed else Assessment({}, pruned=True) for a in assessments])
    return Unfinished(folder, manifest, study, assessments, trials, front)


def damaged(folder: Path) -> InputError:
    return InputError("holds a damaged optimisation; run radier optimise on it again", str(folder))


def _stored_trials(folder: Path) -> list[optuna.trial.FrozenTrial]:
    if not (entries := list(map(json.loads, Folder(folder).journal_lines()))):
        return []
    storage = JournalStorage(_Snapshot(entries))
    stored = optuna.load_study(study_name=STUDY_NAME, storage=storage).get_trials(deepcopy=False)
    finished = (trial for trial in stored if trial.state.is_finished())
    return sorted(finished, key=lambda trial: trial.user_attrs["trial"])


class _Snapshot(BaseJournalBackend):
    """A journal as it stood when it was read."""

    def __init__(self, entries: list[dict[str, Any]]) -> None:
        self._entries = entries

    def read_logs(self, log_number_from: int) -> list[dict[str, Any]]:
        return self._entries[log_number_from:]

    def append_logs(self, logs: list[dict[str, Any]]) -> None:
        raise PermissionError("a snapshot of a journal is only for reading")
