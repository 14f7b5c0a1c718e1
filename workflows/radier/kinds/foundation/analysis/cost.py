"""What a foundation costs to solve, and which phases a change of each key redoes."""

import math
import re
from collections import Counter

from radier.kinds.foundation.analysis.cost_in_time import added_by_time
from radier.kinds.foundation.analysis.load_curve import point_count
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.build.features import is_path_dependent
from radier.kinds.foundation.study import Study
from radier.kinds.kind import Estimate, Remembered
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.assembly.terms.pile_shapes import COMMON
from radier_solver.foundation.assembly.terms.reduced_ground import ReducedGroundTerm

MESH, SOIL, PLATE, FACTOR, PILES, BORDER, LOADS = range(7)
_THICKNESS = r"raft\.(thickness|stiffness_ratio)"
_MODULUS = r"soil\.(modulus|modulus_factor|subgrade_modulus)|raft\.modulus"
_STRENGTH = (
    r"undrained_strength|friction_angle|alpha|beta|nq|methods.*|unit_weight|overconsolidation"
    r"|water_depth"
)
_PHASES = {
    r"excavation(\.depth)?": SOIL,
    r"excavation\..*": PILES,  # heave divides the piles more finely
    rf"{_THICKNESS}|raft\.(rigid|element|poisson|zones\.\d+\.thickness)": PLATE,
    r"walls\.\d+\.(height|thickness|modulus)": PLATE,
    rf"{_MODULUS}|raft\.contact": FACTOR,
    rf"soil\.(layers\.\d+\.)?({_STRENGTH})|piles\.(shaft|base)_limit_factor": LOADS,
    r"soil(?!.*_limit).*": SOIL,
    r"piles\.(length|base_diameter|element|rake.*|free_length|head_depth)(\.\d+)?": PILES,
    r"piles\.(head|model)|interface.*|frame\.(sections|members).*": BORDER,
    r"piles\.(modulus|stiffness|rigid|wall).*|.*_limit(\.\d+)?|springs\.\d+\.stiffness": BORDER,
    r"loads\.\d+\.(pressure|self_weight|distributed|vertical|[fm][xyz]|height|case|name)": LOADS,
    r"(combinations|design|output|cost|carbon|title|time|ground_movement|frame\.loads).*": LOADS,
    r"raft\.friction": LOADS,
}
FLOPS = 3e10  # of dense linear algebra on one core
RELOADINGS = 20  # steps until it is settled where the ground is reloaded
STEPS = 22  # of an iterated solve


def phase(study: Study, key: str) -> int:
    found = next((phase for keys, phase in _PHASES.items() if re.fullmatch(keys, key)), MESH)
    raft, layers = study.raft, study.soil.layers or ()
    if study.time and key.startswith("soil.") and "modulus" in key:
        return SOIL  # it sets how soon the ground drains
    if key == "soil.layers.0.modulus" and len(layers) == 1 and not layers[0].modulus_gradient:
        return phase(study, "soil.modulus")  # it only scales the ground
    if key == "raft.modulus" and any(wall.modulus for wall in study.walls):
        return PLATE  # it changes how stiff those walls are beside the raft
    if key == "raft.rigid" and study.walls:
        return MESH  # which follows the walls only if they act
    thin = raft is not None and raft.element != "dkmt" and not (raft.zones or study.walls)
    if thin and re.fullmatch(_THICKNESS, key):
        return FACTOR  # it only scales a thin plate
    if re.fullmatch(_MODULUS, key) and not (raft and raft.thickness):
        # At a given stiffness ratio a modulus sets the thickness, which only a thick plate feels.
        return PLATE if raft and raft.stiffness_ratio and not thin else BORDER
    return found


