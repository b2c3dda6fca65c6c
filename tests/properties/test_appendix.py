"""Each step of the appendix of Brady, Zhang and Motter (arXiv:2106.13220), in its order.

B is a non-derogatory element of the algebra. Only its Jordan basis comes from the package.
"""

from typing import Any, NamedTuple

import networkx as nx
import numpy as np
import sympy
from hypothesis import assume, given
from hypothesis import strategies as st

import exact_sbut as sbut
from exact_sbut.strategies import algebraic_sets, glued_blocks, hierarchies, planted_sets
from tests.properties import precise
from tests.properties.cases import fields, seeds
from tests.properties.precise import array, largest_first, nonzero, pattern, rank, spans, spin

cases = hierarchies(5) | glued_blocks(4) | algebraic_sets(4)
weights = st.sampled_from([1, -1, 2, -3, 5])


class Setup(NamedTuple):
    case: Any
    matrices: list
    B: Any
    P: Any
    J: Any

    def __repr__(self):
        return f"{self.case} with B = {self.B.astype(int).tolist()}"

    def operators(self):
        """The projection onto each Jordan block, and the shift along its chain."""
        back = precise.inverse(self.P)
        for span in spans(precise.triangular_sizes(nonzero(self.J).T)):
            for above in (0, 1):
                yield self.P[:, span] @ np.eye(span.stop - span.start, k=above, dtype=int) @ back[span]

    def blocks(self):
        """The strong components of the pattern in the Jordan basis, with an edge to each that one drives."""
        return nx.condensation(nx.DiGraph(pattern(self.matrices, self.P).T))


@st.composite
def setups(draw, products=False):
    case = draw(cases)
    terms = [*case.matrices, *([case.matrices[0] * case.matrices[1]] if products else [])]
    B = sum((draw(weights) * term for term in terms), sympy.zeros(case.size))
    assume(sympy.Matrix([list(B**k) for k in range(case.size)]).to_DM().rank() == case.size)
    return Setup(case, list(map(array, case.matrices)), array(B), *map(array, sbut.jordan_form(B)))


def closed_subspace(setup, data):
    """A closed subspace, spun from a sparse vector of the planted basis so that it is often proper."""
    n = setup.case.size
    vector = sympy.Matrix(data.draw(st.lists(st.sampled_from([1, 0, 0, -2]), min_size=n, max_size=n)))
    return spin(array(setup.case.basis * vector).T, setup.matrices)


@given(setups())
def test_projections_and_shifts_are_polynomials_in_b(setup):
    n = setup.case.size
    powers = [np.linalg.matrix_power(setup.B, k).ravel() for k in range(n)]
    assert rank([*powers, *(operator.ravel() for operator in setup.operators())]) == n


@given(setups())
def test_a_triangular_basis_makes_the_projections_triangular(setup):
    basis = array(setup.case.basis)
    sizes = precise.triangular_sizes(pattern(setup.matrices, basis))
    assert all(i < j for i, j in precise.couplings(pattern(list(setup.operators()), basis), sizes))


@given(setups(), st.data())
def test_projections_keep_every_closed_subspace(setup, data):
    subspace = closed_subspace(setup, data)
    assert len(spin(subspace, list(setup.operators()))) == len(subspace)


@given(planted_sets(5), fields, st.sampled_from(["auto", "jordan"]))
def test_the_first_blocks_of_a_form_span_a_closed_subspace(case, field, method):
    result = sbut.decompose(case.matrices, field, method)
    columns, matrices = array(result.T).T, list(map(array, case.matrices))
    assert all(len(spin(columns[:stop], matrices)) == stop for stop in result.offsets)


@given(setups(), st.data())
def test_every_closed_subspace_is_spanned_by_jordan_vectors(setup, data):
    subspace = closed_subspace(setup, data)
    assert sum(rank([*subspace, column]) == len(subspace) for column in setup.P.T) == len(subspace)


@given(setups())
def test_the_jordan_basis_has_the_smallest_blocks(setup):
    sizes = (len(members) for _, members in setup.blocks().nodes(data="members"))
    assert largest_first(sizes) == setup.case.block_sizes


@given(setups())
def test_a_block_drives_exactly_the_blocks_of_the_closed_subspace_that_it_spins(setup):
    """The paper says this of links. It is true of dependencies."""
    blocks = setup.blocks()
    members = dict(blocks.nodes(data="members"))
    for block in blocks:
        reached = set().union(members[block], *(members[i] for i in nx.descendants(blocks, block)))
        assert len(spin(setup.P.T[sorted(members[block])], setup.matrices)) == len(reached)
    assert len(precise.closure(blocks.edges)) == setup.case.answer().dependency_count


@given(setups(products=True))
def test_any_non_derogatory_element_of_the_algebra_serves(setup):
    blocks, answer = setup.blocks(), setup.case.answer()
    assert largest_first(len(members) for _, members in blocks.nodes(data="members")) == answer.block_sizes
    assert len(precise.closure(blocks.edges)) == answer.dependency_count


@given(setups())
def test_a_second_generic_element_shows_the_whole_pattern(setup):
    """The entries are algebraic, so powers of π are generic enough. No finite range of integers is."""
    second = sum(matrix * precise.mp.pi**k for k, matrix in enumerate(setup.matrices))
    assert (pattern([second], setup.P) == pattern(setup.matrices, setup.P)).all()


@given(hierarchies(7), fields, seeds)
def test_a_random_combination_avoids_needless_degeneracy(case, field, seed):
    result, answer = sbut.decompose(case.matrices, field, "jordan", seed), case.answer(field)
    assert (result.derogatory, result.finest) == (False, True)
    assert largest_first(result.block_sizes) == answer.block_sizes
    assert len(result.dependencies) == answer.dependency_count


@given(planted_sets(7), fields, seeds)
def test_the_three_steps_are_finest_and_least_dependent_unless_derogatory(case, field, seed):
    result, answer = sbut.decompose(case.matrices, field, "jordan", seed), case.answer(field)
    B = sum((c * m for c, m in zip(result.combinations[0], case.matrices)), sympy.zeros(case.size))
    assert result.derogatory == (
        sympy.Matrix([list(B**k) for k in range(case.size)]).to_DM().rank() < case.size
    )
    assert result.finest is (None if result.derogatory else True)
    if not result.derogatory:
        assert largest_first(result.block_sizes) == answer.block_sizes
        assert answer.dependency_count in (None, len(result.dependencies))


@given(planted_sets(4), seeds)
def test_the_argument_does_not_reach_a_repeated_summand(case, seed):
    result = sbut.decompose([sympy.diag(m, m) for m in case.matrices], method="jordan", seed=seed)
    assert (result.derogatory, result.finest) == (True, None)
