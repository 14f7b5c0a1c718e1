"""Means of surface settlement over the contact patches."""
