"""Small foundations on ground that consolidates, and the same ground undrained."""

import radier
from radier.kinds.foundation.schema.soil import layers_of

CLAY = {"thickness": 14, "modulus": 1.5e4, "poisson": 0.25, "permeability": 1e-9}
SAND = {"thickness": 2, "modulus": 4e4, "poisson": 0.3}
FOREVER = 1e14  # days
PILED = radier.Study(
    soil={"layers": [SAND, CLAY]},
    raft={"rectangle": [6, 5], "thickness": 0.6, "mesh_size": 2.5},
    piles={"positions": [[-1.8, 0.4], [1.6, -0.3]], "length": 8, "diameter": 0.6, "head": "pinned"},
    loads=[{"pressure": 100}],
    time={"at": [0, 3, 100, FOREVER]},
)


def undrained(study):
    """With no [time], and every porous layer at its own shear modulus with ν = 0.5."""
    layers = []
    for layer in layers_of(study.soil):
        keys = layer.model_dump(exclude_none=True, exclude_defaults=True)
        if keys.pop("permeability", None):
            gain = 1.5 / (1 + layer.poisson)
            keys |= {"modulus": gain * layer.modulus, "poisson": 0.5}
            keys |= {"modulus_gradient": gain * layer.modulus_gradient}
        layers.append(keys)
    return study.with_values({"time": None, "soil.permeability": None, "soil.layers": layers})
