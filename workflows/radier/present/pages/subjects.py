"""Finding what kind of thing a report or a picture is asked of."""

from os import PathLike
from pathlib import Path
from typing import Any

import xarray as xr

from radier.engines.optimise.optimum import Optimum
from radier.engines.sweep.axes import SAMPLE
from radier.engines.sweep.block import DONE, PENDING
from radier.errors import InputError
from radier.io.formats.datasets import check_stamp, open_result, with_plain_text
from radier.kinds.envelopes import ends_of
from radier.kinds.presenter import Picture
from radier.kinds.states import folded, state_named
from radier.present.pages.common import inputs
from radier.present.pages.convergence import ConvergenceReport
from radier.present.pages.search.record import MANIFEST, SearchRecord, read_record, record_of
from radier.present.pages.search.report import SearchReport
from radier.present.pages.solve import SolveReport
from radier.present.pages.sweep.report import SweepReport
from radier.present.pages.sweep.samples import SampleReport
from radier.present.tables.document import Subject
from radier.present.tables.scalars import check_combination, combinations_of
from radier.study.base import BaseStudy


def subject_of(given: Any, combination: str | None) -> Subject:
    if isinstance(given, BaseStudy):
        raise InputError("needs a result, not a study; solve, sweep or optimise it first")
    if isinstance(given, str | PathLike):
        given = _opened(Path(given))
    if isinstance(given, Optimum | SearchRecord):
        record = record_of(given) if isinstance(given, Optimum) else given
        best = xr.Dataset() if record.result is None else folded(record.result)
        combination = state_named(best, combination)
        check_combination(best, combination)
        return SearchReport(record, combination)
    if not (isinstance(given, xr.Dataset) and "study" in given.attrs):
        wanted = "the result of solve, sweep, converge or optimise, or its path"
        raise InputError(f"needs {wanted}, not {type(given).__name__}")
    check_stamp(given.attrs, Path("result"))
    given = folded(with_plain_text(given))
    combination = state_named(given, combination)
    check_combination(given, combination)
    return _of_dataset(given, combination)


def _opened(path: Path) -> xr.Dataset | SearchRecord:
    if path.suffix.lower() == ".toml":
        problem = "is a study; solve it with -o OUT.nc and give that, or draw it with radier check"
        raise InputError(problem, str(path))
    return read_record(path) if (path / MANIFEST).is_file() else open_result(path)


def _of_dataset(result: xr.Dataset, combination: str | None) -> Subject:
    content = result.attrs["radier_content"]
    if content != "solve" and (ends := ends_of(combination, combinations_of(result))):
        if not ends[1:]:
            problem = "is for a solve; these charts show each case in its worst combination"
            raise InputError(f"{combination!r} {problem}, unless one is named", "combination")
        combination = None
    if content == "convergence":
        return ConvergenceReport(result, combination)
    if content != "sweep":
        return SolveReport(result, combination)
    return swept_of(result, combination)


def swept_of(result: xr.Dataset, combination: str | None) -> SweepReport:
    if not {"status", "reason"} <= set(result):
        raise InputError("needs the sweep's variables status and reason; keep them in")
    status = result["status"].to_numpy()
    sampled = SAMPLE in result.dims and (status == DONE).any() and not (status == PENDING).any()
    return (SampleReport if sampled else SweepReport)(folded(result), combination)


def pictures_of(given: Any, combination: str | None) -> list[Picture]:
    """The pictures of a result. A study that has not been solved has those of its inputs."""
    if not isinstance(given, BaseStudy):
        return subject_of(given, combination).pictures()
    if combination is not None:
        raise InputError("does not apply to a study; its model shows every load", "combination")
    return inputs.input_pictures(given)


def named(pictures: list[Picture], name: str | None) -> list[Picture]:
    """The picture of this name; without a name, all but the extra ones."""
    if name is None:
        return [picture for picture in pictures if not picture.extra]
    names = [picture.name for picture in pictures]
    if name not in names:
        problem = f"there is no picture {name!r} of this result; it has {', '.join(names)}"
        raise InputError(problem, "picture")
    return [pictures[names.index(name)]]
