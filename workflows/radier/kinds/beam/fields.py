"""The keys at the top of a beam study."""

from collections.abc import Mapping
from typing import Literal

from radier.kinds.beam.parts import Beam, Load, Output, Spring, Support
from radier.kinds.foundation.schema.soil import Soil
from radier.kinds.load_cases import Combinations
from radier.kinds.saving import SavableStudy
from radier.study.key_types import Key, Quantity, Table, Tables, about

MAX_ITEMS = 2000


class BeamFields(SavableStudy):
    """The keys alone. `BeamStudy` adds the checks of how they fit together."""

    kind: Literal["beam"] = about("Says that this is a study of a beam.", default="beam")
    beam: Table[Beam] = about("The beam itself.")
    soil: Table[Soil | None] = about(
        "The ground under the beam, with the keys of a foundation's. Without it the beam rests on "
        "its supports and springs alone.",
        default=None,
    )
    supports: Tables[Support] = about(
        "Rigid supports, which can pull as well as push. There are none if it is left out.",
        default=(),
        max_length=MAX_ITEMS,
    )
    springs: Tables[Spring] = about(
        "Springs, which do not act through the soil. There are none if it is left out.",
        default=(),
        max_length=MAX_ITEMS,
    )
    loads: Tables[Load] = about(
        "The loads on the beam. It may be left out only if a support settles.",
        default=(),
        max_length=MAX_ITEMS,
    )
    combinations: Key[Combinations, Mapping[str, Mapping[str, Quantity]]] = about(
        "The factor of each load case, under the name of each combination, as in `ULS = { dead = "
        "1.35, live = 1.5 }`. Without it every load acts once.",
        default_factory=dict,
    )
    output: Table[Output] = about(
        "Where results are read. If it is left out there are no probes.", default_factory=Output
    )
