"""Beams on supports, springs and elastic ground, which they may lift off."""
