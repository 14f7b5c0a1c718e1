"""Openings in elastic ground, by direct boundary elements in three dimensions."""
