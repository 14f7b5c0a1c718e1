"""A raft's outline and holes, and piles, from the layers of a drawing."""

import math
import re
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

import shapely

from radier.errors import InputError
from radier.files.drawing_in import GAP, Drawing, Loop, Shapes, is_drawing
from radier.files.tables.body import some
from radier.files.tables.headers import key_of
from radier.files.tables.table import naming
from radier.kinds.foundation.size_limits import MAX_PARTS
from radier.study.file_options import OutlineOptions, PileOptions, placed, placement_notes
from radier.study.sources import SOURCE, Source, is_path, located
from radier.study.values import Point

_USUAL = {
    "caps": r"(pile)?caps?|footings?|pads?|blocos?|sapatas?|macicos?",
    "piles": r"piles?|piling|estacas?",
    "holes": r"holes?|openings?|voids?|furos?|aberturas?|vazios?",
    "raft": r"raft|outline|slab|mat|radier|laje|ensoleiramento|contorno",
}
_ANNOTATION = r"te?xt|texto|labels?|marks?|names?|dims?|anno|iden|hatch|patt|rakes?|bases?|zones?"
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
            drawing = _opened(path, options.units)
            if key == "outline":
                outers, holes = _outlines(drawing, options, source)
            if paths.get("holes", path) == path:
                holes += _holes(drawing, options, source, needed=key == "holes")
    holes = _once(holes, source)
    typed = () if replacing else given.get("holes", ())
    given["holes"] = [*typed, *(_placed(hole.points, options) for hole in holes)]
    source.keys = [*(("outline", *_SHAPES) if outers else ()), "holes"]
    parts = [_part(outer, options) for outer in outers]
    counts = f"{len(holes)} hole{'s' * (len(holes) != 1)}"
    if len(parts) > 1:
        given["parts"], counts = parts, f"{len(parts)} separate outlines, and {counts}"
    elif parts:
        shape = "a circle" if outers[0].radius else f"{len(outers[0].points)} corners"
        given, counts = given | parts[0], f"an outline of {shape}, and {counts}"
    source.notes.insert(0, counts)
    source.notes += placement_notes(options)
    if not given["holes"]:
        given["holes"] = None
    return {**given, SOURCE: source}


def piles_from_drawing(path: Path, options: PileOptions) -> tuple[dict[str, list[Any]], Source]:
    """Circles and squares give a size as well as a place; points, only a place."""
    for key in options.model_fields_set - {"layer", "units", "origin", "rotation", "duplicates"}:
        raise InputError(f"is a drawing, so {key} does not apply; remove it")
    drawing, source = _opened(path, options.units), Source(path.name)
    layers = drawing.named(options.layer) if options.layer else _usual(drawing, "piles", "layer")
    layers = layers or _only_layer(drawing, "piles", lambda loop: loop.radius is not None)
    shapes = _read(drawing, layers, "piles", source)
    loops = [loop for loop in shapes.loops if loop.radius or _side(loop)]
    if len({loop.radius is None for loop in loops}) > 1:
        raise InputError(f"has both circles and squares on {some(layers)}; piles have one shape")
    for loop in (loop for loop in shapes.loops if loop not in loops):
        problem = f"has a shape at {_shown(loop.centre)} on {some(layers)} that is not"
        raise InputError(f"{problem} a circle or a square; move it to another layer")
    covered = shapely.union_all([_polygon(loop) for loop in loops])
    points = [p for p in shapes.points if not covered.intersects(shapely.Point(p.centre))]
    piles = _distinct([*loops, *points], options.duplicates, source)
    if not piles:
        raise InputError(f"has no circles, squares or points on {some(layers)}")
    drawing.check_span([p for pile in piles for p in pile.points or [pile.centre]], least=0.05)
    if shapes.open_lines:
        source.notes.append(f"skipped {len(shapes.open_lines):,} open lines")
    if rest := [layer for layer in drawing.layers if layer not in layers]:
        source.notes.append(f"layers not used for the piles: {some(rest, 20)}")
    read: dict[str, list[Any]] = {"positions": [placed(options, *p.centre) for p in piles]}
    if loops:
        read["diameter"] = [2 * pile.radius if pile.radius else _side(pile) for pile in piles]
        read |= {} if loops[0].radius else {"shape": ["square"] * len(piles)}
    if len({pile.mark for pile in piles} - {""}) == len(piles):
        read["names"] = [pile.mark for pile in piles]
    elif any(pile.mark for pile in piles):
        source.notes.append("skipped the blocks' marks: some are missing or repeated")
    return read, source


