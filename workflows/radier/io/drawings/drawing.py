"""The shapes on a drawing's layers, and an account of what is left out there."""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import shapely

from radier.errors import InputError
from radier.io.drawings.blocks import INVISIBLE, Contents, Item
from radier.io.drawings.curves import CURVES, FILLS, Projection
from radier.io.drawings.document import UNITS_HINT, read_document, unit_of
from radier.io.drawings.loops import GAP, Loop, Piece, is_closed, joined, loop_of
from radier.io.tables.body import some
from radier.study.values import Point

MAX_SHAPES = 20_000
WIDEST = 5000.0  # m
_DRAWN = (*CURVES, "POINT")
_ANNOTATIONS = {
    *("TEXT", "MTEXT", "ATTDEF", "ATTRIB", "ACAD_TABLE", "TOLERANCE", "LEADER", "MULTILEADER"),
    *("MLEADER", "DIMENSION", "ARC_DIMENSION", "LARGE_RADIAL_DIMENSION", "RAY", "XLINE"),
    *("WIPEOUT", "VIEWPORT"),
}
_UNCOUNTED = {*_ANNOTATIONS, "LINE", "ARC"}  # many of these may make up one shape


@dataclass
class Shapes:
    loops: list[Loop] = field(default_factory=list)
    points: list[Loop] = field(default_factory=list)
    open_lines: list[list[Point]] = field(default_factory=list)
    others: Counter[str] = field(default_factory=Counter)
    """Entities that are not read as curves, by kind."""
    fills: list[Loop] = field(default_factory=list)
    """The boundaries of hatches and solid fills."""
    cut: list[tuple[Loop, bool]] = field(default_factory=list)
    """Closed shapes that a clip boundary cuts, each with whether its centre shows."""
    left_out: Counter[str] = field(default_factory=Counter)
    """The number of shapes that do not show, by the reason."""

    @property
    def unread(self) -> Counter[str]:
        """The entities among `others` that may stand for a part of the structure."""
        harmless = {*_ANNOTATIONS, *FILLS}
        return Counter({kind: n for kind, n in self.others.items() if kind not in harmless})

    @property
    def filled(self) -> Counter[str]:
        """The entities among `others` that gave the `fills`."""
        return Counter({kind: n for kind, n in self.others.items() if kind in FILLS})

    @property
    def doubts(self) -> Counter[str]:
        """The entities among `left_out` that may have been meant.

        Invisible ones are a block's states.
        """
        return Counter({why: n for why, n in self.left_out.items() if why != INVISIBLE})


class Drawing:
    """The model space of a DXF file. The layers in `thawed` are read even if they are hidden.

    `layers` are those that show curves or points. `other_layers` show only fills, outside
    references or objects that cannot be read, and `hidden_layers` show none of what they hold.
    """

    def __init__(self, path: Path, units: Any, thawed: Iterable[str] = ()) -> None:
        self._document, has_unit = read_document(path)
        self.scale, self.form = unit_of(self._document, units)
        self.stated, self.unit_assumed = not units, not (units or has_unit)
        with _refusing_damage("block reference"):
            self._contents = Contents(self._document, self.scale, thawed)
        self.xrefs = list(self._contents.xrefs)
        items = [item for item in self._contents.items if item.kind not in _ANNOTATIONS]
        visible = [item for item in items if not item.hidden]
        self.layers = _layers(item.layers for item in visible if item.kind in _DRAWN)
        others = [*(item.layers for item in visible), *(xref.layers for xref in self.xrefs)]
        self.other_layers = _layers(others, self.layers)
        self._chains = dict.fromkeys(item.layers for item in items)
        self.hidden_layers = _layers(self._chains, self.layers + self.other_layers)

    def state(self, layer: str) -> str:
        """The word "frozen" or "switched off" if the layer is, and otherwise nothing."""
        return self._contents.states.get(layer.casefold(), "")

    def named(self, names: Iterable[str]) -> list[str]:
        """The layers as the drawing spells them."""
        known = [*self.layers, *self.other_layers, *self.hidden_layers]
        spellings = {layer.casefold(): layer for layer in known}
        for name in (name for name in names if name.strip().casefold() not in spellings):
            raise InputError(f"has no shapes on a layer {name!r}; {self.summary()}")
        return [spellings[name.strip().casefold()] for name in names]

    def within(self, layer: str, layers: Sequence[str]) -> bool:
        """Whether everything on a layer is also on one of `layers`, by way of its blocks."""
        wanted = {name.casefold() for name in layers}
        chains = [{name.casefold() for name in chain} for chain in self._chains]
        return all(chain & wanted for chain in chains if layer.casefold() in chain)

    def summary(self) -> str:
        """Where the drawing's shapes are, for a message that none were found."""
        visible = [*self.layers, *self.other_layers]
        parts = [f"its layers are {some(visible, 30)}" if visible else "its model space is empty"]
        if self.hidden_layers:
            parts.append(f"it hides {some(self.hidden_layers)}")
        if self.xrefs:
            files = some(dict.fromkeys(xref.file for xref in self.xrefs))
            parts.append(f"the outside reference to {files} is not read until it is bound")
        if self.in_paper_space():
            parts.append("what is drawn in paper space is not read")
        return "; ".join(parts)

    def in_paper_space(self, layers: Sequence[str] | None = None) -> int:
        """The number of shapes and block references on the sheets."""
        sheets = (sheet for sheet in self._document.layouts if sheet.is_any_paperspace)
        drawn = (e for sheet in sheets for e in sheet if e.dxftype() in (*_DRAWN, "INSERT"))
        counts = Counter(self._contents.layer_of(entity).casefold() for entity in drawn)
        return counts.total() if layers is None else sum(counts[x.casefold()] for x in layers)

    def shapes(self, layers: Sequence[str]) -> Shapes:
        shapes = Shapes()
        pieces: list[Piece] = []
        wanted = {layer.casefold() for layer in layers}
        items = [i for i in self._contents.items if wanted & {*map(str.casefold, i.layers)}]
        if sum(not (item.hidden or item.kind in _UNCOUNTED) for item in items) > MAX_SHAPES:
            problem = f"has over {MAX_SHAPES:,} shapes on the layer {some(layers)}"
            raise InputError(f"{problem}; move those that are not needed to another layer")
        for item in items:
            if item.hidden:
                shapes.left_out.update([item.hidden] if item.kind not in _ANNOTATIONS else [])
                continue
            with _refusing_damage(f"{item.kind} on the layer {item.layers[0]}"):
                pieces += self._add(item, shapes)
        for line, mark, width in joined(pieces):
            if is_closed(line):
                shapes.loops.append(loop_of(line)._replace(mark=mark, width=width))
                continue
            shapes.open_lines.append(line)
            if width > GAP and len(line) == 2:  # it shows as a filled rectangle
                band = shapely.LineString(line).buffer(width / 2, cap_style="flat")
                shapes.fills.append(loop_of([(x, y) for x, y in band.exterior.coords]))
        return shapes

    def check_span(self, points: Sequence[Point], least: float) -> None:
        """Refuse a drawing whose size is not likely in its unit.

        Many drawings state the template's units, and not their own.
        """
        span = float(np.ptp(points, axis=0).max())
        if span > WIDEST or (0 < span < least and self.stated):
            hint = f"if that is wrong, {UNITS_HINT}"
            raise InputError(f"read {self.form}, its shapes span {span:,.6g} m; {hint}")

    def _add(self, item: Item, shapes: Shapes) -> list[Piece]:
        """Files an entity among the shapes, and returns its loose lines."""
        context = item.context
        if item.kind not in (*_DRAWN, *FILLS):
            shapes.others[item.kind] += 1
            return []
        if context.clipped_grid:
            problem = f"has a clipped grid of blocks (MINSERT) on the layer {item.layers[-1]}"
            raise InputError(f"{problem}, which can be read in two ways; remove the clip")
        projection = Projection(context.matrix)
        if item.kind in FILLS:
            _add_fill(item, projection, shapes)
            return []
        shape: Loop | Piece
        if item.kind == "POINT":
            shape = Loop((), projection.point(item.entity.dxf.location))
        else:
            shape = projection.curve(item.entity)
        shape = shape._replace(mark=context.mark)
        if isinstance(shape, Piece) and len(shape.points) < 2:
            shapes.left_out[f"of no size when read {self.form}"] += 1
            return []
        return _add_clipped(shape, context.clip, shapes)


