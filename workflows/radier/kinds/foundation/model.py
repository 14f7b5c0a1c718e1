"""From a valid study to the solver's model."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise

import numpy as np
import shapely

from radier.kinds.foundation.loads import Load, downward
from radier.kinds.foundation.piles import PER_PILE, Piles, each
from radier.kinds.foundation.plan import Plan, equivalent_sides, plan_of
from radier.kinds.foundation.schema import Rates, Study
from radier.kinds.foundation.soil import Soil, layer_bottoms, layers_of, mean_properties
from radier_solver.arrays import Floats
from radier_solver.foundation import model
from radier_solver.foundation.footprints import nominal_column_radius
from radier_solver.soil.beds import Pasternak, Winkler
from radier_solver.soil.half_space import HalfSpace
from radier_solver.soil.interface import Soil as SoilModel
from radier_solver.soil.layered import LayeredSoil
from radier_solver.soil.profile import Layer

# Round equivalents of a square pile, per unit side: the shaft with the same logarithmic capacity
# loads the soil round it alike, and the rigid disc of that size is as stiff as the rigid square.
SQUARE_SHAFT, SQUARE_BASE = 1.18034, 1 / 0.86783


@dataclass(frozen=True, eq=False)
class Model:
    """A study as the solver sees it."""

    study: Study
    searching: bool = False

    @cached_property
    def plan(self) -> Plan:
        return plan_of(self.study.raft, self.study.piles)

    @cached_property
    def foundation(self) -> model.Foundation:
        study = self.study
        return model.Foundation(
            ground=_ground(study.soil),
            raft=self.raft,
            piles=self.piles,
            loads=tuple(shape for _, shape, _ in self.unit_loads),
            springs=self.springs,
            pile_element=study.piles.element if study.piles else "segments",
            probes=self.plan.local(study.output.probes),
            gauge_length=study.output.gauge_length,
            pressure_width=study.output.pressure_width,
            searching=self.searching,
        )

    @cached_property
    def thickness(self) -> float | None:
        """None for a rigid raft, or no raft."""
        raft, outline = self.study.raft, self.plan.outline
        if not (raft and outline and raft.stiffness_ratio):
            return raft.thickness if raft else None
        # Horikoshi and Randolph (1997)
        width, length = equivalent_sides(outline)
        modulus, poisson = mean_properties(self.study.soil, width)
        ratio = 5.57 * raft.modulus / modulus * (1 - poisson**2) / (1 - raft.poisson**2)
        return float(length * (raft.stiffness_ratio / ratio / math.sqrt(width / length)) ** (1 / 3))

    @cached_property
    def raft(self) -> model.Raft | None:
        raft, outline = self.study.raft, self.plan.outline
        if not (raft and outline):
            return None
        return model.Raft(
            outline,
            self.thickness,
            raft.modulus,
            raft.poisson,
            raft.element,
            raft.contact,
            raft.bearing_limit or math.inf,
            tuple(model.Zone(self.plan.local(zone.region), zone.thickness) for zone in raft.zones),
            raft.mesh_size,
        )

    @cached_property
    def pile_values(self) -> list[dict[str, float | None]]:
        piles = self.study.piles
        columns = [each(piles, key) for key in PER_PILE] if piles else []
        return [dict(zip(PER_PILE, row, strict=True)) for row in zip(*columns, strict=True)]

    @cached_property
    def piles(self) -> tuple[model.Pile, ...]:
        piles = self.study.piles
        rows = zip(self.plan.pile_positions, self.pile_values, strict=True)
        return tuple(
            solver_pile(piles, self.study.soil, *at, values) for at, values in rows if piles
        )

    @cached_property
    def springs(self) -> tuple[model.Spring, ...]:
        outline, springs = self.plan.outline, self.study.springs
        nominal = 2 * nominal_column_radius(outline) if outline else 0.0
        places = self.plan.local(spring.at for spring in springs)
        return tuple(
            model.Spring(*at, spring.diameter or nominal, spring.stiffness)
            for at, spring in zip(places, springs, strict=True)
        )

    @cached_property
    def unit_loads(self) -> list[tuple[str, model.Load, float]]:
        """Each shape of load, with its case and its intensity."""
        return [(load.case, *part) for load in self.study.loads for part in self._parts(load)]

    @cached_property
    def intensities(self) -> Floats:
        """(combination, unit load). Without combinations, every load acts once."""
        loads = self.unit_loads
        combinations = self.study.combinations.values()
        factors = [[factors.get(case, 0.0) for case, _, _ in loads] for factors in combinations]
        return np.multiply(factors or [[1.0]], [intensity for _, _, intensity in loads])

    @cached_property
    def raft_volume(self) -> float:
        raft = self.raft
        if not (raft and raft.thickness):
            return 0.0
        volume = raft.outline.area * raft.thickness
        for zone in raft.zones:
            area = raft.outline.polygon.intersection(shapely.Polygon(zone.region)).area
            volume += area * (zone.thickness - raft.thickness)
        return volume

    @cached_property
    def pile_volume(self) -> float:
        piles = self.study.piles
        return math.fsum(pile_volume(piles, values) for values in self.pile_values if piles)

    @property
    def pile_length(self) -> float:
        return round(math.fsum(pile.length for pile in self.piles), 9)

    def priced(self, rates: Rates | None) -> float:
        assert rates
        total = rates.raft_volume * self.raft_volume + rates.pile_volume * self.pile_volume
        return total + rates.pile_length * self.pile_length + rates.pile_count * len(self.piles)

    def _parts(self, load: Load) -> Iterator[tuple[model.Load, float]]:
        local = self.plan.local
        if load.pressure is not None:
            yield model.AreaLoad(local(load.region) if load.region else None), load.pressure
        if load.self_weight and self.raft and self.thickness:
            yield model.AreaLoad(), load.self_weight * self.thickness
            for zone in self.raft.zones:
                extra = zone.thickness - self.thickness
                yield model.AreaLoad(zone.region), load.self_weight * extra
        if load.line:
            pieces = [(ends, math.dist(*ends)) for ends in pairwise(local(load.line))]
            rate = load.distributed or (downward(load) or 0.0) / sum(length for _, length in pieces)
            yield from ((model.LineLoad(*ends), rate * length) for ends, length in pieces if length)
        if load.at:
            (at,) = local([load.at])
            yield model.ColumnLoad(at, load.size), downward(load) or 0.0
            if load.mx:
                yield model.ColumnLoad(at, load.size, "mx"), load.mx
            if load.my:
                yield model.ColumnLoad(at, load.size, "my"), load.my


def solver_pile(
    piles: Piles, soil: Soil, x: float, y: float, values: dict[str, float | None]
) -> model.Pile:
    """`values` holds this pile's share of the per-pile keys."""
    length, width = values["length"] or 0.0, values["diameter"] or 0.0
    base, square = values["base_diameter"] or width, piles.shape == "square"
    modulus = math.inf if piles.rigid else values["modulus"] or 0.0
    if (ratio := values["stiffness_ratio"]) and soil.model == "elastic":
        modulus = ratio * mean_properties(soil, length)[0]
    shaft_limit, base_limit = values["shaft_limit"], values["base_limit"]
    return model.Pile(
        x,
        y,
        length,
        diameter=width * (SQUARE_SHAFT if square else 1),
        base_diameter=max(width * SQUARE_SHAFT, base * SQUARE_BASE) if square else base,
        axial_stiffness=modulus * _section(piles, width, values["wall_thickness"]),
        perimeter=4 * _section(piles, width) / width,
        base_area=_section(piles, base),
        shaft_limit=math.inf if shaft_limit is None else shaft_limit,
        base_limit=math.inf if base_limit is None else base_limit,
        spring=None if soil.model == "elastic" else values["stiffness"],
    )


