"""The folder of an optimisation: a manifest, Optuna's journal, and the finished design."""

import json
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import optuna
import pandas as pd
import xarray as xr

from radier.engines.export.engine import export, pile_schedule, write_csv
from radier.engines.optimise.goal import Assessment
from radier.engines.optimise.journal import journal_storage
from radier.engines.optimise.optimum import Optimum
from radier.engines.optimise.problem import Problem
from radier.errors import InputError, warn
from radier.io.files.disk import names_in, remove_file
from radier.io.files.output import whole_file, writing_to
from radier.io.formats.datasets import check_stamp, file_attributes, stamp
from radier.io.formats.discretisation import DRIFT, mixing, recorded_revisions, revision_attributes
from radier.kinds.kind import discretisation_of
from radier.kinds.registry import kind_of
from radier.kinds.saving import as_toml
from radier.study.base import BaseStudy
from radier.study.keys import differences
from radier.study.section import drafting
from radier.study.sources import sources_in

MANIFEST, JOURNAL, STUDY_NAME = "radier.json", "optuna.journal", "radier"
ATTRIBUTES = "result_attributes"  # in the manifest: what a result keeps of the files that were read
CONCLUDED = "concluded_trials"  # and how many trials the journal held when the files were written
DESIGN_FILES = ("best.toml", "best.nc", "piles.csv", "layout.png", "pareto.csv", "pareto.png")
_MAY_CHANGE = dict.fromkeys(["title", "sweep", "optimise.trials", "optimise.timeout"])


