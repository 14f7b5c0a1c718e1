"""A raft's outline and holes, and piles, from the layers of a drawing."""

import math
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from radier.errors import InputError
from radier.io.drawings import GAP, Drawing, Loop, Shapes, is_drawing, shown
from radier.io.drawings.loops import narrowest_gap
from radier.io.tables.body import counted, some
from radier.io.tables.table import naming
from radier.kinds.foundation.common.size_limits import MAX_PARTS
from radier.kinds.foundation.inputs.drawing_layers import (
    apart,
    check_other_layers,
    note_unused,
    nothing_found,
    only_layer,
    polygon_of,
    read_layers,
    usual_layers,
    xref_warnings,
)
from radier.study.file_options import OutlineOptions, PileOptions, placed, placement_notes
from radier.study.sources import SOURCE, Source, is_path, located
from radier.study.values import Point

_WIDE = 0.01  # the share of a shape's area that the width of its line may leave in doubt
_PEN = 0.05  # a line thinner than this share of a pile's size is a pen, and not a wall
_SHAPES = ("rectangle", "radius", "centre", "parts")


def raft_from_file(
    options: OutlineOptions, given: dict[str, Any], replacing: bool
) -> dict[str, Any]:
    """The keys of [raft], where `outline`, `holes` or both name a drawing."""
    paths = {
        key: located(given.pop(key)) for key in ("outline", "holes") if is_path(given.get(key))
    }
    for rival in (rival for rival in _SHAPES if rival in given and "outline" in paths):
        raise InputError("cannot be given together with outline; keep one", rival)
    if options.layer and "outline" not in paths:
        raise InputError("is the outline's layer; for holes, use holes_layer", "layer")
    source = Source(some(dict.fromkeys(path.name for path in paths.values())))
    holes: list[Loop] = []
    outers: list[Loop] = []
    for key, path in paths.items():
        if key == "holes" and path == paths.get("outline"):
            continue
        with naming(path, key):
            drawing = _opened(
                path, options.units, [*(options.layer or ()), *(options.holes_layer or ())]
            )
            if key == "outline":
                outers, holes = _outlines(drawing, options, source)
            if paths.get("holes", path) == path:
                holes += _holes(drawing, options, holes, source, needed=key == "holes")
    holes = _once(holes, source)
    typed = () if replacing else given.get("holes", ())
    given["holes"] = [*typed, *(_placed(hole.points, options) for hole in holes)]
    source.keys = [*(("outline", *_SHAPES) if outers else ()), "holes"]
    parts = [_part(outer, options) for outer in outers]
    counts = counted(len(holes), "hole")
    if len(parts) > 1:
        given["parts"], counts = parts, f"{len(parts)} separate outlines, and {counts}"
    elif parts:
        shape = "a circle" if outers[0].radius else f"{len(outers[0].points)} corners"
        given, counts = given | parts[0], f"an outline of {shape}, and {counts}"
    source.notes.insert(0, counts)
    source.warnings = list(dict.fromkeys(source.warnings))
    source.notes += placement_notes(options)
    if not given["holes"]:
        given["holes"] = None
    return {**given, SOURCE: source}


def piles_from_drawing(path: Path, options: PileOptions) -> tuple[dict[str, list[Any]], Source]:
    """The piles that a drawing shows.

    Circles and squares give a size as well as a place; points, only a place.
    """
    for key in options.model_fields_set - {"layer", "units", "origin", "rotation", "duplicates"}:
        raise InputError(f"is a drawing, so {key} does not apply; remove it")
    drawing, source = _opened(path, options.units, options.layer or ()), Source(path.name)
    layers = drawing.named(options.layer) if options.layer else usual_layers(drawing, "piles")
    layers = layers or only_layer(drawing, "piles", lambda loop: loop.radius is not None)
    shapes = read_layers(drawing, layers, "piles", source, asked=bool(options.layer))
    loops = _pile_sections(shapes, some(layers), source)
    lone = apart([shapely.Point(point.centre) for point in shapes.points], loops)
    piles = _distinct([*loops, *(shapes.points[i] for i in lone)], options.duplicates, source)
    if not piles:
        raise nothing_found(drawing, shapes, layers, "piles", "has no circles, squares or points")
    drawing.check_span([p for pile in piles for p in pile.points or [pile.centre]], least=0.05)
    _note_open_lines(shapes.open_lines, piles, some(layers), source)
    if not options.layer:
        check_other_layers(drawing, layers, "piles", source)
    note_unused(drawing, layers, "piles", source)
    read: dict[str, list[Any]] = {"positions": [placed(options, *p.centre) for p in piles]}
    if loops:
        read["diameter"] = [_size(pile) for pile in piles]
        read |= {} if loops[0].radius else {"shape": ["square"] * len(piles)}
    if len({pile.mark for pile in piles} - {""}) == len(piles):
        read["names"] = [pile.mark for pile in piles]
    elif any(pile.mark for pile in piles):
        source.notes.append("skipped the blocks' marks: some are missing or repeated")
    return read, source


