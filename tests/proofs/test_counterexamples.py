"""The counts in proofs/counterexamples.md, without the engine."""

from sympy import Matrix, Rational, Symbol, diag, eye, symbols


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


def test_figure_4_has_bases_with_fewer_links(figure, hierarchy):
    matrices, e = figure("circular-flow"), [eye(8).col(i) for i in range(8)]
    indicators = [matrix.diagonal().T for matrix in matrices[1:]]
    published = [e[4] - e[3], e[1] + e[2] - e[0], e[1] - e[0] * Rational(1, 2), e[7] - e[6]]
    better = [e[4] - e[3], e[1] + e[2], e[1] - e[0] - e[2], e[7] - e[6]]
    assert hierarchy(matrices, Matrix.hstack(*indicators, *published)) == ([4, 1, 1, 1, 1], 9, 10)
    assert hierarchy(matrices, Matrix.hstack(*indicators, *better)) == ([4, 1, 1, 1, 1], 5, 10)
    best = [e[0] + e[1] + e[2] + e[3] + 2 * e[4], *better[1:]]
    assert hierarchy(matrices, Matrix.hstack(*indicators, *best)) == ([4, 1, 1, 1, 1], 4, 10)


def test_figure_4_needs_five_links_if_vectors_keep_to_clusters(figure):
    (laplacian, *others), e = figure("circular-flow"), [eye(8).col(i) for i in range(8)]
    blue, pink, _, green = indicators = [matrix.diagonal().T for matrix in others]
    a, b, c, d, f = symbols("a b c d f")
    v1, v2, v3, v4 = e[4] - e[3], e[1] + e[2], e[1] - e[0] - e[2], e[7] - e[6]
    basis = Matrix.hstack(*indicators, v1 + a * pink, v2 + b * blue, v3 + c * blue + d * v2, v4 + f * green)
    form = (basis.inv() * laplacian * basis).expand()
    assert form[4, 6] == -d / 2
    assert list(form[:2, 6].subs(d, 0)) == [-2 * b - 2 * c, -2 * c]
    assert form[0, 5] == -2 * b - 1


def test_the_false_hub_has_fewer_links_and_more_dependencies(hierarchy):
    u, w, hub = Matrix([3, 2, 1, 0, 0, 0, 0]), Matrix([0, 0, 0, 0, 1, 2, 3]), eye(7).col(3)
    a = diag(*range(1, 8)) - u * hub.T - hub * w.T
    matrices, basis = [a, a**2 - u * w.T], eigenvectors(a)
    assert basis.inv() * u * w.T * basis == u * w.T
    assert hierarchy(matrices, eye(7)) == ([1] * 7, 6, 15)
    assert hierarchy(matrices, basis) == ([1] * 7, 9, 9)
