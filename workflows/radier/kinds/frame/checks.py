"""Refusing a frame whose parts do not fit together."""

import math
from collections.abc import Collection, Mapping
from itertools import islice

from radier.errors import InputError
from radier.kinds.frame.fields import StructureFields
from radier.kinds.frame.parts import MOVEMENTS, Load, Support
from radier.study.section import unknown

SHORTEST = 1e-6  # m
OVERRUN = 1e-3  # of the length, which is often irrational and so typed rounded
MOST_CHOICES = 20


def check_structure(structure: StructureFields) -> None:
    lengths = _member_lengths(structure)
    joined = {node for member in structure.members for node in member.nodes}
    for node in (name for name in structure.nodes if name not in joined):
        raise InputError("is on no member; join it to one, or remove it", f"nodes.{node}")
    supports: dict[str, Support] = {}
    for index, support in enumerate(structure.supports):
        _check_name(support.node, structure.nodes, "node", f"supports.{index}.node")
        if supports.setdefault(support.node, support) is not support:
            problem = f"{support.node} has a support already; give it one, with all that is held"
            raise InputError(problem, f"supports.{index}.node")
    for index, load in enumerate(structure.loads):
        for node in load.node or ():
            _check_name(node, structure.nodes, "node", f"loads.{index}.node")
            _check_movements(load, node, supports.get(node), f"loads.{index}")
        for member in load.member or ():
            _check_name(member, lengths, "member", f"loads.{index}.member")
            _check_places(load, member, lengths[member], f"loads.{index}")


def _member_lengths(structure: StructureFields) -> Mapping[str, float]:
    lengths, nodes = {}, structure.nodes
    for index, member in enumerate(structure.members):
        (start, end), label, key = member.nodes, member.label, f"members.{index}"
        if start not in nodes or end not in nodes:
            _check_name(end if start in nodes else start, nodes, "node", f"{key}.nodes")
        if member.section is not None:
            _check_name(member.section, structure.sections, "section", f"{key}.section")
        if label in lengths:
            raise InputError(
                f"another member is called {label}; give this one a name of its own", key
            )
        lengths[label] = math.dist(nodes[start], nodes[end])
        if lengths[label] < SHORTEST:
            raise InputError(f"has no length: {start} and {end} are at one place", f"{key}.nodes")
    return lengths


def _check_name(name: str, known: Collection[str], what: str, key: str) -> None:
    if name in known:
        return
    problem = unknown(name, known, what) if known else f"unknown {what}; the study has none"
    if "did you mean" not in problem and len(known) > MOST_CHOICES:
        problem = f"unknown {what}; the first few are {', '.join(islice(known, 5))}"
    raise InputError(f"{name}: {problem}", key)


def _check_movements(load: Load, node: str, support: Support | None, key: str) -> None:
    for given in load._given("settlement", *MOVEMENTS):
        movement = "uz" if given == "settlement" else given
        if not (support and support.holds(movement)):
            problem = f"moves a support, but none holds {node} in {movement}; add it to fix"
            raise InputError(problem, f"{key}.{given}")


def _check_places(load: Load, member: str, length: float, key: str) -> None:
    for name in load._given("at", "from", "to"):
        if getattr(load, name) > length * (1 + OVERRUN):
            problem = f"is past the end of {member}, which is {length:.6g} m long"
            raise InputError(problem, f"{key}.{name}")
    end = length if load.to is None else min(load.to, length)
    if load.at is None and end - load.start < SHORTEST * length:
        raise InputError(f"must be less than the load's end, {end:.6g} m", f"{key}.from")
