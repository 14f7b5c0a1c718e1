"""Least-cost pile layouts: Radier's search against enumeration, two peers and the clock."""
