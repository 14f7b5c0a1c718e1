"""Whether the ground's water would lift the raft away, which is known before any work."""

from collections.abc import Iterator

import numpy as np

from radier.errors import InputError, NoSolutionError, RadierError
from radier.kinds.foundation.analysis.model import Model
from radier.kinds.foundation.build.excavation import water_pressure
from radier.kinds.foundation.build.time import history_of
from radier.kinds.foundation.schema.excavation import WATER_CASE
from radier.study.times import in_words
from radier_solver.arrays import Floats
from radier_solver.foundation.assembly.assembly import Assembly
from radier_solver.foundation.assembly.unit_loads import resultant
from radier_solver.foundation.consolidation.timeline import shares_at


def floating(model: Model, assembly: Assembly) -> Iterator[RadierError]:
    """An error for each combination that floats. It is one of input only if there are no piles,
    since a search may yet find piles that hold."""
    study, outline = model.study, model.plan.outline
    if not (outline and water_pressure(study)):
        return
    downward = [resultant(shape, outline)[0] for _, shape, _ in model.unit_loads]
    for name, intensities in zip(study.combinations or [""], model.intensities, strict=True):
        loads = intensities * downward
        when, shares = min(_stages(model), key=lambda stage: stage[1] @ loads)
        uplift, total = float(-shares[-1] * loads[-1]), float(shares @ loads)  # water is the last
        if uplift <= 0 or total >= -1e-9 * uplift or -total < (held := _anchorage(assembly)):
            continue
        problem = (
            f"the raft would float{when}: the water lifts it by {uplift:,.0f} kN, and the other "
            f"loads hold it down by only {total + uplift:,.0f} kN"
        )
        pumped = f", or let the water rise later with time.loading.{WATER_CASE}"
        pumped *= bool(study.time and study.time.loading)
        if model.piles:
            problem += f" and the piles' shafts by {held:,.0f} kN; add weight, or piles{pumped}"
            yield NoSolutionError(f"combination {name}: " * bool(name) + problem, held / -total)
        else:
            key = f"combinations.{name}" if name else "soil.water_depth"
            yield InputError(f"{problem}; add weight, or piles to anchor it{pumped}", key)


def _stages(model: Model) -> Iterator[tuple[str, Floats]]:
    """Each time at which the net load may be least, in words, with each load's share then."""
    study = model.study
    if not (study.time and study.time.loading):
        yield "", np.ones(len(model.unit_loads))
        return
    histories, last = (
        tuple(history_of(study, case) for case, *_ in model.unit_loads),
        study.time.at[-1],
    )
    changes = {min(time, last) for history in set(histories) for time, _ in history}
    times = np.array(sorted({*changes, last}))
    for side in ("right", "left"):
        for time, shares in zip(times, shares_at(histories, times, side), strict=True):
            yield f" at {in_words(time)}", shares


def _anchorage(assembly: Assembly) -> float:
    """The greatest pull that the supports could resist. Where that takes more than a sum of the
    shafts' limits, it is infinite here and is left to the solver."""
    foundation, interface = assembly.foundation, assembly.foundation.ground.interface
    hardens = interface and any(layer.hardening for layer in interface.layers)
    if foundation.springs or hardens or any(pile.rake for pile in foundation.piles):
        return np.inf
    supports = assembly.supports
    return float(-supports.bounds[0][supports.axial].sum())
