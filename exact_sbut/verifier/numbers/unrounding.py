"""Guessing the exact numbers that were rounded to decimals. A guess is only ever a suggestion."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from itertools import product

import sympy

from exact_sbut.inputs.arithmetic import from_sympy, to_sympy
from exact_sbut.inputs.matrix import Entry
from exact_sbut.verifier.numbers.columns import Columns, Vector

# The last digits of a floating-point result are noise.
MAX_PLACES = 12
_MAX_COEFFICIENT = 12


def _simplest(low: Fraction, high: Fraction) -> Fraction:
    """The fraction with the least denominator between two positive ones."""
    whole = low.numerator // low.denominator
    if whole == low or whole + 1 <= high:
        return Fraction(whole + (whole != low))
    return whole + 1 / _simplest(1 / (high - whole), 1 / (low - whole))


def _candidates(x: Fraction, error: Fraction) -> Iterator[tuple[int, sympy.Expr]]:
    """Numbers near x, each with about how many numbers are as simple as it is."""
    fraction, square = _simplest(x - error, x + error), _simplest((x - error) ** 2, (x + error) ** 2)
    yield fraction.denominator**2, to_sympy(fraction)
    yield 2 * square.denominator**2 * (1 + int(2 * x)), sympy.sqrt(to_sympy(square))
    for a, b in product(range(1, _MAX_COEFFICIENT + 1), range(-_MAX_COEFFICIENT, _MAX_COEFFICIENT + 1)):
        c, slope = -round(a * x * x + b * x), 2 * a * x + b
        if abs(a * x * x + b * x + c) <= error * abs(slope) and b * b > 4 * a * c:
            root = (-b + (1 if slope > 0 else -1) * sympy.sqrt(b * b - 4 * a * c)) / (2 * a)
            yield 8 * max(a, abs(b), abs(c)) ** 3, root


def guess(x: Fraction, error: Fraction) -> Entry:
    """A number within the error that is too simple to be there by chance, or else x itself.

    >>> [guess(Fraction(text), Fraction(1, 10**4)) for text in ("0.7071", "-0.3333", "1.6180", "0.5")]
    [sqrt(2)/2, Fraction(-1, 3), 1/2 + sqrt(5)/2, Fraction(1, 2)]
    """
    if abs(x) <= error:
        return 0
    rivals, number = min(_candidates(abs(x), error), key=lambda candidate: candidate[0])
    return from_sympy(number if x > 0 else -number) if rivals * error < 1 else x


def _parts(x: Entry) -> tuple[Fraction, Fraction] | None:
    """The real and imaginary parts of a number that is written with decimals alone."""
    if isinstance(x, int | Fraction):
        return Fraction(x), Fraction(0)
    real, rest = x.as_coeff_Add()
    imaginary, unit = rest.as_coeff_Mul()
    return (Fraction(from_sympy(real)), Fraction(from_sympy(imaginary))) if unit is sympy.I else None


def restorations(columns: Columns, places: int) -> Iterator[Columns]:
    """Guesses at the exact columns: entry by entry, and then with each column's length left out."""
    error, near = Fraction(1, 10 ** min(places, MAX_PLACES)), cache(guess)

    def restored(column: Vector, pivot: tuple[Fraction, Fraction], error: Fraction) -> Vector:
        (c, d), found = pivot, dict(column)
        for i, entry in column.items():
            if parts := _parts(entry):
                a, b = parts
                real, imaginary = (near(x / (c * c + d * d), error) for x in (a * c + b * d, b * c - a * d))
                found[i] = from_sympy(to_sympy(real) + to_sympy(imaginary) * sympy.I)
        return {i: x for i, x in found.items() if x != 0}

    def by_ratios(column: Vector) -> Vector:
        parts = [pair for pair in map(_parts, column.values()) if pair]
        if len(parts) < len(column) or not parts:
            return column
        pivot = max(parts, key=lambda pair: pair[0] ** 2 + pair[1] ** 2)
        return restored(column, pivot, 2 * error / max(map(abs, pivot)))

    yield [restored(column, (Fraction(1), Fraction(0)), error) for column in columns]
    yield [by_ratios(column) for column in columns]
