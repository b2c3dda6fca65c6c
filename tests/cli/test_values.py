"""Every numeric option reads the grammar of formulas."""

import math

import pytest

from exact_sbut.cli.arguments import parse
from exact_sbut.errors import InputError


def value_of(flag, text):
    return getattr(parse(["stability", "net.csv", f"--{flag}={text}"]), flag.replace("-", "_"))


@pytest.mark.parametrize(
    ("flag", "text", "expected"),
    [
        ("period", "2pi, none", [math.tau, None]),
        ("duration", "10^3", 1000),
        ("time-limit", "2*60", 120),
        ("runs", "1e3", 1000),
        ("seed", "2^64 + 1", 2**64 + 1),
        ("width", "3*72pt", 216),
        ("set", "a=max(1, sqrt(4)), b=1/4", [("a", 2), ("b", 0.25)]),
        ("initial-range", "-pi, min(1, 2)", [[-math.pi, 1]]),
        ("sweep", "a=0:1/2:2+1", [("a", [0, 0.25, 0.5])]),
    ],
)
def test_formulas_serve_as_numbers(flag, text, expected):
    assert value_of(flag, text) == expected


@pytest.mark.parametrize(
    ("flag", "text"),
    [("runs", "3/2"), ("runs", "1,000"), ("seed", "1 + 1e-30"), ("duration", "2*x"), ("width", "5in")],
)
def test_what_is_no_such_number_is_refused(flag, text):
    with pytest.raises(InputError, match=f"^--{flag}: .* is not"):
        value_of(flag, text)
