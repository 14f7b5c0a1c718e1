"""What a frame puts on its foundation, and the forces in its members."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from radier.kinds.foundation.results.blocks import COLUMN_PLACES, COLUMN_SETTLEMENT
from radier.kinds.foundation.results.reading import Read, Reading, Row, group, part
from radier.kinds.foundation.study import Study
from radier.kinds.frame import results as frame
from radier.kinds.frame.parts import WAYS
from radier_solver.foundation.model import COMPONENTS


def _has_frame(study: Study) -> object:
    return study.frame


def _padded(read: Read) -> Read:
    """The frame puts nothing on the point loads that follow its own columns."""
    return lambda s: np.append(own := read(s), np.full(len(s.model.columns) - len(own), np.nan))


def _actions() -> Iterator[Row]:
    for name, way in zip(("fx", "fy", "mx", "my", "mz"), (*WAYS[:2], *WAYS[3:]), strict=True):
        unit, what = ("kN", "force") if name[0] == "f" else ("kN m", "moment")
        read = part(lambda s: s.building.column_loads, ..., COMPONENTS.index(name))
        yield f"column_{name}", unit, f"{what} on the foundation {way}", _padded(read)


def _of_frame(read: frame.Read) -> Read:
    return lambda s: read(s.building.solution)


def _borrowed() -> Iterator[Reading]:
    """A frame's own results. Its nodes are joints here, since the raft has nodes too."""
    for result, read in frame.READINGS.values():
        name, dimensions = result.name, result.dimensions
        if dimensions == ("node",):
            name, dimensions = name.replace("node", "joint"), ("joint",)
        elif "station" in dimensions or name.endswith(("_max", "_min")) > bool(dimensions):
            name = f"frame_{name}"
        elif dimensions[:1] != ("member",):
            continue
        about = f"in the frame, {result.description}" if name[:5] == "frame" else result.description
        result = replace(result, name=name, description=about, dimensions=dimensions)
        yield Reading(result, _of_frame(read), _has_frame)


# fmt: off
READINGS = [
    *group(
        (),
        ("column_load_change_max", "kN", "greatest change of a column's load from fixed bases",
         lambda s: np.abs(s.building.column_loads - s.building.fixed_loads)[:, 0].max()),
        applies=_has_frame,
    ),
    *COLUMN_PLACES,
    *group(
        ("column",),
        ("column_load", "kN", "downward load on the foundation",
         _padded(lambda s: s.building.column_loads[:, 0])),
        ("column_load_fixed", "kN", "downward load that a fixed base would take",
         _padded(lambda s: s.building.fixed_loads[:, 0])),
        applies=_has_frame,
    ),
    *COLUMN_SETTLEMENT,
    *group(("column",), *_actions(), applies=_has_frame),
    *_borrowed(),
]
# fmt: on
