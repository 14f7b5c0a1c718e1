"""The shapes that a DXF drawing shows: in plan, in metres, and out of their blocks."""

from radier.io.drawings.blocks import MAX_ENTITIES, MAX_NESTING, Xref
from radier.io.drawings.curves import SAGITTA
from radier.io.drawings.document import MAX_BYTES, is_drawing
from radier.io.drawings.drawing import WIDEST, Drawing, Shapes
from radier.io.drawings.loops import GAP, Loop, shown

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
