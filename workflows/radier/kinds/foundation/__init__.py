"""The foundation kind: rafts and piles, the ground under them, and the frame above."""
