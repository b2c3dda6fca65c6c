import networkx as nx
import numpy as np
import pytest
from sympy import Matrix, diag, eye, kronecker_product, sqrt

import exact_sbut as sbut
from tests.engine.known import X, Z, quaternions
from tests.properties.precise import array, assert_form, largest_first, nonzero


def adjacency(graph):
    return Matrix(nx.to_numpy_array(graph, dtype=int))


def hermitian(*skew):
    """Symmetric matrices of twice the size, whose commutant is that of the skew ones."""
    one = eye(skew[0].rows)
    return [
        kronecker_product(Z, one),
        kronecker_product(X, one),
        *(kronecker_product(X * Z, s) for s in skew),
    ]


SETS = {
    "star": ([adjacency(nx.star_graph(4))], (1,) * 5, (1,) * 5),
    "heptagon": ([adjacency(nx.cycle_graph(7))], (1,) * 7, (1,) * 7),
    "pentagon with a marked node": (
        [adjacency(nx.cycle_graph(5)), diag(1, 0, 0, 0, 0)],
        (3, 1, 1),
        (3, 1, 1),
    ),
    "twins": ([diag(X, X), diag(Z, Z)], (2, 2), (2, 2)),
    "radicals": ([Matrix([[1, sqrt(2), 0], [sqrt(2), 0, 1], [0, 1, 3]])], (1, 1, 1), (1, 1, 1)),
    "complex type": (hermitian(X * Z), (4,), (2, 2)),
    "quaternion type": (hermitian(*quaternions(-1, -1)), (8,), (4, 4)),
}


@pytest.mark.parametrize("field", ["real", "complex"])
@pytest.mark.parametrize("name", SETS)
def test_columns_are_orthogonal(name, field):
    matrices, *sizes = SETS[name]
    d = sbut.decompose(matrices, field, orthogonal=True)
    assert_form(matrices, d)
    assert largest_first(d.block_sizes) == sizes[field == "complex"] and d.finest and not d.links
    basis = array(d.T)
    assert (nonzero(np.conjugate(basis.T) @ basis) == np.eye(d.size, dtype=bool)).all()


def test_other_matrices_are_refused():
    with pytest.raises(sbut.InputError, match="symmetric"):
        sbut.decompose([[[0, 1], [0, 0]]], orthogonal=True)
