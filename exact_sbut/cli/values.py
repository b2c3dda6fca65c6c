"""The values that options take, read from their text."""

import math
import re
from argparse import ArgumentTypeError

from exact_sbut.errors import InputError
from exact_sbut.phrases import quoted

MAX_POINTS = 100_000


def file_name(text: str) -> str:
    if not text:
        raise ArgumentTypeError("the name of the file is empty")
    return text


def input_name(text: str) -> str:
    return "/dev/stdin" if text == "-" else file_name(text)


def whole(text: str) -> int:
    if not re.fullmatch(r"-?[0-9]{1,100}", text.strip()):
        raise ArgumentTypeError(f"{quoted(text)} is not a whole number")
    return int(text)


def count(text: str) -> int:
    if whole(text) < 1:
        raise ArgumentTypeError(f"{quoted(text)} is not a whole number of at least 1")
    return int(text)


def sizes(text: str) -> list[int]:
    """
    >>> sizes("2,1,1"), sizes("(2, 1)")
    ([2, 1, 1], [2, 1])
    """
    return [count(size) for size in re.split(r"\s*,\s*|\s+", text.strip("[](), "))]


def number(text: str) -> float:
    """A finite number, which may be written as a formula.

    >>> number("1e-3"), number("1/4"), number("2*pi") == math.tau
    (0.001, 0.25, True)
    """
    try:
        value = float(text)
    except ValueError:
        value = _constant(text)
    if not math.isfinite(value):
        raise ArgumentTypeError(f"{quoted(text)} is not a finite number")
    return value


def _constant(text: str) -> float:
    from exact_sbut.models.formulas import parse_formulas

    try:
        formulas = parse_formulas(text, "")
    except InputError:
        return math.nan
    return float(formulas[0]) if len(formulas) == 1 and formulas[0].is_number else math.nan


def seconds(text: str) -> float:
    if (value := number(text)) <= 0:
        raise ArgumentTypeError(f"{quoted(text)} is not a positive number of seconds")
    return value


def width(text: str) -> str | float:
    if text in ("single", "double"):
        return text
    if not re.fullmatch(r"[0-9]+(\.[0-9]*)?(pt)?", text):
        raise ArgumentTypeError(f"{quoted(text)} is not single, double or a number of points")
    return float(text.removesuffix("pt"))


def rows(text: str) -> list[list[float]]:
    """
    >>> rows("1, 2; 3, 4")
    [[1.0, 2.0], [3.0, 4.0]]
    """
    return [[number(cell) for cell in row.split(",")] for row in text.split(";")]


def periods(text: str) -> float | list[float | None] | None:
    """
    >>> periods("1"), periods("1, none")
    (1.0, [1.0, None])
    """
    each = [None if cell.strip().lower() == "none" else number(cell) for cell in text.split(",")]
    return each if len(each) > 1 else each[0]


def assignments(text: str) -> list[tuple[str, float]]:
    """
    >>> assignments("beta=8.5, sigma=3/2")
    [('beta', 8.5), ('sigma', 1.5)]
    """
    pairs = (_named(item, "NAME=NUMBER") for item in text.split(","))
    return [(name, number(value)) for name, value in pairs]


def sweep(text: str) -> tuple[str, list[float]]:
    """A parameter and its values: a count of them from first to last, or a list.

    >>> sweep("beta=1.1:0.7:5"), sweep("sigma=0.5,2")
    (('beta', [1.1, 1.0, 0.9, 0.8, 0.7]), ('sigma', [0.5, 2.0]))
    """
    from fractions import Fraction

    form = "NAME=FIRST:LAST:COUNT or NAME=A,B,..."
    name, points = _named(text, form)
    if ":" not in points:
        return name, [number(point) for point in points.split(",")]
    *ends, last_part = points.split(":")
    total = int(last_part) if re.fullmatch("[0-9]{1,9}", last_part.strip()) else 0
    if len(ends) != 2 or not 2 <= total <= MAX_POINTS:
        raise ArgumentTypeError(f"{quoted(text)} is not {form}, with a COUNT from 2 to {MAX_POINTS:,}")
    # In fractions, so that the points are the decimals that were meant.
    first, last = (Fraction(repr(number(end))) for end in ends)
    return name, [float(first + (last - first) * k / (total - 1)) for k in range(total)]


def _named(text: str, form: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise ArgumentTypeError(f"{quoted(text)} is not {form}")
    return name.strip(), value
