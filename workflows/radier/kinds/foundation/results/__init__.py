"""Every result of a foundation study: its name, unit, meaning, and how it is read."""

from radier.kinds.foundation.results import (
    blocks,
    building,
    common,
    general,
    movement,
    resistance,
    walls,
)

READINGS = {
    reading.result.name: reading
    for part in (common, general, movement, building, walls, blocks, resistance)
    for reading in part.READINGS
}
