"""Refinement against a plain fixed-point iteration on dense matrices."""

import random
from fractions import Fraction

import pytest
import sympy

from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.networks.coupling import laplacian, quotient
from exact_sbut.networks.equitable import coarsest_refinement, unequal_inputs


def total(matrix, node, cell):
    return sympy.expand(sum(matrix.entries.get((node, j), 0) for j in cell))


def iterate(matrices, cells):
    while True:
        split = {}
        for index, cell in enumerate(cells):
            for node in cell:
                inputs = tuple(total(matrix, node, other) for matrix in matrices for other in cells)
                split.setdefault((index, inputs), []).append(node)
        if len(split) == len(cells):
            return sorted(cells)
        cells = list(split.values())


def random_lift(rng, weights):
    """Layers in which the nodes of a planted cell mostly draw equal weights from each cell."""
    size = rng.randint(1, 12)
    cell_of = [rng.randrange(4) for _ in range(size)]
    cells = [[i for i in range(size) if cell_of[i] == c] for c in set(cell_of)]
    matrices = []
    for _ in range(rng.randint(1, 2)):
        entries = {}
        for _ in range(rng.randint(0, 6)):
            targets, sources, weight = rng.choice(cells), rng.choice(cells), rng.choice(weights)
            for i in targets if rng.random() < 0.85 else targets[:1]:
                at = i, rng.choice(sources)
                entries[at] = entries.get(at, 0) + weight
        matrices.append(ExactMatrix(size, {at: x for at, x in entries.items() if x != 0}))
    types = [rng.random() < 0.1 for _ in range(size)]
    return matrices, [[i for i in range(size) if types[i] == kind] for kind in set(types)]


@pytest.mark.parametrize(
    "weights",
    [
        [1],
        [1, -1, 2],
        [Fraction(1, 3), Fraction(2, 3), Fraction(1, 10**200), 1],
        [1, sympy.sqrt(2), -sympy.sqrt(2), sympy.Symbol("k"), 1 - sympy.Symbol("k")],
    ],
)
def test_refinement_and_check_agree_with_iteration(weights):
    rng = random.Random(0)
    for _ in range(120):
        matrices, start = random_lift(rng, weights)
        for inside, couplings in ((True, matrices), (False, list(map(laplacian, matrices)))):
            cells = coarsest_refinement(couplings, start)
            assert cells == iterate(couplings, start)
            assert unequal_inputs(matrices, cells, inside=inside) is None
            witness = unequal_inputs(matrices, start, inside=inside)
            assert (witness is None) == (len(cells) == len(start))
            if witness:
                first, other, driver, layer = witness
                assert len({total(matrices[layer], node, start[driver]) for node in (first, other)}) == 2
            for matrix in couplings:
                entries = quotient(matrix, cells).entries
                for i, row in enumerate(cells):
                    for j, column in enumerate(cells):
                        assert sympy.expand(entries.get((i, j), 0)) == total(matrix, row[-1], column)


def test_sums_are_compared_exactly():
    root = sympy.sqrt
    radicals = {(2, 0): root(2), (2, 1): root(3), (3, 0): root(5 + 2 * root(6))}
    assert coarsest_refinement([ExactMatrix(4, radicals)], [range(4)]) == [[0, 1], [2, 3]]
    close = {(1, 0): 1, (2, 0): 1 + Fraction(1, 10**40)}
    assert coarsest_refinement([ExactMatrix(3, close)], [range(3)]) == [[0], [1], [2]]


def test_a_long_path_folds_in_half():
    size = 20_000  # Refinement in rounds would need 10,000 passes over all the nodes.
    edges = {at: 1 for i in range(size - 1) for at in ((i, i + 1), (i + 1, i))}
    cells = coarsest_refinement([ExactMatrix(size, edges)], [range(size)])
    assert cells == [[i, size - 1 - i] for i in range(size // 2)]
