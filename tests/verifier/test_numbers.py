"""Bases with radicals, complex numbers and roots of polynomials. No zero is decided by a tolerance."""

import numpy as np
import pytest
import sympy
from sympy import CRootOf, I, Matrix, Rational, cos, diag, exp, eye, pi, sqrt

import exact_sbut as sbut
from tests.properties import precise
from tests.verifier import recheck
from tests.verifier.recheck import CHAIN, HAMILTON, S3, hidden, verdicts

PROVED = (True, True, True, True)
x = sympy.Symbol("x")


def companion(polynomial):
    """Its eigenvector for the root r is (1, r, r², …)."""
    return Matrix.companion(sympy.Poly(polynomial, x)).T


def vandermonde(roots):
    return [[root**k for root in roots] for k in range(len(roots))]


def test_an_orthonormal_basis():
    T = Matrix.hstack(*sympy.GramSchmidt([S3[:, j] for j in range(3)], True))
    matrices = hidden(CHAIN, S3)
    v = sbut.verify(matrices, T, field="real", transformed=[T.T * B * T for B in matrices])
    assert (verdicts(v), v.transformed_matches) == ((True, True, True, False), True)
    recheck.assert_better(matrices, T, v, "minimal_links")


def test_many_normalizations_do_not_make_a_large_field():
    n, primes = 12, list(sympy.primerange(40))
    U = Matrix(n, n, lambda i, j: 1 if i >= j else 0)
    v = sbut.verify(hidden([diag(*range(n))], U), U * diag(*(1 / sqrt(p) for p in primes)), field="real")
    assert (verdicts(v), v.block_sizes) == (PROVED, (1,) * n)


@pytest.mark.parametrize(
    ("polynomial", "roots"),
    [
        (x**2 - x - 1, [(1 + sqrt(5)) / 2, (1 - sqrt(5)) / 2]),
        (x**2 + 1, [I, -I]),
        (x**2 - 2 * x - 1, [sqrt(3 + 2 * sqrt(2)), 1 - sqrt(2)]),
        (x**4 - 4 * x**2 + 2, [a * sqrt(2 + b * sqrt(2)) for a in (1, -1) for b in (1, -1)]),
        (x**5 - 1, [exp(2 * I * pi * k / 5) for k in range(5)]),
        (x**3 + x**2 - 2 * x - 1, [2 * cos(2 * pi * k / 7) for k in (1, 2, 3)]),
        (x**3 - 2, [sympy.cbrt(2) * exp(2 * I * pi * k / 3) for k in range(3)]),
        (x**5 - x - 1, [CRootOf(x**5 - x - 1, k) for k in range(5)]),
    ],
    ids=["golden", "i", "disguised", "nested", "fourier", "cosines", "cube-roots", "quintic"],
)
def test_eigenvectors_by_hand(polynomial, roots):
    matrices, sizes, T = [companion(polynomial)], [1] * len(roots), vandermonde(roots)
    claimed = [[root if i == j else 0 for j in range(len(roots))] for i, root in enumerate(roots)]
    v = sbut.verify(matrices, T, sizes, transformed=[claimed])
    assert (verdicts(v), v.links, v.transformed_matches) == (PROVED, frozenset(), True)
    T[1][0] += Rational(1, 10**30)
    v = sbut.verify(matrices, T, sizes)
    witness, basis = v.witnesses["triangular"], np.vectorize(precise.number)(T)
    form = precise.inverse(basis) @ precise.array(matrices[0]) @ basis
    assert v.triangular is False
    assert witness.row > witness.column
    assert abs(form[witness.row, witness.column]) > precise.TINY
    assert abs(form[witness.row, witness.column] - precise.number(witness.value)) < precise.TINY


