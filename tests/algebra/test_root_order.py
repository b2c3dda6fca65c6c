from random import Random

import pytest
import sympy
from flint import fmpq_poly

from exact_sbut.algebra.root_order import sympy_order

x = sympy.Symbol("x")
random = Random(0)
# The first few have roots on the lines along which SymPy bisects.
POLYNOMIALS = [x**4 + 3 * x**2 + 1, x**4 + 1, x**6 + x**3 + 1, x**4 - 2, x**4 + 5 * x**2 + 5, x**5 - x - 1]
POLYNOMIALS += [x**n + sum(random.randint(-5, 5) * x**k for k in range(1, n)) + 1 for n in (3, 4, 5, 6, 7)]


@pytest.mark.parametrize("polynomial", [p for p in POLYNOMIALS if sympy.Poly(p).is_irreducible], ids=str)
def test_roots_are_numbered_as_in_sympy(polynomial):
    ours = sympy_order(fmpq_poly([int(c) for c in reversed(sympy.Poly(polynomial).all_coeffs())]))
    theirs = [complex(sympy.CRootOf(polynomial, k).eval_approx(15)) for k in range(len(ours))]
    assert [complex(root.ball()) for root in ours] == pytest.approx(theirs)
