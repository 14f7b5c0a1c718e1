"""What reports and pictures call results, in place of their names."""

import re

# Engineers' terms, for the results whose descriptions are definitions.
TERMS = {
    "settlement_differential": "differential settlement",
    "added_settlement_differential": "added differential settlement",
    "tilt": "tilt",
    "angular_distortion": "angular distortion",
    "added_angular_distortion": "added angular distortion",
    "deflection_ratio": "deflection ratio",
    "contact_pressure_max": "greatest contact pressure",
    "factor_of_safety": "factor of safety",
    "collapse_load": "collapse load",
    "settlement_permanent": "permanent settlement",
    "pile_utilisation_max": "greatest pile utilisation",
    "pile_design_ratio_max": "greatest pile design ratio",
    "overall_design_ratio": "overall design ratio",
    "block_failure_ratio": "block failure ratio",
    "flotation_ratio": "flotation ratio",
    "column_punching_ratio_max": "greatest punching ratio at a column",
    "pile_punching_ratio_max": "greatest punching ratio at a pile",
    "one_way_shear_ratio_max": "greatest one-way shear ratio",
    "bending_ratio_max": "greatest bending ratio",
    "block_settlement_max_max": "greatest settlement of a block",
    "block_tilt_max": "greatest tilt of a block",
    "block_distortion_max": "greatest distortion in a block",
    "junction_distortion_max": "distortion between blocks",
    "pressure_width": "averaging diameter",
}
_SHORT = TERMS | {
    "pile_load_share": "piles' share of the load",
    "pile_shear_share": "piles' share of the horizontal load",
    "pile_torsion_share": "piles' share of the torque",
    "sliding_fraction": "share that has slid",
    "contact_fraction": "share in contact",
    "contact_count": "number of contacts",
    "pile_count": "number of piles",
    "column_load_change": "change of column load",
    "load_fixed": "load on a fixed base",
    "exceedance": "chance of missing a limit",
    "von_mises": "von Mises stress",
}
_QUALIFIERS = ("max", "min", "mean", "total", "major", "minor")
_ENDS = {"max": "greatest", "min": "least"}
_COMPONENTS = {
    "u": "movement along",
    "r": "rotation about",
    "f": "force along",
    "m": "moment about",
    "q": "distributed load along",
    "t": "traction along",
    "b": "body force along",
}


def term(name: str) -> str:
    """A few words for an axis or a column: "greatest settlement", for `settlement_max`."""
    if name in _SHORT:
        return _SHORT[name]
    stem, _, last = name.rpartition("_")
    if stem and last in _QUALIFIERS:
        return f"{_ENDS.get(last, last)} {term(stem)}"
    if re.fullmatch(r"[urfmqtb][xyz]", last):
        last = f"{_COMPONENTS[last[0]]} {last[1]}"
    return f"{stem.replace('_', ' ')} {last}".strip()
