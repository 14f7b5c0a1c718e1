"""The raft's reinforcement, and its resistance to punching and to one-way shear."""

from collections.abc import Callable
from functools import partial

import numpy as np

from radier.kinds.foundation.analysis.solution import Solution
from radier.kinds.foundation.build.concrete import (
    has_code,
    has_design_moments,
    has_steel,
    punches_at_columns,
    punches_at_piles,
    steel_rates,
)
from radier.kinds.foundation.results.reading import (
    Enveloped,
    MeasuredWithStudy,
    Priced,
    Reading,
    Row,
    group,
)
from radier.kinds.foundation.schema.fields import Rates
from radier_solver.arrays import Floats
from radier_solver.foundation.results.differentiable import Measure
from radier_solver.structures.concrete.wood_armer import LAYERS

_ENVELOPE = "over the ultimate combinations"
_ByLayer = Callable[[Solution], Measure]


def _moments(s: Solution) -> Measure:
    return s.concrete.bending.measure()


def _steel(s: Solution) -> Measure:
    return s.concrete.bending.measure(s.concrete.code.steel_area)


def _bending_ratios(s: Solution) -> Measure:
    greatest = s.concrete.code.greatest_moment
    return s.concrete.bending.measure(lambda moment, thickness: moment / greatest(thickness))


def _by_layer(name: str, unit: str, meaning: str, read: _ByLayer) -> tuple[list[Row], list[Row]]:
    """The greatest in each combination, and the envelope at each node."""

    def greatest(layer: int, s: Solution, width: float) -> Measure:
        return read(s).take((slice(None), layer)).max(width)

    def at_nodes(layer: int, s: Solution) -> Floats:
        return np.asarray(read(s).value[:, layer])

    scalars: list[Row] = []
    fields: list[Row] = []
    for k, layer in enumerate(LAYERS):
        words = meaning.format("{} bars along {}".format(*layer.split("_")))
        measured = MeasuredWithStudy(partial(greatest, k))
        scalars.append((f"{name}_{layer}_max", unit, f"greatest {words}", measured))
        fields.append(
            (f"{name}_{layer}", unit, f"{words}, {_ENVELOPE}", Enveloped(partial(at_nodes, k)))
        )
    return scalars, fields


def _punching(item: str) -> list[Reading]:
    piles = item == "pile"

    def of(name: str, s: Solution) -> Floats:
        every, first = getattr(s.concrete.punching.governing, name), len(s.concrete.columns)
        return np.asarray(every[first:] if piles else every[:first])

    greatest = MeasuredWithStudy(lambda s, width: s.concrete.punching.greatest(piles, width))
    ratios = MeasuredWithStudy(lambda s, _: s.concrete.punching.ratios(piles))
    start, applies = f"{item}_punching", punches_at_piles if piles else punches_at_columns
    meaning = f"punching stress over resistance at a {item}"
    rows = [(f"{start}_{name}", unit, text, partial(of, name)) for name, unit, text in _PERIMETER]
    return [
        *group((), (f"{start}_ratio_max", "1", f"greatest {meaning}", greatest), applies=applies),
        *group((item,), (f"{start}_ratio", "1", meaning, ratios), *rows, applies=applies),
    ]


def _cut(name: str, s: Solution) -> Floats:
    governing = s.concrete.one_way.governing
    origin = dict(zip("xy", s.model.plan.origin, strict=True)).get(name, 0.0)
    return np.asarray(getattr(governing, name) + origin * (governing.length > 0))


_PERIMETER = [
    ("force", "kN", "net downward force within the governing perimeter"),
    ("moment", "kN m", "net moment about that perimeter's centroid"),
    ("length", "m", "length of that perimeter that counts"),
    ("depth", "m", "mean effective depth along that perimeter"),
    ("distance", "m", "distance of that perimeter from the face"),
    ("free_edges", "1", "edges that it runs to: 0 inside, 1 at an edge, 2 at a corner"),
    ("stress", "kPa", "peak shear stress on that perimeter"),
    ("strength", "kPa", "shear stress that it resists"),
]
_CUT = [
    ("ratio", "1", "one-way shear over resistance on the governing section"),
    ("force", "kN", "shear on that section"),
    ("resistance", "kN", "shear that it resists"),
    ("length", "m", "length of that section"),
    ("depth", "m", "mean effective depth along that section"),
    ("x", "m", "x of that section's middle"),
    ("y", "m", "y of that section's middle"),
]
CHECK_DETAILS = (
    *(f"{item}_punching_{name}" for item in ("column", "pile") for name, *_ in _PERIMETER),
    *(f"one_way_shear_{name}" for name, *_ in _CUT),
    *(f"bending_ratio_{layer}_max" for layer in LAYERS),
)
"""The results that a check shows as its values, and that other tables can leave out."""

_MOMENTS = _by_layer("design_moment", "kN m/m", "design moment for the {}", _moments)
_STEEL = _by_layer("steel", "m2/m", "area that bending needs of the {}", _steel)
_TONNES = Rates(steel_mass=1)
_BENDING = "design moment over the most that needs no compression steel"

# fmt: off
READINGS = [
    *group((), *_MOMENTS[0], applies=has_design_moments),
    *group(
        (),
        *_STEEL[0],
        *_by_layer("bending_ratio", "1", "bending ratio of the {}", _bending_ratios)[0],
        ("bending_ratio_max", "1", f"greatest {_BENDING}",
         MeasuredWithStudy(lambda s, width: _bending_ratios(s).max(width))),
        applies=has_steel,
    ),
    *group(
        (),
        ("one_way_shear_ratio_max", "1", "greatest one-way shear over resistance",
         MeasuredWithStudy(lambda s, width: s.concrete.one_way.greatest(width))),
        applies=has_code,
    ),
    *group(
        (),
        ("steel_mass", "t", "mass of the raft's bending steel, with the code's minimum",
         Priced(lambda study: _TONNES)),
        loaded=False, applies=steel_rates,
    ),
    *_punching("column"),
    *_punching("pile"),
    *group(
        ("cut",),
        *((f"one_way_shear_{key}", unit, text, partial(_cut, key)) for key, unit, text in _CUT),
        applies=has_code,
    ),
    *group(("node",), *_MOMENTS[1], loaded=False, applies=has_design_moments),
    *group(
        ("node",),
        *_STEEL[1],
        ("steel_minimum", "m2/m", "least area that the code allows in a layer in tension",
         lambda s: s.concrete.code.least_steel(s.concrete.bending.thicknesses)),
        ("bending_ratio", "1", f"{_BENDING}, {_ENVELOPE}",
         Enveloped(lambda s: _bending_ratios(s).value.max(axis=1))),
        ("effective_depth", "m", "thickness less the cover; on a step, the lesser",
         lambda s: s.concrete.bending.thicknesses - s.concrete.code.cover),
        loaded=False, applies=has_steel,
    ),
]
# fmt: on
