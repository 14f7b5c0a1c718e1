"""What is known of an optimisation, whether it is in memory or in its folder."""

import json
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
import xarray as xr

from radier.engines.optimise.goal import CUSTOM, Assessment, search_bounds
from radier.engines.optimise.optimum import Optimum, front_of, knee
from radier.engines.optimise.unfinished import DAMAGE, damaged, is_unfinished, read_unfinished
from radier.errors import InputError, warn
from radier.io.formats.datasets import check_stamp, open_result
from radier.kinds.registry import study_from
from radier.study.base import BaseStudy
from radier.study.limits import Bound
from radier.study.sources import Source, sources_in

MANIFEST = "radier.json"


class SearchRecord(NamedTuple):
    """What a report needs to know of a search.

    `study` is the one that the search began from. If no design met the limits, `front` is empty and
    there is no `best` trial and no `result`.
    """

    study: BaseStudy
    version: str
    objectives: Sequence[str]
    bounds: Sequence[Bound]
    scenarios: int
    trials: pd.DataFrame
    front: Sequence[int]
    best: int | None
    result: xr.Dataset | None
    sources: Sequence[Source]
    unfinished: bool = False


def record_of(optimum: Optimum) -> SearchRecord:
    goal = optimum.trials.attrs
    return SearchRecord(
        optimum._base,
        optimum.result.attrs["radier_version"],
        goal["objectives"],
        [Bound(*bound) for bound in goal["limits"]],
        goal["scenarios"],
        optimum.trials,
        optimum.pareto.index.tolist(),
        optimum.trial,
        optimum.result,
        sources_in(optimum._base),
    )


def read_record(folder: Path) -> SearchRecord:
    return _so_far(folder) if is_unfinished(folder) else _finished(folder)


def _so_far(folder: Path) -> SearchRecord:
    search = read_unfinished(folder)
    warn([search.notice])
    goal = search.trials.attrs
    return SearchRecord(
        search.study,
        search.manifest["radier_version"],
        goal["objectives"],
        [Bound(*bound) for bound in goal["limits"]],
        goal["scenarios"],
        search.trials,
        search.front,
        search.best,
        search.result if search.front else None,
        _sources(search.manifest),
        unfinished=True,
    )


def _sources(manifest: Mapping[str, Any]) -> list[Source]:
    return [Source(**file) for file in manifest.get("files", ())]


def _finished(folder: Path) -> SearchRecord:
    try:
        manifest = json.loads((folder / MANIFEST).read_text("utf-8"))
        check_stamp(manifest, folder)
        study = study_from(json.loads(manifest["study"]))
        sources = _sources(manifest)
        trials = pd.read_csv(folder / "trials.csv", index_col=0)
        assert study.optimise
        names = study.optimise.minimise or [n for n in trials.columns if n.startswith(CUSTOM)]
        assessments = [
            Assessment(
                {}, [row[name] for name in names], pruned=not row.feasible or not row.confirmed
            )
            for _, row in trials.iterrows()
        ]
    except InputError:
        raise
    except DAMAGE:
        raise damaged(folder) from None
    front = front_of(assessments)
    return SearchRecord(
        study,
        manifest["radier_version"],
        list(names),
        search_bounds(study, study.optimise),
        max(1, len(study.optimise.scenarios)),
        trials,
        front,
        knee(assessments, front) if front else None,
        open_result(folder) if front else None,
        sources,
    )
