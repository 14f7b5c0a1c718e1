"""The [design] section."""

from collections.abc import Mapping, Sequence
from typing import Annotated, Literal

from radier.study.key_types import Key, Keys, Scalar, Table, about
from radier.study.limits import CombinationNames, Limit
from radier.study.section import Section
from radier.study.values import Number

_Factor = Annotated[float, Number("1", 1.0, 100.0)]


class PileFactors(Section):
    """Partial factors that divide the piles' limits, to give their design resistance."""

    shaft: Scalar[_Factor] = about("Divides the shaft's resistance in compression.")
    base: Scalar[_Factor] = about("Divides the base's resistance.")
    tension: Scalar[_Factor | None] = about(
        "Divides the shaft's resistance in tension. If it is left out, `shaft` does.", default=None
    )


class Design(Section):
    """The limit states, factors and materials that a foundation is checked with."""

    service: Key[CombinationNames, str | Sequence[str]] = about(
        "The combinations in which movements are judged and headlined. If it is left out, they "
        "are judged in every combination.",
        default=(),
    )
    ultimate: Key[CombinationNames, str | Sequence[str]] = about(
        "The combinations in which forces are judged and headlined. If it is left out, they are "
        "judged in every combination.",
        default=(),
    )
    pile_factors: Table[PileFactors | None] = about(
        "The factors that divide the piles' limits. Without it the piles are not checked.",
        default=None,
    )
    bearing_factor: Scalar[_Factor | None] = about(
        "Divides the raft's bearing limit in the check of overall capacity. Without it that check "
        "counts on the piles alone.",
        default=None,
    )
    code: Literal["EC2", "ACI318"] | None = about(
        "The code that the raft's concrete is checked to. Without it the concrete is not checked.",
        default=None,
    )
    concrete: Scalar[Annotated[float, Number("kPa", 5e3, 2e5)] | None] = about(
        "The characteristic cylinder strength of the raft's concrete, in kPa. It is needed with "
        "`code`.",
        default=None,
    )
    steel: Scalar[Annotated[float, Number("kPa", 1e5, 1e6)] | None] = about(
        "The characteristic yield strength of the reinforcement, in kPa. Without it no steel "
        "areas are found.",
        default=None,
    )
    cover: Scalar[Annotated[float, Number("m", 0.0, 1.0)] | None] = about(
        "The distance from a face of the raft to the middle of its reinforcement, in m. It is "
        "needed with `code`.",
        default=None,
    )
    reinforcement_ratio: Scalar[Annotated[float, Number("1", 0.0, 0.1)] | None] = about(
        "The area of tension steel over the effective section, each way, that shear resistance "
        "counts on. Without it none is counted on.",
        default=None,
    )
    limits: Key[dict[str, Limit], Mapping[str, Limit | Keys]] = about(
        "The `min` and `max` that any scalar result is checked against, under the result's name. "
        "Without it no result is limited.",
        default_factory=dict,
    )


def factors_of(design: Design | None) -> PileFactors:
    """The pile factors of a study that is known to have them."""
    assert design
    assert design.pile_factors
    return design.pile_factors
