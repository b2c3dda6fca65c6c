"""The values that options take. Any number may be a formula with no symbols, such as 2*pi."""

import re
from argparse import ArgumentTypeError
from contextlib import suppress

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
    """Exactly, since a float would round a long seed."""
    if re.fullmatch(r"-?[0-9]{1,100}", text.strip()):
        return int(text)
    from exact_sbut.models.formulas import parse_formulas

    with suppress(InputError):
        if len(found := parse_formulas(text, "")) == 1 and found[0].is_Integer:
            return int(found[0])
    raise ArgumentTypeError(f"{quoted(text)} is not a whole number")


def count(text: str) -> int:
    if (value := whole(text)) < 1:
        raise ArgumentTypeError(f"{quoted(text)} is not a whole number of at least 1")
    return value


def sizes(text: str) -> list[int]:
    """
    >>> sizes("2,1,1"), sizes("(2, 1)")
    ([2, 1, 1], [2, 1])
    """
    return [count(size) for size in re.split(r"\s*,\s*|\s+", text.strip("[](), "))]


def number(text: str) -> float:
    if re.fullmatch(r"[0-9]{1,15}(\.[0-9]{1,15})?", text):  # At once, since a time limit may be running.
        return float(text)
    from exact_sbut.models.model import real_number

    with suppress(InputError):
        return real_number(text, "")
    raise ArgumentTypeError(f"{quoted(text)} is not a finite number")


def seconds(text: str) -> float:
    if (value := number(text)) <= 0:
        raise ArgumentTypeError(f"{quoted(text)} is not a positive number of seconds")
    return value


def width(text: str) -> str | float:
    if text in ("single", "double"):
        return text
    with suppress(ArgumentTypeError):
        if (points := number(text.removesuffix("pt"))) >= 0:
            return points
    raise ArgumentTypeError(f"{quoted(text)} is not single, double or a number of points")


def rows(text: str) -> list[list[float]]:
    """
    >>> rows("1, 2; 3, 4")
    [[1.0, 2.0], [3.0, 4.0]]
    """
    return [[number(cell) for cell in _items(row)] for row in text.split(";")]


def periods(text: str) -> float | list[float | None] | None:
    """
    >>> periods("1"), periods("1, none")
    (1.0, [1.0, None])
    """
    each = [None if cell.strip().lower() == "none" else number(cell) for cell in _items(text)]
    return each if len(each) > 1 else each[0]


def assignments(text: str) -> list[tuple[str, float]]:
    """
    >>> assignments("beta=8.5, sigma=3/2")
    [('beta', 8.5), ('sigma', 1.5)]
    """
    pairs = (_named(item, "NAME=NUMBER") for item in _items(text))
    return [(name, number(value)) for name, value in pairs]


def names(text: str) -> list[str] | dict[str, str]:
    """
    >>> names("A, B"), names("C0=hubs")
    (['A', 'B'], {'C0': 'hubs'})
    """
    items = [item.strip() for item in _items(text)]
    if "=" not in text:
        return items
    return {name: value.strip() for name, value in (_named(item, "NAME=VALUE") for item in items)}


def sweep(text: str) -> tuple[str, list[float]]:
    """A parameter and its values: a count of them from first to last, or a list.

    >>> sweep("beta=1.1:0.7:5"), sweep("sigma=0.5,2")
    (('beta', [1.1, 1.0, 0.9, 0.8, 0.7]), ('sigma', [0.5, 2.0]))
    """
    name, rest = _named(text, "NAME=FIRST:LAST:COUNT or NAME=A,B,...")
    return name, points(rest)


def points(text: str) -> list[float]:
    from fractions import Fraction

    if ":" not in text:
        return [number(point) for point in _items(text)]
    (*ends, last_part), total, form = text.split(":"), 0, "FIRST:LAST:COUNT"
    with suppress(ArgumentTypeError):
        total = whole(last_part)
    if len(ends) != 2 or not 2 <= total <= MAX_POINTS:
        raise ArgumentTypeError(f"{quoted(text)} is not {form}, with a COUNT from 2 to {MAX_POINTS:,}")
    # In fractions, so that the points are the decimals that were meant.
    first, last = (Fraction(repr(number(end))) for end in ends)
    return [float(first + (last - first) * k / (total - 1)) for k in range(total)]


def _items(text: str) -> list[str]:
    """Cut at commas, but not at those between the arguments of a function."""
    from exact_sbut.files.text.cells import split

    return split(text, ",")


def _named(text: str, form: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not equals or not name.strip():
        raise ArgumentTypeError(f"{quoted(text)} is not {form}")
    return name.strip(), value


def durations(text: str) -> list[float] | list[tuple[str, float]]:
    """
    >>> durations("1,1/2"), durations("day=2,night=1")
    ([1.0, 0.5], [('day', 2.0), ('night', 1.0)])
    """
    steps = [step.rpartition("=") for step in text.split(",")]
    if not any(sign for _, sign, _ in steps):
        return [number(time) for _, _, time in steps]
    return [(name.strip(), number(time)) for name, _, time in steps]
