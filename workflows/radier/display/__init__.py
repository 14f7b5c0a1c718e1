"""Numbers and drawings as people read them, for every kind to use."""
