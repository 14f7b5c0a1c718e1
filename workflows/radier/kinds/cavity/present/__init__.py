"""What is said and drawn of a cavity study."""
