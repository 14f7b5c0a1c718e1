"""The sections of a `radier.BeamStudy`."""

from radier.kinds.beam.parts import Beam, Load, Output, Spring, Support

__all__ = ["Beam", "Load", "Output", "Spring", "Support"]
