"""Builders that the tests of plane bodies share."""

import numpy as np

from helpers import mechanics

E, NU = 3e4, 0.3
ELEMENTS = ["triangle3", "triangle6", "quad4", "quad8", "quad9"]
ROLLERS = [{"edge": "left", "fix": "ux"}, {"edge": "bottom", "fix": "uy"}]
BOTH = ["ux", "uy"]


def region(poisson=NU, modulus=E, thickness=1.0, **keys):
    return {"modulus": modulus, "poisson": poisson, "thickness": thickness, **keys}


def block(width, height, corner=(0, 0), **keys):
    return region(rectangle=[width, height], corner=corner, **keys)


def plane(regions, supports, *loads, plane="stress", probes=(), **keys):
    parts = {"regions": regions, "supports": supports, "loads": list(loads)}
    return {"kind": "plane", "plane": plane, **parts, "output": {"probes": probes}, **keys}


def solve(*arguments, **keys):
    return mechanics.solve(**plane(*arguments, **keys))


def stresses(result, prefix=""):
    return np.stack([result[f"{prefix}stress_{part}"] for part in ("xx", "yy", "xy")], axis=-1)
