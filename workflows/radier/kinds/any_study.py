"""The type of a study whose kind is not known until its file is read."""

from radier.kinds.beam.schema import BeamStudy
from radier.kinds.cavity.schema import CavityStudy
from radier.kinds.foundation.study import Study
from radier.kinds.frame.schema import FrameStudy
from radier.kinds.plane.schema import PlaneStudy

AnyStudy = Study | BeamStudy | FrameStudy | PlaneStudy | CavityStudy
