"""Which layouts a study allows, and how to make one that it does."""
