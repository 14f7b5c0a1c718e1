"""The [time] section."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Annotated, Any

from radier.errors import InputError
from radier.study.key_types import Key, Quantity, about
from radier.study.section import Section
from radier.study.times import DAYS, Times, in_words
from radier.study.values import Number, Several, at_key, is_list

MAX_CHANGES = 24  # times at which the loading changes its rate; each starts the steps afresh
_SHARE = Number("1", -100.0, 100.0)


class _Point(Several):
    def __call__(self, value: Any) -> tuple[float, float]:
        if not is_list(value) or len(value) != 2:
            raise ValueError('needs a time and a share of the load, as in ["2 years", 1]')
        time, share = value
        return at_key("0", DAYS, time), at_key("1", _SHARE, share)


_History = Annotated[
    tuple[tuple[float, float], ...], Several(_Point(Number("day"), 2, 2), 1, 2 * MAX_CHANGES)
]


class Time(Section):
    """The times at which results are wanted, while the ground consolidates.

    Layers with a `permeability` are undrained when a load goes on, and drain from then on.
    """

    at: Key[Times, Quantity | Sequence[Quantity]] = about(
        'The times of the results, in days or as in "50 years", from the earliest. A load that '
        "goes on at once at one of them is undrained then."
    )
    loading: Key[dict[str, _History], Mapping[str, Sequence[Sequence[Quantity]]]] = about(
        "Under a load case's name, pairs of a time in days and the share that acts then. "
        "It is 0 before the first, straight between them, and constant after the last. A case "
        "that is left out goes on at once at time 0.",
        default_factory=dict,
    )

    def _check(self) -> None:
        for index, (earlier, later) in enumerate(pairwise(self.at), 1):
            if later <= earlier:
                problem = f"{in_words(later)} does not come after {in_words(earlier)}"
                raise InputError(f"{problem}; list the times from the earliest", f"at.{index}")
        for case, history in self.loading.items():
            times = [time for time, _ in history]
            for index, time in enumerate(times):
                if time < times[max(index - 1, 0)] or times[: index + 1].count(time) > 2:
                    problem = "is out of order; list the times from the earliest, and give one"
                    raise InputError(
                        f"{problem} twice for a sudden step", f"loading.{case}.{index}"
                    )
        changes = {time for history in self.loading.values() for time, _ in history}
        if len(changes) > MAX_CHANGES:
            problem = f"changes at {len(changes)} times; the limit is {MAX_CHANGES}"
            raise InputError(f"{problem}, so join the smaller steps into ramps", "loading")
