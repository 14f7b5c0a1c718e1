"""The rules of a search, in words, and how closely the chosen design keeps to them."""

from collections.abc import Sequence

from radier.engines.optimise.layout.clearances import Clearance
from radier.present.pages.common.wording import key_name
from radier.present.style.numbers import number
from radier.present.tables.document import Table, capital

_DISTANCES = {
    "min_spacing": "spacing of piles",
    "edge_distance": "distance from a pile to an edge",
    "no_go": "distance from a pile to a forbidden zone",
}
_OTHERS = {
    "length": "pile lengths within their range",
    "diameter": "pile diameters within their range",
    "count": "number of piles within its range",
    "diameters": "pile diameters among those allowed",
    "length_classes": "no more different lengths than allowed",
    "length_step": "pile lengths in whole steps",
    "position_step": "piles on the setting-out grid",
    "diameter_classes": "no more different diameters than allowed",
    "grid_spacing": "piles on a square grid of a spacing within its range",
    "region": "piles within their group's region",
    "alike": "one size for a group that is alike",
    "symmetry": "symmetry of the layout",
}


def rule_in_words(rule: str) -> str:
    """A rule in words, from its name in the table of trials."""
    name, _, rest = rule.partition(" ")
    if name in _DISTANCES:
        return _DISTANCES[name] + (f" ≥ {_distance(rest)}" if rest else "")
    return f"{key_name(name)} {rest}" if rest else _OTHERS.get(name, key_name(name))


def _distance(text: str) -> str:
    return text.replace("D", "diameters") if text.endswith("D") else f"{number(float(text))} m"


def rule_table(clearances: Sequence[Clearance]) -> Table:
    rows = [
        [
            capital(_DISTANCES[each.rule.partition(" ")[0]]),
            f"≥ {number(each.required)} m",
            f"{number(each.kept)} m",
            "met, within 1 %" if each.binds else "met",
        ]
        for each in clearances
    ]
    note = "Distances are from the centres of piles."
    return Table("Rules of the layout", ["Rule", "Limit", "Least", "Outcome"], rows, note=note)
