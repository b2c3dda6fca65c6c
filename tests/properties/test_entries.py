"""Entries that are algebraic numbers, or have symbols."""

import json
import pickle

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy import I, Matrix, kronecker_product, sqrt

import exact_sbut as sbut
from exact_sbut.strategies import changes_of_basis, planted_sets
from tests.properties.cases import fields, seeds, sparse_sets
from tests.properties.oracles import fitting_sizes, wedderburn_sizes
from tests.properties.precise import assert_form, assert_planted, largest_first, mp, summand_sizes

x, y, z = sympy.symbols("x y z")
REAL = [sqrt(2), (1 + sqrt(5)) / 2, sympy.cbrt(2), sqrt(2) + sqrt(3)]
COMPLEX = [I, (-1 + sqrt(3) * I) / 2, sqrt(2) + I]


def assert_survives_storage(result):
    assert sbut.Decomposition.from_dict(json.loads(json.dumps(result.to_dict()))) == result
    assert pickle.loads(pickle.dumps(result)) == result
    assert sbut.check_certificate(result.certificate()).finest is True


def sheared(matrices, number, data):
    """The matrices in a basis that needs the number, so that the planted answer stays."""
    n = matrices[0].rows
    P, half = data.draw(changes_of_basis(n)), (n + 1) // 2
    step = P * Matrix(n, n, lambda i, j: int(j == i + half)) * P.inv()
    left, right = sympy.eye(n) - number * step, sympy.eye(n) + number * step
    return [(left * matrix * right).expand() for matrix in matrices]


@given(planted_sets(5), st.sampled_from(REAL + COMPLEX), seeds, st.data())
def test_an_algebraic_change_of_basis_keeps_the_answer(case, number, seed, data):
    matrices = sheared(case.matrices, number, data)
    for field in ("real", "complex") if number in REAL else ("complex",):
        result = sbut.decompose(matrices, field, seed=seed)
        assert_planted(result, case.answer(field))
        assert_survives_storage(result)


@given(planted_sets(4), st.sampled_from([sqrt(2), I, sqrt(3) * I]), seeds, st.data())
def test_forms_with_algebraic_entries_are_the_matrices_in_the_basis(case, number, seed, data):
    matrices = sheared([case.matrices[0] * number, *case.matrices[1:]], number, data)
    field = data.draw(st.sampled_from(["complex", "real"] if number.is_real else ["complex"]))
    result = sbut.decompose(matrices, field, seed=seed)
    assert_planted(result, case.answer(field))
    assert_form(matrices, result)


@given(sparse_sets(4, (1, x, -1, 1 + x, -x)), st.sampled_from([2, -1]), seeds)
def test_a_set_and_its_conjugate_make_up_the_rational_set(family, square, seed):
    """Writing √d as a 2 × 2 rational matrix gives the direct sum of the set and its Galois conjugate."""
    root, matrices = Matrix([[0, square], [1, 0]]), [m.subs(x, sqrt(square)) for m in family]
    doubled = [
        kronecker_product(m.subs(x, 0), sympy.eye(2)) + kronecker_product(m.diff(x), root) for m in family
    ]
    result = sbut.decompose(matrices, seed=seed)
    assert largest_first(2 * result.block_sizes) == wedderburn_sizes(doubled)["complex"]
    assert largest_first(2 * summand_sizes(result)) == fitting_sizes(doubled)
    assert result.finest is True


@given(st.integers(1, 4), changes_of_basis(4), seeds)
def test_anticommuting_matrices_split_as_their_clifford_algebra(count, P, seed):
    """Every combination squares to a multiple of the identity, so all are derogatory."""
    one, X, Y, Z = sympy.eye(2), Matrix([[0, 1], [1, 0]]), Matrix([[0, -I], [I, 0]]), sympy.diag(1, -1)
    gammas = [kronecker_product(*pair) for pair in ((Y, X), (Y, Y), (Y, Z), (Z, one))]
    matrices = [(P.inv() * gamma * P).expand() for gamma in gammas[:count]]
    result, size = sbut.decompose(matrices, seed=seed), 2 ** (count // 2)
    assert (result.block_sizes, result.links, result.finest) == ((size,) * (4 // size), set(), True)
    assert_form(matrices, result)


@given(planted_sets(4), st.sampled_from([(sqrt(2), "rational"), (I, "rational"), (I, "real")]))
def test_a_field_that_lacks_an_entry_is_refused(case, outside):
    number, field = outside
    with pytest.raises(sbut.InputError, match=field):
        sbut.decompose([*case.matrices, number * sympy.eye(case.size)], field)


@given(planted_sets(), fields, st.permutations([1, x, y, x * y, z**2]), st.booleans(), seeds)
def test_a_family_splits_as_its_coefficients(case, field, monomials, apart, seed):
    terms = [monomial * matrix for monomial, matrix in zip(monomials, case.matrices)]
    family = terms if apart else [sum(terms[1:], terms[0])]
    result = sbut.decompose(family, field, seed=seed)
    assert_planted(result, case.answer(field))
    assert not result.T.free_symbols
    # The Lindemann–Weierstrass theorem makes these algebraically independent, so they show every link.
    assert_form(family, result, {x: mp.exp(1), y: mp.exp(mp.sqrt(2)), z: mp.exp(-mp.sqrt(3))})
    assert_survives_storage(result)
