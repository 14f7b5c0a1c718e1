"""A study's keys in words, for readers who have never seen a study file."""

import re
from collections.abc import Iterator, Mapping
from functools import cache
from typing import Any

from radier.kinds.registry import kind_of
from radier.present.style.terms import term
from radier.present.tables.document import capital
from radier.study.base import BaseStudy
from radier.study.keys import owner_of
from radier.study.section import Section

# Keys whose next one or two parts are names of the user's own.
_BY_NAME = {"combinations": 2, "loading": 1, "nodes": 1, "sections": 1}
_POINTS = ("rectangle", "at", "centre", "size", "spacing", "tilt", "radii", "column_size")
_ONE_OF = {
    "loads": "load",
    "piles": "pile",
    "layers": "layer",
    "zones": "zone",
    "walls": "wall",
    "lines": "line",
    "parts": "part",
    "holes": "hole",
    "rings": "ring",
    "springs": "spring",
    "supports": "support",
    "members": "member",
    "regions": "region",
    "nodes": "node",
    "sections": "section",
    "probes": "probe",
    "positions": "position",
    "names": "name",
    "groups": "group",
    "releases": "release",
    "samples": "sampling",
    "surface_loads": "surface load",
    "scenarios": "scenario",
    "combinations": "combination",
    "cost": "cost per unit",
    "carbon": "carbon per unit",
}
_WORDS = {
    "poisson": "Poisson's ratio",
    "rectangle": "size in plan",
    "at": "position",
    "on": "surface",
    "fix": "restraints",
    "clip": "clipped to the raft",
    "case": "load case",
    "vertical": "downward force",
    "distributed": "load per metre",
    "self_weight": "unit weight of the raft",
    "from": "start position",
    "to": "end position",
    "nx": "number along x",
    "ny": "number along y",
    "count": "number",
    "pile_count": "pile",
    "shaft_limit": "limiting shaft friction",
    "base_limit": "limiting base pressure",
    "bearing_limit": "limiting bearing pressure",
    "water_depth": "depth of the water table",
    "overconsolidation": "overconsolidation ratio",
    "shaft_limit_factor": "factor on the shafts' limits",
    "base_limit_factor": "factor on the bases' limits",
    "nc": "bearing factor Nc",
    "nq": "bearing factor Nq",
    "raft_nc": "raft's bearing factor Nc",
    "raft_nq": "raft's bearing factor Nq",
    "raft_ngamma": "raft's bearing factor Nγ",
    "earth_pressure": "earth pressure coefficient",
    "measured": "measured points",
    "table": "file",
    "cov": "coefficient of variation",
    "std": "standard deviation",
    "min": "least",
    "max": "greatest",
    "seed": "random seed",
    "sensitivity": "for sensitivities",
}
_WHOLE = {
    "plane": "plane state",
    "time.at": "times of the results",
    "time.loading": "times and shares of the load cases",
    "piles.head": "fixity of the pile heads",
    "piles.model": "choice of pile model",
    "optimise.minimise": "minimised",
    "optimise.ranges": "ranges searched",
    "optimise.across_scenarios": "objective over the scenarios",
    "optimise.vary": "what may change",
    "optimise.length": "range of pile lengths",
    "optimise.diameter": "range of pile diameters",
    "optimise.diameters": "choice of pile diameters",
    "optimise.count": "range of the number of piles",
    "optimise.min_spacing": "least spacing of piles",
    "optimise.edge_distance": "least distance to an edge",
    "optimise.no_go": "zones with no piles",
    "optimise.fixed": "piles that stay as they are",
    "optimise.position_step": "setting-out grid",
    "optimise.length_step": "step of pile lengths",
    "optimise.length_classes": "most different lengths",
    "optimise.timeout": "time allowed",
}
_SILENT = ("optimise", "sweep", "output")
_USERS_TEXT = ("name", "names", "groups", "case", "on", "edge", "parts")
_CHOICES = {
    "dkmt": "thick plate (DKMT)",
    "dkt": "thin plate (DKT)",
    "hsm": "thin plate (HSM)",
    "winkler": "Winkler",
    "pasternak": "Pasternak",
    "mohr_coulomb": "Mohr–Coulomb",
    "drucker_prager": "Drucker–Prager",
    "sobol": "Sobol",
    "latin_hypercube": "Latin hypercube",
    "tpe": "TPE",
    "cmaes": "CMA-ES",
    "nsga2": "NSGA-II",
    "triangle3": "3-node triangle",
    "triangle6": "6-node triangle",
    "quad4": "4-node quadrilateral",
    "quad8": "8-node quadrilateral",
    "quad9": "9-node quadrilateral",
}


