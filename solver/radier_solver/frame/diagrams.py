"""Forces and movements along members, exactly: polynomials between the places where loads change.

    N′ = −qx,    V′ = q,    M′ = V,    EA u′ = N,    w″ = M / EI − V′ / GA

q is the load per length in the member's axes, u the movement along it and w that across it.

Forces are N, Vy, Vz, T, My and Mz. Tension is positive. My and Mz are positive when they stretch
the side towards −z and −y, and Vz and Vy are their slopes.
"""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from radier_solver.arrays import Floats, Ints
from radier_solver.frame.loading import Loading

DIGITS = 12  # places on a member that agree to so many are one place
JUST_PAST = 1e-9
FORCE_SIGNS = np.array([-1, 1, 1])
MOMENT_SIGNS = np.array([-1, 1, -1])


@dataclass(frozen=True, eq=False)
class Pieces:
    """The members, cut wherever a load starts or stops.

    Each `start` is member + i × fraction, since complex numbers sort in just that order.

    A polynomial is shaped (power, piece, component), in metres from its piece's start.
    """

    starts: NDArray[np.complex128]
    member_lengths: Floats

    @cached_property
    def members(self) -> Ints:
        return self.starts.real.astype(np.int64)

    @cached_property
    def first(self) -> Ints:
        return np.flatnonzero(self.starts.imag == 0)

    @cached_property
    def last(self) -> Ints:
        return np.asarray(np.append(self.first[1:], len(self.starts)) - 1)

    @cached_property
    def lengths(self) -> Floats:
        ends = np.roll(self.starts.imag, -1)
        ends[self.last] = 1
        return np.asarray((ends - self.starts.imag) * self.member_lengths[self.members])

    @cached_property
    def _followers(self) -> list[Ints]:
        """Every member's second piece, then every third piece, and so on."""
        counts = self.last - self.first
        return [self.first[counts >= rank] + rank for rank in range(1, counts.max() + 1)]

    def find(self, members: Ints, places: Floats) -> Ints:
        return np.searchsorted(self.starts, members + 1j * places, side="right") - 1

    def jumps(self, members: Ints, places: Floats, values: Floats) -> Floats:
        """The values gathered at the pieces that start there. None starts at a member's end."""
        places = places.round(DIGITS)
        gathered, inside = np.zeros((len(self.starts), values.shape[1])), places < 1
        np.add.at(gathered, self.find(members[inside], places[inside]), values[inside])
        return gathered

    def integral(self, slope: Floats, jumps: Floats | float = 0.0) -> Floats:
        """The integral along each member, from zero before its start, with these `jumps`."""
        powers = np.arange(1, len(slope) + 1)[:, None, None]
        result = np.concatenate([np.zeros((1, *slope.shape[1:])), slope / powers])
        gains = evaluate(result, self.lengths[:, None])
        result[0] = jumps
        for pieces in self._followers:
            result[0, pieces] += result[0, pieces - 1] + gains[pieces - 1]
        return result

    def at_stations(self, polynomial: Floats, fractions: Floats) -> Floats:
        """The values at fractions of each member's length, as (member, station, component).

        At a jump, the value is that just past it.
        """
        pieces = self.find(np.arange(len(self.first))[:, None], fractions + JUST_PAST)
        distances = (fractions - self.starts.imag[pieces]) * self.member_lengths[:, None]
        return evaluate(polynomial[:, pieces], distances[..., None])

    def along(self, polynomial: Floats, count: int) -> Floats:
        """The values at `count` even steps over every piece, as (point, piece, component)."""
        return evaluate(polynomial, np.linspace(0, self.lengths[:, None], count))

    def extremes(self, cubic: Floats) -> Floats:
        """The least and the greatest on each member, shaped (2, member, component)."""
        a, b, c = 3 * cubic[3], cubic[2], cubic[1]
        lengths = np.broadcast_to(self.lengths[:, None], a.shape)
        with np.errstate(all="ignore"):
            root = -b - np.copysign(np.sqrt(np.maximum(b * b - a * c, 0)), b)
            places = np.nan_to_num([root / a, c / root, 0 * lengths, lengths])
        values = evaluate(cubic, np.clip(places, 0, lengths))
        least = np.minimum.reduceat(values.min(axis=0), self.first)
        return np.stack([least, np.maximum.reduceat(values.max(axis=0), self.first)])


