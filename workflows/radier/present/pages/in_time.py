"""What the report of a solve adds for a study with [time]."""

from collections.abc import Sequence

import xarray as xr

from radier.kinds.kind import COMBINATION, TIME
from radier.kinds.presenter import Historian, Picture
from radier.kinds.registry import presenter_of
from radier.kinds.states import OWN_NAME
from radier.present.tables import scalars
from radier.present.tables.document import Table
from radier.study.base import BaseStudy
from radier.study.times import names_of

MOST_RESULTS = 7


def histories(study: BaseStudy, result: xr.Dataset, combination: str | None) -> list[Picture]:
    presenter = presenter_of(study)
    return (
        presenter.histories(study, result, combination) if isinstance(presenter, Historian) else []
    )


def by_time(result: xr.Dataset, headlines: Sequence[str], state: str) -> Table:
    """The headlines at each time, in the combination that this state belongs to."""
    name = str(result[OWN_NAME].sel({COMBINATION: state}).item())
    own = result.isel({COMBINATION: result[OWN_NAME].to_numpy() == name})
    columns = [own[each] for each in headlines if own[each].dims][:MOST_RESULTS]
    times = (time.replace(" ", "\N{NO-BREAK SPACE}") for time in names_of(own[TIME].to_numpy()))
    rows = [
        [time, *(scalars.written(values, values[index]) for values in columns)]
        for index, time in enumerate(times)
    ]
    headings = [f"{scalars.described(each)}\n{scalars.unit_shown(each)}" for each in columns]
    return Table(name and f"Combination {name}", ["Time", *headings], rows)
