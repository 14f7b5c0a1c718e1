"""Biot's consolidation under a foundation, as a movement that pore water holds back for a time."""
