"""Plate bending on triangles. Each node has a deflection and two slopes of the plate's normal."""
