"""Builders for the tests of beams, and an exact solution that shares no code with the solver."""

from itertools import pairwise

import numpy as np
from scipy.linalg import expm
from scipy.optimize import brentq

from helpers import mechanics

EI = 1e3
PASTERNAK = {"model": "pasternak", "subgrade_modulus": 4e3, "shear_parameter": 1e3}


def beam(length, loads, bed=None, supports=(), probes=(), springs=(), soil=None, **keys):
    """A study's keys. `supports` maps places to types, or lists the places of pins."""
    types = supports if isinstance(supports, dict) else dict.fromkeys(supports, "pin")
    soil = soil or (bed and mechanics.winkler(bed))
    return {
        "kind": "beam",
        "beam": {"length": length, "width": 1, "EI": EI, **keys},
        "supports": [{"at": at, "type": kind} for at, kind in types.items()],
        "springs": list(springs),
        "loads": list(loads),
        "output": {"probes": list(probes)},
    } | ({"soil": soil} if soil else {})


def solve(*given, **keys):
    return mechanics.solve(**beam(*given, **keys))


def changed(keys, **values):
    return keys | {"beam": keys["beam"] | values}


def force(at, vertical):
    return {"at": at, "vertical": vertical}


def random_beam(seed, supports=None, decays=(0.5, 12)):
    """On a Winkler bed that takes no tension. `decays` bounds its length over that of the bed."""
    random = np.random.default_rng(seed)
    length, rigidity = 10 ** random.uniform(0, 1.7), 10 ** random.uniform(2, 7)
    bed = 4 * rigidity * (np.exp(random.uniform(*np.log(decays))) / length) ** 4

    def place(margin=0.0):
        return length * random.uniform(margin, 1 - margin)

    loads = [force(place(0.3), 300.0)]
    loads += [force(place(), random.uniform(-30, 80)) for _ in range(random.integers(4))]
    for _ in range(random.integers(3)):
        loads += [{"at": place(), "moment": length * random.uniform(-12, 12)}]
    for _ in range(random.integers(3)):
        start, end = sorted([place(), place()])
        amounts = random.uniform(-20, 80, 2) / length
        loads += [{"from": start, "to": end, "distributed": amounts.tolist()}]
    count = random.integers(4) if supports is None else supports
    places = length * random.choice(np.linspace(0, 1, 9), count, replace=False)
    kinds = random.choice(["pin", "roller", "fixed"], count).tolist()
    types, probes = dict(zip(places.tolist(), kinds, strict=True)), [place() for _ in range(12)]
    return beam(
        length, loads, bed / 0.8, types, probes, EI=rigidity, width=0.8, contact="unilateral"
    )


