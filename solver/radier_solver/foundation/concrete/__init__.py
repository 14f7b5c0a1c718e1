"""The design of a solved raft in reinforced concrete: bending, punching and one-way shear."""
