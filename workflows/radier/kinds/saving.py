"""Writing a study of any kind as a study file."""

import re
from pathlib import Path
from typing import Any

import tomli_w

from radier.errors import InputError
from radier.study.base import BaseStudy
from radier.study.key_types import FileName
from radier.study.section import plain

STUDY_FORMAT = 1
_NUMBERS = re.compile(r"\[\n((?: +[-+.\de]+,\n)+) *\]")


class SavableStudy(BaseStudy):
    """The base of each kind's study."""

    def save(self, path: FileName, *, overwrite: bool = False) -> None:
        """Write a TOML file that `radier.load` reads back as an equal study.

        It holds the values of any tables and drawings that the study was read from, not their
        names. A file that exists is replaced only with `overwrite`.
        """
        from radier.io.files.output import check_output, whole_file  # slow to import

        path = Path(path)
        check_output(path, (".toml",), overwrite)
        for index, scenario in enumerate(self.optimise.scenarios if self.optimise else ()):
            if plain(scenario) != scenario:
                problem = "holds None or a whole section, which a file cannot; set single keys"
                raise InputError(problem, f"optimise.scenarios.{index}")
        try:
            text = as_toml(self)
        except TypeError as error:
            problem = f"cannot hold a value in sweep or optimise ({error}); give numbers or text"
            raise InputError(problem, str(path)) from None
        with whole_file(path) as partial:
            partial.write_text(text, "utf-8")


def written_keys(study: BaseStudy) -> dict[str, Any]:
    """The keys that were given, and `kind` wherever a reader could not do without it."""
    return plain(study) if study.kind == "foundation" else {"kind": study.kind, **plain(study)}


def as_toml(study: BaseStudy) -> str:
    """The text of the study's file, with each point or list of numbers on one line."""
    text = tomli_w.dumps({"format": STUDY_FORMAT, **written_keys(study)})
    return _NUMBERS.sub(lambda found: f"[{' '.join(found[1].split())[:-1]}]", text)
