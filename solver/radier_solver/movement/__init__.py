"""Movements that the ground would make with no foundation on it."""
