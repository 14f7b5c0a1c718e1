"""A foundation's equations for its contact forces q and its rigid movements m:

    H q − C m = movement of the loaded structure − free field + gaps,        Cᵀ q = resultant,

where H = ground + piles and springs + raft in bending + raft in its plane. This module only says
which parts there are. Each is built when it is first needed.
"""

from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property, partial

import numpy as np
from scipy.spatial import KDTree

from radier_solver.arrays import Floats, Ints, diagonal
from radier_solver.contact.collapse import Collapse, find_collapse
from radier_solver.contact.limits import Limits
from radier_solver.foundation.assembly.contact import ContactBasis, contact_of
from radier_solver.foundation.assembly.free_field import FreeField, heave_of
from radier_solver.foundation.assembly.kinematics import Kinematics
from radier_solver.foundation.assembly.limits import limits_of
from radier_solver.foundation.assembly.ports import Ports
from radier_solver.foundation.assembly.raft import RaftModel
from radier_solver.foundation.assembly.refinement import mesh_plan, pile_foci
from radier_solver.foundation.assembly.supports import Supports
from radier_solver.foundation.assembly.terms.cells import grid_under
from radier_solver.foundation.assembly.terms.fading import fading_term
from radier_solver.foundation.assembly.terms.ground import GroundTerm
from radier_solver.foundation.assembly.terms.raft import MembraneTerm, PlateTerm
from radier_solver.foundation.assembly.terms.reduced_ground import ReducedGroundTerm
from radier_solver.foundation.assembly.terms.reloading import ReloadingLaw
from radier_solver.foundation.assembly.terms.walls import WalledTerm
from radier_solver.foundation.model import Foundation
from radier_solver.foundation.settings import DEFAULT, Settings
from radier_solver.ground.beds import Winkler
from radier_solver.linalg.condensed import CondensedTerm
from radier_solver.linalg.operator import Block, LocalTerm, Operator, Owners, Term, Unknowns
from radier_solver.mesh.generate import generate_mesh
from radier_solver.mesh.mesh import Mesh
from radier_solver.mesh.morph import morphed
from radier_solver.mesh.plan import MeshPlan
from radier_solver.structures.pile.group import PileGroup
from radier_solver.workspace import Workspace

MOST_KEPT = 64  # sets of piles


