"""Piles, loads, layers and outlines from engineers' tables and drawings."""
