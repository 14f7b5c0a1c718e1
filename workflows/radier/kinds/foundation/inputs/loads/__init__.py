"""Column loads from an engineer's table, or from a structural program's reactions."""
