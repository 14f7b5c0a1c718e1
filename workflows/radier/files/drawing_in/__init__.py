"""The shapes that a DXF drawing shows: in plan, in metres, and out of their blocks."""

from radier.files.drawing_in.blocks import MAX_ENTITIES, MAX_NESTING, Xref
from radier.files.drawing_in.curves import SAGITTA
from radier.files.drawing_in.document import MAX_BYTES, is_drawing
from radier.files.drawing_in.drawing import WIDEST, Drawing, Shapes
from radier.files.drawing_in.loops import GAP, Loop, shown

__all__ = [
    "GAP",
    "MAX_BYTES",
    "MAX_ENTITIES",
    "MAX_NESTING",
    "SAGITTA",
    "WIDEST",
    "Drawing",
    "Loop",
    "Shapes",
    "Xref",
    "is_drawing",
    "shown",
]
