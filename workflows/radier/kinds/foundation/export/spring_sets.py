"""The springs of each combination, as they were asked for, with what must be said of them."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import xarray as xr

from radier.errors import InputError, warn
from radier.io.tables.body import counted
from radier.kinds.exporter import SpringOptions
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.export.on_joints import JointLayout
from radier.kinds.foundation.export.smoothing import smoothed_springs
from radier.kinds.foundation.export.spring_errors import Difference, SprungRaft
from radier.kinds.foundation.export.springs import (
    UP,
    Springs,
    Supports,
    mesh_in,
    secant_springs,
    supports_of,
)
from radier.kinds.foundation.study import Study
from radier.kinds.kind import COMBINATION, TIME
from radier.kinds.states import folded

MOST_UNSPRUNG = 0.5  # of the vertical forces


@dataclass(frozen=True, eq=False)
class SpringSet:
    """The springs of one combination, whose `name` is empty in a study that has none."""

    name: str
    result: xr.Dataset
    raft: SprungRaft
    layout: JointLayout | None
    smooth: bool

    @cached_property
    def coupled(self) -> list[Supports]:
        supports = list(supports_of(self.raft.model, self.result))
        secants = np.concatenate([each.secants for each in supports])
        forces = np.abs(np.concatenate([each.forces[:, UP] for each in supports]))
        if forces[secants[:, UP] == 0].sum() > MOST_UNSPRUNG * forces.sum() or not secants.any():
            problem = "springs cannot stand for supports that mostly do not move with their forces"
            raise InputError(f"{self._where}{problem}; export loads that make the raft settle")
        return supports

    @cached_property
    def springs(self) -> list[Springs]:
        layout, model = self.layout, self.raft.model
        placed = [layout.moved(each, self.result) if layout else each for each in self.coupled]
        return [smoothed_springs(model, s) if self.smooth else secant_springs(s) for s in placed]

    @cached_property
    def differences(self) -> list[Difference]:
        return list(self.raft.differences(self.result, self.coupled, self.springs))

    def warn(self) -> None:
        """Warn of any extra loads, and of the error of springs that were moved or smoothed."""
        notes = list(self._of_extra_loads())
        if self.layout or self.smooth:
            errors = ", ".join(f"{each.name} {each.share:.1%}" for each in self.differences)
            problem = f"on these springs the greatest errors, over the coupled peaks, are: {errors}"
            notes.append(f"{problem}; the table spring-errors has more")
        warn(self._where + note for note in notes)

    @property
    def _where(self) -> str:
        return f"combination {self.name}: " if self.name else ""

    def _of_extra_loads(self) -> Iterator[str]:
        loads = np.concatenate([each.extra_loads for each in self.springs])
        missing = sum(
            ((s.stiffnesses == 0) & (s.extra_loads != 0)).any(1).sum() for s in self.springs
        )
        piles = {name for s in self.springs for name in s.supports.names[s.bases == "typical"]}
        causes = [
            f"{missing:,} of {len(loads):,} supports have a negative or undefined spring, which is "
            "written as 0" * bool(missing),
            f"a typical stiffness stands in for the secant of {counted(len(piles), 'pile')}"
            * bool(piles),
        ]
        if any(causes):
            total = sum(np.abs(each.forces[:, UP]).sum() for each in self.coupled) or 1.0
            share = f"{np.abs(loads[:, UP]).sum() / total:.1%} of the vertical ones"
            remedy = f"the forces that this leaves ({share}) are given as extra loads"
            yield f"{', and '.join(filter(None, causes))}; {remedy}, which the model needs too"


def spring_sets(study: Study, result: xr.Dataset, options: SpringOptions) -> list[SpringSet]:
    model = Model(study)
    mesh = mesh_in(model, result) if study.raft else None
    layout = None if options.joints is None else JointLayout.read(options.joints, model, mesh)
    raft = SprungRaft(model, mesh)
    return [
        SpringSet(*each, raft, layout, options.smooth) for each in _by_combination(folded(result))
    ]


def _by_combination(result: xr.Dataset) -> Iterator[tuple[str, xr.Dataset]]:
    if COMBINATION not in result.dims:
        yield str(result[COMBINATION].item()) if COMBINATION in result.coords else "", result
        return
    for index, name in enumerate(result[COMBINATION].to_numpy()):
        own = result.isel({COMBINATION: index})
        waits = TIME in own.coords and not (own["settlement_max"] or own["settlement_min"])
        if not waits or not result["settlement_max"].any():  # before any load, nothing has moved
            yield str(name), own
