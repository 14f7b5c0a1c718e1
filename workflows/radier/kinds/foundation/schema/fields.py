"""The keys at the top of a foundation study."""

from collections.abc import Mapping
from typing import Annotated, Literal

from radier.kinds.foundation.common import key_hints
from radier.kinds.foundation.common.size_limits import MAX_LOADS, MAX_PILES, MAX_WALLS
from radier.kinds.foundation.schema.building import Frame
from radier.kinds.foundation.schema.design import Design
from radier.kinds.foundation.schema.excavation import Excavation
from radier.kinds.foundation.schema.interface import Interface
from radier.kinds.foundation.schema.loads import Load
from radier.kinds.foundation.schema.movement import GroundMovement
from radier.kinds.foundation.schema.output import Output
from radier.kinds.foundation.schema.piles import Piles, Spring
from radier.kinds.foundation.schema.raft import Raft
from radier.kinds.foundation.schema.soil import Soil
from radier.kinds.foundation.schema.time import Time
from radier.kinds.foundation.schema.walls import Wall
from radier.kinds.saving import SavableStudy
from radier.study.key_types import Key, Quantity, Scalar, Table, Tables, about
from radier.study.section import Section
from radier.study.values import Number

MAX_COMBINATIONS = 200
_Rate = Annotated[float, Number("1", 0.0)]


class Rates(Section):
    """Rates that turn the foundation's quantities into a cost, or into embodied carbon."""

    raft_volume: Scalar[_Rate] = about("The rate for each m³ of raft.", default=0.0)
    pile_volume: Scalar[_Rate] = about("The rate for each m³ of pile.", default=0.0)
    pile_length: Scalar[_Rate] = about("The rate for each metre of pile.", default=0.0)
    pile_count: Scalar[_Rate] = about("The rate for each pile.", default=0.0)
    steel_mass: Scalar[_Rate | None] = about(
        "The rate for each tonne of the raft's bending steel, which needs `design.code` and "
        "`design.steel`. Any rate, even 0, gives the result `steel_mass`. Without it steel is not "
        "counted.",
        default=None,
    )


class StudyFields(SavableStudy):
    """The keys alone. `Study` adds the checks of how they fit together."""

    kind: Literal["foundation"] = about(
        "Says that this is a study of a foundation.", default="foundation"
    )
    soil: Table[Soil] = about("The ground under the foundation.")
    excavation: Table[Excavation | None] = about(
        "A pit that the foundation stands in. Without it the soil starts at the raft's underside.",
        default=None,
    )
    raft: Table[Raft | None] = about(
        "The raft or pile cap. Leave it out for piles with no cap, which are loaded at their "
        "heads.",
        default=None,
    )
    walls: Tables[Wall] = about(
        "Walls and cores that stand on the raft and stiffen it. There are none if it is left out.",
        default=(),
        max_length=MAX_WALLS,
    )
    piles: Table[Piles | None] = about("The piles. Leave it out for a plain raft.", default=None)
    springs: Tables[Spring] = about(
        "Linear springs under the raft, which do not act through the soil. There are none if it "
        "is left out.",
        default=(),
        max_length=MAX_PILES,
    )
    interface: Table[Interface | None] = about(
        "Lets the soil yield against the piles' shafts. Without it a shaft slips only at its "
        "`shaft_limit`.",
        default=None,
    )
    frame: Table[Frame | None] = about(
        "A building that stands on the raft and stiffens it. There is none if it is left out.",
        default=None,
    )
    loads: Tables[Load] = about(
        "The loads on the foundation. It may be left out only if there is a frame, ground "
        "movement or an excavation.",
        default=(),
        max_length=MAX_LOADS,
    )
    ground_movement: Table[GroundMovement | None] = about(
        "How the ground would move with no foundation there. Without it only the loads move the "
        "ground.",
        default=None,
    )
    time: Table[Time | None] = about(
        "Times at which to give the results, as the loads go on and the ground consolidates. "
        "Without it the ground is drained.",
        default=None,
    )
    combinations: Key[
        dict[str, dict[str, Annotated[float, Number()]]], Mapping[str, Mapping[str, Quantity]]
    ] = about(
        "The factor of each load case, under the name of each combination, as in `ULS = { dead = "
        "1.35, live = 1.5 }`. Without it every load acts once.",
        default_factory=dict,
        max_length=MAX_COMBINATIONS,
    )
    design: Table[Design | None] = about(
        "The limit states, factors and materials that the foundation is checked with. Without it "
        "no design checks are made.",
        default=None,
    )
    output: Table[Output] = about(
        "Where and how results are read. If it is left out, its own keys take their defaults.",
        default_factory=Output,
    )
    cost: Table[Rates | None] = about(
        "Rates, in a currency of your own, that give the result `cost`. Without it there is no "
        "such result.",
        default=None,
    )
    carbon: Table[Rates | None] = about(
        "Rates, in a unit of your own, that give the result `carbon`. Without it there is no such "
        "result.",
        default=None,
    )

    _refused = key_hints.STUDY