class Exact:
    """The beam's differential equation, solved by matrix exponentials between the places where
    anything changes. The state is settlement, rotation, moment, and the shear of beam and bed
    together; a linear load rides along as two more entries. Springs take tension."""

    def __init__(self, keys, contact=None):
        self.keys, section, soil = keys, keys["beam"], keys.get("soil", {})
        self.length, self.rigidity = section["length"], section["EI"]
        self.give = 1 / section.get("GA", np.inf)
        self.bed = soil.get("subgrade_modulus", 0) * section["width"]
        self.layer = soil.get("shear_parameter", 0) * section["width"]
        self.contact = np.reshape([0, self.length] if contact is None else contact, (-1, 2))
        parts = [*keys["loads"], *keys["supports"], *keys["springs"]]
        places = [part[key] for part in parts for key in ("at", "from", "to") if key in part]
        growth = np.abs(np.linalg.eigvals(self._rates(self.bed))).max()
        steps = [np.linspace(a, b, 2 + int((b - a) * growth / 2)) for a, b in self.contact]
        self.breaks = np.unique(np.concatenate([[0, self.length], places, *steps]))
        self.spans = [self._span(*ends) for ends in pairwise(self.breaks)]
        self._solve()

    @classmethod
    def lifting(cls, keys, guess):
        """On a Winkler bed only one contact is just where the beam sinks, whatever the guess."""
        for _ in range(30):
            exact = cls(keys, guess)
            found = exact._sunk()
            if found.shape == np.shape(guess) and np.allclose(found, guess, 0, 1e-7 * exact.length):
                return exact
            guess = found
        raise AssertionError("the exact contact did not settle")

    def __call__(self, places):
        """(settlement, rotation, moment and the beam's shear; place)."""
        return np.transpose([self._state(x) for x in places])

    def _rates(self, bed):
        rates = np.zeros((6, 6))
        rates[0, [1, 3]] = np.array([1, self.give]) / (1 + self.layer * self.give)
        rates[1, 2] = -1 / self.rigidity
        rates[2] = np.eye(6)[3] - self.layer * rates[0]
        rates[3, [0, 4]], rates[4, 5] = (bed, -1), 1
        return rates

    def _span(self, start, end):
        middle, load = (start + end) / 2, np.zeros(2)
        for part in (part for part in self.keys["loads"] if "distributed" in part):
            a, b = part.get("from", 0), part.get("to", self.length)
            first, last = np.broadcast_to(part["distributed"], 2)
            slope = (last - first) / (b - a)
            load += (a < middle < b) * np.array([first + slope * (start - a), slope])
        return self._rates(self.bed * any(a < middle < b for a, b in self.contact)), load

    def _solve(self):
        """The unknowns are the state just past each break, then each support's force and moment."""
        count, supports = 4 * len(self.breaks), self.keys["supports"]
        size = count + 2 * len(supports)
        matrix, right = np.eye(size), np.zeros(size)
        for i, (rates, load) in enumerate(self.spans):
            step = expm(rates * (self.breaks[i + 1] - self.breaks[i]))
            matrix[4 * i + 4 : 4 * i + 8, 4 * i : 4 * i + 4] = -step[:4, :4]
            right[4 * i + 4 : 4 * i + 8] = step[:4, 4:] @ load
        matrix[:2] = np.eye(size)[count - 2 : count]  # nothing is left past the far end

        def first_at(part):
            return 4 * np.searchsorted(self.breaks, part["at"])

        for load in (load for load in self.keys["loads"] if "at" in load):
            right[first_at(load) + np.array([2, 3])] += (
                load.get("moment", 0),
                -load.get("vertical", 0),
            )
        beyond = [
            {"at": at, "stiffness": (self.bed * self.layer) ** 0.5} for at in (0, self.length)
        ]
        for spring in [*self.keys["springs"], *beyond]:
            i = first_at(spring)
            matrix[i + 3, i] -= spring.get("stiffness", 0)
            matrix[i + 2, i + 1] += spring.get("rotational_stiffness", 0)
        for row, support in zip(range(count, size, 2), supports, strict=True):
            i, kind = first_at(support), support.get("type", "pin")
            matrix[[i + 3, i + 2], [row, row + 1]] = -1
            if kind != "guided":
                matrix[row], right[row] = np.eye(size)[i], support.get("settlement", 0)
            if kind in ("guided", "fixed"):
                matrix[row + 1] = np.eye(size)[i + 1]
        found = np.linalg.solve(matrix, right)
        found += np.linalg.solve(matrix, right - matrix @ found)
        self.starts, self.reactions = found[:count].reshape(-1, 4), found[count:].reshape(-1, 2).T

    def _state(self, x):
        i = np.searchsorted(self.breaks[1:-1], x, side="right")
        rates, load = self.spans[i]
        state = expm(rates * (x - self.breaks[i])) @ np.append(self.starts[i], load)
        return [*state[:3], rates[2] @ state]

    def _sunk(self):
        x = np.unique([np.linspace(*ends, 9) for ends in pairwise(self.breaks)])
        least = 1e-11 * np.abs(self.starts[:, 0]).max()
        depths = self(x)[0]
        x, down = x[np.abs(depths) > least], depths[np.abs(depths) > least] > 0  # not at supports
        changes = np.flatnonzero(np.diff(down))
        ends = [brentq(lambda at: self._state(at)[0] - least / 2, x[i], x[i + 1]) for i in changes]
        return np.reshape([0.0] * int(down[0]) + ends + [self.length] * int(down[-1]), (-1, 2))


FIELDS = ("probe_settlement", "probe_rotation", "probe_moment", "probe_shear")


def contact_of(result):
    return np.column_stack([result.contact_start, result.contact_end])


def error_against(result, exact):
    """The worst of the four fields at the probes, each as a share of its greatest value."""
    sizes = [np.abs(result[name.removeprefix("probe_")]).max().item() for name in FIELDS]
    found = np.array([result[name] for name in FIELDS])
    return (np.abs(found - exact(result.probe_x.values)).max(axis=1) / sizes).max()
