"""The lower bound on the links."""

import random
from itertools import combinations

import pytest
from flint import fmpq
from sympy import Matrix, diag, eye, zeros

from exact_sbut.checker.links import LinkEquations

FIRST, SECOND = [[[0, 1]]], [[[1, 1]]]


def units(size, *positions):
    return Matrix(size, size, lambda i, j: int((i, j) in positions))


def claim(forge, matrices, bound, *entries, chain=3):
    """A claim of fewest links for blocks of size 1, of which the first few are a chain under matrix 1."""
    links = sorted({(i, j) for matrix in matrices for i, j in matrix.todok() if i != j})
    form = forge.finest(forge.form(matrices, [1] * matrices[0].rows, links))
    covers = [forge.cover([i, i + 1], "distinct", FIRST, SECOND) for i in range(chain - 1)]
    summands = [{"first": 0, "word": FIRST, "bits": 64} | entry for entry in entries]
    return forge.least(form, FIRST, covers, bound, summands, minimal_links=True)


CHAIN = [diag(1, 2, 4), units(3, (0, 1), (1, 2))]
# No shear changes the third matrix, so its entry is the constant 1.
FORCED = [*CHAIN, units(3, (0, 2))]
CONFLICT = [{"block": [0, 2], "entry": 2}]
LEAF = [0, [None]]
# The chain in the eigenvectors of the sum of its matrices. Its third link is needless.
EIGENVECTORS = Matrix([[6, 6, 1], [0, 6, 3], [0, 0, 6]])
NEEDLESS = [EIGENVECTORS.inv() * matrix * EIGENVECTORS for matrix in CHAIN]


def test_a_forced_link_is_counted(forge):
    assert forge.check(claim(forge, CHAIN, 2)).minimal_links
    assert forge.check(claim(forge, FORCED, 3, {"conflicts": [CONFLICT], "tree": LEAF})).minimal_links
    scaled = [*CONFLICT, {"sum": [[0, [["1/3", []], ["1", [0, 1]]]], [0, [["-1", [1, 0]]]]]}]
    certificate = claim(forge, [*CHAIN, 3 * FORCED[2]], 3, {"conflicts": [scaled], "tree": LEAF})
    assert forge.check(certificate).minimal_links


def test_false_bounds_are_refused(forge):
    forge.refuses(claim(forge, NEEDLESS, 2), "only 2 links")
    forge.refuses(claim(forge, NEEDLESS, 3), "a lower bound of 2")
    for conflict, reason in [
        ([], "contradiction"),
        ([{"sum": []}], "contradiction"),
        ([{"block": [0, 2], "entry": 1}], "contradiction"),
        ([{"block": [0, 2], "entry": -1}], "not an integer"),
        ([{"sum": [[0, [["1", []]]]]}], "not an integer"),
        ([{"block": [0, 1], "entry": 1}], "counts a link twice"),  # The constant 1, but in a cover.
        ([{"block": [0, 0], "entry": 0}], "counts a link twice"),  # The constant 1, but on the diagonal.
    ]:
        forge.refuses(claim(forge, NEEDLESS, 3, {"conflicts": [conflict], "tree": LEAF}), reason)
    true = {"conflicts": [CONFLICT], "tree": LEAF}
    forge.refuses(claim(forge, FORCED, 4, true | {"tree": [0, [LEAF]]}), "counts a link twice")
    forge.refuses(claim(forge, FORCED, 4, true, true), "lacks 0")


def test_a_tree_counts_its_shortest_path(forge):
    matrices = [diag(1, 2, 4, 8), units(4, (0, 1), (1, 2), (2, 3)), units(4, (0, 3)), units(4, (0, 2))]
    far, near = [{"block": [0, 3], "entry": 2}], [{"block": [0, 2], "entry": 2}]

    def with_tree(tree):
        return claim(forge, matrices, 5, {"conflicts": [far, near, near + far], "tree": tree}, chain=4)

    assert forge.check(with_tree([2, [[0, [None]], [1, [None]]]])).minimal_links
    forge.refuses(with_tree([2, [[0, [None]], None]]), "a lower bound of 4")
    forge.refuses(with_tree([2, [[0, [None]]]]), "omits a case")


def test_a_summand_may_not_share_a_block(forge):
    entry = {"conflicts": [CONFLICT], "tree": LEAF}
    apart, shared = ([diag(m, x * (k == 0)) for k, m in enumerate(FORCED)] for x in (5, 2))
    assert forge.check(claim(forge, apart, 3, entry)).minimal_links
    forge.refuses(claim(forge, shared, 3, entry), "may share a block")


@pytest.mark.parametrize("seed", range(5))
def test_the_equations_are_the_sheared_matrices(seed):
    rng, owner = random.Random(seed), [0, 0, 1, 2, 2, 3]
    matrix = Matrix(6, 6, lambda r, c: rng.randint(1, 9) * (owner[r] <= owner[c]))
    unknowns = [(r, c) for r, c in combinations(range(6), 2) if owner[r] < owner[c]]
    equations = LinkEquations([{key: fmpq(int(x)) for key, x in matrix.todok().items()}], owner, unknowns)
    point, shear = [rng.randint(-9, 9) for _ in unknowns], zeros(6)
    for position, x in zip(equations.unknowns, point):
        shear[position] = x
    expected = (eye(6) + shear).inv() * matrix * (eye(6) + shear)
    assert len(equations.cells) == 10
    for (i, j), entries in equations.cells.items():
        places = [(r, c) for c in range(6) for r in reversed(range(6)) if (owner[r], owner[c]) == (i, j)]
        assert [int(entry(*map(fmpq, point))) for entry in entries] == [expected[place] for place in places]
