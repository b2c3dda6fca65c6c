"""Every result verifies, spoiled results are refuted, and every witness is a true one."""

import numpy as np
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

import exact_sbut as sbut
from exact_sbut.strategies import (
    changes_of_basis,
    equitable_networks,
    glued_blocks,
    hierarchies,
    planted_sets,
    tangled_sets,
)
from tests.properties import precise
from tests.properties.cases import fields, seeds, sparse_sets, unhidden
from tests.properties.oracles import best_small_basis, wedderburn_sizes
from tests.properties.precise import array, closure, couplings, largest_first, pattern, spans

factors = st.sampled_from([1, -1, 2, sympy.Rational(-1, 3)])


def product(left, right):
    """SymPy's own product asks whether each entry is zero, which is slow with roots."""
    return [
        [sympy.Add(*(a * b for a, b in zip(row, column))) for column in right.T.tolist()]
        for row in left.tolist()
    ]


def cost(matrices, T, sizes):
    """The dependencies and links of a basis, which must be triangular."""
    links = couplings(pattern(list(map(array, matrices)), array(T)), sizes)
    assert all(i < j for i, j in links)
    return len(closure(links)), len(links)


def assert_witnesses(matrices, T, verdict):
    precise_matrices, basis, sizes = list(map(array, matrices)), array(T), verdict.block_sizes
    witnesses = verdict.witnesses
    if verdict.triangular is False:
        entry, owner = witnesses["triangular"], np.repeat(range(len(sizes)), sizes)
        value = (precise.inverse(basis) @ precise_matrices[entry.matrix] @ basis)[entry.row, entry.column]
        assert owner[entry.row] > owner[entry.column]
        assert abs(value - precise.number(entry.value)) < precise.TINY < abs(value)
    if verdict.finest is False:
        span, vectors = spans(sizes)[witnesses["finest"].block], array(witnesses["finest"].vectors)
        subspace = precise.spin([*basis.T[: span.start], *vectors.T], precise_matrices)
        assert span.start < len(subspace) == span.start + vectors.shape[1] < span.stop
        assert precise.rank([*basis.T[: span.stop], *subspace]) == span.stop
        assert verdict.field == "complex" or not precise.nonzero(np.vectorize(precise.mp.im)(vectors)).any()
    for k, name in enumerate(("minimal_dependencies", "minimal_links")):
        if getattr(verdict, name) is False:
            better = witnesses[name]
            assert largest_first(better.block_sizes) == largest_first(sizes)
            ours, theirs = cost(matrices, T, sizes), cost(matrices, better.T, better.block_sizes)
            assert theirs[k] < ours[k]
            assert theirs[0] <= ours[0]


def assert_verifies(matrices, result):
    verdict = sbut.verify(
        matrices, result.T, result.block_sizes, result.field, transformed=result.transformed
    )
    assert (verdict.triangular, verdict.transformed_matches, verdict.finest) == (True, True, True)
    assert verdict.links == result.links
    assert verdict.minimal_dependencies or not result.minimal_dependencies
    assert verdict.minimal_links or not result.minimal_links
    assert_witnesses(matrices, result.T, verdict)
    return verdict


@given(planted_sets() | tangled_sets(5), fields, seeds)
def test_every_result_verifies(case, field, seed):
    result = sbut.decompose(case.matrices, field, seed=seed)
    verdict = assert_verifies(case.matrices, result)
    assert verdict.minimal_dependencies is not False
    if verdict.minimal_links is False:  # The result did not claim the fewest, and the witness is true.
        raise precise.StoppedShort(f"{len(result.links)} links, where verify finds fewer")
    assert not verdict.refuted


@given(equitable_networks(6), fields)
def test_every_network_result_verifies(case, field):
    """A basis without the cluster indicators can be less coupled, but then the result claims no least."""
    result = sbut.analyze_network(case.adjacency, case.clusters, field=field).decomposition
    assert_verifies(result.matrices, result)


@given(planted_sets(5), fields, seeds)
def test_the_three_steps_are_judged_by_their_sizes(case, field, seed):
    result = sbut.decompose(case.matrices, field, "jordan", seed)
    verdict = sbut.verify(case.matrices, result.T, result.block_sizes, field)
    assert verdict.triangular is True
    assert verdict.finest is (largest_first(result.block_sizes) == case.answer(field).block_sizes)
    assert_witnesses(case.matrices, result.T, verdict)


@given(planted_sets(), fields, st.data())
def test_the_planted_basis_is_judged_as_planted_however_it_is_normalized(case, field, data):
    scales = [data.draw(st.sampled_from([1, 2, 3, 6])) for _ in range(case.size)]
    T = case.basis * sympy.diag(*(s if field == "rational" else 1 / sympy.sqrt(s) for s in scales))
    sizes = precise.triangular_sizes(np.any([np.array(m) != 0 for m in unhidden(case)], axis=0))
    verdict, answer = sbut.verify(case.matrices, T, field=field), case.answer(field)
    assert (verdict.triangular, verdict.block_sizes) == (True, tuple(sizes))
    assert verdict.finest is (largest_first(sizes) == answer.block_sizes)
    if verdict.finest and answer.dependency_count is not None:
        assert verdict.minimal_dependencies is True
    assert_witnesses(case.matrices, T, verdict)