def evaluate(polynomial: Floats, distances: Floats) -> Floats:
    return np.asarray(np.polynomial.polynomial.polyval(distances, polynomial, tensor=False))


def pieces_of(loading: Loading) -> Pieces:
    points, spread, lengths = loading.concentrated, loading.distributed, loading.frame.lengths
    members = np.concatenate([np.arange(len(lengths)), points.members, spread.members.repeat(2)])
    places = np.concatenate([0 * lengths, points.places, spread.places.ravel()]).round(DIGITS)
    return Pieces(np.unique((members + 1j * places)[places < 1]), lengths)


def force_polynomials(loading: Loading, pieces: Pieces, start_forces: Floats) -> Floats:
    """The internal forces by statics, from what each member's first node applies to it."""
    points = loading.concentrated
    jumps = pieces.jumps(points.members, points.places, points.values)
    jumps[pieces.first] += start_forces
    forces = pieces.integral(_intensity(loading, pieces), jumps[:, :3]) * FORCE_SIGNS
    moments = pieces.integral(forces[..., [0, 2, 1]] * [0, 1, 1], jumps[:, 3:] * MOMENT_SIGNS)
    return np.concatenate([_raised(forces, len(moments)), moments], axis=-1)


def movement_polynomials(
    loading: Loading, pieces: Pieces, forces: Floats, movements: Floats
) -> Floats:
    """The movements along the members, in the frame's axes.

    A member stays straight in a plane where it has no rigidity.
    """
    frame = loading.frame
    compliance = (1 / np.where(frame.rigidity > 0, frame.rigidity, np.inf))[pieces.members]
    slopes = pieces.integral(forces[..., [0, 5, 4]] * compliance[:, [0, 3, 2]] * [0, 1, 1])
    slopes[:-1, :, 0] += forces[..., 0] * compliance[:, 0]
    slopes[:-1, :, 1:] -= forces[..., 1:3] / frame.shear_rigidity[pieces.members, ::-1]
    local = pieces.integral(slopes)
    gain = evaluate(local[:, pieces.last], pieces.lengths[pieces.last, None])
    start, end = np.swapaxes(movements[frame.ends, :3] @ frame.axes.mT, 0, 1)
    sliding = frame.free_ends[:, [0, 6]] & ~frame.free_ends[:, [6, 0]]
    start[:, 0] = np.where(sliding[:, 0], end[:, 0] - gain[:, 0], start[:, 0])
    end[:, 0] = np.where(sliding[:, 1], start[:, 0] + gain[:, 0], end[:, 0])
    rigid = (end - start - gain)[pieces.members]
    local[0] += start[pieces.members] + rigid * pieces.starts.imag[:, None]
    local[1] += rigid / frame.lengths[pieces.members, None]
    return np.swapaxes(np.swapaxes(local, 0, 1) @ frame.axes[pieces.members], 0, 1)


def _intensity(loading: Loading, pieces: Pieces) -> Floats:
    spread = loading.distributed
    reach = np.diff(spread.places) * loading.frame.lengths[spread.members, None]
    slopes = np.diff(spread.values, axis=1) / reach[..., None]
    on_and_off = np.array([[1.0], [-1.0]])
    kinks, steps = (
        pieces.jumps(spread.members.repeat(2), spread.places.ravel(), values.reshape(-1, 3))
        for values in (slopes * on_and_off, spread.values * on_and_off)
    )
    return pieces.integral(pieces.integral(np.zeros((0, *kinks.shape)), kinks), steps)


def _raised(polynomial: Floats, terms: int) -> Floats:
    return np.pad(polynomial, ((0, terms - len(polynomial)), (0, 0), (0, 0)))
