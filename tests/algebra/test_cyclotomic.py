import cmath
import math
import random

import pytest
from flint import fmpq, fmpq_poly

from exact_sbut.algebra.cyclotomic import Cyclotomic, Z, cyclotomic_root


def value(terms):
    waves = {0: lambda t: cmath.rect(1, t), 1: math.cos, -1: lambda t: 1j * math.sin(t)}
    return sum(float(c) * waves[mirror](math.tau * float(turn)) for c, turn, mirror in terms)


@pytest.mark.parametrize("order", [7, 9, 12, 15, 28, 35])
def test_one_term_stays_one_term(order):
    for j in range(order):
        assert len(Cyclotomic.of(order, -3 * Z**j).terms()) == 1
        is_zero = 4 * j in (order, 3 * order)
        assert len(Cyclotomic.cosine(fmpq(j, order)).mapped(1, order).terms()) == 1 - is_zero


@pytest.mark.parametrize("order", [5, 9, 20, 21, 37])
def test_terms_add_up_to_the_number(order):
    draw = random.Random(order)
    for density in (0.1, 0.3, 1):
        weights = [draw.randint(-9, 9) * (draw.random() < density) for _ in range(order)]
        expected = sum(c * cmath.rect(1, math.tau * j / order) for j, c in enumerate(weights))
        assert abs(value(Cyclotomic.of(order, fmpq_poly(weights)).terms()) - expected) < 1e-9


def test_a_gaussian_period_is_found_and_other_cubics_are_not():
    root = cyclotomic_root(fmpq_poly([1, -4, 1, 1]))
    assert root.order == 13 and len(root.terms()) == 2
    assert cyclotomic_root(fmpq_poly([-1, -1, 0, 1])) is None
