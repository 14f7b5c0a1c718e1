"""Putting a valid study's model together, solving it, and estimating what that costs."""
