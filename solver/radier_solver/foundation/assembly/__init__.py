"""From a foundation to its unknowns, its flexibility operator, its rigid modes and its limits."""
