"""A piece of work for a pool of workers."""

from collections.abc import Callable
from typing import Any

from radier_solver.workspace import Workspace

Task = Callable[[Workspace], Any]
"""It gets the workspace of the worker that runs it, with the parts that earlier tasks cached."""


class WorkerDied:
    """Stands for the result of a task that killed every worker that tried it."""
