"""The rules of a layout search, checked from a design's own keys with none of the search's code."""

import numpy as np
import shapely
from scipy.spatial.distance import cdist

MIRRORS = {None: [], "x": [(-1, 1)], "y": [(1, -1)], "both": [(-1, 1), (1, -1)]}


def rows_of(study):
    """x, y, length and diameter of each pile, for a study that lists its positions."""
    piles = study.piles
    sizes = (np.broadcast_to(each, len(piles.positions)) for each in (piles.length, piles.diameter))
    return np.column_stack([piles.positions, *sizes])


def assert_obeys(start, design, search):
    """`search` holds the keys of [optimise], with numbers for the fixed piles."""
    own, piles = rows_of(start), rows_of(design)
    fixed = own[list(search.get("fixed", ()))]
    assert (cdist(fixed, piles).min(axis=1, initial=np.inf) < 1e-6).all()
    held = cdist(piles, fixed).min(axis=1, initial=np.inf) < 1e-6
    centre = np.array(search.get("symmetry_centre", (0, 0)))
    for mirror in MIRRORS[search.get("symmetry")]:
        images = np.column_stack([centre + (piles[:, :2] - centre) * mirror, piles[:, 2:]])
        assert (cdist(images, piles).min(axis=1) < 1e-6)[~held].all()
    for mirror in [*MIRRORS[search.get("symmetry")], (-1, -1)][: 3 * ("symmetry" in search)]:
        images = centre + (fixed[:, :2] - centre) * mirror
        held |= cdist(piles[:, :2], images).min(axis=1, initial=np.inf) < 1e-6
    free, vary = piles[~held], search["vary"]
    if "position" not in vary and "grid_spacing" not in search:
        assert (cdist(free[:, :2], own[:, :2]).min(axis=1) < 1e-6).all()
        assert "presence" in vary or len(piles) == len(own)
    if spacing := search.get("min_spacing"):
        wider = np.maximum.outer(piles[:, 3], piles[:, 3])
        needed = float(spacing[:-1]) * wider if isinstance(spacing, str) else spacing
        apart = cdist(piles[:, :2], piles[:, :2]) + 1e3 * np.eye(len(piles))
        assert (apart >= needed - 1e-6)[~held].all()
    for zone in map(shapely.Polygon, search.get("no_go", ())):
        assert (shapely.distance(zone, shapely.points(free[:, :2])) >= free[:, 3] / 2 - 1e-6).all()
    if "length" in vary:
        (least, most), steps = search["length"], free[:, 2] / search.get("length_step", 1e-3)
        assert ((least <= free[:, 2]) & (free[:, 2] <= most)).all()
        np.testing.assert_allclose(steps, steps.round(), atol=1e-6)
        assert len(set(free[:, 2])) <= search.get("length_classes", np.inf)
    if "diameters" in search:
        assert set(free[:, 3]) <= set(search["diameters"])
    if "diameter" in vary:
        assert len(set(free[:, 3])) <= search.get("diameter_classes", np.inf)
