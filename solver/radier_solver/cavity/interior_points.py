"""Points well inside the openings, where Somigliana's integrals of a true solution vanish.

    ∫ U t dS − ∫ T u dS = 0

Equations written at them keep the solution unique as Poisson's ratio nears 0.5.
"""

import numpy as np

from radier_solver.arrays import Floats
from radier_solver.cavity.surface import Surface


def interior_balls(surface: Surface) -> tuple[Floats, Floats]:
    """The centres and radii of large empty balls, no closer together than the mesh can resolve."""
    spots = surface.on_each(np.zeros((1, 2)))
    samples = np.concatenate([surface.nodes, surface.quadrature[0].points])
    normals = spots.normals
    radii = np.array(
        [_largest_ball(samples - x, n) for x, n in zip(spots.points, normals, strict=True)]
    )
    centres = spots.points + np.nan_to_num(radii, posinf=0)[:, None] * normals
    size = np.ptp(surface.nodes, axis=0).max()
    gaps = np.maximum(2.5 * radii, 0.9 * surface.spans[:, 1])
    chosen: list[int] = []
    left = radii < size
    # The small balls in corners say little, unless the mesh there is finer still.
    left &= (radii > radii[left].max(initial=0) / 3) | (radii > 3 * surface.spans[:, 0])
    while left.any():
        # Rounded, so that among equals the choice does not hang on rounding error.
        ranks = np.where(left, (radii / size).round(6), -1)
        best = int(ranks.argmax())
        chosen.append(best)
        apart = np.linalg.norm(centres - centres[best], axis=1)
        equals = (ranks == ranks[best]) & (apart < radii[best] / 2)
        centres[best] = centres[equals].mean(axis=0)  # onto any axis of symmetry
        left &= apart > np.maximum(gaps, gaps[best])
    return centres[chosen], radii[chosen]


def _largest_ball(offsets: Floats, normal: Floats) -> float:
    """The radius of the largest ball that holds no sample and touches the surface at the origin, on
    the side of the normal."""
    heights, squares = offsets @ normal, np.einsum("ij,ij->i", offsets, offsets)
    ahead = heights > 1e-6 * np.sqrt(squares) + 1e-9 * np.sqrt(squares.max())
    return float((squares[ahead] / heights[ahead]).min(initial=np.inf) / 2)
