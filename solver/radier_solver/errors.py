"""What a solve raises instead of returning a number it cannot stand behind."""


class SolverError(Exception):
    """Base of the solver's errors."""


class TooLargeError(SolverError):
    """The model is past a size limit."""


class MechanismError(SolverError):
    """Nothing resists some part of the load."""


class SelfCheckError(SolverError):
    """The solution failed its own check of equilibrium or compatibility."""
