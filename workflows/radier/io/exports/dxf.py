"""A study's layout as a DXF drawing, in metres and in the study's own coordinates."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import xarray as xr

from radier.errors import InputError
from radier.io.exports.paraview import mesh_of
from radier.io.files.output import whole_file
from radier.io.formats.datasets import study_in
from radier.kinds.exporter import Circle, Line, Polyline, Ring, Shape, Text, exporter_of
from radier.kinds.presenter import Cells
from radier.study.values import Point

_COLOURS = (7, 30, 150, 8, 200, 130, 10)  # AutoCAD's indices; 7 is black or white to suit the paper
_OF_LAYERS = {"KEEP-OUT": 1, "KEEP-OUT-TEXT": 1, "ZONES": 8, "WALLS": 8, "COLUMNS": 8}
_PLAIN = ("LABELS", "KEY", "NOTES", "SCHEDULE", "FACES")  # how the names of other layers end
_CORNERS = {"line": 2, "triangle": 3, "quad": 4}
_LITERAL = str.maketrans({"\\": "\\\\", "{": "\\{", "}": "\\}", "^": "^ "})
BOTTOM_LEFT = 7


def write_dxf(result: xr.Dataset, path: Path, keep_outs: Sequence[Sequence[Point]] = ()) -> None:
    """Write a study's layout as a drawing. A kind with no drawing of its own gives its mesh."""
    from ezdxf import units, zoom
    from ezdxf.filemanagement import new

    study, document = study_in(result), new("R2010", units=units.M)
    space = document.modelspace()
    if exporter := exporter_of(study):
        for shape in exporter.drawing(study, result, keep_outs):
            _draw(space, shape)
    elif (mesh := mesh_of(result)) and mesh.shape.rstrip("0123456789") in _CORNERS:
        _draw_mesh(space, mesh)
    else:
        raise InputError("this result has nothing to draw; write .xlsx, .csv or .nc", str(path))
    for index, layer in enumerate(dict.fromkeys(entity.dxf.layer for entity in space)):
        colour = _COLOURS[0 if layer.endswith(_PLAIN) else index % len(_COLOURS)]
        document.layers.add(layer, color=_OF_LAYERS.get(layer, colour))
    zoom.objects(space, space.query("* !MTEXT !TEXT"), factor=1.2)
    with whole_file(path) as partial:
        document.saveas(partial)


def _draw(space: Any, shape: Shape) -> None:
    layer = {"layer": shape.layer}
    if isinstance(shape, Ring):
        space.add_lwpolyline(shape.corners, close=True, dxfattribs={**layer, "color": shape.colour})
    elif isinstance(shape, Polyline):
        closed = shape.points[0] == shape.points[-1]
        space.add_lwpolyline(shape.points[: -1 if closed else None], close=closed, dxfattribs=layer)
    elif isinstance(shape, Line):
        space.add_line(shape.start, shape.end, dxfattribs=layer)
    elif isinstance(shape, Circle):
        space.add_circle(shape.centre, shape.radius, dxfattribs={**layer, "color": shape.colour})
    elif isinstance(shape, Text):
        space.add_text(
            _plain(shape.text), height=shape.height, dxfattribs={**layer, "insert": shape.at}
        )
    else:
        label = space.add_mtext(_literal(shape.text), {**layer, "char_height": shape.height})
        label.set_location(shape.at, attachment_point=BOTTOM_LEFT)


def _draw_mesh(space: Any, mesh: Cells) -> None:
    count, layer = _CORNERS[mesh.shape.rstrip("0123456789")], {"layer": "MESH"}
    for corners in mesh.points[mesh.cells[:, :count]].tolist():
        if count == 2:
            space.add_line(*corners, dxfattribs=layer)
        else:
            space.add_3dface(corners, dxfattribs=layer)


def _plain(text: str) -> str:
    r"""The text with TEXT's codes escaped: %%% is one per cent sign, and \U+005C a backslash."""
    text = re.sub(
        r"\\(?=[UM]\+)", r"\\U+005C", re.sub(r"[\x00-\x1f]", " ", text).replace("^", "^ ")
    )
    return re.sub(r"%{2,}", lambda signs: 3 * signs[0], text)


def _literal(text: str) -> str:
    """The text with MTEXT's codes escaped.

    An empty group parts the signs that begin %%c or a field.
    """
    return re.sub(r"%(?=[%<])", "%{}", re.sub(r"[\x00-\x1f]", " ", text).translate(_LITERAL))
