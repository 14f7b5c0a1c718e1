"""The piling drawing: the layout, with a key of the piles' types and their schedule beside it."""

from collections.abc import Iterator, Sequence

import numpy as np
import pandas as pd
import xarray as xr

from radier.kinds.exporter import Circle, Label, Line, Polyline, Ring, Shape, Text
from radier.kinds.foundation.build.columns import columns_of
from radier.kinds.foundation.build.datum import RAFT_LEVEL
from radier.kinds.foundation.build.general import axes_of
from radier.kinds.foundation.build.outlines import rectangle, wall_faces
from radier.kinds.foundation.build.plan import plan_of
from radier.kinds.foundation.design.limit_states import service_combinations, ultimate_combinations
from radier.kinds.foundation.export.drawn_tables import ROW, table_shapes
from radier.kinds.foundation.export.schedule import pile_places, schedule_of
from radier.kinds.foundation.schema.piles import Piles, each
from radier.kinds.foundation.schema.raft import Part, Raft
from radier.kinds.foundation.schema.walls import lines_of
from radier.kinds.foundation.study import Study
from radier.study.values import Point

LABEL_HEIGHT = 0.4  # of the narrowest pile
LINES_ACROSS = 130  # the plan's size over the height of the tables' text
ROWS_IN_A_BLOCK = 40
TYPE_COLOURS = (5, 1, 3, 6, 30, 4, 200, 42)  # AutoCAD's indices
_NOT_DRAWN = ["Load (kN)", "Settlement (mm)", "Head depth (m)"]
_BY_PILE = ["Pile", "X (m)", "Y (m)", "Rake direction (deg)", "Cut-off level (m)", "Toe level (m)"]


def drawing_of(
    study: Study, result: xr.Dataset, keep_outs: Sequence[Sequence[Point]]
) -> Iterator[Shape]:
    plan = plan_of(study.raft, study.piles)
    points = [
        *(plan.outline.rings if plan.outline else ()),
        np.reshape(plan.pile_positions, (-1, 2)),
    ]
    corners = np.vstack([np.vstack(points) + plan.origin, *keep_outs])
    size = float(np.ptp(corners, axis=0).max())
    if study.raft:
        yield from _raft_shapes(study.raft)
    if piles := study.piles:
        schedule = schedule_of(study, piles, result).drop(columns=_NOT_DRAWN, errors="ignore")
        size = max(size, 20 * schedule["Diameter (m)"].max())
        ends = axes_of(piles, plan)[..., :2] + plan.origin
        yield from _pile_shapes(study, piles, schedule)
        yield from (
            Line("RAKES", tuple(head), tuple(toe))
            for rake, (head, toe) in zip(each(piles, "rake"), ends.tolist(), strict=True)
            if rake
        )
        notes = list(_notes(study, result.attrs.get(RAFT_LEVEL, 0.0)))
        right, top = np.vstack([corners, ends[:, 1]]).max(axis=0) + np.array([0.1 * size, 0])
        yield from _tables(piles, schedule, notes, (right, top), size / LINES_ACROSS)
    yield from _structure_shapes(study, size / LINES_ACROSS)
    for region in keep_outs:
        yield Ring("KEEP-OUT", tuple(region))
        yield Text("KEEP-OUT-TEXT", min(region, key=sum), " NO PILES", size / LINES_ACROSS)


def _raft_shapes(raft: Raft) -> Iterator[Shape]:
    parts: Sequence[Part | Raft] = raft.parts or [raft]
    for part in parts:
        if part.radius:
            yield Circle("RAFT", part.centre, part.radius)
        elif part.rectangle:
            yield Ring("RAFT", rectangle(part.centre, *part.rectangle))
        elif part.outline:
            yield Ring("RAFT", part.outline)
    yield from (Ring("HOLES", hole) for hole in raft.holes)
    yield from (Ring("ZONES", zone.region) for zone in raft.zones)


