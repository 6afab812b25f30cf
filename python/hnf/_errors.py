"""The exceptions that stand for libhnf's errors."""


class Error(Exception):
    """A failure that libhnf reports."""


class InvalidArgumentError(Error, ValueError):
    """An unknown option value, a modulus below 1, and the like."""


class ShapeError(Error, ValueError):
    """The shapes of the arguments do not fit the operation or each other."""


class SingularError(Error, ValueError):
    """The operation needs a nonsingular matrix."""


class NoSolutionError(Error, ValueError):
    """The linear system has no solution.

    `right_side` counts from 0, and is the first that fails: a row of B on the left, and a column on
    the right. `has_rational_solution` says whether that one has a solution in fractions; it is None
    for a system of congruences.
    """

    def __init__(
        self, message: str = "", right_side: int = 0, has_rational_solution: bool | None = None
    ) -> None:
        super().__init__(message)
        self.right_side = right_side
        self.has_rational_solution = has_rational_solution


class NotAComplexError(Error, ValueError):
    """The product of two boundary maps is not zero."""


class NotAGramMatrixError(Error, ValueError):
    """The matrix is not symmetric, or not positive semidefinite."""


class MemoryLimitError(Error, MemoryError):
    """The job would pass the memory limit, or the address space."""


class RangeError(Error, OverflowError):
    """An entry of the result does not fit the type that was asked for."""


class ParseError(Error, ValueError):
    """Text is no matrix. The message names the line, the column and the cause."""


class ReadWarning(UserWarning):
    """Part of a file was skipped as a title or as labels."""