def _opened(path: Path, units: Any) -> Drawing:
    if not is_drawing(path):
        raise InputError("is not a .dxf drawing; name one, or list the corners")
    return Drawing(path, units)


def _role(layer: str) -> str | None:
    """By the words in its name, as in S-FNDN-PILE."""
    words = [key_of(word) for word in re.split(r"[\W_\d]+", layer)]
    if any(re.fullmatch(_ANNOTATION, word) for word in words):
        return None
    roles = (r for r, usual in _USUAL.items() if any(re.fullmatch(usual, word) for word in words))
    return next(roles, None)


def _usual(drawing: Drawing, role: str, option: str) -> list[str]:
    layers = [layer for layer in drawing.layers if _role(layer) == role]
    layers = [x for x in layers if re.fullmatch(_USUAL[role], key_of(x))] or layers
    if len(layers) > 1:
        raise InputError(f"may have the {role} on {some(layers)}; choose with {option}")
    return layers


def _only_layer(
    drawing: Drawing, role: str, suits: Callable[[Loop], bool], taken: Sequence[str] = ()
) -> list[str]:
    free = [layer for layer in drawing.layers if _role(layer) is None and layer not in taken]
    layers = [x for x in free if any(map(suits, drawing.shapes([x]).loops))] if free[1:] else free
    if len(layers) != 1:
        listed = f"its layers are {some(drawing.layers, 30)}" if drawing.layers else "it is empty"
        raise InputError(f"has no layer named {role.upper()}; choose one with layer: {listed}")
    return layers


def _read(drawing: Drawing, layers: list[str], what: str, source: Source) -> Shapes:
    shapes = drawing.shapes(layers)
    source.notes.append(f"{what} from the layer {some(layers)}, {drawing.form}")
    if shapes.others:
        listed = some(f"{count} {kind}" for kind, count in shapes.others.items())
        source.notes.append(f"skipped there: {listed}")
    return shapes


def _part(outer: Loop, options: OutlineOptions) -> dict[str, Any]:
    if outer.radius:
        return {"radius": outer.radius, "centre": placed(options, *outer.centre)}
    return {"outline": _placed(outer.points, options)}


def _outlines(
    drawing: Drawing, options: OutlineOptions, source: Source
) -> tuple[list[Loop], list[Loop]]:
    """The shapes on the layer that lie within no other, and the rest, which are holes."""
    named = drawing.named(options.layer) if options.layer else _usual(drawing, "raft", "layer")
    named = named or _usual(drawing, "caps", "layer")
    layers = named or _only_layer(drawing, "raft", bool, drawing.named(options.holes_layer or ()))
    shapes = _read(drawing, layers, "outline", source)
    loops = _once(shapes.loops, source)
    if not loops and not shapes.open_lines:
        raise InputError(f"has no closed shape on the layer {some(layers)}")
    outers, inner = _nested(loops, some(layers))
    _check_closed(shapes, outers, layers, source)
    drawing.check_span([point for outer in outers for point in outer.points], least=0.3)
    largest = max(outers, key=lambda loop: _polygon(loop).area)
    for loop in (loop for loop in loops if loop.radius and loop is not largest and not named):
        role = "hole" if loop in inner else "footing"
        problem = f"has a circle at {_shown(loop.centre)}, which may be a {role} or a pile"
        raise InputError(f'{problem}; for a {role} add layer = "{layers[0]}", or else move it')
    known = [*layers, *(options.holes_layer or _usual(drawing, "holes", "holes_layer"))]
    if rest := [x for x in drawing.layers if x.casefold() not in map(str.casefold, known)]:
        source.notes.append(f"layers not used for the raft: {some(rest, 20)}")
    return outers, inner


