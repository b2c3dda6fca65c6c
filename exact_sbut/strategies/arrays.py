"""Exact matrices as NumPy arrays of Python numbers."""

from collections.abc import Sequence
from typing import Any, TypeAlias

import numpy
import sympy
from numpy.typing import NDArray

Array: TypeAlias = NDArray[Any]


def exact(rows: Sequence[Sequence[int]]) -> Array:
    return numpy.array(rows, dtype=object)


def zeros(rows: int, columns: int) -> Array:
    return numpy.zeros((rows, columns), dtype=object)


def identity(size: int, above: int = 0) -> Array:
    """Ones on the diagonal, or on one ``above`` it."""
    return numpy.eye(size, k=above, dtype=object)


def as_sympy(matrix: Array) -> sympy.Matrix:
    return sympy.Matrix(matrix.tolist())
