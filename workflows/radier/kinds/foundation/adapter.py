"""What the engines call to size, estimate and solve a foundation."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from radier.kinds.foundation.analysis import cost
from radier.kinds.foundation.analysis.floating import floating
from radier.kinds.foundation.analysis.load_curve import point_count
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.analysis.solution import (
    Solution,
    assembled,
    batches,
    solutions,
    translated_errors,
)
from radier.kinds.foundation.build.columns import columns_of
from radier.kinds.foundation.build.datum import RAFT_LEVEL, raft_level
from radier.kinds.foundation.build.free_field import clashes
from radier.kinds.foundation.build.general import why_general
from radier.kinds.foundation.present import review
from radier.kinds.foundation.results import READINGS
from radier.kinds.foundation.results.cautions import cautions, unfinished
from radier.kinds.foundation.results.reading import Enveloped, Priced
from radier.kinds.foundation.schema.building import STATIONS
from radier.kinds.foundation.schema.piles import count_of
from radier.kinds.foundation.schema.walls import lines_of
from radier.kinds.foundation.study import Study
from radier.kinds.frame.parts import ACTIONS, MOVEMENTS
from radier.kinds.kind import COMBINATION, TIME, Estimate, Outcome, Result
from radier.kinds.limit_states import with_limit_state
from radier.study.times import in_words
from radier_solver.foundation.analysis.driver import Analysis
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.concrete.one_way import FAMILIES
from radier_solver.foundation.results.piles import DEPTH_FRACTIONS
from radier_solver.foundation.settings import DEFAULT, Settings
from radier_solver.structures.concrete.wood_armer import LAYERS
from radier_solver.workspace import Workspace

_RESIZING = re.compile(
    r"piles(\.(grid(\.n[xy])?|positions|rings(\.\d+(\.count)?)?))?|output(\.probes|\.sections|\.load_curve)?"
    r"|soil(\.model|\.layers(\.\d+)?)?|raft(\.parts|\.base|\.friction)?|springs|combinations"
    r"|(cost|carbon)(\.steel_mass)?"
    r"|piles\.(head|model|rake|free_length)(\.\d+)?|loads(\.\d+(\.(f[xy]|mz))?)?"
    r"|excavation|interface|ground_movement|output\.load_(path|steps).*"
    r"|time(\.at.*)?"
    r"|walls(\.\d+(\.lines?)?)?"
    r"|frame(\.(nodes|members|supports)|\.loads.*)?"
    r"|design(\.(pile_factors|bearing_factor|code|steel|(service|ultimate|limits).*))?|output\.blocks(\.[^.]+)?"
)
_PLACES_COLUMNS = re.compile(r"loads\.\d+\.(at(\.\d)?|name)|frame\.(nodes|supports).*")
_FACTORS = "design.pile_factors"
_NEEDS = {
    "pile_design_ratio_max": _FACTORS,
    "overall_design_ratio": f"{_FACTORS} or design.bearing_factor",
    "block_failure_ratio": f"{_FACTORS}, one raft, and undrained_strength or friction_angle",
    "flotation_ratio": "[design] and a raft",
    "column_punching_ratio_max": "design.code and a point load",
    "pile_punching_ratio_max": "design.code and piles",
    "one_way_shear_ratio_max": "design.code",
    "steel_mass": "a rate for it, even 0, in [cost] or [carbon]",
    "bending_ratio_max": "design.code and design.steel",
    **{f"steel_{layer}_max": "design.code and design.steel" for layer in LAYERS},
    **{f"design_moment_{layer}_max": "[design] or output.strip_width" for layer in LAYERS},
    "block_settlement_max_max": "output.blocks",
    "block_tilt_max": "output.blocks",
    "block_distortion_max": "output.blocks",
    "junction_distortion_max": "output.blocks",
    **{f"section_{name}": "output.sections" for name in ("moment_max", "moment_min", "shear_max")},
}


_TABLES = {
    "cases": (),
    "piles": ("pile",),
    "shafts": ("pile", "depth_fraction"),
    "springs": ("spring",),
    "walls": ("wall",),
    "probes": ("probe",),
    "curve": ("curve",),
    "nodes": ("node",),
    "stiffness": ("action", "movement"),
    "columns": ("column",),
    "blocks": ("block",),
    "sections": ("section",),
    "cuts": ("cut",),
    "joints": ("joint",),
    "members": ("member",),
    "ends": ("member", "end"),
    "stations": ("member", "station"),
}


class FoundationKind:
    tables: Mapping[str, tuple[str, ...]] = _TABLES
    schema: type[Any] = Study
    needs: Mapping[str, str] = _NEEDS
    mesh_key = "raft.mesh_size"
    field_dimensions: Collection[str] = ("node", "triangle", "depth_fraction", "station")

    def __init__(self, settings: Settings = DEFAULT) -> None:
        self.settings = settings

    def results(self, study: Study) -> list[Result]:
        results = [reading.result for reading in READINGS.values() if reading.applies(study)]
        if study.design:
            return [with_limit_state(result, study.design) for result in results]
        return results

    def coordinates(self, study: Study) -> Mapping[str, list[Any]]:
        combinations = {COMBINATION: list(study.combinations)} if study.combinations else {}
        times = {TIME: list(study.time.at)} if study.time else {}
        labels = {**combinations, **times, "depth_fraction": DEPTH_FRACTIONS.round(6).tolist()}
        labels |= {"action": list(ACTIONS), "movement": list(MOVEMENTS)}
        labels |= {"column": [column.mark for column in columns_of(study)]}
        labels |= {"block": list(study.output.blocks), "cut": list(FAMILIES)}
        if frame := study.frame:
            labels |= {
                "joint": list(frame.nodes),
                "member": [member.label for member in frame.members],
                "end": ["start", "end"],
                "station": STATIONS.round(6).tolist(),
            }
        return labels

    def sizes(self, study: Study, dimensions: Collection[str]) -> dict[str, int]:
        sizes = {name: len(labels) for name, labels in self.coordinates(study).items()}
        sizes["pile"] = count_of(study.piles) if study.piles else 0
        sizes |= {"spring": len(study.springs), "probe": len(study.output.probes)}
        sizes |= {"wall": len(lines_of(study.walls)), "section": len(study.output.sections)}
        sizes |= {"curve": point_count(study.output), "corner": 3, "node": 0, "triangle": 0}
        if _meshed(dimensions) and (raft := _prepared(study)[1].raft):
            mesh = raft.meshed.mesh
            sizes |= {"node": len(mesh.nodes), "triangle": len(mesh.triangles)}
        return {name: sizes[name] for name in dimensions}

    def resizes(self, study: Study, key: str, dimensions: Collection[str]) -> bool:
        couples = key.endswith(".height")  # the mesh is finer under a couple
        remeshes = _meshed(dimensions) and (couples or self.phase(study, key) == cost.MESH)
        bends = not study.raft and key.endswith((".mx", ".my"))
        idles_walls = bool(study.walls) and key == "raft.rigid"
        regroups = "column" in dimensions and bool(_PLACES_COLUMNS.fullmatch(key))
        return remeshes or bends or idles_walls or regroups or bool(_RESIZING.fullmatch(key))

    def phase(self, study: Study, key: str) -> int:
        return cost.phase(study, key)

    def estimate(self, study: Study) -> Estimate:
        model, assembly = _prepared(study)
        for error in floating(model, assembly) if not study.piles else ():
            raise error
        return cost.estimate(model, assembly)

    def discretisation(self, study: Study) -> int:
        """Revision 2 places the cuts in a pile that bends exactly, and 3 has contact cells and
        shared pile shapes. Revision 4 has grids of nodes under line loads, couples, and large or
        long footprints."""
        if (raft := assembled(Model(study), Workspace()).raft) and (
            raft.plan.footprints or raft.plan.couples
        ):
            return 4
        if why_general(study):
            return 3
        return 3 if (contact := _prepared(study)[1].contact) and contact.tiles else 1

    def solve(self, study: Study, workspace: Workspace, names: Collection[str]) -> Outcome:
        model = Model(study)
        return _outcomes([(model, Analysis(assembled(model, workspace, self.settings)))], names)[0]

    def solve_together(
        self, studies: Sequence[Study], workspace: Workspace, names: Collection[str]
    ) -> Iterator[Outcome]:
        for batch in batches(map(Model, studies), workspace, self.settings):
            yield from _outcomes(batch, names)

    def attributes(self, study: Study) -> dict[str, float]:
        """What a solve's result keeps of the files that were read."""
        return {} if (level := raft_level(study)) is None else {RAFT_LEVEL: level}

    def warnings(self, study: Study) -> list[str]:
        return list(review.input_warnings(study))

    def summary(self, study: Study) -> list[tuple[str, str]]:
        model, assembly = _prepared(study)
        lines = list(review.summary(model))
        if assembly.raft:
            mesh = assembly.raft.meshed.mesh
            lines.append(("mesh", f"{len(mesh.nodes):,} nodes, elements up to {mesh.size:.3g} m"))
        return lines

    def mesh_size(self, study: Study) -> float | None:
        raft = _prepared(study)[1].raft
        return raft.meshed.mesh.size if raft else None


