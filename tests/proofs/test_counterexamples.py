"""The counts in proofs/counterexamples.md, without the engine."""

from sympy import Matrix, Rational, Symbol, diag, eye


def shift(size):
    return Matrix(size, size, lambda i, j: int(j == i + 1))


def eigenvectors(matrix):
    """Those of a triangular matrix with distinct eigenvalues, in the diagonal's order."""
    return Matrix.hstack(*((matrix - x * eye(matrix.rows)).nullspace()[0] for x in matrix.diagonal()))


def test_the_jordan_basis_of_a_chain_has_a_needless_link(hierarchy):
    t, d, n = Symbol("t"), diag(1, 2, 4), shift(3)
    basis = Matrix([[1, t, t**2 / 6], [0, 1, t / 2], [0, 0, 1]])
    assert ((d + t * n) * basis - basis * d).expand().is_zero_matrix
    assert (basis.inv() * n * basis).expand() == Matrix([[0, 1, -t / 2], [0, 0, 1], [0, 0, 0]])
    assert hierarchy([d, n], eye(3)) == ([1] * 3, 2, 3)
    assert hierarchy([d, n], basis.subs(t, 5)) == ([1] * 3, 3, 3)

    d, n = diag(*(2**k for k in range(8))), shift(8)
    assert hierarchy([d, n], eye(8)) == ([1] * 8, 7, 28)
    assert hierarchy([d, n], eigenvectors(d + n)) == ([1] * 8, 28, 28)


def test_figure_4_has_a_basis_with_five_links(figure, hierarchy):
    matrices, e = figure("circular-flow"), [eye(8).col(i) for i in range(8)]
    indicators = [matrix.diagonal().T for matrix in matrices[1:]]
    published = [e[4] - e[3], e[1] + e[2] - e[0], e[1] - e[0] * Rational(1, 2), e[7] - e[6]]
    better = [e[4] - e[3], e[1] + e[2], e[1] - e[0] - e[2], e[7] - e[6]]
    assert hierarchy(matrices, Matrix.hstack(*indicators, *published)) == ([4, 1, 1, 1, 1], 9, 10)
    assert hierarchy(matrices, Matrix.hstack(*indicators, *better)) == ([4, 1, 1, 1, 1], 5, 10)


def test_the_false_hub_has_fewer_links_and_more_dependencies(hierarchy):
    u, w, hub = Matrix([3, 2, 1, 0, 0, 0, 0]), Matrix([0, 0, 0, 0, 1, 2, 3]), eye(7).col(3)
    a = diag(*range(1, 8)) - u * hub.T - hub * w.T
    matrices, basis = [a, a**2 - u * w.T], eigenvectors(a)
    assert basis.inv() * u * w.T * basis == u * w.T
    assert hierarchy(matrices, eye(7)) == ([1] * 7, 6, 15)
    assert hierarchy(matrices, basis) == ([1] * 7, 9, 9)