@dataclass(frozen=True, eq=False)
class Assembly:
    """Each of `added_terms` makes one more term of H. With `like`, the mesh, the numbers of
    segments and the rigid modes follow those of another assembly, so that the unknowns mean the
    same."""

    foundation: Foundation
    workspace: Workspace = field(default_factory=Workspace)
    settings: Settings = DEFAULT
    added_terms: tuple[Callable[["Assembly"], Term], ...] = ()
    like: "Assembly | None" = None
    _collapses: dict[bytes, Collapse] = field(default_factory=dict, init=False)

    def varied(self, foundation: Foundation) -> "Assembly":
        """A slightly different foundation, discretised as this one is."""
        return replace(self, foundation=foundation, workspace=self.workspace.branch(), like=self)

    @cached_property
    def raft(self) -> RaftModel | None:
        if not (raft := self.foundation.raft):
            return None
        plan = mesh_plan(self.foundation, raft, self.settings.mesh_round_piles)
        # The same object while it is unchanged, so that keys which hold it compare at once.
        plan = self.workspace.cached("plan", plan, lambda: plan)
        mesher = partial(self.like._morphed, self.foundation) if self.like else generate_mesh
        return RaftModel(raft, plan, self.workspace, mesher, self.like.raft if self.like else None)

    def _morphed(self, varied: Foundation, plan: MeshPlan) -> tuple[Mesh, float]:
        """This mesh, carried along by the piles to where they are in a varied foundation."""
        assert self.raft
        mesh, coarsening = self.raft.meshed.mesh, self.raft.meshed.coarsening
        old, new = (self.raft.plan, pile_foci(self.foundation)), (plan, pile_foci(varied))
        return morphed(mesh, coarsening, self.owners.nodes, old, new), coarsening

    @cached_property
    def contact(self) -> ContactBasis | None:
        """None unless a raft bears on the ground."""
        if not (self.raft and self.raft.touches_ground):
            return None
        like = self.like.contact if self.like else None
        return contact_of(self.foundation, self.raft, self.settings, like)

    @cached_property
    def supports(self) -> Supports:
        foundation, like = self.foundation, self.like.supports.piles if self.like else None
        division = foundation.ground.boundaries, self.settings.grading(foundation)
        geometry = np.array([pile.geometry for pile in foundation.embedded]).tobytes()
        key = (geometry, division, foundation.components)
        build = partial(PileGroup.of, foundation.embedded, *division, foundation.components, like)
        keep = MOST_KEPT if self.settings.kept_entries else 1
        piles = self.workspace.cached("piles", key, build, keep)
        springs = (len(foundation.piles), len(foundation.springs), foundation.building)
        return Supports(foundation, piles, (key, foundation.pile_element, springs))

    @cached_property
    def unknowns(self) -> Unknowns:
        on_patches = self.contact.components * self.contact.count if self.contact else 0
        return Unknowns(on_patches, len(self.supports.head_of))

    @cached_property
    def places(self) -> Floats:
        """Where each unknown is in plan: at its patch's place, or at its head."""
        heads = np.pad(self.supports.heads[:, :2], ((0, 1), (0, 0)))[self.supports.head_of]
        contact = self.contact
        return np.vstack([contact.places] * contact.components + [heads]) if contact else heads

    @cached_property
    def owners(self) -> Owners:
        nodes, ports = map(self.nearest_pile, (self._nodes, self.kinematics.ports.points))
        count, unknowns = len(self.foundation.piles), self.nearest_pile(self.places)
        patches = unknowns[: self.unknowns.patch_count]
        if self.contact and (tiles := self.contact.tiles):
            ringed = np.isin(tiles.tile_of, tiles.tile_of[len(tiles.places) :])
            patches = np.where(np.tile(ringed, self.contact.components), patches, count)
        return Owners(count, unknowns, np.append(patches, ports), nodes)

    def nearest_pile(self, points: Floats) -> Ints:
        """For each point, with x and y along the last axis. It is 0 if there are no piles."""
        piles = KDTree(self.supports.heads[: len(self.foundation.piles), :2])
        return np.asarray(piles.query(points)[1], dtype=np.int64)

    @property
    def _nodes(self) -> Floats:
        return self.raft.meshed.mesh.nodes if self.raft else np.empty((0, 2))

    @cached_property
    def kinematics(self) -> Kinematics:
        foundation, contact, ports = self.foundation, self.contact, Ports.of(self.foundation)
        like, plan = self.like.kinematics if self.like else None, self.raft and self.raft.plan
        joints = (self.supports.key, ports, foundation.loads, foundation.fixed_heads)
        build = partial(Kinematics, self.supports, ports, contact, like)
        key = (plan, contact and contact.key, joints)
        return self.workspace.cached("kinematics", key, build, self._kept)

    @cached_property
    def ground(self) -> GroundTerm:
        like = self.like.ground if self.like else None
        return self.ground_term(self.supports, self.workspace, like)

    def ground_term(
        self, supports: Supports, workspace: Workspace, like: GroundTerm | None
    ) -> GroundTerm:
        """Between these unknowns, in whatever ground the `supports` stand."""
        term = GroundTerm(supports, self.contact, self.unknowns, workspace)
        if self._reduced:
            term = ReducedGroundTerm(term, self.settings, like)
        term.keep = self._kept
        return term

    @cached_property
    def reloading(self) -> ReloadingLaw | None:
        """None if the ground is linear."""
        foundation, like = self.foundation, self.like.reloading if self.like else None
        if not foundation.reloading:
            return None
        ground, workspace = foundation.reloading.ground, self.workspace
        if ground.soil != foundation.ground.soil:  # otherwise the two share every block
            own = self.workspace.cached("reloading", None, Workspace)
            workspace = like.again.workspace.branch() if like else own
        supports = replace(self.supports, foundation=replace(foundation, ground=ground))
        again = self.ground_term(supports, workspace, like.again if like else None)
        grid = grid_under(foundation, self.settings.cells_across, like.grid if like else None)
        return ReloadingLaw(self.ground, again, grid)

    @cached_property
    def plate(self) -> PlateTerm | None:
        if not self.raft:
            return None
        term = WalledTerm if self.raft.raft.walls and self.foundation.freedoms > 3 else PlateTerm
        return term(self.raft, self.kinematics, self.unknowns)

    @cached_property
    def operator(self) -> Operator:
        """The flexibility H of the ground and the structure together."""
        foundation, supports, unknowns = self.foundation, self.supports, self.unknowns
        stiffness = supports.stiffnesses.tobytes(), supports.spring_stiffness.tobytes()
        keys = {Block.LOCAL: (supports.key, stiffness)}
        own = LocalTerm("supports", unknowns, self.workspace, keys, supports.own_flexibility)
        own.keep = self._kept
        terms: list[Term] = [self._bed() or self.ground, own, *filter(None, [self.plate])]
        raft = foundation.raft
        stretches = raft and (raft.thickness or raft.friction) and not raft.walls
        if self.raft and stretches and foundation.freedoms > 3:
            terms.append(MembraneTerm(self.raft, self.kinematics, unknowns))
        if any(pile.presence for pile in foundation.piles):
            terms.append(fading_term(supports, unknowns, self.workspace))
        terms += [make(self) for make in self.added_terms]
        return Operator(unknowns, tuple(terms), self.ground.scale)

    @cached_property
    def structures(self) -> list[CondensedTerm]:
        """The terms that carry loads of their own, and whose deformation is part of a state."""
        return [term for term in self.operator.terms if isinstance(term, CondensedTerm)]

    @cached_property
    def limits(self) -> Limits | None:
        return limits_of(self.supports, self.contact, self.settings.follows_slip)

    def collapse(self, resultant: Floats) -> Collapse:
        """Under multiples of a load that does this work on the rigid modes."""
        if (key := resultant.tobytes()) not in self._collapses:
            self._collapses[key] = find_collapse(self.kinematics.modes, resultant, self.limits)
        return self._collapses[key]

    @cached_property
    def free_field(self) -> Floats:
        """The ground's own movement at each unknown, in m."""
        return self.felt(FreeField(self.foundation), "free field")

    @cached_property
    def heave(self) -> Floats:
        """The movement at each unknown that digging causes after the foundation is built, in m."""
        if not ((pit := self.foundation.pit) and self.foundation.heaves):
            return np.zeros(self.unknowns.size)
        if pit.swelling:
            return self.heave_lags @ pit.swelling.weights
        return pit.later * self.felt(heave_of(self.foundation), "heave")

    @cached_property
    def heave_lags(self) -> Floats:
        """(unknown, ground of the pit's swelling): how much less that heaves than the drained."""
        foundation, pit = self.foundation, self.foundation.pit
        fields = (
            [heave_of(foundation, ground) for ground in pit.swelling.grounds]
            if pit and pit.swelling
            else []
        )
        lags = [self.felt(field, f"heave {sample}") for sample, field in enumerate(fields)]
        return np.asarray((self.felt(heave_of(foundation), "heave") - np.array(lags)).T)

    def felt(self, field: FreeField, name: str) -> Floats:
        """A field's movement at each unknown. Its part on the patches is cached under this name."""
        return field.at_unknowns(self.supports, self.contact, self.workspace, name)

    @property
    def _reduced(self) -> bool:
        """Whether the piles act on each other through shapes."""
        piles, settings = self.supports.piles, self.settings
        if self.like:
            return self.like._reduced
        if piles.components == 1 or len(piles) < 2:
            return False
        alike = len(piles.owner) > settings.most_alike_in_full and len(piles.kinds[1]) == 1
        return alike or len(piles.owner) > settings.most_in_full

    def _bed(self) -> Term | None:
        """Each of Winkler's springs acts alone, which lets them be solved sparsely."""
        if not (self.contact and self.foundation.ground.soil == Winkler()):
            return None
        keys, build = (
            {Block.BED: self.contact.key},
            partial(diagonal, 1 / self.contact.patches.areas),
        )
        return LocalTerm("bed", self.unknowns, self.workspace, keys, build, self.ground.scale)

    @cached_property
    def _kept(self) -> int:
        patches, order = self.unknowns
        order //= 2 if self._reduced else 1  # about
        entries = 1 + order * (patches + order)
        return max(1, min(MOST_KEPT, self.settings.kept_entries // entries))