KIND = FoundationKind()


def solved_batch(batch: list[tuple[Model, Analysis]]) -> list[list[Solution]]:
    """For each model, its solution under every combination."""
    for model, _ in batch:
        for clash in clashes(model.study, model.plan):
            raise clash
    return [solutions(model, analysis) for model, analysis in batch]


def _outcomes(batch: list[tuple[Model, Analysis]], names: Collection[str]) -> list[Outcome]:
    """Each step is taken for the whole batch, while its code and its matrices are in cache."""
    solved = solved_batch(batch)
    values: list[dict[str, Any]] = [{} for _ in batch]
    with translated_errors():
        for result, read, applies in map(READINGS.__getitem__, names):
            for found, case in zip(values, solved, strict=True):
                if applies(study := case[0].model.study):
                    if isinstance(read, Enveloped | Priced):
                        value = read.over(case)
                    elif result.loaded and (study.combinations or study.time):
                        value = by_state(study, np.array([read(each) for each in case]))
                    else:
                        value = read(case[0])
                    found[result.name] = np.array(value)
    return list(map(Outcome, values, map(cautions_of, solved)))


def by_state(study: Study, values: Any) -> Any:
    """From a row for each solution to an axis for the combinations and one for the times, where
    the study has them."""
    counts = filter(None, [len(study.combinations), study.time and len(study.time.at)])
    return values.reshape((*counts, *values.shape[1:])) + 0  # never −0


def cautions_of(solved: list[Solution]) -> list[str]:
    """One that recurs through time is given for the last time that it applies at."""
    found = {}
    for each in solved:
        where = f"combination {each.combination}: " * bool(each.combination)
        when = "" if each.time is None else f"at {in_words(each.time)}, "
        for caution in cautions(each.response):
            alike = re.sub(r"\d[\d.,e+-]*", "", caution) if when else caution
            found[where, alike] = where + when + caution
    return [*found.values(), *unfinished(solved)]


def _meshed(dimensions: Collection[str]) -> bool:
    return "node" in dimensions or "triangle" in dimensions


def _prepared(study: Study) -> tuple[Model, Assembly]:
    """The model, with its mesh made and nothing heavier."""
    model = Model(study)
    assembly = assembled(model, Workspace())
    with translated_errors():
        _ = assembly.raft and assembly.raft.meshed
    return model, assembly
