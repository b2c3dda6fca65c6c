"""Decimal notation, read exactly."""

import re
from fractions import Fraction

from exact_sbut.errors import InputError
from exact_sbut.inputs.limits import MAX_DIGITS

# Exponents as in C (e), Fortran (d, which needs a sign so that 2d1 is no number) and Mathematica (*^).
NUMBER = r"(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:(?:[eE][-+]?|[dD][-+]|\*\^[-+]?)[0-9]+)?"
TOO_LARGE = f"a number is past the limit of {MAX_DIGITS:,} digits"

_PARTS = re.compile(r"([-+]?)([0-9]*)\.?([0-9]*)(?:(?:[eEdD]|\*\^)([-+]?[0-9]+))?")
_STANDING_ALONE = re.compile(rf"(?<![\w.]){NUMBER}")


def decimal(text: str) -> int | Fraction:
    """The value of a ``NUMBER``, which may have a sign."""
    sign, digits, shift = _parts(text)
    digits = digits.lstrip("0")
    if not digits:
        return 0
    if len(digits) + max(shift, 0) > MAX_DIGITS or -shift >= MAX_DIGITS:
        raise InputError(TOO_LARGE)
    whole = sign * _integer(digits)
    return whole * int(10**shift) if shift >= 0 else lowest(Fraction(whole, 10**-shift))


def lowest(value: int | Fraction) -> int | Fraction:
    return value.numerator if value.denominator == 1 else value


def decimal_places(text: str) -> int:
    """The most decimal places of any number in the text.

    >>> decimal_places("7.071e-01 + 0.5*I"), decimal_places("1/3")
    (4, 0)
    """
    return min(max([0, *(-_parts(number)[2] for number in _STANDING_ALONE.findall(text))]), MAX_DIGITS)


def _parts(text: str) -> tuple[int, str, int]:
    match = _PARTS.fullmatch(text)
    assert match, text
    sign, whole, fraction, exponent = match.groups("0")
    if len(exponent) > 20:
        raise InputError(TOO_LARGE)
    return -1 if sign == "-" else 1, whole + fraction, int(exponent) - len(fraction)


def _integer(digits: str) -> int:
    """``int``, in pieces that are below any limit that the interpreter can put on it."""
    if len(digits) <= 600:
        return int(digits)
    half = len(digits) // 2
    return _integer(digits[:-half]) * int(10**half) + _integer(digits[-half:])
