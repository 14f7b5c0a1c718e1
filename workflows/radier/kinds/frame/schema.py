"""A frame, and a study of one on its own supports."""

from collections.abc import Mapping
from typing import Annotated, Literal

from radier.errors import InputError
from radier.kinds.frame.checks import check_structure
from radier.kinds.frame.fields import StructureFields
from radier.kinds.load_cases import Combinations, check_combinations
from radier.kinds.saving import SavableStudy
from radier.study.key_types import Key, Quantity, Scalar, Table, about
from radier.study.section import Section
from radier.study.values import Number

MAX_STATIONS = 5_000_000  # over all members and combinations


class Structure(StructureFields):
    """A frame and its loads, whatever it stands on."""

    def _check(self) -> None:
        check_structure(self)


class Output(Section):
    """Where results are read."""

    stations: Scalar[Annotated[int, Number("1", 2, 1001, whole=True)]] = about(
        "The number of evenly spaced points at which each member is read.", default=11
    )


class FrameStudy(Structure, SavableStudy):
    """A frame, a truss or a grillage."""

    kind: Literal["frame"] = about("Says that this is a study of a frame.", default="frame")
    combinations: Key[Combinations, Mapping[str, Mapping[str, Quantity]]] = about(
        "The factor of each load case, under the name of each combination, as in `ULS = { dead = "
        "1.35, live = 1.5 }`. Without it every load acts once.",
        default_factory=dict,
    )
    output: Table[Output] = about(
        "Where results are read. If it is left out, its own keys take their defaults.",
        default_factory=Output,
    )

    def _check(self) -> None:
        count = len(self.members) * self.output.stations * max(len(self.combinations), 1)
        if count > MAX_STATIONS:
            problem = f"makes {count:,} over all members and combinations"
            raise InputError(f"{problem}; the limit is {MAX_STATIONS:,}", "output.stations")
        super()._check()
        check_combinations(self.combinations, self.loads)
