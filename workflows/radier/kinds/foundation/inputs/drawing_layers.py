"""Choosing the layers of a drawing by their names, and saying what was left out of them."""

import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import Any

import shapely

from radier.errors import InputError
from radier.io.drawings import GAP, Drawing, Loop, Shapes, shown
from radier.io.tables.body import counted, some
from radier.io.tables.headers import key_of
from radier.study.sources import Source

_USUAL = {
    "caps": r"(pile)?caps?|footings?|pads?|blocos?|sapatas?|macicos?",
    "piles": r"piles?|piling|estacas?",
    "holes": r"holes?|openings?|voids?|furos?|aberturas?|vazios?",
    "raft": r"raft|outline|slab|mat|radier|laje|ensoleiramento|contorno",
}
_ANNOTATION = r"te?xt|texto|labels?|marks?|names?|dims?|anno|iden|hatch|patt|rakes?|bases?|zones?"
_ROLES = {"outline": ("raft", "caps"), "holes": ("holes",), "piles": ("piles",), "walls": ()}


def usual_layers(drawing: Drawing, what: str) -> list[str]:
    """The one layer, if any, whose name says that it shows the outline, the holes or the piles."""
    for pool in (drawing.layers, drawing.other_layers):
        for role in _ROLES[what]:
            layers = [layer for layer in pool if _role(layer) == role]
            layers = [x for x in layers if re.fullmatch(_USUAL[role], key_of(x))] or layers
            if len(layers) > 1:
                problem = f"may have the {role} on {some(layers)}"
                raise InputError(f"{problem}; choose with {_option(what)}")
            if layers:
                return layers
    return []


def only_layer(
    drawing: Drawing, what: str, suits: Callable[[Loop], bool], taken: Sequence[str] = ()
) -> list[str]:
    """The only layer with a shape that `suits`, for a drawing that has no usual layer."""
    for layer in (x for x in drawing.hidden_layers if _role(x) in _ROLES[what]):
        if state := drawing.state(layer):
            hint = f'show it, or add {_option(what)} = "{layer}" to read it as it is'
            raise InputError(f"has the {what} on the layer {layer}, which is {state}; {hint}")
        return [layer]
    free = [layer for layer in drawing.layers if _role(layer) is None and layer not in taken]
    layers = [x for x in free if _may_hold(drawing, x, suits)] if free[1:] else free
    if len(layers) != 1:
        problem = f"has no layer named {_ROLES[what][0].upper()}"
        raise InputError(f"{problem}; choose one with {_option(what)}: {drawing.summary()}")
    return layers


def read_layers(
    drawing: Drawing,
    layers: list[str],
    what: str,
    source: Source,
    asked: bool,
    known: Sequence[Loop] = (),
) -> Shapes:
    """The shapes on the layers. What is left out goes into the source's notes and warnings.

    `asked` says that the study names the layers. `known` are such shapes from other layers.
    """
    shapes = drawing.shapes(layers)
    source.notes.append(f"{what} from the layer {some(layers)}, {drawing.form}")
    if drawing.unit_assumed:
        source.warnings.append('it states no unit, and is read in m; add units = "m", or "mm"')
    used = _use_fills(shapes, known, layers, what, source)
    if annotations := shapes.others - shapes.unread - used:
        kinds = some(f"{count} {kind}" for kind, count in annotations.items())
        source.notes.append(f"skipped there: {kinds}")
    for reason, number in (shapes.left_out - shapes.doubts).items():
        source.notes.append(f"skipped {counted(number, 'shape')} {reason}")
    if number := drawing.in_paper_space(layers):
        source.notes.append(f"skipped {counted(number, 'shape')} in paper space")
    source.warnings += _omissions(drawing, shapes, layers, what)
    if asked:
        source.warnings += [
            f"the layer {layer} is {state}, but is read because {_option(what)} names it"
            for layer in layers
            if (state := drawing.state(layer))
        ]
    return shapes


def check_other_layers(drawing: Drawing, layers: list[str], what: str, source: Source) -> None:
    """Warns of layers that were passed over though their names suit, if the study chose none."""
    roles = {_role(layer) for layer in layers} & {*_ROLES[what]} or {*_ROLES[what]}
    roles |= {_ROLES[what][0]}
    for layer in (*drawing.layers, *drawing.hidden_layers):
        if layer not in layers and _role(layer) in roles and not drawing.within(layer, layers):
            state = f", which is {drawing.state(layer)}," if drawing.state(layer) else ""
            problem = f"the layer {layer}{state} is not read for the {what}"
            source.warnings.append(f"{problem}; to read it, list it in {_option(what)}")


def note_unused(drawing: Drawing, used: Sequence[str], what: str, source: Source) -> None:
    known = {layer.casefold() for layer in used}
    if rest := [layer for layer in drawing.layers if layer.casefold() not in known]:
        source.notes.append(f"layers not used for the {what}: {some(rest, 20)}")
    if hidden := [layer for layer in drawing.hidden_layers if layer.casefold() not in known]:
        source.notes.append(f"layers that show nothing: {some(hidden, 20)}")
    if files := dict.fromkeys(xref.file for xref in drawing.xrefs):
        source.notes.append(f"outside references, which are not read: {some(files)}")