@dataclass(frozen=True)
class Folder:
    path: Path

    def open_journal(
        self, problem: Problem, own: Assessment, objectives: int, overwrite: bool
    ) -> optuna.Study:
        """Open the folder's journal, which must be of the same search.

        `own`, the assessment of the study's own design, shows whether an objective function is the
        same.
        """
        revision = discretisation_of(kind_of(problem.base), problem.base)
        with writing_to(self.path):
            self.path.mkdir(parents=True, exist_ok=True)
            if overwrite or not (self.path / MANIFEST).exists():
                self._clear("trials.csv", JOURNAL)
                files = [
                    {"file": source.file, "notes": source.notes, "warnings": source.warnings}
                    for source in sources_in(problem.base)
                ]
                manifest = stamp("optimisation", problem.study) | {"files": files}
                manifest[ATTRIBUTES] = file_attributes(problem.base)
                self._write_manifest(manifest | revision_attributes([revision]))
            journal = self._mended_journal(objectives)
            manifest = self._manifest()
        # Even a finished search confirms its best designs again, with today's revision.
        revisions = recorded_revisions(manifest) | {revision}
        tolerance = DRIFT if mixing(revisions) else 1e-7
        for trial in journal.get_trials(deepcopy=False) if problem.goal.custom else ():
            stored = trial.user_attrs["verdict"]["objectives"]
            if trial.user_attrs["trial"] == 0 and not (
                len(stored) == len(own.objectives)
                and np.allclose(stored, own.objectives, tolerance, 0)
            ):
                raise self._refusal("its objective function was another")
        if revisions != recorded_revisions(manifest):
            self._write_manifest(manifest | revision_attributes(revisions))
        warn(mixing(revisions))
        return journal

    def check(self, study: BaseStudy, overwrite: bool) -> None:
        """Refuse a folder that holds anything but this search."""
        if not self.path.exists():
            return
        if self.path.is_dir() and all(name.startswith(".") for name in names_in(self.path)):
            return
        try:
            manifest = self._manifest()
        except (OSError, ValueError):
            problem = "exists and is not an optimisation folder; choose another name"
            raise InputError(problem, str(self.path)) from None
        check_stamp(manifest, self.path)
        with drafting():
            stored = type(study)(**json.loads(manifest["study"]))
            changes = differences(stored.with_values(_MAY_CHANGE), study.with_values(_MAY_CHANGE))
        if changes and not overwrite:
            raise self._refusal("; ".join(changes[:6]))

    def write_trials(self, trials: pd.DataFrame) -> None:
        """Write the table. A shorter run's design goes first, lest it be taken for this one's."""
        manifest, tried = self._manifest(), self.trial_count()
        if manifest.get(CONCLUDED) != tried:
            self._clear()
        write_csv(trials.reset_index(), self.path / "trials.csv")
        self._write_manifest(manifest | {CONCLUDED: tried})

    def is_finished(self) -> bool:
        """Whether the table of trials, and the design if there is one, take in every trial."""
        try:
            trials = pd.read_csv(self.path / "trials.csv", usecols=["feasible", "confirmed"])
            behind = self._manifest().get(CONCLUDED, len(trials)) < self.trial_count()
        except (OSError, ValueError, AttributeError):
            return False
        has_answer = (trials["feasible"] & trials["confirmed"]).any()
        return not behind and (not has_answer or (self.path / "best.nc").is_file())

    def trial_count(self) -> int:
        return sum(b'"verdict"' in line for line in self.journal_lines())

    def journal_lines(self) -> list[bytes]:
        """All but a last line that is still being written, or that a kill tore."""
        path = self.path / JOURNAL
        return path.read_bytes().split(b"\n")[:-1] if path.exists() else []

    def write_design(
        self, optimum: Optimum, before: xr.Dataset | None, units: dict[str, str]
    ) -> None:
        """Write the best design, its tables and its pictures.

        `units` are those of the objectives.
        """
        from radier.engines.optimise.charts import draw_designs, draw_front, objectives_in_words
        from radier.present.style.figures import save  # Matplotlib is slow to import

        result, pictures = optimum.result, {}
        if mixed := mixing(recorded_revisions(self._manifest())):  # for reports and exports to show
            result.attrs["warnings"] = json.dumps([*json.loads(result.attrs["warnings"]), *mixed])
        self._write_study(optimum.study, self.path / "best.toml")
        export(result, self.path / "best.nc", overwrite=True)
        if result.sizes.get("pile"):
            write_csv(pile_schedule(result), self.path / "piles.csv")
        with drafting():
            study = type(optimum.study)(**json.loads(self._manifest()["study"]))
        heading = objectives_in_words(optimum.trials, optimum.trial, units)
        if layout := draw_designs(study, {"Before": before, "After": result}, heading, None):
            pictures["layout.png"] = layout
        if len(units) > 1:
            front = optimum.pareto
            pictures["pareto.png"] = draw_front(optimum.trials, front, optimum.trial, units)
            write_csv(front.reset_index(), self.path / "pareto.csv")
            self._clear_front()
            for trial in front.index:
                self._write_study(optimum.design(trial), self.path / f"pareto/trial_{trial}.toml")
        for name, picture in pictures.items():
            save(picture, self.path / name)

    def _manifest(self) -> Any:
        return json.loads((self.path / MANIFEST).read_text("utf-8"))

    def _write_manifest(self, manifest: dict[str, Any]) -> None:
        with whole_file(self.path / MANIFEST) as partial:
            partial.write_text(json.dumps(manifest), "utf-8")

    def _write_study(self, study: BaseStudy, path: Path) -> None:
        with whole_file(path) as partial:
            partial.write_text(as_toml(study), "utf-8")

    def _clear(self, *names: str) -> None:
        for name in (*DESIGN_FILES, *names):
            with writing_to(self.path / name):
                remove_file(self.path / name)
        self._clear_front()

    def _clear_front(self) -> None:
        for design in (self.path / "pareto").glob("trial_*.toml"):
            with writing_to(design):
                remove_file(design)

    def _mended_journal(self, objectives: int) -> optuna.Study:
        """The journal, cleared of any lock or half line that a killed run left.

        Nobody else is writing.
        """
        path = self.path / JOURNAL
        remove_file(path.with_name(f"{JOURNAL}.lock"))
        with path.open("ab+") as file:
            file.seek(0)
            file.truncate(file.read().rfind(b"\n") + 1)
        storage = journal_storage(path)
        directions = [optuna.study.StudyDirection.MINIMIZE] * objectives
        return optuna.create_study(
            storage=storage, study_name=STUDY_NAME, directions=directions, load_if_exists=True
        )

    def _refusal(self, difference: str) -> InputError:
        problem = f"holds another search, and is left as it was: {difference}"
        return InputError(f"{problem}. Choose another name, or pass --overwrite", str(self.path))
