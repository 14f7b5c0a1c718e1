"""A drawing's entities out of their blocks, each with its place and with what hides it.

Entities are never transformed themselves. Each carries the product of its blocks' matrices,
which is also right for a turned block within an unequally scaled one, where no INSERT could be.
"""

import re
from collections.abc import Iterable, Iterator
from itertools import product
from typing import Any, NamedTuple

import shapely

from radier.errors import InputError
from radier.io.drawings.document import plain
from radier.io.tables.headers import key_of

MAX_ENTITIES = 500_000
MAX_NESTING = 20
INVISIBLE = "marked invisible"
_MARK_TAG = re.compile(r"mark|name|nome|ref|num|^(pile|estaca)?(id|no|nr)?$")
_EVERYWHERE = shapely.box(-1e9, -1e9, 1e9, 1e9)
_Entry = tuple[Any, str, str, bool]  # an entity, its kind, its layer, and whether it is invisible


class Context(NamedTuple):
    """What the block references round an entity give it."""

    matrix: Any
    """From the block's coordinates to the plan, in m."""
    layers: tuple[str, ...] = ()
    """Those of the references, from the innermost outward."""
    mark: str = ""
    hidden: str = ""
    clip: Any = None
    """The part of the plan in which it shows, if a reference is clipped."""
    clipped_grid: bool = False


class Item(NamedTuple):
    entity: Any
    kind: str
    layers: tuple[str, ...]
    """Its own, then those of the block references that it lies in."""
    hidden: str
    """Why a CAD program does not show it, or nothing if it does."""
    context: Context


class Xref(NamedTuple):
    """An outside reference. `layers` are those of the block references that place it."""

    name: str
    file: str
    layers: tuple[str, ...]
    own_layers: tuple[str, ...]
    """Those of the other file, as far as this one lists them, without the prefix `name|`."""
    shown_layers: tuple[str, ...]


class Contents:
    """The model space of a document. The layers in `thawed` count as thawed and switched on."""

    def __init__(self, document: Any, scale: float, thawed: Iterable[str]) -> None:
        from ezdxf.math import Matrix44

        table = {plain(layer.dxf.name): layer for layer in document.layers}
        self.states = {
            name.casefold(): "frozen" if layer.is_frozen() else "switched off"
            for name, layer in table.items()
            if layer.is_frozen() or layer.is_off()
        }
        exempt = {name.strip().casefold() for name in thawed}
        self._states = {name: state for name, state in self.states.items() if name not in exempt}
        self._dependent = [name.partition("|") for name in table if "|" in name]
        self._sizes: dict[str, tuple[int, int]] = {}
        self._names: dict[str, str] = {}
        self.items: list[Item] = []
        self.xrefs: dict[Xref, None] = {}
        self._size(document.modelspace(), 0)
        self._collect(self._listed(document.modelspace()), Context(Matrix44.scale(scale)))

    def layer_of(self, entity: Any) -> str:
        if entity.dxf.is_supported("layer"):
            name = entity.dxf.layer
        else:  # an object of some add-on, which ezdxf keeps as plain tags
            properties: Any = getattr(entity, "graphic_properties", dict)()
            name = properties.get("layer", "0")
        if name not in self._names:
            self._names[name] = plain(name) or "0"
        return self._names[name]

    def _size(self, entities: Iterable[Any], depth: int) -> tuple[int, int]:
        """The number of entities and of levels of blocks, found without making any copy."""
        count = levels = 0
        for entity in entities:
            count += 1
            if entity.dxftype() == "INSERT" and (block := entity.block()) is not None:
                if block.name not in self._sizes and depth < MAX_NESTING:
                    self._sizes[block.name] = self._size(block, depth + 1)
                inner, below = self._sizes.get(block.name, (0, MAX_NESTING))
                rows, columns = _grid(entity)
                count, levels = count + rows * columns * (1 + inner), max(levels, below + 1)
            if depth + levels > MAX_NESTING:
                raise InputError(f"has blocks nested over {MAX_NESTING} deep, or within themselves")
            if count > MAX_ENTITIES:
                problem = f"has over {MAX_ENTITIES:,} entities, counting each copy of a block"
                raise InputError(f"{problem}; export only the layers needed")
        return count, levels

    def _listed(self, entities: Iterable[Any]) -> list[_Entry]:
        """The entities of a block, read once for all the copies in a grid."""
        return [
            (e, _kind(e), self.layer_of(e), e.dxf.is_supported("invisible") and e.dxf.invisible)
            for e in entities
        ]

    def _collect(self, entries: list[_Entry], outer: Context) -> None:
        for entity, kind, layer, invisible in entries:
            layer = outer.layers[0] if outer.layers and layer == "0" else layer
            layers, hidden = (layer, *outer.layers), INVISIBLE if invisible else outer.hidden
            state = self._states.get(layer.casefold())
            # A reference on a layer that is only switched off still shows its other layers.
            if not hidden and state and (kind != "INSERT" or state == "frozen"):
                hidden = f"on the layer {layer}, which is {state}"
            if kind == "INSERT":
                self._open(entity, outer._replace(layers=layers, hidden=hidden))
            else:
                self.items.append(Item(entity, kind, layers, hidden, outer))

    def _open(self, insert: Any, outer: Context) -> None:
        block = insert.block()
        if block is None:
            if outer.hidden:
                return
            raise InputError(f"uses a block {insert.dxf.name!r} that it does not define")
        if block.block.is_xref or block.block.is_xref_overlay:
            self._refer(insert, block, outer)
        clip = _clip(insert, insert.matrix44() @ outer.matrix)
        if clip is not None:
            outer = outer._replace(
                clip=clip if outer.clip is None else clip.intersection(outer.clip),
                clipped_grid=outer.clipped_grid or _grid(insert) != (1, 1),
            )
        inherited = outer._replace(mark=_mark(insert) or outer.mark)[1:]
        entries = self._listed(block)
        for matrix in _matrices(insert):
            self._collect(entries, Context(matrix @ outer.matrix, *inherited))

    def _refer(self, insert: Any, block: Any, context: Context) -> None:
        name = plain(block.name)
        file = plain(block.block.dxf.get("xref_path", "")) or name
        if context.hidden:
            self.items.append(Item(insert, "XREF", context.layers, context.hidden, context))
            return
        own = [layer for owner, _, layer in self._dependent if owner.casefold() == name.casefold()]
        visible = [layer for layer in own if f"{name}|{layer}".casefold() not in self._states]
        self.xrefs[Xref(name, file, context.layers, tuple(own), tuple(visible))] = None