def _opened(path: Path, units: Any, named: Sequence[str]) -> Drawing:
    if not is_drawing(path):
        raise InputError("is not a .dxf drawing; name one, or list the corners")
    return Drawing(path, units, named)


def _pile_sections(shapes: Shapes, layers: str, source: Source) -> list[Loop]:
    """The closed shapes as circles or squares, each to the outer edge of a wide line."""
    loops = [*shapes.loops, *(loop for loop, centre_shows in shapes.cut if centre_shows)]
    if shapes.cut:
        cut = f"{counted(len(shapes.cut), 'pile')}, as at {shown(shapes.cut[0][0].centre)}"
        rule = "such a pile is kept only if its centre shows"
        source.warnings.append(f"the clip boundary of a block cuts {cut}; {rule}")
    if pens := sum(map(_is_pen, loops)):
        source.notes.append(f"measured {counted(pens, 'pile')} to the middle of a thin line")
        loops = [x._replace(width=0.0, outer=None) if _is_pen(x) else x for x in loops]
    sections = []
    for loop in loops:
        where = f"has a shape at {shown(loop.centre)} on {layers}"
        section = _as_circle((loop.outer or loop)._replace(mark=loop.mark))
        if not (section.radius or _side(section)):
            hint = "move it to another layer, or see if its block is scaled unequally"
            raise InputError(f"{where} that is not a circle or a square; {hint}")
        if section.width:
            hint = "draw it as one polyline of constant width, or with no width"
            raise InputError(f"{where} whose line's width leaves its size in doubt; {hint}")
        sections.append(section)
    if len({section.radius is None for section in sections}) > 1:
        raise InputError(f"has both circles and squares on {layers}; piles have one shape")
    if wide := [(loop, s) for loop, s in zip(loops, sections, strict=True) if loop.outer]:
        loop, section = wide[0]
        source.warnings.append(
            f"measured {counted(len(wide), 'pile')} to the outer edge of a wide line: the one at "
            f"{shown(section.centre)} is {_size(section):g} m across, with a line {loop.width:g} m "
            "wide; if the middle of the line is meant, set its width to 0"
        )
    return sections


def _is_pen(loop: Loop) -> bool:
    """Whether its line has a width that only makes it bold on paper."""
    return bool(loop.width) and loop.width < _PEN * (_size(_as_circle(loop)) or 0.0) - 1e-6


def _as_circle(loop: Loop) -> Loop:
    """The shape with a radius if it is round, though drawn as arcs, a spline or many lines."""
    if loop.radius or len(loop.points) < 12:
        return loop
    points = np.subtract(loop.points, loop.centre)
    terms = np.column_stack([2 * points, np.ones(len(points))])
    centre = np.linalg.lstsq(terms, (points**2).sum(axis=1), rcond=None)[0][:2]
    radii = np.linalg.norm(points - centre, axis=1)
    chords = np.linalg.norm(points - np.roll(points, 1, axis=0), axis=1)
    # A twelfth of a turn has a chord of 0.518 radii; a longer one is a flat side.
    if np.ptp(radii) > GAP or chords.max() > 0.53 * radii.mean():
        return loop
    x, y = (round(value, 6) + 0.0 for value in (centre + loop.centre).tolist())
    return loop._replace(centre=(x, y), radius=round(float(radii.mean()), 6))


