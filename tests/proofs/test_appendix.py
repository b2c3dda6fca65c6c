"""The statements in proofs/appendix.md, without the engine."""

import random
from itertools import combinations, pairwise

import networkx as nx
import pytest
from sympy import Matrix, diag, eye, kronecker_product, symbols, zeros


def generated(matrices, vector):
    """A basis of the least invariant subspace that holds the vector."""
    basis, pending = zeros(vector.rows, 0), [vector]
    while pending:
        wider = basis.row_join(pending.pop())
        if wider.rank() == wider.cols:
            basis = wider
            pending += [matrix * basis.col(-1) for matrix in matrices]
    return basis


@pytest.mark.parametrize("seed", range(10))
def test_the_jordan_basis_spans_every_invariant_subspace(seed):
    rng, size = random.Random(seed), 6
    cuts = [0, *sorted(rng.sample(range(1, size), 2)), size]
    jordan = diag(*(Matrix.jordan_block(b - a, a) for a, b in pairwise(cuts)))
    other = Matrix(size, size, lambda i, j: rng.choice([0] * 10 + [1, -2]))
    arrows = nx.DiGraph((j, i) for matrix in (jordan, other, eye(size)) for i, j in matrix.todok())
    for support in combinations(range(size), 2):
        vector = Matrix([rng.choice([1, -1, 2]) if i in support else 0 for i in range(size)])
        closed = set(support).union(*(nx.descendants(arrows, i) for i in support))
        # The two matrices generate the same algebra as these, in which the Jordan matrix is a combination.
        basis = generated([jordan + other, jordan - other], vector)
        assert {i for i, _ in basis.todok()} == closed
        assert basis.cols == len(closed)


@pytest.mark.parametrize(
    ("second", "found", "truth"),
    [
        (Matrix([[0, 1], [1, 0]]), ([4], 0, 0), ([2, 2], 0, 0)),
        (Matrix([[0, 1], [0, 0]]), ([1] * 4, 4, 4), ([1] * 4, 2, 2)),
    ],
)
def test_a_derogatory_combination_can_miss_the_finest_form(hierarchy, second, found, truth):
    pair = [diag(1, 2), second]
    (u,), (v,) = (vectors for _, _, vectors in (3 * pair[0] + 2 * pair[1]).eigenvects())
    matrices = [kronecker_product(matrix, eye(2)) for matrix in pair]
    columns = [(u, [1, 0]), (u, [0, 1]), (v, [1, 1]), (v, [1, 2])]
    basis = Matrix.hstack(*(kronecker_product(x, Matrix(y)) for x, y in columns))
    assert (basis.inv() * (3 * matrices[0] + 2 * matrices[1]) * basis).is_diagonal()
    assert hierarchy(matrices, basis) == found
    assert hierarchy(matrices, eye(4)) == truth


def is_derogatory(matrix):
    return Matrix([list(matrix**k) for k in range(matrix.rows)]).to_DM().rank() < matrix.rows


def test_which_of_the_papers_combinations_are_derogatory(figure):
    laplacian, blue, pink = figure("master-slave")
    x, y, z = symbols("x y z")
    general = x * laplacian + y * blue + z * pink
    assert (general - (3 * x + z) * eye(7)).to_DM().rank() == 5

    # The shortcut is block diagonal, so one derogatory cluster makes it derogatory for all coefficients.
    for name in ("master-slave", "intertwined"):
        laplacian, *indicators = figure(name)
        clusters = [[i for i, _ in e.todok()] for e in indicators]
        assert any(is_derogatory(laplacian[nodes, nodes]) for nodes in clusters)
    laplacian, *indicators = figure("circular-flow")
    assert not is_derogatory(sum((10**k * e * laplacian * e for k, e in enumerate(indicators)), zeros(8)))
