"""The most that a foundation may hold, whether it is typed in or read from a file."""

MAX_PILES = 1500
MAX_PARTS = 200
MAX_LAYERS = 100
MAX_LOADS = 5000
MAX_DEPTHS = 2000
MAX_WALLS = 500
MAX_WALL_SIDES = 2000