def test_a_value_too_long_to_print_is_given_to_six_digits():
    matrix, T = companion(x**5 - x - 1), vandermonde([CRootOf(x**5 - x - 1, k) for k in range(5)])
    T[1][0] += 1
    v, basis = sbut.verify([matrix], T, [1] * 5), np.vectorize(precise.number)(T).astype(complex)
    witness, form = v.witnesses["triangular"], np.linalg.solve(basis, np.array(matrix, dtype=float) @ basis)
    printed = v.reasons["triangular"].partition("(about ")[2].removesuffix(").")
    value = complex(printed.replace("*I", "j").replace(" ", ""))
    assert value == pytest.approx(form[witness.row, witness.column], rel=1e-5)


def test_a_zero_in_disguise_is_zero():
    zero = sqrt(2) + sqrt(3) - sqrt(5 + 2 * sqrt(6))
    assert verdicts(sbut.verify(CHAIN, [[1, 0, 0], [zero, 1, 0], [0, zero, 1]])) == PROVED
    assert sbut.verify(CHAIN, diag(1, zero, 1)).slips[0].kind == "singular"


def test_matrices_with_algebraic_entries():
    T = Matrix([[1, sqrt(2), 0], [I, 1, 1], [0, 1, 2]])
    matrices = hidden(CHAIN, T)
    assert verdicts(sbut.verify(matrices, T)) == PROVED
    recheck.assert_subspace(matrices, eye(3), sbut.verify(matrices, eye(3)))


@pytest.mark.parametrize("method", ["auto", "jordan"])
@pytest.mark.parametrize("field", ["real", "complex"])
@pytest.mark.parametrize(
    "matrices",
    [
        [companion(x**5 - x - 1)],
        [companion((x**3 - x - 1) ** 2)],
        [diag(companion(x**3 - x - 1), 1), Matrix(4, 4, lambda i, j: int((i, j) == (0, 3)))],
    ],
    ids=["quintic", "repeated-cubic", "driven-cubic"],
)
def test_the_engines_own_roots(matrices, field, method):
    d = sbut.decompose(matrices, field, method)
    precise.assert_form(matrices, d)
    assert d.T.has(CRootOf)
    v = sbut.verify(matrices, d.T, field=field, transformed=d.transformed)
    assert (v.triangular, v.finest, v.minimal_dependencies, v.transformed_matches) == PROVED
    assert (v.block_sizes, v.links) == (d.block_sizes, d.links)


def test_mixed_conjugate_eigenvectors_are_separated():
    roots = [CRootOf(x**5 - x - 1, k) for k in range(5)]
    T = [[r[0], r[1] + r[2], r[1] - r[2], *r[3:]] for r in vandermonde(roots)]
    v = sbut.verify([companion(x**5 - x - 1)], T)
    assert (v.block_sizes, v.finest, v.witnesses["finest"].block) == ((1, 2, 1, 1), False, 1)
    found = precise.array(v.witnesses["finest"].vectors)[:, 0]
    eigenvectors = np.vectorize(precise.number)(vandermonde(roots)).T
    assert sorted(precise.rank([found, eigenvectors[k]]) for k in (1, 2)) == [1, 2]


def test_a_complex_basis_splits_the_quaternions():
    T = Matrix([[1, 0, 1, 0], [I, 0, -I, 0], [0, 1, 0, 1], [0, -I, 0, I]])
    assert recheck.links(HAMILTON, T, (2, 2)) == set()
    v = sbut.verify(HAMILTON, T)
    assert (verdicts(v), v.block_sizes) == (PROVED, (2, 2))


@pytest.mark.parametrize("polynomial", [x**2 - 2, x**5 - x - 1], ids=["quadratic", "quintic"])
def test_an_error_far_below_the_first_precision_is_found(polynomial):
    roots, error = sympy.Poly(polynomial).all_roots(), Rational(1, 10**200)
    matrices, T = [companion(polynomial)], vandermonde(roots)
    claimed = [[root if i == j else 0 for j in range(len(roots))] for i, root in enumerate(roots)]
    claimed[1][1] += error
    wrong = sbut.verify(matrices, T, transformed=[claimed]).witnesses["transformed_matches"]
    assert (wrong.row, wrong.column) == (1, 1)
    T[1][0] += error
    assert sbut.verify(matrices, T, [1] * len(roots)).triangular is False
