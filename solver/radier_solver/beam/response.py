"""What a solved beam does along its length.

    V′ = r − q,    M′ = V,    θ′ = −M / EI,    w′ = θ + V / GA

V is the shear, M the moment, θ the section's rotation, w the settlement, and r and q the ground's
reaction and the load. Shear and moment come from statics, so they are far more accurate than the
elements' own strains, and what is left of them past the far end is an independent check of
equilibrium.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from radier_solver.arrays import Bools, Floats
from radier_solver.beam.cells import POINTS, Cells, Piecewise
from radier_solver.beam.equations import Equations, State
from radier_solver.beam.mesh import SAME_PLACE
from radier_solver.beam.model import Beam, Bed, Continuum

ROUNDING = 1e-11  # of the greatest movement
RIPPLE = 1e-5  # the same, of a sine series where the beam lies still
OUTWARD = POINTS[1] / (POINTS[2] - POINTS[1])


@dataclass(frozen=True, eq=False)
class Response:
    """A beam's response to one set of loads."""

    equations: Equations
    touching: Bools
    state: State

    @property
    def beam(self) -> Beam:
        return self.equations.beam

    @property
    def cells(self) -> Cells:
        return self.equations.loading.cells

    @property
    def prop_forces(self) -> Floats:
        return self._forces[self._ground_count :]

    @property
    def ground_force(self) -> float:
        return float(self._forces[: self._ground_count].sum())

    @cached_property
    def shear(self) -> Piecewise:
        """The shear force, which is the slope of the moment."""
        upward = self._bearing[0] - self.equations.loading.intensities
        return Piecewise.through(self.cells, upward).integral(self._jumps[0][:-1])

    @cached_property
    def moment(self) -> Piecewise:
        return self.shear.integral(self._jumps[1][:-1])

    @cached_property
    def rotation(self) -> Piecewise:
        """The rotation of the cross-section."""
        curvature = self.moment * (-1 / self.beam.flexural_rigidity)
        return curvature.integral_through(self.equations.rotations @ self.state.unknowns)

    @cached_property
    def settlement(self) -> Piecewise:
        slope = self.rotation + self.shear * (1 / self.beam.shear_rigidity)
        return slope.integral_through((self.equations.at_points @ self.state.unknowns)[::3])

    @cached_property
    def equilibrium_error(self) -> float:
        beam, (forces, moments) = self.beam, self._jumps
        unbalanced = self.shear.last + forces[-1], (self.moment.last + moments[-1]) / beam.length
        imposed = sum(abs(restraint.movement) for restraint in beam.restraints)
        size = self.equations.loading.size or (
            np.abs(forces).sum() + imposed * beam.flexural_rigidity / beam.length**3
        )
        return float(np.abs(unbalanced).max() / (size or 1.0))

    @cached_property
    def intervals(self) -> Floats:
        """The stretches in contact with the ground, shaped (interval, start and end)."""
        ground, length = self.beam.ground, self.beam.length
        if ground is None:
            return np.empty((0, 2))
        if not self.beam.lifts:
            return np.array([[0.0, length]])
        if isinstance(ground, Bed) and not ground.shear:
            breaks = np.union1d(self.cells.edges, self.settlement.crossings())
            depths = self.settlement((breaks[:-1] + breaks[1:]) / 2)
            size = np.abs(depths).max()
            inside = depths > ROUNDING * size
            if self.beam.method == "ritz":
                inside &= self._peaks(breaks, depths) > RIPPLE * size
            return _runs(breaks, inside)
        forces, points = self._forces[: self._ground_count], self.cells.points
        between = np.concatenate([[0.0], (points[:-1] + points[1:]) / 2, [length]])
        pressing = forces > ROUNDING * np.abs(forces).max()
        if isinstance(ground, Bed):
            return _runs(between, pressing | self._false_gaps(ground, pressing))
        return _runs(self.cells.edges, pressing)

    def within_contact(self, x: Floats) -> Bools:
        starts, ends = self.intervals.T
        return np.searchsorted(starts, x, side="right") > np.searchsorted(ends, x, side="left")

    def reaction(self, x: Floats, before: bool = False) -> Floats:
        """The ground's force per length."""
        beam, ground = self.beam, self.beam.ground
        if isinstance(ground, Bed):
            values = self._bonded_reaction(ground)(x, before)
        else:
            values = np.interp(x, self.cells.centres, self._bearing[0][:, 0])
        return np.maximum(values, 0.0) * self.within_contact(x) if beam.lifts else values

    @cached_property
    def reaction_max(self) -> float:
        """The ground's greatest force per length.

        On a continuum it is singular at the ends, so it is averaged as it is under a raft.
        """
        ground, length = self.beam.ground, self.beam.length
        if not isinstance(ground, Continuum):
            x = np.append(self.cells.points, self.settlement.turning_points)
            return float(max(self.reaction(x, before).max() for before in (False, True)))
        window = 0.2 * length * ground.width / (length + ground.width)
        starts = np.append(self.cells.edges, self.cells.edges - window).clip(0, length - window)
        total = Piecewise.through(self.cells, self._bearing[0]).integral()
        return float((total(starts + window) - total(starts)).max() / window)

    def _bonded_reaction(self, bed: Bed) -> Piecewise:
        """The reaction k w − G w″ of a bonded bed, with w″ from the moment and the net load."""
        beam, load = self.beam, Piecewise.through(self.cells, self.equations.loading.intensities)
        bending = self.moment * (1 / beam.flexural_rigidity) + load * (1 / beam.shear_rigidity)
        curve = self.settlement * bed.stiffness + bending * bed.shear
        return curve * (1 / (1 + bed.shear / beam.shear_rigidity))

    def _false_gaps(self, bed: Bed, pressing: Bools) -> Bools:
        """The points that seem to be clear of a bed only because of the mesh.

        A shear layer bridges the slight kinks between Timoshenko elements. A true gap reaches an
        end, or has in it an upward point force or a place where a bonded bed would pull.
        """
        reactions = self._bonded_reaction(bed)(self.cells.points)
        causes = reactions <= ROUNDING * np.abs(reactions).max()
        causes[::3] |= self._point_actions[0] > 0
        causes[[0, -1]] = True
        gap = np.cumsum(pressing)
        return ~np.isin(gap, gap[causes & ~pressing])

    def _peaks(self, breaks: Floats, depths: Floats) -> Floats:
        """For each stretch, the greatest settlement of the wave that it is in.

        A support ends a wave.
        """
        supports = self.cells.edges[self.cells.nearest_edge(self.beam.level_supports)]
        starts = np.diff(depths > 0, prepend=depths[0] <= 0) | np.isin(breaks[:-1], supports)
        peaks = np.maximum.reduceat(depths, np.flatnonzero(starts))
        return np.asarray(peaks[np.cumsum(starts) - 1])

    @property
    def _ground_count(self) -> int:
        return len(self.touching) - len(self.beam.props)

    @cached_property
    def _forces(self) -> Floats:
        return np.where(self.touching, self.state.forces, 0.0)

    @cached_property
    def _bearing(self) -> tuple[Floats, Floats]:
        """The ground's forces: per length at each cell's points, and concentrated at the edges."""
        cells, ground, forces = self.cells, self.beam.ground, self._forces[: self._ground_count]
        if isinstance(ground, Bed):
            spread = (forces / cells.weights)[cells.own_points]
            if ground.shear:  # a shear layer gives a point force wherever it has a kink
                inner = spread[:, 1:3]
                spread[:, [0, 3]] = inner + OUTWARD * (inner - inner[:, ::-1])
            return spread, (forces - cells.lumped(spread))[::3]
        even = forces / cells.lengths if ground else np.zeros(len(cells.lengths))
        return np.tile(even[:, None], 4), np.zeros(len(cells.edges))

    @cached_property
    def _jumps(self) -> tuple[Floats, Floats]:
        """The jumps in the shear and in the moment, at each edge of the cells."""
        forces, moments = self._point_actions
        return forces + self._bearing[1], moments

    @cached_property
    def _point_actions(self) -> tuple[Floats, Floats]:
        """Upward forces and moments at each edge, of all but the ground."""
        beam, loading, edge_of = self.beam, self.equations.loading, self.cells.nearest_edge
        forces, moments = -loading.forces, loading.moments.copy()
        np.add.at(forces, edge_of([prop.at for prop in beam.props]), self.prop_forces)
        edges, reactions = edge_of([r.at for r in beam.restraints]), self.state.reactions
        turns = np.array([restraint.turns for restraint in beam.restraints], bool)
        np.add.at(forces, edges[~turns], reactions[~turns])
        np.subtract.at(moments, edges[turns], reactions[turns])
        return forces, moments


def _runs(breaks: Floats, inside: Bools) -> Floats:
    """The stretches that are inside, joined across breaks too short to mean anything."""
    wide = np.flatnonzero(np.diff(breaks) > SAME_PLACE * breaks[-1] / 10)
    inside = inside[wide[np.searchsorted(wide, np.arange(len(inside))).clip(max=len(wide) - 1)]]
    return breaks[np.flatnonzero(np.diff(inside, prepend=False, append=False))].reshape(-1, 2)
