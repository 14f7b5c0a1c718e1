"""Seeded foundations that mix every feature, whether or not they fit together."""

import numpy as np

from helpers.buildings import portal
from helpers.mechanics import box


class Mix:
    def __init__(self, seed):
        self.random = np.random.default_rng(seed)

    def chance(self, share):
        return self.random.random() < share

    def between(self, low, high):
        return round(float(self.random.uniform(low, high)), 2)

    def one_of(self, *choices):
        return choices[self.random.integers(len(choices))]

    def some(self, share, **keys):
        return {key: value for key, value in keys.items() if self.chance(share)}

    def study(self):
        keys = {"soil": self.soil(), "raft": self.raft(), "loads": self.loads()}
        keys["output"] = {"probes": [[3, 1], [9, 2]]}
        if self.chance(0.88):
            keys["piles"] = self.piles(keys["soil"].get("model"))
            if self.chance(0.25):
                keys["interface"] = self.interface()
                keys["piles"].pop("shaft_limit", None)
        wind = self.between(5, 40) * self.chance(0.3)
        keys |= self.some(0.3, frame=portal(-3.5, 3, self.between(-1, 1), wind))
        keys |= self.some(0.35, ground_movement=self.movement())
        keys |= self.some(0.1, springs=[{"at": [-3, -1], "stiffness": 3e4}])
        both = {"SLS": {"dead": 1, "live": 0.5}, "ULS": {"dead": 1.35, "live": 1.5}}
        keys |= self.some(0.4, combinations=both)
        if self.chance(0.2):
            keys["output"] |= self.one_of({"load_curve": True}, {"load_path": [1, -0.2, 0]})
        return keys

    def soil(self):
        modulus, poisson = self.between(5e3, 8e4), self.one_of(0.2, 0.35, 0.5)
        if self.chance(0.1):
            bed = {"model": "pasternak", "shear_parameter": 2e4}
            return {"subgrade_modulus": modulus / 5, **self.one_of(bed, {"model": "winkler"})}
        if self.chance(0.55):
            return {"modulus": modulus, "poisson": poisson, **self.some(0.3, modulus_gradient=1e3)}
        upper = {"thickness": self.between(1, 9), "modulus": modulus, "poisson": poisson}
        lower = {"modulus": self.between(1e4, 2e5), "poisson": 0.3, **self.some(0.4, thickness=30)}
        return {"layers": [upper, lower | self.some(0.2, base_limit=2500)]}

    def raft(self):
        parts = [{"rectangle": [6, 6], "centre": [-1.9, 0]}, {"outline": box(1.8, -3, 5, 3)}]
        holed = {"rectangle": [10, 7], "holes": [box(-1.8, 2, -1, 2.8)]}
        plan = self.one_of({"rectangle": [10, 7]}, {"radius": 5.5}, holed, {"parts": parts})
        section = {"rigid": True} if self.chance(0.25) else {"thickness": self.between(0.3, 1.2)}
        contact = self.one_of("bilateral", "bilateral", "unilateral", "unilateral", "none")
        limit = self.some(0.25 * (contact != "none"), bearing_limit=self.between(100, 400))
        return {**plan, **section, "contact": contact, "mesh_size": 2.2, **limit}

    def piles(self, bed):
        corners = np.array([[-3.5, -2], [3, -2], [3.5, 2], [-3, 2], [0, -1.5]])
        places = corners + self.random.uniform(-0.3, 0.3, corners.shape).round(2)
        keys = {"positions": places.tolist(), "length": self.between(6, 16), "diameter": 0.6}
        keys |= self.some(0.4, shaft_limit=self.between(20, 80), base_limit=self.between(0, 3000))
        keys |= self.some(0.2, head="fixed", rake=self.between(1, 14))
        keys |= self.some(0.1, shape="square", base_diameter=0.9, wall_thickness=0.1, rigid=True)
        keys |= self.some(0.05, free_length=1.5, element="quadratic", model="general")
        return keys | ({"stiffness": 1e5} if bed else {})

    def interface(self):
        keys = {"cohesion": self.between(15, 60), **self.some(0.3, hardening=500)}
        friction = {"friction_angle": self.between(15, 35), "unit_weight": 10}
        return keys | self.one_of({}, friction, friction | {"criterion": "drucker_prager"})

    def loads(self):
        column = {"at": [self.one_of(-2, 3), self.between(-1, 1)], "size": [0.8, 0.8]}
        column |= {"vertical": self.between(200, 2500), "case": "live"}
        column |= self.some(0.4, mx=self.between(-800, 800), my=self.between(-2000, 2000))
        column |= self.some(0.15, fx=self.between(-300, 300), fy=80, mz=self.between(-300, 300))
        return [{"pressure": self.between(5, 50)}, column]

    def movement(self):
        tunnel = {"depth": self.between(18, 28), "diameter": 6, "volume_loss": 0.01}
        return self.one_of(
            {"tunnel": tunnel | {"offset": self.between(-9, 9)}},
            {"profile": [[0, self.between(-0.05, 0.1)], [self.between(3, 12), 0]]},
            {"surface_loads": [{"region": box(7, -4, 12, 4), "pressure": 100}]},
            {"settlement": 0.01, "tilt": [0.001, -0.002]},
        )


