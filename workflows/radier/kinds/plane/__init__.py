"""Walls, plates and sections through the ground, in plane stress or plane strain."""
