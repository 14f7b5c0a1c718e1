"""The springs for a structural model, as a plain table and in SAP2000's form, and their errors."""

from typing import Any

import numpy as np
import pandas as pd
import xarray as xr

from radier.errors import InputError
from radier.io.files.workbook import Sheet
from radier.kinds.exporter import SpringOptions
from radier.kinds.foundation.build.general import why_general
from radier.kinds.foundation.export.spring_errors import Difference
from radier.kinds.foundation.export.spring_sets import SpringSet, spring_sets
from radier.kinds.foundation.export.springs import UP, Springs, Supports
from radier.kinds.foundation.study import Study
from radier.kinds.frame.parts import ACTIONS, MOVEMENTS
from radier_solver.arrays import Floats, Ints
from radier_solver.foundation.assembly.footprints import discs

EXTRA_LOADS = "RADIER"  # the load pattern
SAP2000_VERSION = "15.0.0"  # an old one, since a program may refuse the tables of a later one
ON_A_JOINT = 1e-3  # a corner's share of a pile that is less than this is dropped


def plain_table(study: Study, result: xr.Dataset, options: SpringOptions) -> dict[str, Sheet]:
    frames = []
    for own in spring_sets(study, result, options):
        frames += [pd.DataFrame(_label(own) | _columns(own, springs)) for springs in own.springs]
        own.warn()
    return {"model springs": Sheet.of(pd.concat(frames, ignore_index=True))}


def error_table(study: Study, result: xr.Dataset, options: SpringOptions) -> dict[str, Sheet]:
    """The raft's results on the springs that these options give, beside the coupled ones."""
    sets = spring_sets(study, result, options)
    rows = [_label(own) | _compared(each) for own in sets for each in own.differences]
    return {"spring errors": Sheet.of(pd.DataFrame(rows))}


def sap2000_tables(study: Study, result: xr.Dataset, options: SpringOptions) -> dict[str, Sheet]:
    """The springs as SAP2000's tables.

    Unless the model has joints of its own, they are the mesh's nodes, numbered from 1; with no
    raft, they are the piles' heads.
    """
    own, *others = spring_sets(study, result, options)
    if others:
        names = ", ".join(each.name for each in (own, *others))
        raise InputError(f"is missing; springs hold for one of {names}", "--combination")
    places = (
        np.column_stack([result.node_x, result.node_y]) if study.raft else own.coupled[0].places
    )
    labels = np.array(own.layout.labels) if own.layout else 1 + np.arange(len(places))
    springs, loads = np.zeros((2, len(labels), 6))
    for each in own.springs:
        joints, shares = _joints_of(own, each.supports)
        np.add.at(springs[:, :3], joints, shares[..., None] * each.stiffnesses[:, None, :3])
        springs[:, 3:] += _turning(own, each, joints, shares, len(labels))
        np.add.at(loads, joints, shares[..., None] * each.extra_loads[:, None])
    own.warn()
    axes, units = {"Joint": labels, "CoordSys": "GLOBAL"}, ("KN",) * 3 + ("KN-m",) * 3
    per = [f"{unit}/{'m' if unit == 'KN' else 'rad'}" for unit in units]
    sheets = {
        "Jt Spring Assigns 1 - Uncoupled": _at_joints(
            "JOINT SPRING ASSIGNMENTS 1 - UNCOUPLED", axes, "U1 U2 U3 R1 R2 R3", per, springs
        ),
        "Joint Loads - Force": _at_joints(
            "JOINT LOADS - FORCE",
            {"Joint": labels, "LoadPat": EXTRA_LOADS, **axes},
            "F1 F2 F3 M1 M2 M3",
            units,
            loads,
        ),
    }
    texts: dict[str, Any]
    if not own.layout:
        points = {"XorR": places[:, 0], "Y": places[:, 1], "Z": 0.0}
        texts = {**axes, "CoordType": "Cartesian"}
        sheets["Joint Coordinates"] = _sheet("JOINT COORDINATES", texts, points, "mmm")
    if own.raft.mesh and not own.layout:
        corners = 1 + own.raft.mesh.triangles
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


def _label(own: SpringSet) -> dict[str, Any]:
    return {"Combination": own.name} if own.name else {}


