"""The ground cut into cells, and the stress that surface loads and piles cause in each."""
