"""Small sets with no planted answer, against methods that share nothing with the engine."""

from hypothesis import given
from hypothesis import strategies as st

import exact_sbut as sbut
from exact_sbut.strategies import changes_of_basis, planted_sets, tangled_sets
from tests.properties.cases import fields, seeds, sparse_sets, unhidden
from tests.properties.oracles import best_small_basis, fitting_sizes, wedderburn_sizes
from tests.properties.precise import assert_form, largest_first, summand_sizes

tiny_sets = sparse_sets(4) | tangled_sets(4).map(unhidden) | planted_sets(4).map(unhidden)


@given(sparse_sets(6), st.sampled_from(["real", "complex"]), seeds)
def test_sizes_are_those_of_the_simple_parts_of_the_algebra(matrices, field, seed):
    result = sbut.decompose(matrices, field, seed=seed)
    assert largest_first(result.block_sizes) == wedderburn_sizes(matrices)[field]
    assert result.finest is True


@given(sparse_sets(6) | tangled_sets(7).map(lambda case: case.matrices), seeds)
def test_summands_are_the_eigenspaces_of_a_generic_commuting_matrix(matrices, seed):
    assert summand_sizes(sbut.decompose(matrices, seed=seed)) == fitting_sizes(matrices)


@given(tiny_sets, fields, seeds, st.data())
def test_no_basis_of_short_vectors_beats_what_is_proved(matrices, field, seed, data):
    P = data.draw(changes_of_basis(matrices[0].rows))
    hidden = [P.inv() * matrix * P for matrix in matrices]
    result = sbut.decompose(hidden, field, seed=seed)
    assert_form(hidden, result)
    blocks, dependencies, links = best_small_basis(matrices)
    assert result.finest is True
    assert len(result.block_sizes) >= -blocks
    if len(result.block_sizes) == -blocks and result.minimal_dependencies:
        assert (len(result.dependencies), result.links_lower_bound) <= (dependencies, links)
        assert not result.minimal_links or len(result.links) == result.links_lower_bound


@given(tiny_sets, fields, seeds, st.data())
def test_tiny_sets_reach_the_best_basis_of_short_vectors(matrices, field, seed, data):
    """Even where it proves nothing, the search must not miss an improvement in four rows."""
    P = data.draw(changes_of_basis(matrices[0].rows))
    result = sbut.decompose([P.inv() * matrix * P for matrix in matrices], field, seed=seed)
    cost = -len(result.block_sizes), len(result.dependencies), len(result.links)
    assert cost <= best_small_basis(matrices)
