"""What can be said of a cavity study without solving it."""

from collections.abc import Iterator

import numpy as np

from radier.kinds.cavity.checks import unused_loads
from radier.kinds.cavity.conditions import COMPONENTS, components_of, initial_stress
from radier.kinds.cavity.geometry import geometry_of, written
from radier.kinds.cavity.results import near_edges
from radier.kinds.cavity.schema import CavityStudy
from radier.present.style.numbers import number
from radier.study.sources import source_of

SLENDEREST = 20.0
COARSEST = 2.5  # times the usual size of an element; a sphere's wall stress then errs by 3 %
SOFTEST, STIFFEST = 500.0, 5e8  # kPa


def summary(study: CavityStudy) -> Iterator[tuple[str, str]]:
    geometry, soil = geometry_of(study), study.soil
    surface, opening = geometry.surface, geometry.opening
    yield "ground", f"{geometry.domain}; modulus {number(soil.modulus)} kPa, ν {soil.poisson:g}"
    stresses = zip(COMPONENTS, components_of(initial_stress(study)[None])[0], strict=True)
    listed = ", ".join(f"{name} {number(value)}" for name, value in stresses if value)
    yield "initial stress", f"{listed} kPa, positive in compression" if listed else "none"
    for name, own in (("opening", opening), ("body", study.body and surface)):
        if own:
            low, high = (end + geometry.origin for end in (own.nodes.min(0), own.nodes.max(0)))
            volume = number(abs(own.volumes.sum()))
            yield name, f"{volume} m³, from {written(low)} to {written(high)}"
    if geometry.domain == "half-space":
        yield "cover", f"{number(-surface.top)} m"
    for source in filter(None, map(source_of, (study.cavity, study.body))):
        yield "read from", source.file
    yield "parts", ", ".join(geometry.parts)
    yield "mesh", f"{len(surface.elements):,} elements, {len(surface.nodes):,} nodes"


def input_warnings(study: CavityStudy) -> Iterator[str]:
    geometry = geometry_of(study)
    surface = geometry.surface
    if not SOFTEST <= study.soil.modulus <= STIFFEST:
        yield f"soil.modulus is {number(study.soil.modulus)} kPa; bare numbers are in kPa"
    if np.trace(initial_stress(study)) < 0:
        yield "soil.initial_stress is a tension; compression is positive"
    for case in dict.fromkeys(study.loads[index].case for index in unused_loads(study)):
        yield f'no combination includes the load case "{case}"'
    ellipsoid = study.cavity and study.cavity.ellipsoid
    if ellipsoid and max(ellipsoid.radii) > SLENDEREST * min(ellipsoid.radii):
        yield "the ellipsoid is too slender for its mesh to give the peak stress on its rim or tips"
    if study.cavity and geometry.coarseness > COARSEST:
        yield f"mesh_size is {geometry.coarseness:.1f} times the default; wall stresses are rough"
    covers = -surface.coordinates[:, :, 2].max(axis=1)
    if geometry.domain == "half-space" and (covers < 0.6 * surface.spans[:, 0]).any():
        yield "the cover is thin for elements of this size; refine the mesh until results settle"
    if geometry.opening and geometry.opening.sharp.mean() > 0.8:
        yield "the mesh is all facets, so wall stresses are rough; use curved elements"
    elif len(
        near := np.flatnonzero(near_edges(geometry.opening, geometry.local(study.output.probes)))
    ):
        which = f"probe {near[0]} is" if len(near) == 1 else f"probe {near[0]} and others are"
        yield f"{which} near a sharp edge, where stress is unbounded and depends on the mesh"
