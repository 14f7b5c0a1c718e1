"""A frame to stand on a foundation."""

EVERYTHING = ["ux", "uy", "uz", "rx", "ry", "rz"]


def portal(left, right, y, wind=0.0, case="dead"):
    """Two bays along x, whose middle column takes more or less as the ground gives."""
    places = {"A": left, "B": (left + right) / 2, "C": right}
    nodes = {name + top: [x, y, z] for name, x in places.items() for top, z in (("", 0), ("'", 3))}
    ends = [("A'", "B'"), ("B'", "C'"), *((name, f"{name}'") for name in places)]
    loads = [{"member": ["A'-B'", "B'-C'"], "distributed": 80, "case": case}]
    return {
        "nodes": nodes,
        "members": [{"nodes": pair, "EA": 5e6, "EI": 3e5, "GJ": 1e5} for pair in ends],
        "supports": [{"node": name, "fix": EVERYTHING} for name in places],
        "loads": loads + [{"node": "A'", "fx": wind, "case": case}] * bool(wind),
    }
