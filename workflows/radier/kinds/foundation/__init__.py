"""The foundation kind: rafts, piles and the ground under vertical load."""
