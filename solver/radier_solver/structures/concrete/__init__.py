"""Reinforced concrete slabs: their design moments, control perimeters, and two codes' formulas."""
