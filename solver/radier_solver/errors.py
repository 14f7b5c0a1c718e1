"""What a solve raises instead of returning a number it cannot stand behind."""


class SolverError(Exception):
    """Base of the solver's errors."""


class TooLargeError(SolverError):
    """The model is past a size limit."""


class MechanismError(SolverError):
    """Nothing resists some part of the load."""


class SelfCheckError(SolverError):
    """The solution failed its own check of equilibrium or compatibility."""


class CollapseError(SolverError):
    """The load is more than the limits allow. `load_factor` is the share that can be carried."""

    def __init__(self, message: str, load_factor: float = 0.0) -> None:
        super().__init__(message)
        self.load_factor = load_factor
