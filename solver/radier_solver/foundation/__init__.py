"""A raft on piles: its model, its equations, their solution, its results and their gradients."""
