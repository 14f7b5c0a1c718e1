"""What is read from a solved state, with the derivatives that the adjoint needs."""
