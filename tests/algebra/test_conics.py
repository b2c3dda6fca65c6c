from itertools import product
from math import isqrt

from exact_sbut.algebra.conics import conic_point


def has_small_point(a, b):
    """By Holzer's theorem a solvable conic has a point this small."""
    values = (a * y * y + b * z * z for y, z in product(range(abs(b) + 1), range(abs(a) + 1)) if y or z)
    return any(value >= 0 and isqrt(value) ** 2 == value for value in values)


def test_small_conics_agree_with_a_search():
    for a, b in product([n for n in range(-20, 21) if n], repeat=2):
        point = conic_point(a, b)
        assert (point is not None) == has_small_point(a, b), (a, b)
        if point:
            x, y, z = point
            assert any(point) and x * x == a * y * y + b * z * z


def test_a_conic_with_a_large_planted_point():
    a = 1_000_003
    b = 987_654_321**2 - a * 1234**2
    x, y, z = conic_point(a, b)
    assert z and x * x == a * y * y + b * z * z


def test_square_factors_go_at_once_and_do_not_count_against_the_limit():
    """One at a time, these would pass Python's limit on recursion. 3² = 2·1² + 7·1²."""
    a, b = 2 * 10**2000, 7 * 21**3000
    x, y, z = conic_point(a, b, max_bits=3)
    assert x * x == a * y * y + b * z * z != 0
    assert conic_point(a, b, max_bits=2) is None
