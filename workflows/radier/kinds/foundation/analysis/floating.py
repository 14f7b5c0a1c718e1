"""Whether the ground's water would lift the raft away, which is known before any work."""

from collections.abc import Iterator

import numpy as np

from radier.errors import InputError, NoSolutionError, RadierError
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.build.excavation import water_pressure
from radier.kinds.foundation.schema.excavation import WATER_CASE
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.assembly.unit_loads import resultant


def floating(model: Model, assembly: Assembly) -> Iterator[RadierError]:
    """An error for each combination that floats. It is one of input only if there are no piles,
    since a search may yet find piles that hold."""
    study, outline = model.study, model.plan.outline
    if not (outline and (pressure := water_pressure(study))):
        return
    totals = model.intensities @ [resultant(shape, outline)[0] for _, shape, _ in model.unit_loads]
    combinations = study.combinations or {"": {WATER_CASE: 1.0}}
    for (name, factors), total in zip(combinations.items(), totals, strict=True):
        uplift = factors.get(WATER_CASE, 0.0) * pressure * outline.area
        if uplift <= 0 or total >= -1e-9 * uplift or -total < (held := _anchorage(assembly)):
            continue
        problem = (
            f"the raft would float: the water lifts it by {uplift:,.0f} kN, and the other loads "
            f"hold it down by only {total + uplift:,.0f} kN"
        )
        if model.piles:
            problem += f" and the piles' shafts by {held:,.0f} kN; add weight, or piles"
            yield NoSolutionError(f"combination {name}: " * bool(name) + problem, held / -total)
        else:
            key = f"combinations.{name}" if name else "soil.water_depth"
            yield InputError(f"{problem}; add weight, or piles to anchor it", key)


def _anchorage(assembly: Assembly) -> float:
    """The greatest pull that the supports could resist. Where that takes more than a sum of the
    shafts' limits, it is infinite here and is left to the solver."""
    foundation, interface = assembly.foundation, assembly.foundation.ground.interface
    hardens = interface and any(layer.hardening for layer in interface.layers)
    if foundation.springs or hardens or any(pile.rake for pile in foundation.piles):
        return np.inf
    supports = assembly.supports
    return float(-supports.bounds[0][supports.axial].sum())
