"""A certificate proves its claims of the user's own matrices and basis, and of no others."""

import json

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exact_sbut as sbut
from exact_sbut.strategies import changes_of_basis, equitable_networks, planted_sets
from tests.properties.cases import fields, seeds, sparse_sets, unhidden
from tests.properties.oracles import best_small_basis, wedderburn_sizes
from tests.properties.precise import assert_form, largest_first
from tests.properties.test_verdicts import cost

errors = st.sampled_from([1, sympy.Rational(-1, 10**30), sympy.sqrt(2), sympy.Symbol("x")])


def stored(certificate):
    return json.loads(json.dumps(certificate))


def changed(matrix, error, data, off_diagonal=False):
    i, j = (data.draw(st.integers(0, matrix.rows - 1)) for _ in range(2))
    copy = sympy.Matrix(matrix)
    copy[i, (j + (i == j and off_diagonal)) % matrix.rows] += error
    return copy


@given(planted_sets(5), fields, st.sampled_from([1, sympy.Symbol("x"), 1 + sympy.sqrt(2)]), errors, st.data())
def test_a_certificate_fits_its_matrices_and_no_others(case, field, factor, error, data):
    first, *others = case.matrices
    matrices = [first * (factor if field != "rational" else 1), *others]
    certificate = stored(sbut.decompose(matrices, field).certificate())
    assert sbut.check_certificate(certificate, [matrix.expand() for matrix in matrices]).finest is True
    k = data.draw(st.integers(0, len(matrices) - 1))
    matrices[k] = changed(matrices[k], error, data)
    with pytest.raises(sbut.CertificateError):
        sbut.check_certificate(certificate, matrices)


@given(equitable_networks(6, min_size=2), st.data())
def test_a_saved_network_fits_its_edges_and_no_others(case, data):
    saved = stored(
        sbut.analyze_network(case.adjacency, case.clusters, case.coupling, laplacian=False).to_dict()
    )
    assert sbut.check_certificate(saved, [case.adjacency]).finest is True
    with pytest.raises(sbut.CertificateError):
        sbut.check_certificate(saved, [changed(case.adjacency, sympy.Rational(1, 7), data, True)])


@given(planted_sets(5), fields, st.data())
def test_the_certificate_of_a_sheared_basis_claims_no_more_than_was_planted(case, field, data):
    """An upper triangular change keeps the planted blocks, and may add to their coupling."""
    n, entries = case.size, st.sampled_from([0, 0, 0, 1, -2])
    T = case.basis * sympy.Matrix(n, n, lambda i, j: data.draw(entries) if i < j else int(i == j))
    sizes = sbut.verify(unhidden(case), sympy.eye(n), field=field).block_sizes
    certificate = stored(sbut.verify(case.matrices, T, sizes, field).certificate())
    claims, answer = sbut.check_certificate(certificate, case.matrices, basis=T), case.answer(field)
    dependencies, links = cost(case.matrices, T, sizes)
    assert len(claims.links) == links
    assert bool(claims.finest) == (largest_first(sizes) == answer.block_sizes)
    if claims.minimal_dependencies and answer.dependency_count is not None:
        assert dependencies == answer.dependency_count
    if claims.minimal_links and answer.link_bounds is not None:
        assert links <= answer.link_bounds[1]
    if n > 1:
        with pytest.raises(sbut.CertificateError):
            sbut.check_certificate(
                certificate, basis=T * (sympy.eye(n) + sympy.eye(n)[:, 0] * sympy.eye(n)[1, :])
            )


@given(sparse_sets(3), st.sampled_from(["real", "complex"]))
def test_the_certificate_of_the_identity_agrees_with_brute_force(matrices, field):
    T = sympy.eye(matrices[0].rows)
    claims = sbut.check_certificate(stored(sbut.verify(matrices, T, field=field).certificate()), matrices)
    assert bool(claims.finest) == (largest_first(claims.block_sizes) == wedderburn_sizes(matrices)[field])
    if claims.minimal_dependencies:
        ours, (count, *best) = cost(matrices, T, claims.block_sizes), best_small_basis(matrices)
        assert abs(count) == len(claims.block_sizes) and best[0] == ours[0]
        assert not claims.minimal_links or best[1] == ours[1]


@given(st.integers(6, 8), st.sampled_from(["real", "complex"]), seeds, st.data())
def test_many_square_roots_on_a_diagonal_give_their_eigenvalues(n, field, seed, data):
    """Their field is too large to work in. Equal ones are written differently, and may be glued."""
    roots = [sympy.sqrt(p) for p in (2, 3, 5, 7, 11, 13)[: n - 1]]
    last = data.draw(st.sampled_from([sympy.sqrt(17), sympy.sqrt(2), 1 / (1 + sympy.sqrt(2)) + 1]))
    diagonal = [*roots, *[sympy.sqrt(19)] * (n - 1 - len(roots)), last]
    matrix, glued = sympy.diag(*diagonal), data.draw(st.booleans())
    matrix[0, n - 1] = int(glued)
    P = data.draw(changes_of_basis(n))
    matrices = [P * matrix * P.inv()]
    result, equal = sbut.decompose(matrices, field, seed=seed), last != sympy.sqrt(17)
    assert_form(matrices, result)
    assert result.block_sizes == (1,) * n and result.finest is True
    assert len(set(result.block_classes)) == n - equal
    assert len(result.links) >= (glued and equal) >= result.dependencies_lower_bound
    assert not result.minimal_dependencies or len(result.dependencies) == (glued and equal)
    assert sbut.check_certificate(stored(result.certificate()), matrices).finest is True
