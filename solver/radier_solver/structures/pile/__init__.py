"""Piles as beams in space, of which the vertical model takes the axial component alone."""
