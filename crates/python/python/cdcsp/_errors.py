"""The package's exceptions."""


class InputError(ValueError):
    """Bad input. The message names its place and cause."""

    __module__ = "cdcsp"


class NoPlanError(Exception):
    """A valid instance got no plan. For an infeasible one, the message says what would help.

    `status` is `"infeasible"` if no plan exists, `"no_solution"` if the solver found none, and
    `"failed"` if the solver broke down.
    """

    __module__ = "cdcsp"

    def __init__(self, reason: str, status: str) -> None:
        super().__init__(reason, status)
        self.reason = reason
        self.status = status

    def __str__(self) -> str:
        return self.reason
