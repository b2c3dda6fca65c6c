"""Patterns, their lattice and their symmetries, against trying every partition and permutation."""

from itertools import permutations, product

from hypothesis import given, settings
from hypothesis import strategies as st
from sympy.utilities.iterables import multiset_partitions

import exact_sbut as sbut


@st.composite
def networks(draw):
    """Layers that one permutation preserves, but for a few edges, so that there are patterns to find."""
    size, random = draw(st.integers(1, 6)), draw(st.randoms(use_true_random=False))
    turn, weights = (
        random.sample(range(size), size),
        draw(st.sampled_from([(0, 1), (0, 0, 1, 2), (0, 1, -1)])),
    )
    layers = []
    for _ in range(draw(st.integers(1, 2))):
        entries = {}
        for i, j in product(range(size), repeat=2):
            weight = random.choice(weights)
            while (i, j) not in entries:
                entries[i, j], i, j = weight, turn[i], turn[j]
        rows = [[entries[i, j] for j in range(size)] for i in range(size)]
        if draw(st.booleans()):
            random.shuffle(random.choice(rows))
        layers.append(rows)
    return layers, draw(st.sampled_from(["laplacian", "adjacency"]))


def is_equitable(layers, coupling, cells):
    return all(
        len({sum(rows[i][j] for j in source) for i in target}) == 1
        for rows in layers
        for target, source in product(cells, repeat=2)
        if coupling == "adjacency" or target != source
    )


def unordered(cells):
    return frozenset(map(frozenset, cells))


def splits(finer, coarser):
    return finer != coarser and all(any(cell <= other for other in coarser) for cell in finer)


def covers(kinds):
    """Each kind is the set of a pattern's copies."""
    places = range(len(kinds))
    order = {(i, j) for i in places for j in places if any(splits(x, next(iter(kinds[i]))) for x in kinds[j])}
    return {(i, j) for i, j in order if not any((i, k) in order and (k, j) in order for k in places)}


@given(networks())
@settings(max_examples=5 * settings().max_examples)
def test_patterns_are_the_partitions_that_pass_the_definition(case):
    layers, coupling = case
    nodes, network = list(range(len(layers[0]))), dict(enumerate(layers))
    expected = {unordered(x) for x in multiset_partitions(nodes) if is_equitable(layers, coupling, x)}
    found = sbut.patterns(network, coupling, laplacian=False)
    assert len(found) == len(expected) and set(map(unordered, found)) == expected
    assert found.lattice == covers([{unordered(pattern)} for pattern in found])

    pairs = [(i, j) for i, j in product(nodes, repeat=2) if coupling == "adjacency" or i != j]
    group = [
        g for g in permutations(nodes) if all(a[g[i]][g[j]] == a[i][j] for a in layers for i, j in pairs)
    ]
    found = sbut.patterns(network, coupling, up_to_symmetry=True, laplacian=False)
    kinds = [{unordered([g[v] for v in cell] for cell in pattern) for g in group} for pattern in found]
    assert found.automorphisms == len(group) and found.lattice == covers(kinds)
    assert set().union(*kinds) == expected and sum(map(len, kinds)) == len(expected)
    assert [found.copies(i) for i in range(len(found))] == list(map(len, kinds))
    orbits = sbut.analyze_network(network, coupling=coupling, symmetry=True, laplacian=False).clusters
    assert unordered(orbits) == unordered([g[v] for g in group] for v in nodes)