def _note_open_lines(
    lines: list[list[Point]], piles: list[Loop], layers: str, source: Source
) -> None:
    """Report the open lines on the piles' layers.

    Straight lines are taken for markings. A bent one away from all piles may be a pile.
    """
    if lines:
        source.notes.append(f"skipped {counted(len(lines), 'open line')}")
    bent = [line for line in lines if len(line) > 2]
    if lone := apart([shapely.LineString(line) for line in bent], piles):
        line = bent[lone[0]]
        source.warnings.append(
            f"left out {counted(len(lone), 'open shape')} on the layer {layers}, as from "
            f"{shown(line[0])} to {shown(line[-1])}; close any that is a pile"
        )


def _part(outer: Loop, options: OutlineOptions) -> dict[str, Any]:
    if outer.radius:
        return {"radius": outer.radius, "centre": placed(options, *outer.centre)}
    return {"outline": _placed(outer.points, options)}


def _outlines(
    drawing: Drawing, options: OutlineOptions, source: Source
) -> tuple[list[Loop], list[Loop]]:
    """The shapes on the layer that lie within no other, and the rest, which are holes."""
    named = drawing.named(options.layer) if options.layer else usual_layers(drawing, "outline")
    layers = named or only_layer(drawing, "outline", bool, drawing.named(options.holes_layer or ()))
    shapes = read_layers(drawing, layers, "outline", source, asked=bool(options.layer))
    loops = _once(_edges(shapes, some(layers), source), source)
    if not loops and not shapes.open_lines:
        raise nothing_found(drawing, shapes, layers, "outline", "has no closed shape")
    outers, inner = _nested(loops, some(layers)) if loops else ([], [])
    _check_closed(shapes, outers, layers, source)
    drawing.check_span([point for outer in outers for point in outer.points], least=0.3)
    largest = max(outers, key=lambda loop: polygon_of(loop).area)
    for loop in (loop for loop in loops if loop.radius and loop is not largest and not named):
        role = "hole" if loop in inner else "footing"
        problem = f"has a circle at {shown(loop.centre)}, which may be a {role} or a pile"
        raise InputError(f'{problem}; for a {role} add layer = "{layers[0]}", or else move it')
    if not options.layer:
        check_other_layers(drawing, layers, "outline", source)
    holes = usual_layers(drawing, "holes") if options.holes_layer is None else options.holes_layer
    note_unused(drawing, [*layers, *holes], "raft", source)
    return outers, inner


def _nested(loops: list[Loop], layers: str) -> tuple[list[Loop], list[Loop]]:
    if len(loops) > 2 * MAX_PARTS:
        problem = f"has {len(loops):,} shapes on the layer {layers}"
        raise InputError(f"{problem}; the limit is {MAX_PARTS} outlines, and as many holes")
    shapes, within = list(map(polygon_of, loops)), [0] * len(loops)
    for pair in shapely.STRtree(shapes).query(shapes, "intersects").T.tolist():
        small, large = sorted(pair, key=lambda index: (shapes[index].area, index))
        if pair != [small, large] or small == large:
            continue
        if not shapes[large].contains_properly(shapes[small]):
            places = " and ".join(shown(loops[index].centre) for index in pair)
            problem = f"has two shapes on the layer {layers} that touch or cross, about {places}"
            raise InputError(f"{problem}; draw them as one, or move one to another layer")
        within[small] += 1
    for loop in (loop for loop, depth in zip(loops, within, strict=True) if depth > 1):
        problem = f"has a shape within a hole on the layer {layers}, about {shown(loop.centre)}"
        raise InputError(f"{problem}; move it, or any frame round the plan, to another layer")
    pairs = list(zip(loops, within, strict=True))
    return [loop for loop, depth in pairs if not depth], [loop for loop, depth in pairs if depth]


