"""Every result of a foundation study: its name, unit, meaning, and how it is read."""

from radier.kinds.foundation.results import (
    base,
    blocks,
    building,
    common,
    concrete,
    general,
    movement,
    resistance,
    walls,
)

READINGS = {
    reading.result.name: reading
    for part in (common, general, base, movement, building, walls, blocks, resistance, concrete)
    for reading in part.READINGS
}
