"""The [soil.methods] section: how limits follow from the ground's strength."""

from typing import Annotated

from pydantic import StrictBool

from radier.kinds.foundation.common.layer import Alpha, BearingFactor, Beta
from radier.study.key_types import Scalar, about
from radier.study.section import Section
from radier.study.values import positive
from radier_solver.ground.strength import BASE_CAP

_Cap = Annotated[float, positive("kPa")]


class Methods(Section):
    """The factors by which limits follow from undrained strength (cu) or friction angle (φ)."""

    alpha: Scalar[Alpha | None] = about(
        "A shaft's limit over cu. If it is left out, it is 0.30 + 0.17 pa/cu, up to 1, where pa "
        "is one atmosphere.",
        default=None,
    )
    beta: Scalar[Beta | None] = about(
        "A shaft's limit over the effective vertical stress. If it is left out, it is K tan φ, "
        "where K = (1 − sin φ) OCR^sin φ, up to the passive pressure.",
        default=None,
    )
    nc: Scalar[BearingFactor | None] = about(
        "A base's limit over cu. If it is left out, it is 9, or 6 (1 + 0.2 depth/width) for a "
        "shallow base.",
        default=None,
    )
    nq: Scalar[BearingFactor | None] = about(
        "A base's limit over the effective vertical stress. If it is left out, it is "
        "exp(π tan φ) tan²(45° + φ/2).",
        default=None,
    )
    shaft_cap: Scalar[_Cap | None] = about(
        "The most that `alpha` or `beta` may give, in kPa. Without it there is no such cap.",
        default=None,
    )
    base_cap: Scalar[_Cap] = about("The most that `nq` may give, in kPa.", default=BASE_CAP)
    raft_nc: Scalar[BearingFactor | None] = about(
        "The raft's bearing factor on cu, with its shape included. If it is left out, it is "
        "(π + 2) (1 + 0.2 breadth/length).",
        default=None,
    )
    raft_nq: Scalar[BearingFactor | None] = about(
        "The raft's bearing factor on the surcharge, with its shape included. If it is left out, "
        "it is Eurocode 7's.",
        default=None,
    )
    raft_ngamma: Scalar[BearingFactor | None] = about(
        "The raft's bearing factor on the ground's weight, with its shape included. If it is left "
        "out, it is Eurocode 7's.",
        default=None,
    )
    drained: StrictBool = about(
        "Takes the limits from φ in layers that give both strengths, and not from cu.",
        default=False,
    )
    bearing: StrictBool = about(
        "Whether a raft with no `bearing_limit` takes one from the strength.", default=True
    )
