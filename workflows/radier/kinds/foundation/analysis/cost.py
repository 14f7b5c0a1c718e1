"""What a foundation costs to solve, and which phases a change of each key redoes."""

import re

from radier.kinds.foundation.analysis.load_curve import point_count
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.build.features import has_limits, is_path_dependent
from radier.kinds.foundation.study import Study
from radier.kinds.kind import Estimate
from radier_solver.foundation.assembly.assembly import Assembly

MESH, SOIL, PLATE, FACTOR, PILES, BORDER, LOADS = range(7)
_THICKNESS = r"raft\.(thickness|stiffness_ratio)"
_MODULUS = r"soil\.(modulus|modulus_factor|subgrade_modulus)|raft\.modulus"
_PHASES = {
    rf"{_THICKNESS}|raft\.(rigid|element|poisson|zones\.\d+\.thickness)": PLATE,
    r"walls\.\d+\.(height|thickness|modulus)": PLATE,
    rf"{_MODULUS}|raft\.contact": FACTOR,
    r"soil(?!.*_(limit|strength)).*": SOIL,
    r"piles\.(length|base_diameter|element|rake.*|free_length|head_depth)(\.\d+)?": PILES,
    r"piles\.(head|model)|interface.*|frame\.(sections|members).*": BORDER,
    r"piles\.(modulus|stiffness|rigid|wall).*|.*_limit(\.\d+)?|springs\.\d+\.stiffness": BORDER,
    r"loads\.\d+\.(pressure|self_weight|distributed|vertical|[fm][xyz]|height|case|name)": LOADS,
    r"(combinations|design|output|cost|carbon|title|ground_movement|frame\.loads).*": LOADS,
    r".*\.undrained_strength": LOADS,
}
FLOPS = 3e10  # of dense linear algebra on one core


def phase(study: Study, key: str) -> int:
    found = next((phase for keys, phase in _PHASES.items() if re.fullmatch(keys, key)), MESH)
    raft, layers = study.raft, study.soil.layers or ()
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
    study, raft = model.study, assembly.raft
    nodes = len(raft.meshed.mesh.nodes) if raft else 0
    patches, heads = assembly.unknowns.patch_count, len(assembly.supports.heads)
    unknowns, forces = assembly.unknowns.support_count, assembly.ground.order
    order = patches + forces
    flexible = bool(raft and raft.raft.compliance)
    walled = bool(raft and raft.raft.walls)
    layered = study.soil.model == "pasternak" or bool(
        study.soil.layers or study.soil.modulus_gradient
    )
    bounded = has_limits(study) or bool(
        study.raft and (study.raft.contact == "unilateral" or study.raft.bearing_limit)
    )
    each = 1 + study.output.has_curve * point_count(study.output) + bool(study.ground_movement)
    solves = len(model.intensities) * (each + is_path_dependent(study) * study.output.load_steps)
    seconds = (
        0.02 * bool(raft) + 5e-5 * nodes,
        0.1 * layered + (3e-5 * patches + 3e-9 * patches**2) * (1 + layered),
        (2e-5 * nodes + flexible * 1.2e-8 * nodes**1.2 * (patches + heads)) * (1 + 2 * walled),
        patches**3 / 3 / FLOPS + 4e-9 * patches**2,
        _in_space(assembly)
        if model.components > 1
        else (6e-8 * forces**2 + 3e-8 * forces * patches) * (1 + layered),
        (order**3 - patches**3) / 3 / FLOPS + 5e-9 * forces * order + bounded * order**3 / FLOPS,
        solves
        * (1.5e-3 + 1e-6 * nodes + 2e-9 * order**2 + bounded * (5e-3 + order**3 / 3 / FLOPS)),
    )
    entries = (2 + flexible) * patches**2 + 3 * forces * order + 1.5 * bounded * order**2
    if model.components > 1:
        entries += 12 * unknowns**2 / len(model.piles) + flexible * 18 * heads * order
    return Estimate(seconds, 8 * entries + 3e4 * nodes)


def _in_space(assembly: Assembly) -> float:
    """Seconds for the ground's flexibility in the general model. Alike piles share work."""
    piles, unknowns = assembly.foundation.embedded, assembly.supports.embedded_count
    raked = sum(bool(pile.rake) for pile in piles) / len(piles)
    kinds = len({(pile.length, pile.diameter, pile.base_diameter, pile.rake) for pile in piles})
    pairs = unknowns**2 * (8e-9 + 4e-8 * raked + 5e-8 * (kinds / len(piles)) ** 2)
    reduced = assembly.ground.order < assembly.unknowns.support_count
    troughs = 2e-8 * unknowns * assembly.unknowns.patch_count * (1 + raked) * (1 + reduced)
    return 0.1 + 0.02 * kinds + 5e-5 * len(piles) ** 2 + pairs + troughs
