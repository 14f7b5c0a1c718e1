"""What a study of any kind holds besides its model."""

from collections.abc import Mapping
from typing import Annotated, Any, Self

from pydantic import AfterValidator

from radier.study.keys import edited, replaced
from radier.study.optimise_settings import Optimise
from radier.study.section import Section, plain
from radier.study.sources import names_a_file, with_files_read
from radier.study.sweep_settings import read_sweep


def _read(table: dict[str, Any]) -> dict[str, Any]:
    read_sweep(table)
    return dict(plain(table))


class BaseStudy(Section):
    kind: str
    title: str | None = None
    sweep: Annotated[dict[str, Any], AfterValidator(_read)] | None = None
    optimise: Optimise | None = None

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