def _structure_shapes(study: Study, height: float) -> Iterator[Shape]:
    """The columns, of which one with no size is a cross, and the walls."""
    for column in columns_of(study, every=True):
        corners = rectangle(column.at, *(column.size or (height, height)))
        if column.size:
            yield Ring("COLUMNS", corners)
        yield from (Line("COLUMNS", *ends) for ends in (corners[::2], corners[1::2]))
        x, y = corners[0]
        yield Text("COLUMN-LABELS", (x, y - 1.3 * height), column.mark, height)
    for _, line, _ in lines_of(study.walls):
        yield Polyline("WALLS", line)
    yield from (Ring("FACES", face) for face in wall_faces(study))


def _section(piles: Piles, layer: str, at: Point, width: float, pile_type: str) -> Shape:
    colour = TYPE_COLOURS[(int(pile_type[1:]) - 1) % len(TYPE_COLOURS)]
    if piles.shape == "square":
        return Ring(layer, rectangle(at, width, width), colour)
    return Circle(layer, at, width / 2, colour)


def _pile_shapes(study: Study, piles: Piles, schedule: pd.DataFrame) -> Iterator[Shape]:
    widths, bases = schedule["Diameter (m)"], each(piles, "base_diameter")
    height = LABEL_HEIGHT * min(widths)
    rows = zip(pile_places(study, piles), widths, bases, schedule.Pile, schedule.Type, strict=True)
    for (x, y), width, base, mark, own in rows:
        yield _section(piles, "PILES", (x, y), width, own)
        if base and base > width:
            yield _section(piles, "BASES", (x, y), base, own)
        yield Label("LABELS", (x + 0.55 * width, y + 0.55 * width), str(mark), height)
        yield Text("TYPE-LABELS", (x + 0.55 * width, y + 0.55 * width - 1.4 * height), own, height)


def _tables(
    piles: Piles, schedule: pd.DataFrame, notes: list[str], at: Point, height: float
) -> Iterator[Shape]:
    (x, y), key = at, _key(schedule)
    yield from table_shapes("KEY", "KEY OF PILE TYPES", key, (x + ROW * height, y), height)
    for row, own in enumerate(key.Type):
        yield _symbol(
            _section(piles, "KEY", (x, y - (row + 2.5) * ROW * height), 1.4 * height, own)
        )
    y -= (len(key) + 4) * ROW * height
    for note in notes:
        yield Text("NOTES", (x, y), note, height)
        y -= ROW * height
    order = ["Pile", "Type", *(name for name in schedule if name not in ("Pile", "Type"))]
    corner = (x, y - 2 * ROW * height)
    yield from table_shapes(
        "SCHEDULE", "PILE SCHEDULE", schedule[order], corner, height, ROWS_IN_A_BLOCK
    )


def _symbol(section: Shape) -> Shape:
    """A circle as a polygon, so that counting the drawing's circles counts no more piles."""
    if not isinstance(section, Circle):
        return section
    turns = np.linspace(0, 2 * np.pi, 32, endpoint=False)
    corners = section.centre + section.radius * np.column_stack([np.cos(turns), np.sin(turns)])
    return Ring(section.layer, tuple(map(tuple, corners.tolist())), section.colour)


def _key(schedule: pd.DataFrame) -> pd.DataFrame:
    """Each type, with its number of piles, its sizes, and the greatest loads on any of them."""
    types = schedule.drop(columns=_BY_PILE, errors="ignore").groupby("Type")
    loads = [name for name in schedule if str(name).endswith("load (kN)")]
    sizes = types.nunique().drop(columns=loads)
    shared = [
        name for name in sizes if sizes[name].max() == 1 or name in ("Length (m)", "Diameter (m)")
    ]
    key = pd.concat([types.size().rename("Number"), types[[*shared, *loads]].max()], axis=1)
    return key.sort_index(key=lambda names: names.str[1:].astype(int)).reset_index()


def _notes(study: Study, level: float) -> Iterator[str]:
    datum = "The underside of the raft" if study.raft else "The ground"
    yield f"{datum} is at the level {level:.3f} m."
    yield "Loads act on the heads, and are rounded up. The key gives the greatest of each type."
    if study.design and study.combinations:
        yield f"Service loads are the greatest of {', '.join(service_combinations(study))}."
        yield f"Ultimate loads are the greatest of {', '.join(ultimate_combinations(study))}."
        yield "Tension loads are the greatest of all of those."
