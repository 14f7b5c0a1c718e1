"""From a valid study to the solver's model."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial
from itertools import pairwise, repeat
from typing import Literal

import numpy as np
import shapely

from radier.kinds.foundation.build.blocks import Blocks, blocks_of
from radier.kinds.foundation.build.columns import Column, columns_of
from radier.kinds.foundation.build.excavation import has_water, pit_of, water_pressure
from radier.kinds.foundation.build.free_field import fields_of
from radier.kinds.foundation.build.general import why_general
from radier.kinds.foundation.build.ground import ground_of
from radier.kinds.foundation.build.pile import (
    Values,
    pile_volume,
    presence_of,
    solver_pile,
    whole_length,
)
from radier.kinds.foundation.build.plan import Plan, equivalent_sides, plan_of
from radier.kinds.foundation.build.reloading import reloading_of
from radier.kinds.foundation.build.strength import (
    bearing_limit,
    has_strengths,
    lining_of,
    strength_of,
)
from radier.kinds.foundation.build.time import consolidation_of, with_swelling
from radier.kinds.foundation.common.pile_sizes import PER_PILE
from radier.kinds.foundation.schema.building import bases_of, superstructure_of
from radier.kinds.foundation.schema.excavation import WATER_CASE, under_raft
from radier.kinds.foundation.schema.fields import Rates
from radier.kinds.foundation.schema.loads import Load, downward
from radier.kinds.foundation.schema.piles import each
from radier.kinds.foundation.schema.soil import mean_properties
from radier.kinds.foundation.schema.walls import lines_of
from radier.kinds.foundation.study import Study
from radier_solver.arrays import Floats, Point
from radier_solver.foundation import model
from radier_solver.foundation.assembly.footprints import nominal_column_radius
from radier_solver.foundation.model import Building
from radier_solver.structures.pile.pile import Pile
from radier_solver.structures.walls.linework import Wall


@dataclass(frozen=True, eq=False)
class Model:
    """A study as the solver sees it. A `layout` stands in for the study's own piles."""

    study: Study
    layout: Sequence[Values] | None = None

    @cached_property
    def components(self) -> Literal[1, 6]:
        """How many forces and couples each part of a pile puts on the ground."""
        return 6 if why_general(self.study) else 1

    @cached_property
    def plan(self) -> Plan:
        return plan_of(self.study.raft, self.study.piles)

    @cached_property
    def foundation(self) -> model.Foundation:
        study, movement = self.study, self.study.ground_movement
        ground = ground_of(under_raft(study))
        if study.interface:
            ground = replace(ground, interface=lining_of(study))
        if study.piles and has_strengths(study):
            ground = replace(ground, strength=strength_of(study))
        beside = movement.surface_loads if movement else ()
        foundation = model.Foundation(
            ground=ground,
            raft=self.raft,
            piles=self.piles,
            loads=tuple(shape for _, shape, _ in self.unit_loads),
            intensities=self.intensities,
            springs=self.springs,
            pile_element=study.piles.element if study.piles else "segments",
            probes=self.plan.local(study.output.probes),
            gauge_length=study.output.gauge_length,
            pressure_width=study.output.pressure_width,
            components=self.components,
            fixed_heads=bool(study.piles and study.piles.head == "fixed"),
            building=self.building,
            movements=tuple(fields_of(study, self.plan)),
            neighbours=tuple((self.plan.local(load.region), load.pressure) for load in beside),
            pit=pit_of(study, self.plan),
            consolidation=consolidation_of(study, (case for case, _, _ in self.unit_loads)),
            reloading=reloading_of(study),
        )
        return with_swelling(study, foundation)

    @cached_property
    def building(self) -> Building | None:
        if not (frame := self.study.frame):
            return None
        bases = tuple((at, frame.column_size) for at in self.plan.local(bases_of(frame)))
        return Building(bases, superstructure_of(frame).stiffness)

    @cached_property
    def columns(self) -> list[Column]:
        return columns_of(self.study)

    @cached_property
    def blocks(self) -> Blocks:
        return blocks_of(self.study)

    @cached_property
    def thickness(self) -> float | None:
        """The raft's thickness; None for a rigid raft, or no raft."""
        raft, outline = self.study.raft, self.plan.outline
        if not (raft and outline and raft.stiffness_ratio):
            return raft.thickness if raft else None
        # Horikoshi and Randolph (1997)
        width, length = equivalent_sides(outline)
        modulus, poisson = mean_properties(under_raft(self.study), width)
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
            bearing_limit(self.study, outline),
            tuple(model.Zone(self.plan.local(zone.region), zone.thickness) for zone in raft.zones),
            raft.mesh_size,
            self.walls,
            friction=(raft.friction or math.inf) if raft.base == "rough" else None,
        )

    @property
    def walls(self) -> tuple[Wall, ...]:
        """One for each line. Walls can add nothing to a rigid raft."""
        return tuple(
            Wall(self.plan.local(line), wall.height, wall.thickness, wall.modulus)
            for wall, line, _ in lines_of(self.study.walls if self.thickness else ())
        )

    @cached_property
    def pile_values(self) -> Sequence[Values]:
        if self.layout is not None or not (piles := self.study.piles):
            return self.layout or ()
        columns = [
            *zip(*self.plan.pile_positions, strict=True),
            *(each(piles, k) for k in PER_PILE),
        ]
        return [
            dict(zip(("x", "y", *PER_PILE), row, strict=True)) for row in zip(*columns, strict=True)
        ]

    @cached_property
    def from_middle(self) -> Floats:
        """The x and y of each pile, measured from the middle of the group."""
        places = np.array([(values["x"], values["y"]) for values in self.pile_values])
        return np.asarray(places - places.mean(axis=0))

    @cached_property
    def piles(self) -> tuple[Pile, ...]:
        if not (piles := self.study.piles):
            return ()
        outward = np.arctan2(*self.from_middle.T[::-1]).tolist() if piles.rake else repeat(0.0)
        soil = under_raft(self.study)
        built = tuple(map(partial(solver_pile, piles, soil), self.pile_values, outward))
        return built if self.study.raft else tuple(pile._replace(drop=0.0) for pile in built)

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
        loads = [(load.case, *part) for load in self.study.loads for part in self._parts(load)]
        if self.study.frame and self.building:
            for case, on_bases in superstructure_of(self.study.frame).fixed_loads():
                for base, amounts in zip(self.building.bases, on_bases.tolist(), strict=True):
                    loads += [(case, *part) for part in self._column(*base, amounts)]
        if has_water(self.study):
            loads.append((WATER_CASE, model.AreaLoad(), 0.0 - water_pressure(self.study)))
        return loads

    @cached_property
    def intensities(self) -> Floats:
        """The intensity of each unit load, shaped (combination, unit load).

        Without combinations, every load acts once.
        """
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
        for region, rise in raft.steps:
            volume += raft.outline.polygon.intersection(shapely.Polygon(region)).area * rise
        return volume

    @property
    def pile_length(self) -> float:
        return round(math.fsum(map(whole_length, self.pile_values)), 9)

    def priced(self, rates: Rates) -> Floats:
        """What each pile comes to at these rates, and then the raft."""
        piles = self.study.piles
        each = np.full(len(self.pile_values), rates.pile_count)
        if piles and rates.pile_volume:
            each += [rates.pile_volume * pile_volume(piles, values) for values in self.pile_values]
        if rates.pile_length:
            each += [rates.pile_length * whole_length(values) for values in self.pile_values]
        each *= [presence_of(values) for values in self.pile_values]
        return np.append(each, rates.raft_volume * self.raft_volume)

    def _parts(self, load: Load) -> Iterator[tuple[model.Load, float]]:
        local = self.plan.local
        if load.pressure is not None:
            yield model.AreaLoad(local(load.region) if load.region else None), load.pressure
        if load.self_weight and self.raft and self.thickness:
            yield model.AreaLoad(), load.self_weight * self.thickness
            for region, rise in self.raft.steps:
                yield model.AreaLoad(region), load.self_weight * rise
        if load.line:
            pieces = [(ends, math.dist(*ends)) for ends in pairwise(local(load.line))]
            rate = load.distributed or (downward(load) or 0.0) / sum(length for _, length in pieces)
            yield from ((model.LineLoad(*ends), rate * length) for ends, length in pieces if length)
        if load.at:
            (at,) = local([load.at])
            mx = (load.mx or 0.0) - load.height * load.fy
            my = (load.my or 0.0) + load.height * load.fx
            amounts = [downward(load) or 0.0, mx, my, load.fx, load.fy, load.mz]
            yield from self._column(at, load.size, amounts)
            if self.raft and not (mx or my) and (load.mx, load.my) != (None, None):
                # The mesh is finer under a couple, and a sweep through 0 must keep one mesh.
                yield model.ColumnLoad(at, load.size, "my"), 0.0

    def _column(
        self, at: Point, size: Point | None, amounts: list[float]
    ) -> Iterator[tuple[model.Load, float]]:
        components = model.COMPONENTS[: max(3, self.components)]
        for component, amount in zip(components, amounts, strict=False):
            if amount or component == "vertical":
                yield model.ColumnLoad(at, size, component), amount
