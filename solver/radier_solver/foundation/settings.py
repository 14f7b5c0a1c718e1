"""The numerical choices of a foundation's analysis, as one value."""

import math
from dataclasses import dataclass, replace

from radier_solver.foundation.model import Foundation
from radier_solver.structures.pile.grading import AXIAL, BENDING, Grading

MANY_PILES = 250  # beyond which memory counts for more than a pile's last 0.1 %
SEGMENTS_OF_MANY = 6
QUADRATIC_SEGMENTS = 20  # they only trace the curve of that element's shear
FINENESS_ALONE = 2.0  # it costs a lone pile nothing, and halves the error in hard ground
PIECES_OF_A_GROUP = 1600


@dataclass(frozen=True)
class Settings:
    mesh_round_piles: bool = True
    """Without that refinement, one factorised raft serves every layout."""
    shaft_segments: int | None = None
    """The segments of a pile in uniform ground, if the grading is not to choose."""
    pieces_in_moving_ground: int = 16
    """Ground that moves loads a pile's middle too, so no segment is longer than this part of it."""
    follows_slip: bool = True
    """Otherwise each stage is solved as if loaded in proportion, with axial limits alone."""
    load_steps: int = 10
    """No step of that slip is longer than this part of the load, or of the ground's movement."""
    refinements: int = 3
    """The most steps of iterative refinement."""
    most_node_patches: int = 1500
    """A mesh of more nodes than this gets coarser patches, or of a sixth if forces act in plan."""
    cell_growth: float = 1.0
    """They are this many times the size of the mesh, where the raft is stiff enough."""
    worthwhile_cells: float = 0.7
    """They are used only if they are fewer than this share of the nodes."""
    most_tiles: int = 2000
    """Those follow a finer mesh until they are about this many, before any rings round piles."""
    most_sag: float = 0.01
    """They are so small that the raft sags between them by at most this share of their settling."""
    most_under_a_soft_raft: int = 10_000
    """If that would take too many, the nodes keep their own patches up to this many forces."""
    most_in_full: int = 3000
    """Piles that bend and have more unknowns than this act on each other through a few shapes."""
    most_alike_in_full: int = 400
    """The same for piles that are all alike, whose shapes cost little to find."""
    shape_tolerance: float = 0.07
    """A shape is kept if the others move a pile in it by this share of its own movement."""
    most_shapes: int = 34_000
    """In all; beyond that, the least important are left out."""
    most_factorised: int = 16_000
    """With more shapes than this, the equations are solved by iteration."""
    most_without_limits: float = 2500
    """A linear problem needs few solves, so for it iterating is quicker from this many."""
    factorised_shapes: int = 13
    """Only so many of each pile's are then factorised."""
    cells_across: int = 20
    """The ground under a foundation has about this many cells each way, where its law needs any."""
    kept_entries: int = 16_000_000
    """The size of the cache of pile blocks, which lets a sweep build each length's only once."""
    borders_for_a_basis: int = 64
    """A series with fewer pairs of a raft and a set of piles does not repay a common basis."""
    patches_to_an_unknown: int = 4
    """Nor does one whose rafts have fewer patches than this to each unknown of the piles."""
    most_timed_finely: int = 2000
    """With more unknowns than this, consolidation has the later tolerances of those below."""
    creep_tolerances: tuple[float, ...] = (1e-3, 1e-2, 2e-2, 3e-2, 4e-2)
    """They set how many Laplace samples follow the ground from undrained to drained."""
    most_samples: int = 13
    """A large model takes the first of its tolerances that needs no more, or else the last."""
    lag_tolerances: tuple[float, float] = (1e-6, 1e-3)
    """The share of the ground's movement that the basis of a history may miss."""
    most_lagging_in_full: int = 2000
    """With more shapes than this, the lag between piles has the next tolerance for its own."""
    lag_shape_tolerance: float = 0.15
    most_sample_bytes: float = 4e9
    """Samples that would take more are built again each time that they are used."""

    def grading(self, foundation: Foundation) -> Grading:
        count, segments = len(foundation.embedded), self.shaft_segments
        pieces = min(self.pieces_in_moving_ground, PIECES_OF_A_GROUP // max(count, 1))
        pieces = max(pieces, 1) if foundation.ground_moves or foundation.heaves else 1
        if foundation.components > 1:
            fineness = FINENESS_ALONE if count == 1 else 1.0
            return BENDING._replace(segments=segments, fineness=fineness, pieces=pieces)
        if foundation.pile_element == "quadratic":
            segments = QUADRATIC_SEGMENTS
        usual = AXIAL.segments if count <= MANY_PILES else SEGMENTS_OF_MANY
        return AXIAL._replace(segments=segments or usual, pieces=pieces)


DEFAULT = Settings()
DIFFERENTIABLE = Settings(most_without_limits=math.inf, lag_tolerances=(1e-10, 1e-8))
"""For gradients, which need many solves and every digit."""
COARSE = Settings(
    mesh_round_piles=False,
    shaft_segments=5,
    most_alike_in_full=3000,
    pieces_in_moving_ground=1,
    cells_across=12,
    kept_entries=0,
    most_without_limits=math.inf,
)
"""For the many layouts of a search: quicker, and smooth in the piles' positions and sizes."""
COARSE_AND_ROUGH = replace(
    COARSE, shaft_segments=4, most_node_patches=0, cell_growth=math.sqrt(2), worthwhile_cells=0.9
)
"""The same for a rough base, which has three forces on each patch and piles that bend."""