def _holes(
    drawing: Drawing, options: OutlineOptions, known: list[Loop], source: Source, needed: bool
) -> list[Loop]:
    asked = options.holes_layer
    layers = usual_layers(drawing, "holes") if asked is None else drawing.named(asked)
    if not layers and needed:
        layers = only_layer(drawing, "holes", bool)
    if asked is None:
        check_other_layers(drawing, layers, "holes", source)
    if not layers:
        source.warnings += xref_warnings(drawing, [], "holes") if asked is None else []
        return []
    shapes = read_layers(drawing, layers, "holes", source, asked=bool(asked), known=known)
    loops = _edges(shapes, some(layers), source)
    _check_closed(shapes, loops, layers, source)
    return loops


def _edges(shapes: Shapes, layers: str, source: Source) -> list[Loop]:
    """The closed shapes as edges of a raft, each along the middle of its line."""
    for loop, _ in shapes.cut:
        problem = f"has a shape on the layer {layers}, about {shown(loop.centre)}, that is cut"
        raise InputError(
            f"{problem} by the clip boundary of its block; draw the edge that is meant"
        )
    if wide := [(loop.width, polygon_of(loop)) for loop in shapes.loops if loop.width]:
        doubtful = any(width / 2 * area.length > _WIDE * area.area for width, area in wide)
        lines = f"lines up to {max(width for width, _ in wide):g} m wide on the layer {layers}"
        (source.warnings if doubtful else source.notes).append(f"took the middle of {lines}")
    return shapes.loops


def _check_closed(shapes: Shapes, loops: list[Loop], layers: list[str], source: Source) -> None:
    """Refuse an open line that may be a broken edge. A straight one within a shape is a marking."""
    within = shapely.union_all([polygon_of(loop).buffer(GAP) for loop in loops])
    broken = [x for x in shapes.open_lines if x[2:] or not within.covers(shapely.LineString(x))]
    if broken:
        how = f"it runs from {shown(broken[0][0])} to {shown(broken[0][-1])}"
        if gap := narrowest_gap(broken):
            ends = f"from {shown(gap[0]).removesuffix(' m')} to {shown(gap[1])}"
            how = f"it is open {ends}, a gap of {math.dist(*gap):.4g} m"
        elif broken[1:]:
            how += ", and three or more lines meet at an end"
        problem = f"has a line on the layer {some(layers)} that is not closed: {how}"
        hidden = (f"; left out {counted(n, 'shape')} {why}" for why, n in shapes.left_out.items())
        raise InputError(f"{problem}{''.join(hidden)}. Close it, or move it to another layer")
    if shapes.open_lines:
        source.notes.append(
            f"skipped {counted(len(shapes.open_lines), 'straight line')} within a shape"
        )


def _once(loops: list[Loop], source: Source) -> list[Loop]:
    distinct = list({frozenset(loop.points): loop for loop in loops}.values())
    if len(distinct) < len(loops):
        source.notes.append(f"skipped {counted(len(loops) - len(distinct), 'shape')} drawn twice")
    return distinct


def _distinct(piles: list[Loop], rule: str | None, source: Source) -> list[Loop]:
    kept: dict[Point, Loop] = {}
    for pile in piles:
        place = round(pile.centre[0], 3), round(pile.centre[1], 3)
        if place in kept and not rule:
            hint = 'remove the duplicate, or add duplicates = "first" or "last"'
            raise InputError(f"has two piles at {shown(place)}; {hint}")
        if place not in kept or rule == "last":
            kept[place] = pile
    if len(kept) < len(piles):
        source.notes.append(f"skipped {counted(len(piles) - len(kept), 'duplicate')}")
    return list(kept.values())


def _size(pile: Loop) -> float | None:
    return 2 * pile.radius if pile.radius else _side(pile)


def _side(loop: Loop) -> float | None:
    """The side of a square; None for any other shape."""
    if len(loop.points) != 4:
        return None
    a, b, c, d = loop.points
    sides = [math.dist(*ends) for ends in ((a, b), (b, c), (c, d), (d, a))]
    square = max(sides) - min(sides) < GAP and abs(math.dist(a, c) - math.dist(b, d)) < GAP
    return round(sum(sides) / 4, 6) if square else None


def _placed(points: Sequence[Point], options: OutlineOptions) -> list[Point]:
    return [placed(options, *point) for point in points]
