"""Saving an ezdxf model space as plan.dxf, and reading it as a study does."""

import radier
from radier.study.sources import source_of

SQUARE = [(0, 0), (10, 0), (10, 10), (0, 10)]
MIRRORED = {"extrusion": (0, 0, -1)}


def raft(space, **options):
    space.doc.saveas("plan.dxf")
    return radier.Raft(outline="plan.dxf", thickness=1, **options)


def piles(space, **options):
    space.doc.saveas("plan.dxf")
    return radier.Piles(table="plan.dxf", length=10, **options)


def on(layer, **others):
    return {"dxfattribs": {"layer": layer, **others}}


def square(side, x=0, y=0):
    return [(x + side * (a / 10 - 0.5), y + side * (b / 10 - 0.5)) for a, b in SQUARE]


def warnings_of(section):
    return "\n".join(source_of(section).warnings)


def notes_of(section):
    return "\n".join(source_of(section).notes)
