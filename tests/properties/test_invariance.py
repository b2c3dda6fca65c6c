"""The answer belongs to the span of the matrices, not to the way that they are written."""

from dataclasses import replace
from itertools import combinations

import networkx as nx
import sympy
from hypothesis import given
from hypothesis import strategies as st

import exact_sbut as sbut
from exact_sbut.strategies import changes_of_basis, planted_sets, tangled_sets
from tests.properties.cases import fields, seeds
from tests.properties.precise import assert_form, assert_planted, largest_first, summand_sizes

cases = planted_sets(7) | tangled_sets(6)
scales = st.sampled_from([1, -1, 3, sympy.Rational(2, 7), 2**64, sympy.Rational(1, 10**30)])


def order(result):
    graph = nx.DiGraph(list(result.dependencies))
    graph.add_nodes_from((i, {"size": size}) for i, size in enumerate(result.block_sizes))
    return graph


def has_copies_on_chains(result):
    """Condition (A) of proofs/dependencies.md. Without it, the least order need not be unique."""
    pairs = (pair for summand in result.summands for pair in combinations(sorted(summand), 2))
    return all(
        (i, j) in result.dependencies for i, j in pairs if result.block_classes[i] == result.block_classes[j]
    )


def assert_alike(case, field, matrices, seed=0, reverse=False):
    """Where the least coupling is unknown, neither result may beat what the other calls least."""
    first, second = sbut.decompose(case.matrices, field), sbut.decompose(matrices, field, seed=seed)
    answer = case.answer(field)
    if reverse and answer.classes is not None:
        answer = replace(answer, class_dependencies={(t, s) for s, t in answer.class_dependencies})
    assert_planted(second, answer)
    assert largest_first(first.block_sizes) == largest_first(second.block_sizes)
    assert summand_sizes(first) == summand_sizes(second)
    for a, b in ((first, second), (second, first)):
        if a.minimal_dependencies:
            assert len(a.dependencies) <= len(b.dependencies)
            assert len(a.dependencies) < len(b.dependencies) or a.links_lower_bound <= len(b.links)
    if first.minimal_dependencies and second.minimal_dependencies and has_copies_on_chains(first):
        expected = order(first).reverse() if reverse else order(first)
        assert nx.is_isomorphic(expected, order(second), node_match=dict.__eq__)


@given(cases, fields, st.data())
def test_a_change_of_basis(case, field, data):
    P = data.draw(changes_of_basis(case.size)) * sympy.diag(*(data.draw(scales) for _ in range(case.size)))
    P *= data.draw(changes_of_basis(case.size))
    inverse = P.inv()
    assert_alike(case, field, [inverse * matrix * P for matrix in case.matrices])


@given(cases, fields, seeds)
def test_another_seed(case, field, seed):
    assert_alike(case, field, case.matrices, seed)


@given(cases, fields, seeds)
def test_the_same_seed_gives_the_same_output(case, field, seed):
    first, second = (sbut.decompose(case.matrices, field, seed=seed) for _ in range(2))
    assert first.certificate() == second.certificate()


@given(cases, fields, st.data())
def test_reordering_the_matrices(case, field, data):
    assert_alike(case, field, data.draw(st.permutations([*case.matrices, case.matrices[0]])))


@given(cases, fields, st.data())
def test_recombining_the_matrices(case, field, data):
    one, rows = sympy.eye(case.size), data.draw(changes_of_basis(len(case.matrices))).tolist()
    mixed = [sum((w * m for w, m in zip(row, case.matrices)), data.draw(scales) * one) for row in rows]
    assert_alike(case, field, [0 * one, *(data.draw(scales) * matrix for matrix in mixed)])


@given(cases, fields)
def test_transposing_reverses_the_hierarchy(case, field):
    assert_alike(case, field, [matrix.T for matrix in case.matrices], reverse=True)


def test_equal_blocks_off_a_chain_still_fix_the_number_of_dependencies():
    """A search of every basis modulo 5 and 7 finds none with five dependencies."""
    first = sympy.SparseMatrix(5, 5, {(1, 1): 1, (2, 0): 2, (2, 1): 2, (4, 0): 1, (4, 3): 1})
    second = sympy.SparseMatrix(5, 5, {(0, 1): 1, (1, 1): 4, (2, 1): 2, (2, 2): 1, (3, 1): -1, (4, 2): -3})
    for matrices in ([first, second], [first.T, second.T]):
        result = sbut.decompose(matrices)
        assert_form(list(map(sympy.Matrix, matrices)), result)
        assert (len(result.dependencies), result.minimal_dependencies) == (6, True)
        assert not has_copies_on_chains(result)


@given(cases, fields)
def test_products_change_only_the_links(case, field):
    first, last = case.matrices[0], case.matrices[-1]
    result, answer = sbut.decompose([*case.matrices, first * last], field), case.answer(field)
    assert largest_first(result.block_sizes) == answer.block_sizes
    assert answer.dependency_count in (None, len(result.dependencies))
    assert answer.summand_sizes in (None, summand_sizes(result))


@given(planted_sets(5) | tangled_sets(4), fields, st.data())
def test_two_copies_have_every_summand_twice(case, field, data):
    P = data.draw(changes_of_basis(2 * case.size))
    inverse = P.inv()
    once = sbut.decompose(case.matrices, field)
    twice = sbut.decompose([inverse * sympy.diag(m, m) * P for m in case.matrices], field)
    assert largest_first(twice.block_sizes) == largest_first(2 * case.answer(field).block_sizes)
    assert summand_sizes(twice) == largest_first(2 * summand_sizes(once))
    assert not twice.minimal_dependencies or len(twice.dependencies) <= 2 * len(once.dependencies)