def nothing_found(
    drawing: Drawing, shapes: Shapes, layers: list[str], what: str, problem: str
) -> InputError:
    """The error for layers with no usable shape, with whatever was left out as its cause."""
    causes = [f"left out {counted(n, 'shape')} {why}" for why, n in shapes.left_out.items()]
    causes = list(dict.fromkeys([*causes, *_omissions(drawing, shapes, layers, what)]))
    if any(reason.startswith("of no size") for reason in shapes.left_out):
        causes.append('if that unit is wrong, add units = "mm", or "m"')
    if shapes.open_lines:
        causes.append(f"it has {counted(len(shapes.open_lines), 'open line')} there")
    if drawing.in_paper_space(layers):
        causes.append("what is drawn in paper space is not read")
    return InputError("; ".join([f"{problem} on the layer {some(layers)}", *causes]))


def polygon_of(loop: Loop) -> Any:
    return shapely.make_valid(shapely.Polygon(loop.points))


def apart(figures: Sequence[Any], loops: Sequence[Loop]) -> list[int]:
    """The indices of the shapely figures that touch none of the closed shapes or points."""
    if not figures:
        return []
    areas = [polygon_of(loop) if loop.points else shapely.Point(loop.centre) for loop in loops]
    touching = set(shapely.STRtree(areas).query(figures, "dwithin", GAP)[0].tolist())
    return [index for index in range(len(figures)) if index not in touching]


def _option(what: str) -> str:
    return "holes_layer" if what == "holes" else "layer"


def _own_name(layer: str) -> str:
    """A layer's name without that of its outside reference: PILES for CORE$0$PILES."""
    return re.split(r"\||\$\d+\$", layer)[-1]


def words_of(layer: str) -> list[str]:
    """The words of a layer's name; none if it holds annotations."""
    words = [key_of(word) for word in re.split(r"[\W_\d]+", _own_name(layer))]
    return [] if any(re.fullmatch(_ANNOTATION, word) for word in words) else words


def _role(layer: str) -> str | None:
    """What a layer shows, by the words in its name, as in S-FNDN-PILE."""
    words = words_of(layer)
    roles = (r for r, usual in _USUAL.items() if any(re.fullmatch(usual, word) for word in words))
    return next(roles, None)


def _may_hold(drawing: Drawing, layer: str, suits: Callable[[Loop], bool]) -> bool:
    try:
        shapes = drawing.shapes([layer])
    except InputError:  # the study must then choose, and the layer need not be read at all
        return True
    return any(map(suits, [*shapes.loops, *(loop for loop, _ in shapes.cut)]))


def _use_fills(
    shapes: Shapes, known: Sequence[Loop], layers: list[str], what: str, source: Source
) -> Counter[str]:
    """Take fills for the shapes where nothing else is drawn, and return the entities so used."""
    drawn = [*known, *shapes.loops, *shapes.points, *(loop for loop, _ in shapes.cut)]
    if shapes.fills and not drawn and (what == "piles" or not shapes.open_lines):
        shapes.loops += shapes.fills
        problem = f"the layer {some(layers)} has no closed lines"
        source.warnings.append(f"{problem}, so the edges of its fills are read as the {what}")
        return shapes.filled
    if lone := apart([polygon_of(fill) for fill in shapes.fills], drawn):
        fills = f"{counted(len(lone), 'fill')} with no line round it on the layer {some(layers)}"
        place = shown(shapes.fills[lone[0]].centre)
        source.warnings.append(f"left out {fills}, as at {place}; draw the edge of any that counts")
    return Counter()


def _omissions(drawing: Drawing, shapes: Shapes, layers: list[str], what: str) -> Iterator[str]:
    """What is left out, though it may belong to the foundation."""
    for reason, number in shapes.doubts.items():
        yield f"left out {counted(number, 'shape')} {reason}"
    if shapes.unread:
        kinds = some(f"{count} {kind}" for kind, count in shapes.unread.items())
        hint = f"draw any {what} among them with lines, arcs or circles"
        yield f"cannot read {kinds} on the layer {some(layers)}; {hint}"
    yield from xref_warnings(drawing, layers, what)


def xref_warnings(drawing: Drawing, layers: list[str], what: str) -> list[str]:
    """A warning for each outside reference that may hold the outline, holes or piles."""
    wanted, found = {_own_name(layer).casefold() for layer in layers}, {}
    hint = "bind it into the drawing if it holds part of the foundation"
    for xref in drawing.xrefs:
        reference = f"an outside reference to {xref.file}, which is not read"
        placed = [x for x in layers if x.casefold() in map(str.casefold, xref.layers)]
        own = [x for x in xref.shown_layers if _role(x) in _ROLES[what] or x.casefold() in wanted]
        if placed:
            found[xref.name] = f"the layer {some(placed)} has {reference}; {hint}"
        elif own:
            found.setdefault(xref.name, f"the layer {some(own)} lies in {reference}; {hint}")
        elif layers and not xref.own_layers:
            found.setdefault(xref.name, f"it has {reference}; {hint}")
    return list(found.values())
