"""What is said to the user about a beam study, besides its results."""

from collections.abc import Iterator

import numpy as np

from radier.kinds.beam.build import has_ground, mesh_nodes, solver_beam, solver_loads
from radier.kinds.beam.parts import flexural_rigidity
from radier.kinds.beam.schema import BeamStudy
from radier.kinds.beam.solution import Solution
from radier.kinds.foundation.present.review import SOFTEST_SOIL, SOFTEST_STRUCTURE, THICKEST_RAFT
from radier.kinds.foundation.schema.soil import described, layers_of, mean_properties, unused_keys
from radier.kinds.load_cases import unused_case_warnings
from radier.study.sources import reading_warnings, sources_in
from radier_solver.beam import mesh
from radier_solver.beam.cells import Cells
from radier_solver.beam.loading import loading_of
from radier_solver.beam.model import Bed

COARSE = 4  # times the size that would be chosen
LARGE_MOVEMENT = 0.05  # of the length
STIFF_LAYER = 0.1  # of the beam's GA
PULL = 0.01  # of the greatest pressure


def input_warnings(study: BeamStudy) -> Iterator[str]:
    yield from reading_warnings(sources_in(study))
    beam, soil = study.beam, study.soil
    if beam.modulus < SOFTEST_STRUCTURE:
        yield f'beam.modulus is only {beam.modulus:g} kPa; for GPa, write it like "30 GPa"'
    if (beam.thickness or 0) > THICKEST_RAFT:
        yield f'beam.thickness is {beam.thickness:g} m; for mm, write it like "800 mm"'
    pressed = has_ground(study) or any(load.pressure for load in study.loads)
    if pressed and not beam._given("width"):
        yield "beam.width is not given, so it is taken as 1 m"
    if beam.width > beam.length and beam._given("width"):
        yield "the beam is wider than it is long, and is taken as rigid across; use a raft"
    if beam.method in ("primal", "dual") and beam.contact != "unilateral":
        yield f'the method "{beam.method}" is not used: only unilateral contact has to be found'
    if beam.method == "ritz" and beam.element:
        yield 'beam.element is not used by the method "ritz"'
    yield from unused_case_warnings(study.combinations, study.loads)
    if not (soil and has_ground(study)):
        return
    yield from (f'soil.{key} is not used by the model "{soil.model}"' for key in unused_keys(soil))
    if soil.model != "elastic":
        return
    if (modulus := mean_properties(soil, 10.0)[0]) < SOFTEST_SOIL:
        yield f'the soil\'s modulus is only {modulus:.3g} kPa; for MPa, write it like "30 MPa"'
    if layers_of(soil)[0].modulus == 0 and layers_of(soil)[0].poisson < 0.5:
        yield (
            "compressible soil with no stiffness at its surface settles without limit under a "
            "beam, so this result is arbitrary; give the modulus at the beam's underside"
        )
    if any(layer._given("shaft_limit", "base_limit") for layer in layers_of(soil)):
        yield "the layers' shaft_limit and base_limit are not used: a beam has no piles"
    for key in soil._given("water_depth", "methods", "undrained_strength", "friction_angle"):
        yield f"soil.{key} is not used: the ground under a beam never yields, and bears no water"


def cautions(solution: Solution) -> Iterator[str]:
    response, beam = solution.response, solution.response.beam
    if beam.ground and not beam.lifts:
        reactions = response.reaction(response.cells.points)
        if reactions.min() < -PULL * reactions.max():
            pull = -reactions.min() / solution.study.beam.width
            yield (
                f"the ground pulls on the beam with up to {pull:.3g} kPa; "
                'if it cannot, set beam.contact = "unilateral"'
            )
    if (greatest := np.abs(response.settlement.extremes).max()) > LARGE_MOVEMENT * beam.length:
        yield (
            f"the beam moves by {greatest:.3g} m, too far for a linear analysis; check the "
            "stiffnesses and their units, and that it is not close to overturning"
        )
    if len(solution.intervals) < len(response.intervals):
        yield f"only the longest {len(solution.intervals)} contact intervals are listed"


def mesh_warnings(study: BeamStudy) -> Iterator[str]:
    beam = solver_beam(study)
    if (
        beam.mesh_size
        and beam.ground
        and np.diff(mesh_nodes(study)).max() > (COARSE * (needed := mesh.resolving_size(beam)))
    ):
        yield f"the mesh is too coarse for this beam and ground; use elements of {needed:.2g} m"
    layer = beam.ground.shear if isinstance(beam.ground, Bed) else 0.0
    if beam.element in ("hermite", "linear") and layer > STIFF_LAYER * beam.shear_rigidity:
        yield (
            f'"{beam.element}" holds its shear strain constant, so on this stiff shear layer the '
            'shear may be out by a few per cent; use the element "cubic"'
        )


def summary(study: BeamStudy) -> Iterator[tuple[str, str]]:
    beam, nodes = study.beam, mesh_nodes(study)
    theory = f"GA {beam.GA:,.6g} kN" if beam.GA else "Euler–Bernoulli"
    rigidity = f"EI {flexural_rigidity(beam):,.6g} kNm², {theory}"
    yield "beam", f"{beam.length:g} m long, {beam.width:g} m wide, {rigidity}"
    if study.soil:
        yield "soil", f"{described(study.soil)}; contact {beam.contact}"
    for name, parts in (("supports", study.supports), ("springs", study.springs)):
        if parts:
            yield name, f"{len(parts):,}"
    for name, factors in study.combinations.items() or [("", None)]:
        loading = loading_of(solver_loads(study, factors), Cells(nodes))
        total, moment = loading.at_points.sum(), loading.moment_about(0.0)
        balanced = abs(total) <= 1e-9 * loading.size
        text = f"0 kN, and {moment:,.6g} kNm" if balanced else f"{total:,.6g} kN"
        place = "" if balanced else f" at x = {round(moment / total, 3) + 0.0:g} m"
        yield f"combination {name}" if name else "load", text + place
    yield "mesh", f"{len(nodes) - 1:,} elements, up to {np.diff(nodes).max():.3g} m"