def _nested(loops: list[Loop], layers: str) -> tuple[list[Loop], list[Loop]]:
    if len(loops) > 2 * MAX_PARTS:
        problem = f"has {len(loops):,} shapes on the layer {layers}"
        raise InputError(f"{problem}; the limit is {MAX_PARTS} outlines, and as many holes")
    shapes, within = list(map(_polygon, loops)), [0] * len(loops)
    for pair in shapely.STRtree(shapes).query(shapes, "intersects").T.tolist():
        small, large = sorted(pair, key=lambda index: (shapes[index].area, index))
        if pair != [small, large] or small == large:
            continue
        if not shapes[large].contains_properly(shapes[small]):
            places = " and ".join(_shown(loops[index].centre) for index in pair)
            problem = f"has two shapes on the layer {layers} that touch or cross, about {places}"
            raise InputError(f"{problem}; draw them as one, or move one to another layer")
        within[small] += 1
    for loop in (loop for loop, depth in zip(loops, within, strict=True) if depth > 1):
        problem = f"has a shape within a hole on the layer {layers}, about {_shown(loop.centre)}"
        raise InputError(f"{problem}; move it, or any frame round the plan, to another layer")
    pairs = list(zip(loops, within, strict=True))
    return [loop for loop, depth in pairs if not depth], [loop for loop, depth in pairs if depth]


def _holes(drawing: Drawing, options: OutlineOptions, source: Source, needed: bool) -> list[Loop]:
    asked = options.holes_layer
    layers = _usual(drawing, "holes", "holes_layer") if asked is None else drawing.named(asked)
    if not layers and needed:
        layers = _only_layer(drawing, "holes", bool)
    if not layers:
        return []
    shapes = _read(drawing, layers, "holes", source)
    _check_closed(shapes, shapes.loops, layers, source)
    return shapes.loops


def _check_closed(shapes: Shapes, loops: list[Loop], layers: list[str], source: Source) -> None:
    """A straight line within a shape is taken for a marking. Any other may be a broken edge."""
    within = shapely.union_all([_polygon(loop).buffer(GAP) for loop in loops])
    for line in shapes.open_lines:
        if len(line) > 2 or not within.covers(shapely.LineString(line)):
            ends = f"from {_shown(line[0])} to {_shown(line[-1])}"
            problem = f"has a line on the layer {some(layers)} that is not closed: it runs {ends}"
            raise InputError(f"{problem}. Close it, or move it to another layer")
    if shapes.open_lines:
        source.notes.append(f"skipped {len(shapes.open_lines):,} straight lines within a shape")


def _once(loops: list[Loop], source: Source) -> list[Loop]:
    distinct = list({frozenset(loop.points): loop for loop in loops}.values())
    if len(distinct) < len(loops):
        source.notes.append(f"skipped {len(loops) - len(distinct)} shapes that are drawn twice")
    return distinct


def _distinct(piles: list[Loop], rule: str | None, source: Source) -> list[Loop]:
    kept: dict[Point, Loop] = {}
    for pile in piles:
        place = round(pile.centre[0], 3), round(pile.centre[1], 3)
        if place in kept and not rule:
            hint = 'remove the duplicate, or add duplicates = "first" or "last"'
            raise InputError(f"has two piles at {_shown(place)}; {hint}")
        if place not in kept or rule == "last":
            kept[place] = pile
    if len(kept) < len(piles):
        source.notes.append(f"skipped {len(piles) - len(kept)} duplicates")
    return list(kept.values())


def _side(loop: Loop) -> float | None:
    """Of a square."""
    if len(loop.points) != 4:
        return None
    a, b, c, d = loop.points
    sides = [math.dist(*ends) for ends in ((a, b), (b, c), (c, d), (d, a))]
    square = max(sides) - min(sides) < GAP and abs(math.dist(a, c) - math.dist(b, d)) < GAP
    return round(sum(sides) / 4, 6) if square else None


def _polygon(loop: Loop) -> Any:
    return shapely.make_valid(shapely.Polygon(loop.points))


def _placed(points: Sequence[Point], options: OutlineOptions) -> list[Point]:
    return [placed(options, *point) for point in points]


def _shown(point: Point) -> str:
    return f"({round(point[0], 4):.12g}, {round(point[1], 4):.12g}) m"
