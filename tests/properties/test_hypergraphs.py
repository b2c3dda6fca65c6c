"""Hypergraphs, against the definition of clusters and the algebra of one matrix for each class of input."""

from collections import Counter, defaultdict
from itertools import combinations

import sympy
from hypothesis import given
from hypothesis import strategies as st
from sympy.utilities.iterables import multiset_partitions

import exact_sbut as sbut
from tests.properties.oracles import wedderburn_sizes
from tests.properties.precise import array, couplings, largest_first, pattern
from tests.properties.test_patterns import unordered


@st.composite
def hypergraphs(draw):
    """Pairs and triples that one permutation preserves."""
    n = draw(st.integers(3, 6))
    turn, edges = draw(st.permutations(range(n))), set()
    triple = st.sampled_from(list(combinations(range(n), 3)))
    others = st.lists(triple | st.sampled_from(list(combinations(range(n), 2))), max_size=2)
    for edge in [draw(triple), *draw(others)]:
        while edge not in edges:
            edges.add(edge)
            edge = tuple(sorted(turn[i] for i in edge))
    return n, sorted(edges)


def inputs(edges, cells):
    """The class of each input, with the node that it drives and its drivers."""
    home = {i: k for k, cell in enumerate(cells) for i in cell}
    for edge in edges:
        for i in edge:
            drivers = [j for j in edge if j != i]
            yield (home[i], *sorted(home[j] for j in drivers)), i, drivers


def can_synchronize(edges, cells, coupling):
    totals = Counter((kind, i) for kind, i, _ in inputs(edges, cells))
    kinds = {kind for kind, _ in totals if coupling == "adjacency" or len(set(kind)) > 1}
    return all(len({totals[kind, i] for i in cells[kind[0]]}) == 1 for kind in kinds)


@given(hypergraphs(), st.sampled_from(["laplacian", "adjacency"]), st.data())
def test_patterns_and_their_blocks_are_those_of_the_definition(case, coupling, data):
    n, edges = case
    graph = sbut.hypergraph(edges, nodes=range(n))
    allowed = [x for x in multiset_partitions(list(range(n))) if can_synchronize(edges, x, coupling)]
    assert Counter(map(unordered, sbut.patterns(graph, coupling))) == Counter(map(unordered, allowed))
    cells, by_class = data.draw(st.sampled_from(allowed)), defaultdict(lambda: sympy.zeros(n))
    for kind, i, drivers in inputs(edges, cells):
        for j in drivers:
            by_class[kind][i, j] += 1
            by_class[kind][i, i] -= coupling == "laplacian"
    matrices = [*by_class.values(), *(sympy.diag(*(int(i in cell) for i in range(n))) for cell in cells)]
    form = sbut.analyze_network(graph, cells, coupling).decomposition
    assert (largest_first(form.block_sizes), form.finest) == (wedderburn_sizes(matrices)["complex"], True)
    assert couplings(pattern(list(map(array, matrices)), array(form.T)), form.block_sizes) == form.links
