"""Frames, trusses and grillages."""