def _add_fill(item: Item, projection: Projection, shapes: Shapes) -> None:
    """Add a fill's boundaries to the shapes.

    Most fills only shade a shape that is also drawn, so a bad one does not stop the reading.
    """
    own = Shapes()
    try:
        with _refusing_damage(item.kind):
            for fill in projection.fill(item.entity):
                _add_clipped(fill._replace(mark=item.context.mark), item.context.clip, own)
    except InputError:
        shapes.others[f"damaged {item.kind}"] += 1
    else:
        shapes.others[f"clipped {item.kind}" if own.cut else item.kind] += 1
        shapes.fills += [] if own.cut else own.loops
        shapes.left_out += own.left_out


def _add_clipped(shape: Loop | Piece, clip: Any, shapes: Shapes) -> list[Piece]:
    line = shape.points if isinstance(shape, Piece) else [*shape.points, *shape.points[:1]]
    if isinstance(shape, Piece) and _shows(clip, line):
        return [shape]
    if isinstance(shape, Loop) and _shows(clip, line or [shape.centre]):
        (shapes.loops if line else shapes.points).append(shape)
        return []
    visible = shapely.LineString(line).intersection(clip)
    parts = [part for part in shapely.get_parts(visible) if part.length > GAP]
    if not parts:
        shapes.left_out["outside the clip boundary of a block"] += 1
    elif isinstance(shape, Loop):
        shapes.cut.append((shape, _shows(clip, [shape.centre])))
    else:
        return [shape._replace(points=[(x, y) for x, y in part.coords]) for part in parts]
    return []


def _shows(clip: Any, line: Sequence[Point]) -> bool:
    """Whether a point or a line lies wholly within a clip boundary, or on it."""
    if clip is None:
        return True
    figure = shapely.LineString(line) if len(line) > 1 else shapely.Point(line[0])
    return bool(clip.buffer(GAP, join_style="mitre").covers(figure))


def _layers(chains: Iterable[tuple[str, ...]], taken: Iterable[str] = ()) -> list[str]:
    """The layers in these chains, each once in any letter case, less those that are `taken`."""
    spellings: dict[str, str] = dict.fromkeys(map(str.casefold, taken), "")
    for name in (name for chain in dict.fromkeys(chains) for name in chain):
        spellings.setdefault(name.casefold(), name)
    return list(filter(None, spellings.values()))


@contextmanager
def _refusing_damage(what: str) -> Iterator[None]:
    try:
        with np.errstate(divide="raise", invalid="raise", over="raise"):
            yield
    except InputError:
        raise
    except Exception as error:  # ezdxf passes on whatever a damaged entity provokes
        raise InputError(f"has a damaged {what} ({error}); draw it again, or erase it") from None