def estimate(model: Model, assembly: Assembly) -> Estimate:
    study, raft, ground = model.study, assembly.raft, assembly.ground
    nodes = len(raft.meshed.mesh.nodes) if raft else 0
    patches, ports = assembly.unknowns.patch_count, len(assembly.supports.heads) * model.components
    shapes = forces = ground.likely_order
    iterated = isinstance(ground, ReducedGroundTerm) and shapes > ground.most_in_double
    if iterated:
        forces = assembly.settings.factorised_shapes * len(model.piles)
    order, size = patches + forces, assembly.unknowns.size
    flexible, walled = bool(raft and raft.raft.compliance), bool(raft and raft.raft.walls)
    structures = (1 + 0.5 * (model.components > 1)) * (1 + 2 * walled)
    layered = study.soil.model == "pasternak" or bool(
        study.soil.layers or study.soil.modulus_gradient
    )
    each = 1 + study.output.has_curve * point_count(study.output) + bool(study.ground_movement)
    solves = len(model.intensities) * (each + is_path_dependent(study) * study.output.load_steps)
    held = _held(model, assembly)
    stored = shapes * (shapes / 2 + patches)
    iteration = iterated * STEPS * (1.2e-9 * stored + 1e-9 * order**2 + 2e-6 * nodes)
    pivoting = bool(held) * (5e-3 + 6 * (held**3 / 3 / FLOPS + 2e-9 * held * size))
    seconds: tuple[float, ...] = (
        0.02 * bool(raft) + 3e-5 * nodes,
        0.02 * layered + (3e-5 * patches + 1e-8 * patches**2) * (1 + layered),
        (2e-5 * nodes + flexible * 5e-9 * nodes**1.2 * (patches + ports)) * structures,
        patches**3 / 3 / FLOPS + 4e-9 * patches**2,
        _in_space(assembly)
        if model.components > 1
        else (6e-8 * forces**2 + 3e-8 * forces * patches) * (1 + layered),
        (order**3 - patches**3) / 3 / FLOPS
        + 5e-9 * forces * order
        + (2 * min(len(model.intensities), 6) ** 0.5 + held / 4) * iteration
        + 1.4 * held * order**2 / FLOPS,
        solves * (1.5e-3 + 2e-6 * nodes + 2e-9 * order**2 + pivoting * (1 + 3 * _slides(study))),
    )
    if law := assembly.reloading:
        seconds = _with_reloading(seconds, math.prod(law.grid.shape), solves, order)
    entries = (2 + flexible) * patches**2 + 3 * forces * order + held * (size + 3 * held)
    if iterated:  # whose blocks are half as large, and whose structures' are let go
        entries = 2 * patches**2 + 1.2 * forces * order + stored / 2 + held * (size + 3 * held)
    if model.components > 1:
        entries += flexible * ports * (ports + patches) + 5 * size**2 / max(len(model.piles), 20)
    if law:
        entries += order**2 + 150 * math.prod(law.grid.shape)
    memory, kept = 8 * entries + 3e4 * nodes, ground.keep
    if (pit := model.foundation.pit) and pit.swelling:
        samples = len(pit.swelling.grounds) * (0.03 + 3e-5 * size)
        seconds = (*seconds[:SOIL], seconds[SOIL] + samples, *seconds[SOIL + 1 :])
        memory += 1e7 * len(pit.swelling.grounds)
    if study.time:
        added = added_by_time(assembly, seconds[SOIL], seconds[PILES], held)
        readings = len(model.intensities) * len(study.time.at) * (2e-3 + 4e-6 * nodes)
        more = {SOIL: added.on_raft, PILES: added.on_piles, LOADS: added.steps + readings}
        seconds = tuple(each + more.get(phase, 0.0) for phase, each in enumerate(seconds))
        memory, kept = memory + added.memory, max(kept // 4, 1)
    return Estimate(seconds, memory, Remembered(PILES, kept, (PLATE, FACTOR)))


def _with_reloading(
    seconds: tuple[float, ...], cells: int, solves: int, order: int
) -> tuple[float, ...]:
    """The ground's flexibility is found twice, and each solve is repeated until it settles."""
    each = list(seconds)
    each[SOIL], each[PILES] = 2 * each[SOIL] + 2e-6 * cells, 2 * each[PILES]
    each[LOADS] = 2 * each[LOADS] + solves * RELOADINGS * (4e-7 * cells + 2e-9 * order**2)
    return tuple(each)


def _slides(study: Study) -> bool:
    return bool(study.raft and study.raft.friction)


def _held(model: Model, assembly: Assembly) -> float:
    """About how many forces reach a limit at some time."""
    foundation, (patches, supports) = model.foundation, assembly.unknowns
    if not foundation.has_limits:
        return 0.0
    on_piles = supports * (0.5 if foundation.ground.interface else 0.15 / model.components)
    return (
        1 + patches * (0.6 if _slides(model.study) else 0.3) + foundation.piles_limited * on_piles
    )


def _in_space(assembly: Assembly) -> float:
    """Seconds for the ground's flexibility in the general model. Alike piles share work."""
    if not (piles := assembly.foundation.embedded):
        return 0.0
    unknowns, count = assembly.supports.embedded_count, len(piles)
    raked = sum(bool(pile.rake) for pile in piles) / count
    kinds = Counter(pile.geometry[2:] for pile in piles)
    tabled = (1 - raked) * sum(each for each in kinds.values() if each >= COMMON) / count
    direct = 8e-9 + 4e-8 * raked + 3e-8 * (len(kinds) / count) ** 2
    pairs = unknowns**2 * direct * (1 - tabled**2) + 1.2e-8 * assembly.ground.likely_order**2
    troughs = 1.2e-8 * unknowns * assembly.unknowns.patch_count * (1 + 3 * raked)
    return 0.05 + 0.015 * max(len(kinds), raked * count) + pairs + troughs
