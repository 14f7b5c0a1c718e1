"""Walls that stand on the plate: flat shells, joined to it and to each other."""