def _kind(entity: Any) -> str:
    kind: str = entity.dxftype()
    if kind == "POLYLINE" and not (entity.is_2d_polyline or entity.is_3d_polyline):
        return "POLYFACE MESH" if entity.is_poly_face_mesh else "POLYGON MESH"
    return kind


def _grid(insert: Any) -> tuple[int, int]:
    """The numbers of rows and columns of a block reference.

    Copies with no spacing coincide, so they count as one.
    """
    dxf = insert.dxf
    rows, columns = dxf.row_spacing and dxf.row_count, dxf.column_spacing and dxf.column_count
    return max(int(rows), 1), max(int(columns), 1)


def _matrices(insert: Any) -> Iterator[Any]:
    """The transformation of each copy of a block reference.

    A grid's spacing turns with the reference, but is not scaled by it.
    """
    from ezdxf.math import Matrix44, Vec3

    first, ocs, dxf = insert.matrix44(), insert.ocs(), insert.dxf
    across = ocs.to_wcs(Vec3(dxf.column_spacing, 0).rotate_deg(dxf.rotation))
    up = ocs.to_wcs(Vec3(0, dxf.row_spacing).rotate_deg(dxf.rotation))
    for row, column in product(*map(range, _grid(insert))):
        yield first @ Matrix44.translate(*(across * column + up * row).xyz)


def _clip(insert: Any, matrix: Any) -> Any:
    """The part of the plan that an XCLIP boundary leaves showing, or None if there is none."""
    from ezdxf.xclip import XClip

    clip = XClip(insert)
    if not clip.is_clipping_enabled:
        return None
    path = clip.get_block_clipping_path()
    corners: list[Any] = list(path.inner_polygon())
    if len(corners) == 2:
        corners = list(shapely.box(*corners[0], *corners[1]).exterior.coords)
    if len(corners) < 3:
        return None
    region = shapely.Polygon([(p.x, p.y) for p in matrix.transform_vertices(corners)])
    region = shapely.make_valid(region).buffer(0)
    return _EVERYWHERE.difference(region) if path.is_inverted_clip else region


def _mark(insert: Any) -> str:
    marks = (a.dxf.text for a in insert.attribs if _MARK_TAG.search(key_of(a.dxf.get("tag", ""))))
    return plain(next(marks, ""))
