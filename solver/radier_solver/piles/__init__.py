"""Piles as axial bars that load the soil through shaft segments and a base."""
