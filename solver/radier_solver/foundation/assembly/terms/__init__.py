"""The terms of H that come from the ground and from the raft."""
