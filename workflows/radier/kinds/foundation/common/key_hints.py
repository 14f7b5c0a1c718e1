"""Keys that engineers expect but that Radier does not have, and what to write instead."""


def _answers(advice: dict[str, str]) -> dict[str, str]:
    return {key: f"unknown key; {text}" for keys, text in advice.items() for key in keys.split()}


_ELASTIC = {"E Es young youngs_modulus": "use modulus", "nu v": "use poisson"}
_STRENGTH = {
    "Eur E_ur unloading_modulus recompression_modulus": "use reload_modulus",
    "cu su undrained_shear_strength shear_strength": "use undrained_strength",
    "phi": "use friction_angle, in degrees",
    "c cohesion strength bearing_capacity": "give undrained_strength or friction_angle, or state "
    "raft.bearing_limit, piles.shaft_limit and piles.base_limit",
    "water water_table groundwater water_level": "use soil.water_depth, below the ground's surface",
    "gamma density weight": "use unit_weight, the total one, in kN/m³",
    "OCR ocr": "use overconsolidation",
    "cv mv Cc Cr consolidation": "give the drained modulus and poisson, and for the rate of "
    "settlement the permeability in m/s and a [time]",
    "kv kh conductivity hydraulic_conductivity": "use permeability, in m/s",
}
_EMBEDMENT = "for a raft below the ground's surface, give depth in [excavation]"
_EMBEDDED = "embedment embedment_depth founding_depth foundation_depth"
SIDEWAYS = "a horizontal force is fx or fy, with at = [x, y], and height for its lever"

STUDY = _answers(
    {
        "ground": "use [soil]",
        "consolidation times stages": "use [time]",
        "basement pit": "use [excavation]",
        "foundation slab mat cap footing": "use [raft]",
        "columns": "each is an entry of [[loads]], with at",
        "core cores": "use [[walls]], with a closed line",
        "wind seismic": f"in [[loads]], {SIDEWAYS}",
        "units": 'numbers are in kN, m and kPa, unless one names its unit, as in "30 MPa"',
    }
)
SOIL = _answers(
    {
        **_ELASTIC,
        **_STRENGTH,
        _EMBEDDED: _EMBEDMENT,
        "alpha beta nc nq Nc Nq": "put it in [soil.methods], as alpha, beta, nc or nq",
        "thickness depth bedrock": "for ground on a rigid base, give "
        "layers = [{ thickness = 20, modulus = ..., poisson = ... }]",
        "k ks": 'use subgrade_modulus, with model = "winkler"',
    }
)
LAYER = _answers(
    {
        **_ELASTIC,
        **_STRENGTH,
        "top bottom depth": "give each layer's thickness, from the top down",
    }
)
RAFT = _answers(
    {
        **_ELASTIC,
        _EMBEDDED: _EMBEDMENT,
        "depth": f"the slab's own depth is thickness; {_EMBEDMENT}",
        "diameter circle": "a round raft is given by its radius",
        "length width breadth size square": "use rectangle = [length in x, length in y]",
        "shape polygon corners vertices points": "use rectangle, radius or outline = [[x, y], ...]",
        "opening openings void voids": "use holes = [[[x, y], ...]], a list of outlines",
        "pit pits step steps": "use zones for another thickness, or holes for an opening",
        "self_weight weight unit_weight density": "the raft's weight is a load; add "
        "[[loads]] with self_weight = 25",
    }
)
PILES = _answers(
    {
        "E": "use modulus",
        "count number spacing nx ny": "use grid = { nx = 3, ny = 3, spacing = 4 }, "
        "rings = [{ radius = 5, count = 8 }], or positions",
        "capacity resistance skin_friction end_bearing": "use shaft_limit and base_limit, in kPa",
        "radius": "use diameter",
        "depth embedment": "use length, from the raft's underside",
        "cut_off head_level top_level level": "use head_depth, below the raft's underside",
        "batter inclination": "use rake",
        "file": "use table",
    }
)
WALL = _answers(
    {
        "E": "use modulus",
        "width": "use thickness",
        "points outline corners start end": "use line = [[x, y], ...]",
        "closed": "to close a core, repeat the first point at the end of line",
        "load vertical distributed self_weight": "a wall only stiffens the raft; give what it "
        "carries in [[loads]], with line",
        "table file drawing": 'use line = "plan.dxf"',
    }
)
LOAD = _answers(
    {
        "wind lateral shear H": SIDEWAYS,
        "moment M": "use mx or my, with at = [x, y]",
        "force load P N": "use vertical with at = [x, y], distributed with line, or pressure",
        "x y position": "use at = [x, y]",
        "ring circle radius diameter": "give a ring as a closed line = [[x, y], ...] with "
        "distributed, and a disc as a many-sided region with pressure",
        "udl uniform q": "use pressure",
        "factor": "give the load a case, and factor that in [combinations]",
        "type": "the keys say what a load is: pressure, at, line or self_weight",
        "file": "use table",
    }
)
