"""Forgetting the sites that are unlikely ever to have a pile, since their slopes take time."""

import numpy as np

from radier.engines.optimise.layout.selection.linearised import Rows
from radier.engines.optimise.layout.space.layouts import PRESENCE, Layout
from radier.engines.optimise.layout.space.placement import family_heads
from radier.engines.optimise.layout.space.rules import Rules
from radier.engines.optimise.layout.space.variables import FAINT
from radier.engines.optimise.layout.subproblem import Subproblem
from radier_solver.arrays import Bools

FEWEST_SPARE = 32
GOVERNING = 0.05  # of a limit; a row this far below it counts for 1/e as much


def promising(
    subproblem: Subproblem, rules: Rules, layout: Layout, rows: Rows, generosity: int = 1
) -> Bools:
    """The piles that are there, and the empty sites that would do most for the rows that govern."""
    there, peaks = layout.piles[:, PRESENCE] > 2 * FAINT, rows.peaks
    sizes = subproblem.sizes(peaks)[rows.terms]
    levels = np.append(peaks[0], np.maximum(subproblem.ceilings - subproblem.bias[1:], peaks[1:]))
    weights = np.exp((rows.values - levels[rows.terms]) / sizes / GOVERNING) / sizes
    relief, families = -weights @ rows.slopes[..., PRESENCE], family_heads(rules, layout) + 1
    relief = np.bincount(families, relief)[families] / np.bincount(families)[families]
    best = np.sort(relief[~there])[::-1][: generosity * max(FEWEST_SPARE, there.sum() // 2)]
    return np.asarray(there | (relief >= best.min(initial=np.inf)))
