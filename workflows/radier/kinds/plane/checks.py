"""Refusing a plane study whose parts do not fit together."""

from collections.abc import Collection, Iterator

from radier.errors import InputError
from radier.kinds.plane.build import PlaneModel
from radier.kinds.plane.fields import PlaneFields
from radier.kinds.plane.parts import SIDES, Placed, Shape
from radier.kinds.polygons import check_polygon
from radier.study.section import unknown
from radier_solver.plane.shape_functions import SHAPES

MAX_CORNERS = 10_000
MAX_VALUES = 2_000_000  # nodes, over all combinations


def check_study(study: PlaneFields) -> None:
    if study.plane is None:
        choice = '"stress" for a thin wall or plate, or "strain" for a slice of something long'
        raise InputError(f"is missing; give {choice}", "plane")
    for index, region in enumerate(study.regions):
        if study.plane == "stress" and region.thickness is None:
            raise InputError("is missing; plane stress needs it", f"regions.{index}.thickness")
    if study.nodes:
        _check_listed(study, len(study.nodes))
    else:
        _check_drawn(study)
    _check_places(study, _names(study))
    model = PlaneModel(study)
    count = len(model.body.nodes) * len(study.combinations)
    if count > MAX_VALUES:
        problem = f"make {count:,} nodes in all; the limit is {MAX_VALUES:,}"
        raise InputError(f"{problem}. Give fewer, or a coarser mesh", "combinations")
    _ = model.cases, model.probes  # finding them on the mesh refuses any that are off it


def _shapes(study: PlaneFields) -> Iterator[tuple[str, Shape]]:
    for index, region in enumerate(study.regions):
        yield f"regions.{index}", region
        yield from ((f"regions.{index}.holes.{i}", hole) for i, hole in enumerate(region.holes))


def _check_drawn(study: PlaneFields) -> None:
    if any(region.elements for region in study.regions):
        raise InputError("is missing; listed elements need it", "nodes")
    corners = sum(len(shape.outline or ()) for _, shape in _shapes(study))
    if corners > MAX_CORNERS:
        raise InputError(f"have {corners:,} corners; the limit is {MAX_CORNERS:,}", "regions")
    for key, shape in _shapes(study):
        if shape.outline:
            check_polygon(shape.outline, (0.0, 0.0), f"{key}.outline")


def _check_listed(study: PlaneFields, count: int) -> None:
    for key in study._given("element", "mesh_size"):
        raise InputError("does not apply to listed nodes and elements; remove it", key)
    used: set[int] = set()
    orders = set()
    for index, region in enumerate(study.regions):
        if not region.elements:
            raise InputError(
                "is missing; with nodes, each region lists its own", f"regions.{index}.elements"
            )
        for place, element in enumerate(region.elements):
            key = f"regions.{index}.elements.{place}"
            if len(element) not in SHAPES:
                raise InputError(f"has {len(element)} nodes; an element has 3, 4, 6, 8 or 9", key)
            if len(set(element)) < len(element):
                raise InputError("has a node twice; a triangle needs only its own three", key)
            _check_nodes(element, count, key)
            orders.add(SHAPES[len(element)].quadratic)
            if len(orders) > 1:
                raise InputError("elements of 3 or 4 nodes cannot be mixed with larger ones", key)
            used.update(element)
    for node in sorted(set(range(count)) - used):
        raise InputError("is in no element; use it, or remove it", f"nodes.{node}")


def _check_nodes(nodes: Collection[int], count: int, key: str) -> None:
    if max(nodes) >= count:
        raise InputError(f"there is no node {max(nodes)}; they count from 0 to {count - 1}", key)


def _names(study: PlaneFields) -> list[str]:
    """The names that an edge can go by."""
    names = list(SIDES)
    for key, shape in _shapes(study):
        if shape.name in names:
            other = "an edge of the whole" if shape.name in SIDES else "another region or hole"
            raise InputError(f"is the name of {other}; give another", f"{key}.name")
        names += [shape.name] if shape.name else []
    return list(SIDES) if study.nodes else names


def _check_places(study: PlaneFields, edges: list[str]) -> None:
    for index, support in enumerate(study.supports):
        if support.name and study.support_labels.count(support.name) > 1:
            raise InputError("is another support's too; give its own", f"supports.{index}.name")
        _check_place(study, support, edges, f"supports.{index}")
    regions = [region.name for region in study.regions if region.name]
    for index, load in enumerate(study.loads):
        _check_place(study, load, edges, f"loads.{index}")
        for name in (name for name in load.region or () if name not in regions):
            problem = unknown(name, regions, "region") if regions else "no region has a name"
            raise InputError(f"{name}: {problem}", f"loads.{index}.region")


def _check_place(study: PlaneFields, placed: Placed, edges: list[str], key: str) -> None:
    for name in (name for name in placed.edge or () if name not in edges):
        raise InputError(f"{name}: {unknown(name, edges, 'edge')}", f"{key}.edge")
    if placed.line and len(set(placed.line)) == 1:
        raise InputError("has no length; for a point, give at", f"{key}.line")
    if placed.nodes:
        if not study.nodes:
            raise InputError("needs listed nodes; give at, line or edge", f"{key}.node")
        _check_nodes(placed.nodes, len(study.nodes), f"{key}.node")
        if len(set(placed.nodes)) < len(placed.nodes):
            raise InputError("has a node twice; give each once", f"{key}.node")