class RoughMix(Mix):
    """The same on a rough base, and more often pushed sideways."""

    def raft(self):
        keys = super().raft()
        keys["contact"] = keys["contact"].replace("none", "unilateral")
        return keys | {"base": "rough"} | self.some(0.5, friction=self.between(0.1, 0.8))

    def loads(self):
        pressure, column = super().loads()
        return [pressure, self.some(0.6, fx=self.between(-200, 200), mz=150) | column]


class StrengthMix(Mix):
    """The same in ground with weight, water and strength, and at times in a pit."""

    def study(self):
        keys = super().study()
        if "subgrade_modulus" not in keys["soil"]:
            keys |= self.some(0.4, excavation={"depth": self.between(0.5, 2.5)})
        if self.chance(0.7):
            keys.get("interface", {}).pop("unit_weight", None)
        return keys

    def soil(self):
        keys = super().soil()
        if "subgrade_modulus" in keys:
            return keys
        for layer in keys.get("layers", [keys]):
            clay = {"undrained_strength": self.between(40, 200)}
            sand = {"friction_angle": self.between(26, 40)}
            layer |= self.one_of(clay, sand, clay | sand) | {"unit_weight": self.between(16, 22)}
            layer |= self.some(0.4, overconsolidation=self.between(1, 4))
        factors = self.some(0.25, alpha=0.6, beta=0.4, nq=20, shaft_cap=60, drained=True)
        return keys | {"methods": factors} | self.some(0.6, water_depth=self.between(2.5, 9))

    def piles(self, bed):
        factors = self.some(0.3, shaft_limit_factor=0.7, base_limit_factor=1.4)
        return super().piles(bed) | factors


class TimedMix:
    """Another mix on ground that consolidates, with loads that may rise or come late."""

    def __init__(self, mix):
        self.mix = mix

    def study(self):
        mix = self.mix
        keys = mix.study()
        if mix.chance(0.9):  # the rest are refused
            keys.pop("ground_movement", None)
            keys["output"] = {"probes": keys["output"]["probes"]}
        layers = keys["soil"].get("layers", [keys["soil"]] * ("modulus" in keys["soil"]))
        for layer in layers:
            layer |= mix.some(0.8, permeability=10 ** mix.between(-10, -6))
        ramp, late = [[0, 0.3], [mix.between(10, 400), 1]], [[mix.between(1, 500), 1]]
        loading = mix.some(0.3, dead=ramp, live=mix.one_of(late, ramp))
        return keys | {"time": {"at": [0, 30, "2 years", 1e14], "loading": loading}}


class BasementMix(Mix):
    """The same in a pit, or on ground that has carried more, and mostly stiffer in reloading."""

    def study(self):
        keys, wide = super().study(), {"outline": box(-6, -6, 6.5, 6)}
        pit = {"depth": self.between(0.5, 8), **self.some(0.3, **wide)}
        pit |= self.some(0.6, heave_before_raft=self.between(0, 1))
        if self.chance(0.8):
            keys["excavation"] = pit
            keys["soil"] |= self.some(0.6, water_depth=max(pit["depth"] - self.between(0, 2), 0))
        for factors in keys.get("combinations", {}).values():
            factors |= {"water": self.between(0, 1.2)} if "water_depth" in keys["soil"] else {}
        return keys

    def soil(self):
        keys = super().soil()
        for layer in keys.get("layers", [keys] * ("modulus" in keys)):
            layer |= self.some(0.8, reload_modulus=self.between(1, 8) * layer["modulus"])
        return keys | {"unit_weight": 19} | self.some(0.4, overconsolidation=self.between(1, 2))

    def raft(self):
        keys = super().raft()
        if keys["contact"] != "none" and self.chance(0.25):
            keys |= {"base": "rough"} | self.some(0.5, friction=self.between(0.2, 0.8))
        return keys
