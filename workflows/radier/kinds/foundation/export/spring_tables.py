"""The springs for a structural model, as a plain table and in SAP2000's form."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from radier.errors import InputError, warn
from radier.io.files.workbook import Sheet
from radier.kinds.foundation.build.plan import plan_of
from radier.kinds.foundation.export.springs import UP, Supports, mesh_in, supports_of
from radier.kinds.foundation.study import Study
from radier.kinds.frame.parts import ACTIONS, MOVEMENTS
from radier.kinds.kind import COMBINATION
from radier_solver.arrays import Floats, Ints

EXTRA_LOADS = "RADIER"  # the load pattern
SAP2000_VERSION = "15.0.0"  # an old one, since a program may refuse the tables of a later one
MOST_UNSPRUNG = 0.5  # of the vertical forces
ON_A_JOINT = 1e-3  # a corner's share of a pile that is less than this is dropped


def plain_table(study: Study, result: xr.Dataset) -> dict[str, Sheet]:
    frames = []
    for name, own in _by_combination(result):
        for supports in _checked(study, own, name):
            label = {"Combination": name} if name else {}
            frames.append(pd.DataFrame({**label, **_columns(study, own, supports)}))
    return {"model springs": Sheet.of(pd.concat(frames, ignore_index=True))}


def sap2000_tables(study: Study, result: xr.Dataset) -> dict[str, Sheet]:
    """The springs as SAP2000's tables.

    The joints are the mesh's nodes, numbered from 1; with no raft, they are the piles' heads.
    """
    (name, own), *others = _by_combination(result)
    if others:
        names = ", ".join([name, *(other for other, _ in others)])
        raise InputError(f"is missing; springs hold for one of {names}", "--combination")
    groups = _checked(study, own, name)
    places = np.column_stack([own.node_x, own.node_y]) if study.raft else groups[0].places
    springs, loads = np.zeros((2, len(places), 6))
    for supports in groups:
        joints, shares = _joints_of(study, own, supports)
        np.add.at(springs, joints, shares[..., None] * supports.stiffnesses[:, None])
        np.add.at(loads, joints, shares[..., None] * supports.extra_loads[:, None])
    axes, units = {"CoordSys": "GLOBAL"}, ("KN",) * 3 + ("KN-m",) * 3
    per = [f"{unit}/{'m' if unit == 'KN' else 'rad'}" for unit in units]
    sheets = {
        "Jt Spring Assigns 1 - Uncoupled": _at_joints(
            "JOINT SPRING ASSIGNMENTS 1 - UNCOUPLED", axes, "U1 U2 U3 R1 R2 R3", per, springs
        ),
        "Joint Loads - Force": _at_joints(
            "JOINT LOADS - FORCE",
            {"LoadPat": EXTRA_LOADS, **axes},
            "F1 F2 F3 M1 M2 M3",
            units,
            loads,
        ),
    }
    points = {"XorR": places[:, 0], "Y": places[:, 1], "Z": 0.0}
    texts = {"Joint": 1 + np.arange(len(places)), **axes, "CoordType": "Cartesian"}
    sheets["Joint Coordinates"] = _sheet("JOINT COORDINATES", texts, points, "mmm")
    if study.raft:
        corners = 1 + own.triangle_nodes.to_numpy().astype(np.int64)
        texts = {"Area": 1 + np.arange(len(corners))}
        texts |= {f"Joint{corner + 1}": corners[:, corner] for corner in range(3)}
        sheets["Connectivity - Area"] = _sheet("CONNECTIVITY - AREA", texts, {}, ())
    if loads.any():
        texts = {"LoadPat": [EXTRA_LOADS], "DesignType": "Other"}
        sheets["Load Pattern Definitions"] = _sheet(
            "LOAD PATTERN DEFINITIONS", texts, {"SelfWtMult": 0.0}, ["Unitless"]
        )
    texts = {"ProgramName": ["SAP2000"], "Version": SAP2000_VERSION, "CurrUnits": "KN, m, C"}
    sheets["Program Control"] = _sheet("PROGRAM CONTROL", texts, {}, ())
    return {title: sheet for title, sheet in sheets.items() if len(sheet.frame)}


def _by_combination(result: xr.Dataset) -> Iterator[tuple[str, xr.Dataset]]:
    if COMBINATION not in result.dims:
        yield str(result[COMBINATION].item()) if COMBINATION in result.coords else "", result
        return
    for index, name in enumerate(result[COMBINATION].to_numpy()):
        yield str(name), result.isel({COMBINATION: index})


def _checked(study: Study, result: xr.Dataset, name: str) -> list[Supports]:
    groups, where = list(supports_of(study, result)), f"combination {name}: " if name else ""
    springs, forces, loads = (
        np.concatenate([getattr(supports, key) for supports in groups])
        for key in ("stiffnesses", "forces", "extra_loads")
    )
    share = np.abs(loads[:, UP]).sum() / (np.abs(forces[:, UP]).sum() or 1.0)
    if share > MOST_UNSPRUNG or not springs.any():
        problem = "springs cannot stand for supports that mostly do not move with their forces"
        raise InputError(f"{where}{problem}; export loads that make the raft settle")
    if count := loads.any(axis=1).sum():
        problem = f"{count:,} of {len(loads):,} supports have a negative or undefined spring"
        remedy = f"their forces ({share:.1%} of the vertical ones) are given as extra loads"
        warn([f"{where}{problem}, which is written as 0; {remedy}, which the model needs too"])
    return groups


def _columns(study: Study, result: xr.Dataset, supports: Supports) -> dict[str, Any]:
    springs, loads = supports.stiffnesses, supports.extra_loads
    areas = result.node_area.to_numpy() if supports.kind == "ground" else np.nan
    marks = study.piles.names if study.piles and supports.kind == "pile" else None
    columns = {
        "Support": supports.kind,
        "Name": marks or list(map(str, range(len(springs)))),
        "X (m)": supports.places[:, 0],
        "Y (m)": supports.places[:, 1],
        "Stiffness (kN/m)": springs[:, UP],
        "Area (m2)": areas,
        "Subgrade modulus (kN/m3)": springs[:, UP] / areas,
        "Force (kN)": 0.0 - supports.forces[:, UP],
        "Settlement (mm)": 0.0 - 1000 * supports.movements[:, UP],
        "Extra fz (kN)": loads[:, UP],
        "Note": supports.notes,
    }
    for axis in (axis for axis in range(6) if axis != UP and "pile_fx" in result):
        force, movement = ("kN", "m") if axis < 3 else ("kNm", "rad")
        columns[f"Stiffness {MOVEMENTS[axis]} ({force}/{movement})"] = springs[:, axis]
        columns[f"Extra {ACTIONS[axis]} ({force})"] = loads[:, axis]
    return columns


def _joints_of(study: Study, result: xr.Dataset, supports: Supports) -> tuple[Ints, Floats]:
    """The joints that carry each support, and their shares, shaped (support, corner).

    Most piles stand on a node; any other is shared among three.
    """
    count = len(supports.places)
    if supports.kind == "ground" or not study.raft:
        return np.arange(count)[:, None], np.ones((count, 1))
    mesh = mesh_in(study, result)
    triangles, shares = mesh.locate(supports.places - plan_of(study.raft, None).origin)
    shares = np.where(shares < ON_A_JOINT, 0.0, shares)
    return mesh.triangles[triangles], shares / shares.sum(axis=1, keepdims=True)


def _at_joints(title: str, texts: dict[str, str], names: str, units: Any, values: Floats) -> Sheet:
    joints = np.flatnonzero(values.any(axis=1))
    numbers = dict(zip(names.split(), values[joints].T, strict=True))
    return _sheet(title, {"Joint": 1 + joints, **texts}, numbers, units)


def _sheet(title: str, texts: dict[str, Any], numbers: dict[str, Any], units: Any) -> Sheet:
    heads = [[f"TABLE:  {title}"], [*texts, *numbers], [*["Text"] * len(texts), *units]]
    return Sheet(heads, pd.DataFrame({**texts, **numbers}))
