"""The exceptions that stand for libhnf's statuses."""


class Error(Exception):
    """A failure that libhnf reports."""


class InvalidArgumentError(Error, ValueError):
    """An unknown option value, a modulus below 1, and the like."""


class ShapeError(Error, ValueError):
    """The shapes of the arguments do not fit the operation or each other."""


class SingularError(Error, ValueError):
    """The operation needs a nonsingular matrix."""


class NoSolutionError(Error, ValueError):
    """The linear system has no solution in integers."""


class MemoryLimitError(Error, MemoryError):
    """The job would pass the memory limit, or the address space."""


BY_STATUS: dict[int, type[Error]] = {
    2: InvalidArgumentError,
    3: ShapeError,
    4: MemoryLimitError,
    5: SingularError,
    6: NoSolutionError,
    7: MemoryLimitError,
}
