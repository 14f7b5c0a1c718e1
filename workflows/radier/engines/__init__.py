"""What can be done with a study of any kind: solve, sweep, optimise, converge and export."""
