"""The sections of a `radier.FrameStudy`, and of a foundation's `radier.Frame`."""

from radier.kinds.frame.parts import CrossSection, Load, Member, Releases, Springs, Support
from radier.kinds.frame.schema import Output

__all__ = ["CrossSection", "Load", "Member", "Output", "Releases", "Springs", "Support"]
