"""The coupled problem: a raft, its piles and the ground (Mendonça 1997, in Galerkin form)."""
