"""The structures that stand on and in the ground: plates, piles and members."""
