"""What a design needs that its checks leave out, in words."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

from radier.kinds.foundation.build.general import is_rough, why_general
from radier.kinds.foundation.design.limit_states import unjudged_combinations
from radier.kinds.foundation.schema.design import Design
from radier.kinds.foundation.study import Study

if TYPE_CHECKING:
    import xarray as xr


def unchecked(study: Study, result: "xr.Dataset") -> Iterator[str]:
    """First what the study gives too little for, and then what Radier never checks."""
    if not (design := study.design):
        return
    if idle := unjudged_combinations(study):
        yield f"The combinations that are in neither limit state: {', '.join(idle)}."
    yield from _for_want_of_input(study, design, result)
    yield from _never(study, design)


def _for_want_of_input(study: Study, design: Design, result: "xr.Dataset") -> Iterator[str]:
    if not any(
        result[name].attrs["units"] in ("m", "rad") for name in design.limits if name in result
    ):
        yield "Settlement, tilt and distortion, since the design sets no limit on them."
    if study.piles and "pile_design_ratio" not in result:
        yield "The piles' resistance in compression and in tension, since no factors are given."
    if "overall_design_ratio" not in result:
        yield "The overall capacity of the foundation, since no factors are given."
    if study.piles and "block_failure_ratio" not in result:
        yield (
            "Failure of the piles as a block, which needs their factors, the ground's strength, "
            "and one raft over them all."
        )
    if "uplift_load" not in result or not (result["uplift_load"] > 0).any():
        yield "Flotation, since nothing lifts the foundation. Water acts in a pit, or as a load."
    if study.raft and not design.code:
        yield "The raft's concrete in bending, shear and punching, since no code is named."
    elif study.raft and not design.steel:
        yield "The raft's reinforcement, since no strength of steel is given."


def _never(study: Study, design: Design) -> Iterator[str]:
    if is_rough(study):
        yield "Sliding, and the raft's forces in its plane: they are found, but have no factors."
    elif why_general(study):
        yield "The resistance to horizontal load: it is found, but has no factors."
    else:
        yield "Sliding and horizontal load, since the model carries vertical forces only."
    if study.piles:
        yield "The piles as structural members, and their connection to the raft."
    if study.raft:
        yield "Crack widths, creep, shrinkage and temperature in the raft, and its detailing."
    if study.raft and design.code:
        yield (
            "Shear reinforcement, forces in the raft's plane, bearing stress, strut-and-tie action "
            "in deep caps, and local peaks of shear along a wall or a section."
        )
    above = [name for name, given in (("walls", study.walls), ("frame", study.frame)) if given]
    if above:
        yield f"The strength of the {' and the '.join(above)}, whose forces are only listed."
    in_time = "creep of the ground" if study.time else "settlement in time"
    yield f"The stability of slopes and excavations, earthquakes, and {in_time}."
