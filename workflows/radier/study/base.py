"""What a study of any kind holds besides its model."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator, BeforeValidator

from radier.study.key_types import Key, Keys, Table, about
from radier.study.keys import edited, replaced
from radier.study.optimise_settings import Optimise
from radier.study.section import Section, plain
from radier.study.sources import names_a_file, with_files_read
from radier.study.sweep_settings import Sweep, read_sweep, sweep_table


def _read(table: dict[str, Any]) -> dict[str, Any]:
    read_sweep(table)
    return dict(plain(table))


class BaseStudy(Section):
    """The keys that studies of all kinds have."""

    kind: str = about(
        "The kind of study, which decides what other keys it has.", default="foundation"
    )
    title: str | None = about(
        "Free text that heads the study's reports. It may be left out.", default=None
    )
    sweep: Key[
        Annotated[dict[str, Any], BeforeValidator(sweep_table), AfterValidator(_read)] | None,
        Sweep | Keys,
    ] = about(
        "Values to give to other keys, so that every combination of them can be solved. Only a "
        "sweep needs it.",
        default=None,
    )
    optimise: Table[Optimise | None] = about(
        "What to minimise, what may change and what must hold. Only an optimisation needs it.",
        default=None,
    )

    def with_values(self, values: Mapping[str, Any]) -> Self:
        """A copy with other values, by dotted key: `{"piles.length": 20}`.

        Setting one of several alternatives replaces the others, and None removes a key.
        """
        if names_a_file(values):
            return type(self)(**edited(type(self), *with_files_read(type(self), self, values)))
        return replaced(self, values)


def model_only(study: BaseStudy) -> BaseStudy:
    """The study without its sweep and optimise sections."""
    return study.with_values({"sweep": None, "optimise": None})
