"""Strip footings and ground beams."""
