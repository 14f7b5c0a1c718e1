"""Underground openings, and finite elastic bodies."""