def _columns(own: SpringSet, springs: Springs) -> dict[str, Any]:
    supports, stiffnesses, loads = springs[:3]
    areas = supports.sizes if supports.kind == "ground" else np.nan
    columns: dict[str, Any] = {
        "Support": supports.kind,
        "Name": supports.names,
        "X (m)": supports.places[:, 0],
        "Y (m)": supports.places[:, 1],
        "Stiffness (kN/m)": stiffnesses[:, UP],
        "Area (m2)": areas,
        "Subgrade modulus (kN/m3)": stiffnesses[:, UP] / areas,
        "Force (kN)": 0.0 - supports.forces[:, UP],
        "Settlement (mm)": 0.0 - 1000 * supports.movements[:, UP],
        "Extra fz (kN)": loads[:, UP],
        "Note": np.where(
            stiffnesses[:, UP] > 0, "", np.where(supports.notes == "", "negative", supports.notes)
        ),
    }
    for axis in (axis for axis in range(6) if axis != UP and why_general(own.raft.model.study)):
        force, movement = ("kN", "m") if axis < 3 else ("kNm", "rad")
        columns[f"Stiffness {MOVEMENTS[axis]} ({force}/{movement})"] = stiffnesses[:, axis]
        columns[f"Extra {ACTIONS[axis]} ({force})"] = loads[:, axis]
    columns["Basis"] = springs.bases
    if own.smooth:
        columns["Group"] = "" if springs.groups is None else springs.groups
    if own.layout:
        columns["Joint"] = np.array(own.layout.labels)[supports.joints]
    return columns


def _compared(each: Difference) -> dict[str, Any]:
    return {
        "Result": each.name,
        "Unit": each.unit,
        "Greatest, coupled": each.coupled.max(),
        "Greatest, on springs": each.sprung.max(),
        "Least, coupled": each.coupled.min(),
        "Least, on springs": each.sprung.min(),
        "Greatest error": each.errors[each.worst],
        "Error (%)": 100 * each.share,
        "X (m)": each.places[each.worst, 0],
        "Y (m)": each.places[each.worst, 1],
    }


def _joints_of(own: SpringSet, supports: Supports) -> tuple[Ints, Floats]:
    """The joints that carry each support, and their shares, shaped (support, corner).

    Most piles stand on a node; any other is shared among three.
    """
    count, mesh = len(supports.places), own.raft.mesh
    if supports.joints is not None:
        return supports.joints[:, None], np.ones((count, 1))
    if supports.kind == "ground" or not mesh:
        return np.arange(count)[:, None], np.ones((count, 1))
    triangles, shares = mesh.locate(supports.places - own.raft.model.plan.origin)
    shares = np.where(shares < ON_A_JOINT, 0.0, shares)
    return mesh.triangles[triangles], shares / shares.sum(axis=1, keepdims=True)


def _turning(own: SpringSet, springs: Springs, joints: Ints, shares: Floats, count: int) -> Floats:
    """The rotational springs at each joint. On Radier's mesh a pile's are spread over its head,
    since a thick plate turns under a couple at one node the more, the finer its mesh is."""
    supports, stiffnesses, mesh = springs.supports, springs.stiffnesses[:, 3:], own.raft.mesh
    if mesh and not own.layout and stiffnesses.any():
        heads = discs(mesh.outline, supports.places - own.raft.model.plan.origin, supports.radii)
        triangles, parts = mesh.locate(heads.points.reshape(-1, 2))
        parts = parts.clip(0.0) * heads.force.reshape(-1, 1).clip(0.0)
        joints, parts = (
            mesh.triangles[triangles].reshape(len(joints), -1),
            parts.reshape(len(joints), -1),
        )
        shares = parts / parts.sum(axis=1, keepdims=True)
    totals = np.zeros((count, 3))
    np.add.at(totals, joints, shares[..., None] * stiffnesses[:, None])
    return totals


def _at_joints(title: str, texts: dict[str, Any], names: str, units: Any, values: Floats) -> Sheet:
    joints = np.flatnonzero(values.any(axis=1))
    numbers = dict(zip(names.split(), values[joints].T, strict=True))
    return _sheet(title, texts | {"Joint": texts["Joint"][joints]}, numbers, units)


def _sheet(title: str, texts: dict[str, Any], numbers: dict[str, Any], units: Any) -> Sheet:
    heads = [[f"TABLE:  {title}"], [*texts, *numbers], [*["Text"] * len(texts), *units]]
    return Sheet(heads, pd.DataFrame({**texts, **numbers}))
