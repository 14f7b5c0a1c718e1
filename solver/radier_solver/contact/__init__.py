"""Limits on the contact forces: lift-off, slip and collapse."""
