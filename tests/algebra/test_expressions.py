import pytest
from sympy import CRootOf, I, Rational, Symbol, cos, exp, pi, root, sqrt

from exact_sbut.algebra.expressions import coordinates

a = Symbol("a")
QUINTIC = [CRootOf(a**5 - a - 1, k) for k in range(5)]
CUBIC = [CRootOf(a**3 - a - 1, k) for k in range(3)]
EQUAL = [
    (sqrt(2) + sqrt(3), sqrt(5 + 2 * sqrt(6))),
    (cos(pi / 7) - cos(2 * pi / 7) + cos(3 * pi / 7), Rational(1, 2)),
    (exp(2 * I * pi / 5) + exp(-2 * I * pi / 5), (sqrt(5) - 1) / 2),
    (root(2 + sqrt(5), 3), (1 + sqrt(5)) / 2),
    (QUINTIC[1] ** 5, QUINTIC[1] + 1),
    (CUBIC[0] + CUBIC[1], -CUBIC[2]),
    ((a + sqrt(2)) * (a - sqrt(2)), a**2 - 2),
]


@pytest.mark.parametrize(("first", "second"), EQUAL, ids=str)
def test_identities_hold_exactly(first, second):
    left, right, nudged = coordinates([first, second, second + Rational(1, 10**60)])
    assert left == right != nudged


@pytest.mark.parametrize("pair", [(sqrt(2), -sqrt(2)), QUINTIC[1:3], (root(-8, 3), Rational(-2))], ids=str)
def test_conjugates_differ(pair):
    first, second = coordinates(pair)
    assert first != second
