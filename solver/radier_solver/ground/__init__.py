"""Models of the ground, each of which gives the flexibility between places of load."""