@given(planted_sets(5, min_size=2), fields, st.data())
def test_merged_blocks_are_not_finest(case, field, data):
    result = sbut.decompose(case.matrices, field)
    sizes = list(result.block_sizes)
    assume(len(sizes) > 1)
    k = data.draw(st.integers(0, len(sizes) - 2))
    sizes[k : k + 2] = [sizes[k] + sizes[k + 1]]
    T = sympy.Matrix(product(result.T, sympy.diag(*(data.draw(changes_of_basis(size)) for size in sizes))))
    verdict = sbut.verify(case.matrices, T, sizes, field)
    assert (verdict.triangular, verdict.finest, verdict.witnesses["finest"].block) == (True, False, k)
    assert_witnesses(case.matrices, T, verdict)


@given(planted_sets(5, min_size=2), fields, factors, st.data())
def test_a_wrong_entry_of_the_basis_is_found(case, field, error, data):
    result, place = sbut.decompose(case.matrices, field), st.integers(0, case.size - 1)
    T = result.T
    T[data.draw(place), data.draw(place)] += error
    verdict = sbut.verify(case.matrices, T, result.block_sizes, field)
    if precise.rank(array(T).T) < case.size:
        assert verdict.triangular is False
        vector = array(verdict.witnesses["triangular"].vector)
        assert precise.nonzero(vector).any()
        assert not precise.nonzero(array(T) @ vector).any()
    else:
        links = couplings(pattern(list(map(array, case.matrices)), array(T)), result.block_sizes)
        assert verdict.triangular is all(i < j for i, j in links)
        assert_witnesses(case.matrices, T, verdict)


@given(planted_sets(5), fields, factors, st.data())
def test_a_wrong_entry_of_a_form_is_found(case, field, error, data):
    result, place = sbut.decompose(case.matrices, field), st.integers(0, case.size - 1)
    forms, k, row, column = (
        result.transformed,
        data.draw(place) % len(case.matrices),
        data.draw(place),
        data.draw(place),
    )
    forms[k][row, column] += error / sympy.Integer(10) ** data.draw(st.sampled_from([0, 40]))
    verdict = sbut.verify(case.matrices, result.T, result.block_sizes, field, transformed=forms)
    entry = verdict.witnesses["transformed_matches"]
    assert (verdict.transformed_matches, entry.matrix, entry.row, entry.column) == (False, k, row, column)


@given(hierarchies(min_size=3) | glued_blocks(min_size=3) | planted_sets(5, min_size=2), fields, st.data())
def test_a_shear_that_adds_coupling_is_refuted(case, field, data):
    """Adding earlier columns to later ones keeps the form triangular and finest."""
    result, shear = sbut.decompose(case.matrices, field), sympy.eye(case.size)
    for _ in range(data.draw(st.integers(1, 3))):
        column = data.draw(st.integers(1, case.size - 1))
        shear[data.draw(st.integers(0, column - 1)), column] = data.draw(factors)
    T, answer = sympy.Matrix(product(result.T, shear)), case.answer(field)
    verdict = sbut.verify(case.matrices, T, result.block_sizes, field)
    dependencies, links = cost(case.matrices, T, result.block_sizes)
    assert (verdict.triangular, verdict.finest) == (True, True)
    if answer.dependency_count is not None:
        assert verdict.minimal_dependencies is (dependencies == answer.dependency_count)
        if verdict.minimal_dependencies and answer.link_count is not None:
            assert verdict.minimal_links is (links == answer.link_count)
    assert verdict.refuted or (dependencies, links) <= (len(result.dependencies), len(result.links))
    assert_witnesses(case.matrices, T, verdict)


@given(sparse_sets(4), st.sampled_from(["real", "complex"]))
def test_verdicts_on_the_identity_agree_with_brute_force(matrices, field):
    T = sympy.eye(matrices[0].rows)
    verdict = sbut.verify(matrices, T, field=field)
    assert verdict.finest is (largest_first(verdict.block_sizes) == wedderburn_sizes(matrices)[field])
    if verdict.finest:
        (_, *best), ours = best_small_basis(matrices), cost(matrices, T, verdict.block_sizes)
        assert not verdict.minimal_dependencies or ours[0] == best[0]
        assert not (verdict.minimal_dependencies and verdict.minimal_links) or ours[1] == best[1]
    assert_witnesses(matrices, T, verdict)


def test_a_result_whose_conjugate_blocks_could_spare_a_link_does_not_claim_the_fewest():
    """Shearing block 1 by a Gaussian multiple of block 0 frees one of two conjugate blocks from a link."""
    matrices = [
        sympy.Matrix(
            [
                [a, -1, 0, 0, 0, 0],
                [1, a, 0, 0, 0, 0],
                [b, b, 0, 0, 0, 0],
                [-b // 2, 0, c, 0, 0, 0],
                [-2, 0, 0, 0, a, -1],
                [0, -2, 0, 0, 1, a],
            ]
        )
        for a, b, c in ((-4, 4, -2), (-4, 4, -4), (-1, 2, -2))
    ]
    i = sympy.I
    T = sympy.Matrix(
        [
            [0, 0, 0, 0, 1, 1],
            [0, 0, 0, 0, i, -i],
            [0, 2 - 2 * i, 0, 0, 0, 0],
            [1, -1, 0, 0, 0, 0],
            [0, 0, 1, 1, 0, 0],
            [0, 0, i, -i, 0, 0],
        ]
    )
    assert cost(matrices, T, [1] * 6) == (7, 6)
    result = sbut.decompose(matrices)
    assert result.links_lower_bound <= 6
    assert len(result.links) <= 6 or result.minimal_links is None
    assert_verifies(matrices, result)
