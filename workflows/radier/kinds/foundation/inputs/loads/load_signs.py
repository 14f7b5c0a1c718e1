"""Whose forces a table holds, which way is up in it, and whether its totals are likely."""

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from radier.errors import InputError
from radier.io.tables.body import some
from radier.io.tables.headers import key_of
from radier.io.tables.table import Table
from radier.kinds.foundation.inputs.loads.load_cases import is_gravity
from radier.kinds.foundation.inputs.loads.programs import STAAD, column_sum, marked_vertical
from radier.study.file_options import LoadOptions

FORCES, MOMENTS = ("fx", "fy", "fz"), ("mx", "my", "mz")
CSI_CASE = ("outputcase", "loadcasecombo")  # how ETABS and SAP2000 head the case of a result
NOTHING = 1e-3  # of the sum of the forces' sizes; exports round each to a few digits


class Force(NamedTuple):
    """One row's force on the raft. `case` is empty where nothing names it."""

    case: str
    fx: float
    fy: float
    down: float


def are_reactions(table: Table, options: LoadOptions, has_joints: bool) -> bool:
    """Whether a table holds reactions.

    A program reports forces on the structure; a table of loads, those on the raft.
    """
    if re.search(r"rea(ct|c?[çc]).*\blocal", table.title, re.IGNORECASE) and (
        table.sheet.program and "global" not in table.title.lower()
    ):
        raise InputError("gives reactions along the supports' own axes; export the global ones")
    if "vertical" in table and key_of(table.headings["vertical"].name) == "fgrav":
        if options.reactions:
            raise InputError("holds SAFE's loads on the slab, not reactions; remove reactions")
        return False
    if options.reactions is not None:
        return options.reactions
    case = key_of(table.headings["case"].name) if "case" in table else ""
    if re.match(r"jointloads?(assignments)?force", key_of(table.sheet.title)):
        raise InputError(
            f"has no reactions: {table.sheet.title} holds the loads put on the model. Run the "
            "analysis and export Joint Reactions; only if the model is the raft itself, add "
            "reactions = false"
        )
    exported = re.search(r"TABLE:.*reactions", table.title, re.IGNORECASE)
    if exported or table.sheet.program or case in CSI_CASE:
        return True
    if has_joints and "fz" in table and case != "loadpat":
        return True
    signed = [name for name in (*FORCES, *MOMENTS) if name in table]
    titled = re.search(r"reaction|reac?[çc][ãõao]", table.title, re.IGNORECASE)
    up = "fy" if options.up == "y" else "fz"
    lifts = sum(table.optional(row, up) or 0 for row in table.rows) > 0
    if lifts or (titled and any(table.optional(r, name) for r in table.rows for name in signed)):
        why = f"its {up} adds up to an upward force" if lifts else "its title speaks of reactions"
        raise InputError(
            f"its signs are ambiguous, since {why}. Add reactions = true if these are forces "
            f"on the structure, or reactions = false if they act on the raft, with {up[1]} upward; "
            "or head a column of downward loads Vertical"
        )
    return False


def upward_axis(table: Table, options: LoadOptions) -> str:
    """The axis that points up: y for STAAD, unless the table says otherwise, and z for the rest."""
    if options.up:
        return options.up
    for name in (name for name in ("fy", "fz") if name in table and "vertical" not in table):
        if marked_vertical(table.sheet, table.header, table.headings[name].place):
            return name[1]
    if table.sheet.program != STAAD or "vertical" in table:
        return "z"
    if "fy" in table and "fz" in table and options.columns.keys() & {"case", "fy", "fz"}:
        # The study has laid the table out by itself, so its headings prove nothing.
        fy, fz = (abs(column_sum(table.rows, table.headings[n].place)) for n in ("fy", "fz"))
        return "z" if fz > fy else "y"
    return "y"


def check_upright(forces: Sequence[Force], up: str) -> None:
    """Refuses reactions whose weight lies along the other axis that a program may take as up."""
    weights = {case: total for case, total in _totals(forces).items() if is_gravity(case)}
    heaviest = max((abs(down) for _, _, down in weights.values()), default=0.0)
    for case, (fx, fy, down) in weights.items():  # earth pressure, too, may be called permanent
        if abs(fy) > max(abs(fx), heaviest, NOTHING * _size(forces)):
            other = "y" if up == "z" else "z"
            raise InputError(
                f"with {up} up, {case} pushes sideways with {abs(fy):,.6g} kN and down with "
                f'{down:,.6g} kN; add up = "{other}" if {other} is the vertical axis of the '
                f'model, or up = "{up}" if the load is truly horizontal'
            )


def sideways_cases(forces: Sequence[Force]) -> list[str]:
    """The cases that act mainly sideways.

    Wind may act sideways beside a weight, but neither a weight nor a whole table should.
    """
    totals, least = _totals(forces), NOTHING * _size(forces)
    across = {case: math.hypot(fx, fy) for case, (fx, fy, _) in totals.items()}
    cases = [c for c, (_, _, down) in totals.items() if across[c] > max(abs(down), least)]
    if max(across.values()) > sum(abs(down) for _, _, down in totals.values()):
        return cases
    return list(filter(is_gravity, cases))


def doubts(forces: Sequence[Force], up: str) -> Iterator[str]:
    """Warnings of totals that a misread table would give."""
    totals = _totals(forces)
    if cases := sideways_cases(forces):
        fx, fy, down = totals[cases[0]]
        yield (
            f"{some(case or 'it' for case in cases)} acts mostly sideways, with "
            f"{math.hypot(fx, fy):,.6g} kN in plan and {down:,.6g} kN downward; "
            f"its {up} axis was taken as up"
        )
    elif all(abs(down) <= NOTHING * _size(forces) for _, _, down in totals.values()):
        yield "its vertical loads add up to nothing; check the columns and the cases that were read"
    else:
        least = NOTHING * _size(forces)
        all_lift = all(down <= least for _, _, down in totals.values())
        for case, (_, _, down) in totals.items():
            if (all_lift or is_gravity(case)) and down < -least:
                yield f"{case or 'it'} lifts the raft, with {-down:,.6g} kN in all; check its signs"


def _totals(forces: Sequence[Force]) -> dict[str, list[float]]:
    cases = defaultdict(list)
    for case, *parts in forces:
        cases[case].append(parts)
    return {
        case: [round(math.fsum(part), 6) + 0.0 for part in zip(*rows, strict=True)]
        for case, rows in cases.items()
    }


def _size(forces: Sequence[Force]) -> float:
    return math.fsum(math.hypot(*force[1:]) for force in forces)
