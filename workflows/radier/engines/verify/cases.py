"""Reading the reference cases. data/README.md explains their keys."""

import tomllib
import unicodedata
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any, Literal

from radier.errors import InputError
from radier.io.files.shipped import shipped_folder
from radier.kinds.registry import KINDS
from radier.study.section import Section

Origin = Literal["exact", "published", "measured", "FE", "G", "independent"]


class Value(Section):
    label: str
    result: str
    index: int | tuple[int, ...] = ()
    expected: float
    tolerance: float | None = None
    absolute_tolerance: float | None = None
    differs: str | None = None
    origin: Origin
    source: str | None = None

    _choices = ("tolerance | absolute_tolerance | differs",)

    def _check(self) -> None:
        self._require("tolerance", "absolute_tolerance", "differs")
        if self.origin not in ("FE", "G"):
            self._require("source")
        if self.allowance is not None and not self.allowance > 0:
            raise InputError("allows no error at all; give an absolute_tolerance", "tolerance")

    @property
    def allowance(self) -> float | None:
        """The error allowed, in the result's unit; None where the models are known to differ."""
        relative = self.tolerance is not None
        return (self.tolerance or 0) * abs(self.expected) if relative else self.absolute_tolerance


class Case(Section):
    """A reference case: a study and the values expected of it. `topic` is the name of its file."""

    name: str
    topic: str
    study: dict[str, Any]
    values: tuple[Value, ...]

    @property
    def kind(self) -> str:
        return str(self.study.get("kind", KINDS[0]))


def reference_cases() -> list[Case]:
    """Every reference case, kind by kind, and then in the order of the files."""
    cases = [case for path in sorted(shipped_folder("data").glob("*.toml")) for case in _read(path)]
    return sorted(cases, key=lambda case: KINDS.index(case.kind))


def named(cases: Sequence[Case], names: Sequence[str]) -> list[Case]:
    """The cases with any of these in their name or topic, or as their kind; with no names, all."""

    def matches(case: Case, name: str) -> bool:
        return any(_folded(name) in _folded(own) for own in (case.name, case.topic, case.kind))

    for name in names:
        if not any(matches(case, name) for case in cases):
            raise InputError("is in no case's name; radier verify --list shows them", name)
    return [case for case in cases if not names or any(matches(case, name) for name in names)]


def _read(path: Path) -> Iterable[Case]:
    for keys in tomllib.loads(path.read_text("utf-8"))["case"]:
        try:
            yield Case(**keys, topic=path.stem)
        except InputError as error:
            raise InputError(str(error), f"{path}: {keys.get('name')}") from None


def _folded(text: str) -> str:
    """The text without case or accents, so that "mendonca" finds Mendonça."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return "".join(letter for letter in letters if not unicodedata.combining(letter))
