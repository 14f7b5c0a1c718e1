"""Straight two-node members, shared by beams, frames and piles."""
