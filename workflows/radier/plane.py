"""The sections of a `radier.PlaneStudy`."""

from radier.kinds.plane.fields import Output
from radier.kinds.plane.parts import Load, Region, Shape, Support

__all__ = ["Load", "Output", "Region", "Shape", "Support"]