def key_name(key: str) -> str:
    """A key in words: "pile length" for `piles.length`, or "modulus of soil layer 1"."""
    if key in _WHOLE:
        return _WHOLE[key]
    parts = key.split(".")
    if parts[0] == "combinations" and parts[2:]:
        return f"factor on {'.'.join(parts[2:])} in combination {parts[1]}"
    if parts[:2] == ["time", "loading"] and parts[4:]:
        what = "time" if parts[-1] == "0" else "share"
        return f"{what} of point {parts[-2]} in the loading of {'.'.join(parts[2:-2])}"
    if parts[0] == "piles" and parts[2:] and parts[2].isdigit() and parts[1] != "rings":
        parts[1:3] = parts[2], parts[1].removesuffix("s") if parts[1] in _ONE_OF else parts[1]
    phrases: list[list[str]] = [[]]
    for index, part in enumerate(parts):
        before, last = parts[index - 1] if index else "", index == len(parts) - 1
        if part.isdigit() and last and int(part) < 3 and _is_point(parts[:index]):
            phrases[-1].append(f"along {'xyz'[int(part)]}")
        elif part.isdigit() or before in _BY_NAME:
            phrases[-1].append(part if phrases[-1] else f"item {part}")
            phrases.append([])
        elif last or part not in _SILENT:
            phrases[-1].append(word(part) if last else _ONE_OF.get(part) or word(part))
    return " of ".join(" ".join(words) for words in reversed(phrases) if words)


def _is_point(parts: list[str]) -> bool:
    node = len(parts) > 1 and parts[-2] == "nodes" and not parts[-1].isdigit()
    return node or parts[-1] in (*_POINTS, "position")


def word(part: str) -> str:
    """The last part of a key, in words."""
    return _WORDS.get(part) or term(part)


def part_name(key: str, part: str) -> str:
    """The name in words of one item of the table at this key.

    A name of the user's own stays as it is.
    """
    parents = key.split(".")
    if any(name in _BY_NAME and _BY_NAME[name] > back for back, name in enumerate(parents[::-1])):
        return part
    return key_name(part) if "." in part or parents[0] == "optimise" else word(part)


def choice(key: str, value: str) -> str:
    """A value that is one of Radier's words, such as "mohr_coulomb". Other text stays as it is."""
    last = next((part for part in reversed(key.split(".")) if not part.isdigit()), "")
    if last == "minimise":
        return term(value)
    if last == "on":
        return parts_in_words(value)
    ours = last in ("element", "contact", "model", "criterion", "method")
    return _CHOICES.get(value, value) if ours else value


def parts_in_words(text: str) -> str:
    """The parts of a surface, which a study names as `cavity.wall`."""
    return re.sub(r"\b(cavity|body)\.", r"\1 ", text)


class Messages:
    """Rewords what the solver and the readers of files said, which names keys and results."""

    def __init__(self, study: BaseStudy) -> None:
        self._schema = type(study)
        self._names = {result.name for result in kind_of(study).results(study)}
        own = {
            text for text in _users_text(study) if re.search(r"[_.%=]", text) or text in _CHOICES
        }
        kept = "|".join(map(re.escape, sorted(own, key=len, reverse=True))) or "(?!)"
        self._pattern = re.compile(
            rf"(?<![\w./\\-])(?:(?P<kept>{kept}|\"[^\"]*\")(?!\w)"
            r"|(?P<verb>(?:set|add) )?(?P<key>[a-z]\w*(?:\.\w+)*)(?![\w/\\-]|\.\w)"
            r"(?P<value> = (?:\{.*?\}|\[.*?\]|\"[^\"]*\"|[^,;]*))?"
            r"|\[(?P<heading>[a-z]+)\]|(?P<share>\d[\d.]*)%)"
        )

    def in_words(self, text: str) -> str:
        return self._pattern.sub(self._reworded, text)

    def sentence(self, text: str) -> str:
        return f"{capital(self.in_words(text))}."

    def _reworded(self, found: re.Match[str]) -> str:
        if found["share"]:
            return f"{found['share']} %"
        if found["heading"] in self._schema.model_fields:
            return f"the {found['heading']}"
        if not (key := found["key"]):
            return found[0]
        name, value = self._name(key), (found["value"] or "").removeprefix(" = ")
        if value and found["verb"]:
            setting = f"the {name or word(key)}"
            if value.startswith(("{", "[")):
                return f"give {setting}"
            return f"set {setting} to {value}"
        if value:  # a file's column, and the user's heading for it
            return f"{name or key.replace('_', ' ')} = {value}"
        the = "" if found.string.endswith(" its ", 0, found.start()) else "the "
        return (found["verb"] or "") + (f"{the}{name}" if name else _CHOICES.get(key, key))

    def _name(self, key: str) -> str:
        """A key or a result in words; empty unless it surely is one, as a file's name has a dot
        too."""
        *parents, last = parts = key.split(".")
        if not parents:
            if "_" not in key:
                return ""
            return term(key) if key in self._names else word(key) * (key in _keys_of(self._schema))
        owner = owner_of(self._schema, tuple(parents))
        numbered = last.isdigit() or parents[-1] in _BY_NAME or parts[0] in _BY_NAME
        known = (owner and last in owner.model_fields) or numbered
        return key_name(key) if known and parts[0] in self._schema.model_fields else ""


@cache
def _keys_of(schema: type[Section]) -> set[str]:
    """The last part of every key."""
    inner = filter(None, (owner_of(schema, (name, "0")) for name in schema.model_fields))
    return set(schema.model_fields).union(*map(_keys_of, inner))


def _users_text(value: Any, key: str = "") -> Iterator[str]:
    if isinstance(value, Section):
        for name in value.model_fields_set:
            yield from _users_text(getattr(value, name), name)
    elif isinstance(value, Mapping) and key in _BY_NAME:
        yield from map(str, value)
    elif isinstance(value, str):
        yield from [value] * (key in _USERS_TEXT)
    elif isinstance(value, tuple) and value and isinstance(value[0], str | Section):
        for item in value:
            yield from _users_text(item, key)
