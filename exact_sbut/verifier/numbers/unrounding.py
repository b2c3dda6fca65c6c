"""Guessing the exact columns that were rounded to decimals. A guess is only ever a suggestion."""

from collections.abc import Iterator
from fractions import Fraction
from functools import cache

import sympy

from exact_sbut.inputs.arithmetic import from_sympy, to_sympy
from exact_sbut.inputs.guessing import guess
from exact_sbut.inputs.matrix import Entry
from exact_sbut.verifier.numbers.columns import Columns, Vector

# The last digits of a floating-point result are noise.
MAX_PLACES = 12


def _parts(x: Entry) -> tuple[Fraction, Fraction] | None:
    """The real and imaginary parts of a number that is written with decimals alone."""
    if isinstance(x, int | Fraction):
        return Fraction(x), Fraction(0)
    real, rest = x.as_coeff_Add()
    imaginary, unit = rest.as_coeff_Mul()
    return (Fraction(from_sympy(real)), Fraction(from_sympy(imaginary))) if unit is sympy.I else None


def restorations(columns: Columns, places: int) -> Iterator[Columns]:
    """Guesses at the exact columns: entry by entry, and then with each column's length left out."""
    error = Fraction(1, 10 ** min(places, MAX_PLACES))

    @cache
    def near(x: Fraction, error: Fraction) -> Entry:
        return x if (found := guess(x, error)) is None else found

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
