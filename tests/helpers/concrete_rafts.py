"""Small rafts whose concrete is checked."""

import radier

DESIGN = {"code": "EC2", "concrete": "30 MPa", "steel": "500 MPa", "cover": 0.1}
SOFT = {"model": "winkler", "subgrade_modulus": 1.0}  # so that the pressure is linear
COLUMN = {"at": [0, 0], "size": [0.5, 0.5], "vertical": 3000}


def study(code="EC2", **keys):
    raft = {"rectangle": [4, 4], "thickness": 0.7, "mesh_size": 0.6}
    base = {"soil": SOFT, "raft": raft, "loads": [COLUMN], "design": DESIGN | {"code": code}}
    return radier.Study(**base | keys)


def mixed(**keys):
    """A corner pile, one that straddles a column, a thickening, a hole, and every kind of load."""
    raft = {
        "rectangle": [12, 10],
        "thickness": 0.8,
        "mesh_size": 1.5,
        "zones": [{"region": [[-2, -2], [2, -2], [2, 2], [-2, 2]], "thickness": 1.2}],
        "holes": [[[3, 2.5], [4, 2.5], [4, 3.5], [3, 3.5]]],
    }
    places = [[-5.1, -4.2], [0.83, 0.41], [3.9, -0.7], [-1.3, 3.6]]
    loads = [
        {"at": [0, 0], "size": [0.6, 0.8], "vertical": 3000, "mx": 200},
        {"at": [5.9, -2], "size": [0.5, 0.5], "vertical": 800, "my": -90},
        {"line": [[-6, 0], [-6, 4], [-3, 4.5]], "distributed": 50},
        {"pressure": 30, "region": [[-5, -3], [-3, -3], [-3, 1]]},
        {"self_weight": 25},
    ]
    piles = {"positions": places, "length": 10, "diameter": 0.6}
    base = {"soil": {"modulus": 3e4, "poisson": 0.3}, "raft": raft, "piles": piles, "loads": loads}
    return study(**base | {"output": {"strip_width": 2}} | keys)
