"""What an engineer should be told about a plane body: totals, and likely slips."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from radier.errors import NoSolutionError
from radier.kinds.plane.build import Loading, PlaneModel
from radier.present.style.numbers import number
from radier_solver.arrays import Floats
from radier_solver.errors import SolverError
from radier_solver.plane.equilibrium import Response
from radier_solver.plane.stability import check_stable

LOCKING_POISSON = 0.4
LARGE_MOVEMENT = 0.05  # of the body's size
NOTICEABLE = 0.01  # of the greatest movement


def summary(model: PlaneModel) -> Iterator[tuple[str, str]]:
    study, body, plan = model.study, model.body, model.meshed.plan
    try:
        check_stable(body, model.fixed)
    except SolverError as error:
        raise NoSolutionError(model.explained(error)) from None
    extent = " × ".join(f"{side:.4g}" for side in np.ptp(body.nodes, axis=0))
    yield "body", f"plane {study.plane}, within {extent} m"
    areas = np.bincount(body.region, body.areas)
    for index, (region, area) in enumerate(zip(study.regions, areas, strict=True)):
        material = f"E {number(region.modulus)} kPa, ν {region.poisson:g}"
        size = f"{number(area)} m², {model.materials.thickness[index]:g} m thick"
        yield f"region {region.name or index}", f"{size}; {material}"
    made = f" ({study.element}, up to about {plan.size:.3g} m)" if plan else ""
    yield "mesh", f"{len(body.nodes):,} nodes, {len(body.region):,} elements{made}"
    for case, parts in model.cases.items():
        yield "load" if len(model.cases) == 1 else f"load case {case}", _total(Loading(*parts))
    for name, loading in zip(study.combinations, model.combined, strict=False):
        yield f"combination {name}", _total(loading)


def _total(loading: Loading) -> str:
    x, y = loading.forces.sum(axis=0).round(9) + 0.0
    forces = f"{number(0 - y)} kN down, {number(x)} kN along x"
    return f"{forces}; supports are moved" if loading.imposed.any() else forces


def input_warnings(model: PlaneModel) -> Iterator[str]:
    body, materials = model.body, model.materials
    if materials.plane_strain and body.blocks[0].nodes.shape[1] == 3:
        poisson = np.take(materials.poisson, body.region[body.blocks[0].elements]).max()
        if poisson > LOCKING_POISSON:
            yield (
                f"three-node triangles are far too stiff in plane strain at ν = {poisson:g}; "
                "use quadrilaterals, or six-node triangles"
            )
    for index, (support, hold) in enumerate(zip(model.study.supports, model.holds, strict=True)):
        if problem := model.shortfall(support, hold.sides):
            yield f"supports.{index}.line: {problem}, and the rest holds nothing"
    if model.study.nodes:
        yield from _unjoined(model)
    elif pieces := int(body.pieces(~body.sides.outer).max()):
        yield f"the body is in {pieces + 1} pieces that share no side; check that regions meet"


def _unjoined(model: PlaneModel) -> Iterator[str]:
    """Warnings of nodes on another element's free side, which look joined to it in any drawing."""
    body = model.body
    sides = body.sides.nodes[body.sides.outer]
    nodes = np.unique(sides)
    tree = shapely.STRtree(np.asarray(shapely.linestrings(body.nodes[sides[:, :2]])))
    node, side = tree.query(shapely.points(body.nodes[nodes]), "dwithin", 1e-2 * body.tolerance)
    loose = np.unique(nodes[node][(sides[side] != nodes[node, None]).all(axis=1)])
    if len(loose):
        others = f" (and {len(loose) - 1:,} more like it)" if len(loose) > 1 else ""
        yield (
            f"node {loose[0]} lies on an element's side but is not one of its nodes{others}, so "
            "the body is cracked there"
        )


def cautions(model: PlaneModel, loading: Loading, response: Response) -> Iterator[str]:
    body, greatest = model.body, np.hypot(*response.movements.T).max()
    if greatest > LARGE_MOVEMENT * body.size:
        yield (
            f"the body moves by {greatest:.3g} m, too far for a linear analysis; check its moduli "
            "and its supports"
        )
    if model.meshed.plan:
        drift = _drift(model, loading, response)
        if drift.max() > NOTICEABLE * greatest:
            yield (
                f"the force at {model.shown(body.nodes[drift.argmax()])} acts on a point, whose "
                f"movement grows without limit as the mesh is refined (by about "
                f"{drift.max() / greatest:.0%} of the greatest for each halving); give the load or "
                "the support its real width, as a line"
            )


def _drift(model: PlaneModel, loading: Loading, response: Response) -> Floats:
    """What halving the elements adds to the movement under each point force (Flamant)."""
    forces = loading.concentrated.copy()
    for hold in (hold for hold in model.holds if not len(hold.sides)):
        forces[hold.nodes] += response.reactions[hold.nodes]
    stiffness = np.multiply(model.materials.modulus, model.materials.thickness)[
        model.body.node_region
    ]
    return np.asarray(2 * math.log(2) / math.pi * np.hypot(*forces.T) / stiffness)
