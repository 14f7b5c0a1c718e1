"""The sections of a `radier.CavityStudy`."""

from radier.kinds.cavity.fields import Load, Output, Soil, Support
from radier.kinds.cavity.shapes import Box, Cavity, Ellipsoid, Mesh, Shape, Sphere, Tunnel

__all__ = [
    "Box",
    "Cavity",
    "Ellipsoid",
    "Load",
    "Mesh",
    "Output",
    "Shape",
    "Soil",
    "Sphere",
    "Support",
    "Tunnel",
]