def pile_volume(piles: Piles, values: dict[str, float | None]) -> float:
    """The shaft's material, and an enlarged base taken as a cone whose side slopes at 45°."""
    length, width = values["length"] or 0.0, values["diameter"] or 0.0
    base = values["base_diameter"] or width
    bell = _section(piles, 1.0) * (base - width) ** 2 * (base + 2 * width) / 6
    return _section(piles, width, values["wall_thickness"]) * length + bell


def _section(piles: Piles, width: float, wall: float | None = None) -> float:
    hollow = width - 2 * wall if wall else 0.0
    return (1.0 if piles.shape == "square" else math.pi / 4) * (width**2 - hollow**2)


def _ground(soil: Soil) -> model.Ground:
    if soil.model != "elastic":
        assert soil.subgrade_modulus
        spread = math.sqrt((soil.shear_parameter or 0.0) / soil.subgrade_modulus)
        bed: SoilModel = Pasternak(spread) if soil.model == "pasternak" and spread else Winkler()
        return model.Ground(bed, soil.subgrade_modulus * soil.modulus_factor)
    layers, bottoms = layers_of(soil), layer_bottoms(soil)
    top = layers[0]
    modulus = top.modulus or top.modulus_gradient
    if len(layers) == 1 and not top.thickness and not top.modulus_gradient:
        profile: SoilModel = HalfSpace(top.poisson)
    else:
        scaled = (
            Layer(
                layer.thickness or math.inf,
                layer.modulus / modulus,
                layer.poisson,
                layer.modulus_gradient / modulus,
            )
            for layer in layers
        )
        profile = LayeredSoil(tuple(scaled))
    return model.Ground(
        profile,
        modulus * soil.modulus_factor,
        tuple(bottoms[:-1]),
        tuple(layer.shaft_limit for layer in layers),
        tuple(layer.base_limit for layer in layers),
    )
