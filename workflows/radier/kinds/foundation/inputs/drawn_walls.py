"""The middle lines of walls, from a layer of a drawing."""

import math
import re
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from radier.errors import InputError
from radier.io.drawings import GAP, Drawing, Loop, is_drawing, shown
from radier.io.tables.body import counted, some
from radier.io.tables.table import naming
from radier.kinds.foundation.common.size_limits import MAX_WALL_SIDES
from radier.kinds.foundation.inputs.drawing_layers import (
    note_unused,
    nothing_found,
    read_layers,
    words_of,
)
from radier.study.file_options import WallOptions, placed, placement_notes
from radier.study.sources import SOURCE, Source, located
from radier.study.values import Number, Point, at_key

_USUAL = r"(shear|core)?walls?|cores?|paredes?|muros?|nucleos?"
_FACES = 1.5  # thicknesses; parallel lines that are nearer than this are a wall's two faces
_NARROWEST_ROOM = 0.5  # m; and so are lines that are nearer than this
_PARALLEL = math.cos(math.radians(5))


def walls_from_file(options: WallOptions, given: dict[str, Any], number: Number) -> dict[str, Any]:
    """The keys of a wall whose `line` names a drawing. `number` reads its thickness."""
    path = located(given.pop("line"))
    if "lines" in given:
        raise InputError("cannot be given together with line; keep one", "lines")
    if "thickness" not in given:
        raise InputError("is missing; add it, since the drawing gives only the lines", "thickness")
    source, thickness = Source(path.name), at_key("thickness", number, given["thickness"])
    with naming(path, "line"):
        if not is_drawing(path):
            raise InputError("is not a .dxf drawing; name one, or list the points")
        drawing = Drawing(path, options.units, options.layer or ())
        lines = _lines(drawing, options, thickness, source)
    source.notes = [counted(len(lines), "wall"), *source.notes, *placement_notes(options)]
    source.keys = ["line", "lines"]
    moved = [[placed(options, *point) for point in line] for line in lines]
    return {**given, **({"lines": moved} if moved[1:] else {"line": moved[0]}), SOURCE: source}


def _lines(
    drawing: Drawing, options: WallOptions, thickness: float, source: Source
) -> list[list[Point]]:
    layers = drawing.named(options.layer) if options.layer else _usual_layer(drawing)
    shapes = read_layers(drawing, layers, "walls", source, asked=bool(options.layer))
    for loop, _ in shapes.cut:
        problem = f"has a wall on the layer {some(layers)}, about {shown(loop.centre)}, that is cut"
        raise InputError(
            f"{problem} by the clip boundary of its block; draw the line that is meant"
        )
    gap, lines = max(_FACES * thickness, _NARROWEST_ROOM), list(shapes.open_lines)
    widths = []
    for loop in {frozenset(loop.points): loop for loop in shapes.loops}.values():
        middle, width = _middle(loop, gap) or ([*loop.points, loop.points[0]], None)
        lines.append(middle)
        widths += [width] if width else []
    if not lines:
        raise nothing_found(drawing, shapes, layers, "walls", "has no lines")
    drawing.check_span([point for line in lines for point in line], least=0.3)
    _check_single(lines, gap, some(layers))
    if widths:
        source.notes.append(f"took the middle of {counted(len(widths), 'narrow rectangle')}")
    if other := [width for width in widths if abs(width - thickness) > 0.02 * thickness]:
        problem = f"a wall is drawn {other[0]:.3g} m thick, but thickness = {thickness:g} is used"
        source.warnings.append(f"{problem}; give each thickness its own layer and entry")
    if shapes.points:
        source.notes.append(f"skipped {counted(len(shapes.points), 'point')}")
    note_unused(drawing, layers, "walls", source)
    return sorted(lines)


def _usual_layer(drawing: Drawing) -> list[str]:
    def suits(layer: str) -> bool:
        return any(re.fullmatch(_USUAL, word) for word in words_of(layer))

    layers = list(filter(suits, [*drawing.layers, *drawing.other_layers, *drawing.hidden_layers]))
    if len(layers) > 1:
        raise InputError(f"may have the walls on {some(layers)}; choose with layer")
    if not layers:
        raise InputError(f"has no layer named WALLS; choose one with layer: {drawing.summary()}")
    if state := drawing.state(layers[0]):
        hint = f'show it, or add layer = "{layers[0]}" to read it as it is'
        raise InputError(f"has the walls on the layer {layers[0]}, which is {state}; {hint}")
    return layers


def _middle(loop: Loop, gap: float) -> tuple[list[Point], float] | None:
    """The middle line and the width of a rectangle that is too narrow to be a core."""
    corners = shapely.get_coordinates(shapely.Polygon(loop.points).simplify(GAP))[:-1]
    if len(corners) != 4:
        return None
    if math.dist(*corners[:2]) > math.dist(*corners[1:3]):
        corners = np.roll(corners, 1, axis=0)
    a, b, c, d = corners
    square = math.dist(a + c, b + d) < GAP and abs(math.dist(a, c) - math.dist(b, d)) < GAP
    if not square or math.dist(a, b) > gap:
        return None
    return [(x, y) for x, y in np.round([(a + b) / 2, (c + d) / 2], 8).tolist()], math.dist(a, b)


def _check_single(lines: list[list[Point]], gap: float, layers: str) -> None:
    """Refuse walls that are drawn by both faces, since each face would count as a wall."""
    ends = np.array([side for line in lines for side in pairwise(line)])
    if len(ends) > MAX_WALL_SIDES:
        problem = f"has {len(ends):,} sides of walls on the layer {layers}"
        raise InputError(f"{problem}; the limit is {MAX_WALL_SIDES:,}")
    sides, along = np.asarray(shapely.linestrings(ends)), ends[:, 1] - ends[:, 0]
    along /= np.hypot(*along.T)[:, None]
    middles, across = ends.mean(axis=1), along[:, ::-1] * [-1, 1]
    reaches = shapely.linestrings(middles[:, None] + gap * np.stack([across, -across], axis=1))
    one, other = shapely.STRtree(sides).query(reaches, "intersects")
    apart = shapely.distance(shapely.points(middles[one]), sides[other]) > 10 * GAP
    for k in np.flatnonzero(apart & (np.abs((along[one] * along[other]).sum(axis=1)) > _PARALLEL)):
        problem = (
            f"has two lines side by side on the layer {layers}, about {shown(middles[one[k]])}"
        )
        raise InputError(
            f"{problem}, which look like the faces of one wall; draw the middle of each wall on a "
            "layer of its own, and name that in layer"
        )
