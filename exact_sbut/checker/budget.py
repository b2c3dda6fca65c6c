"""Counting work before it is done, so that a short file cannot ask for a long check. No proof rests on this.

A step is about a nanosecond. The counts come from sizes alone, so every machine gives the same verdict.
Outside ``counting`` nothing is counted, which is how the engine uses the checker's tests.
"""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from typing import Any

from flint import acb, acb_mat, ctx, fmpq, fmpq_mat, fmpq_poly, fmpz, fmpz_mat

from exact_sbut.errors import CertificateError, UndecidedError

FREE_STEPS = 3 * 10**9
STEPS_PER_CHARACTER = 100_000
STEPS_PER_SQUARE = 20

_left: ContextVar[list[float] | None] = ContextVar("steps left", default=None)
is_counting = _left.get  # For the innermost loops, which the engine shares.


class OverBudget(CertificateError, UndecidedError):
    """The certificate is refused, and its claims are neither confirmed nor refuted."""


@contextmanager
def counting(characters: int) -> Iterator[None]:
    """Allow the work that a file of this length is due."""
    token = _left.set([FREE_STEPS + STEPS_PER_CHARACTER * characters])
    try:
        yield
    finally:
        try:
            spend(0)  # Whatever a refusal has led to, it is the refusal that is reported.
        finally:
            _left.reset(token)


def allow(characters: int) -> None:
    """A form of this length is due more, since elimination on sparse matrices takes more than linear time."""
    spend(-STEPS_PER_SQUARE * characters**2)


def spend(steps: float) -> None:
    if left := _left.get():
        left[0] -= steps
        if left[0] < 0:
            raise OverBudget(
                "it asks for far more work than a file of its length is allowed: "
                "--patient (patient=True) checks it however long that takes"
            )


def height(x: Any) -> int:
    """The bits in a number, or in the longest entry of a matrix or a polynomial. Residues count as none."""
    if isinstance(x, fmpq | fmpz):
        return int(x.height_bits())
    if isinstance(x, fmpq_mat):
        numerators, denominator = x.numer_denom()
        return height(numerators) + height(denominator)
    if isinstance(x, fmpz_mat):
        return max(map(fmpz.height_bits, x.entries()), default=0)
    if isinstance(x, fmpq_poly):
        return int(x.numer().height_bits()) + height(x.denom())
    return 2 * int(ctx.prec) if isinstance(x, acb | acb_mat) else 0


def _multiplication(bits: float) -> float:
    return float(10 * (1 + bits / 64) ** 1.5)


def arithmetic(count: float, numbers: Iterable[Any] = (), growth: float = 1) -> None:
    """So many operations in Python, on numbers that are ``growth`` times as long as the longest of these."""
    if _left.get():
        spend(count * (300 + _multiplication(growth * max(map(height, numbers), default=0))))


def products(count: float, matrices: Iterable[Any], growth: float = 1, columns: int | None = None) -> None:
    """So many products of such matrices, with each other or with some columns.

    Over the rationals the entries become ``growth`` times as long. Balls and residues do not grow.
    """
    if _left.get():
        size = bits = 0.0
        for x in matrices:
            size = max(size, x.nrows(), x.ncols())
            bits = max(bits, height(x) * (growth if isinstance(x, fmpq_mat | fmpz_mat) else 1))
        entries = size * (columns or size)
        spend(100 * size**2 + count * (2000 + entries * (size * (1 + bits / 64) + 3 * _multiplication(bits))))


def dear(matrix: Any) -> Any:
    """The matrix, once its kernel, its inverse or its characteristic polynomial is paid for."""
    if _left.get():
        size, bits = matrix.nrows(), height(matrix)
        if isinstance(matrix, acb_mat):
            products(size, [matrix])
        else:  # Modulo enough primes.
            spend((1 + size * bits / 64) * size**2 * (size / 2 + bits / 32) + 100 * size**2)
    return matrix


def on_roots(polynomial: fmpq_poly, bits: int = 0) -> fmpq_poly:
    """The polynomial, once its factors are paid for, or with ``bits`` its roots to that precision."""
    if _left.get():
        degree, each = polynomial.degree(), _multiplication(height(polynomial))
        spend(degree**2 * (10 * (degree + 10 * each + _multiplication(bits)) if bits else degree + each))
    return polynomial
