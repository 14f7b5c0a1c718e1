"""Small foundations built directly for the solver, and their operators written out in full."""

import math
from dataclasses import replace

import numpy as np

from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.model import AreaLoad, ColumnLoad, Foundation, Ground, Raft, Spring
from radier_solver.foundation.results.response import Response
from radier_solver.foundation.settings import Settings
from radier_solver.ground.beds import Winkler
from radier_solver.ground.half_space import HalfSpace
from radier_solver.ground.layered import LayeredSoil
from radier_solver.ground.profile import Layer
from radier_solver.linalg.operator import Block
from radier_solver.mesh.outline import Outline
from radier_solver.structures.pile.pile import Pile

SMALL = Settings(shaft_segments=4)
REDUCED = replace(SMALL, most_in_full=0, shape_tolerance=0.05)
CELLS = replace(SMALL, most_node_patches=0, worthwhile_cells=math.inf, most_sag=math.inf)
OUTLINE = Outline(((-4.0, -3.0), (4.0, -3.0), (4.0, 3.0), (-4.0, 3.0)))
RAFT = Raft(OUTLINE, 0.5, mesh_size=3.0)
ROUGH = replace(RAFT, friction=math.inf)
UNIFORM, BED = Ground(HalfSpace(0.3), 2e4), Ground(Winkler(), 5e3)
LAYERED = Ground(
    LayeredSoil((Layer(4.0, 1.0, 0.35), Layer(math.inf, 3.0, 0.3))),
    1e4,
    (4.0,),
    (None, None),
    (None, None),
)
SPRING = Spring(-0.4, -1.9, 0.4, 3e4)


def pile(x, y, length=9.0, diameter=0.6, **fields):
    """A solid, round pile of concrete."""
    area, inertia = math.pi * diameter**2 / 4, math.pi * diameter**4 / 64
    stiffnesses = 3e7 * area, 1.1e7 * area, 3e7 * inertia, 2.5e7 * inertia
    whole = Pile(x, y, length, diameter, diameter, 0, 0, 0, *stiffnesses, math.pi * diameter, area)
    return whole._replace(**fields)


def piles(**fields):
    return (
        pile(-2.2, -1.1, 8.0, 0.6, **fields),
        pile(2.1, -1.2, 9.0, 0.5, **fields),
        pile(0.1, 1.3, 10.5, 0.7, **fields),
    )


def foundation(**fields):
    """A raft on three pinned piles, under a pressure and a column, unless `fields` differ."""
    loads = (AreaLoad(), ColumnLoad((2.3, 1.4), (0.8, 0.8)))
    return replace(Foundation(UNIFORM, RAFT, piles(), loads, np.array([[30.0, 700.0]])), **fields)


def fixed(**fields):
    return foundation(**{"components": 6, "fixed_heads": True} | fields)


def on_bed(**fields):
    return foundation(**{"ground": BED, "piles": piles(spring=8e4)} | fields)


def assembly_of(model, settings=SMALL, **options):
    return Assembly(model, settings=settings, **options)


def response_of(assembly):
    return Response(list(Analysis(assembly).run())[-1])


def stepped(model, field, steps):
    """With a step added to one field of each pile. A base keeps its shaft's diameter."""
    names = [field, "base_diameter"] if field == "diameter" else [field]
    pairs = zip(model.piles, np.asarray(steps).tolist(), strict=True)
    moved = (p._replace(**{name: getattr(p, name) + step for name in names}) for p, step in pairs)
    return replace(model, piles=tuple(moved))


def matrix_of(term):
    """The term assembled from its blocks."""
    patches, supports = term.unknowns
    transfer = np.eye(supports) if term.transfer is None else term.transfer.toarray()

    def block(which, *shape):
        found = term.block(which) if which in term.keys else np.zeros(shape)
        return found.toarray() if hasattr(found, "toarray") else found

    own = transfer.shape[1]
    first = block(Block.PATCHES, patches, patches) + block(Block.BED, patches, patches)
    coupling = block(Block.COUPLING, patches, own) @ transfer.T
    last = transfer @ block(Block.SUPPORTS, own, own) @ transfer.T
    last += block(Block.LOCAL, supports, supports)
    return term.scale * np.block([[first, coupling], [coupling.T, last]])
