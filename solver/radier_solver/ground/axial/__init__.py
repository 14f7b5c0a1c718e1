"""Quick kernels for upright piles that load the ground only along their axes."""
