"""What all kinds of study share: units, validation, keys, and the sweep and optimise sections."""
