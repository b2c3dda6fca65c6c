"""Rechecking verdicts and witnesses with SymPy alone, and the sets that the tests share."""

import sympy
from sympy import Matrix, Rational, diag
from sympy.polys.matrices import DomainMatrix

from tests.engine.known import quaternions
from tests.properties.precise import closure

# A chain of three blocks of size 1: three dependencies, for which two links suffice.
CHAIN = [diag(1, 2, 4), Matrix([[0, 1, 0], [0, 0, 1], [0, 0, 0]])]
# An irreducible pair, and a block of size 1 that drives it.
PAIR = [Matrix([[0, 1], [0, 0]]), Matrix([[0, 0], [1, 0]])]
DRIVEN = [diag(PAIR[0], 5), Matrix([[0, 0, 1], [1, 0, 0], [0, 0, 0]])]
HAMILTON = quaternions(-1, -1)
S3 = Matrix([[1, 2, -1], [3, 1, 1], [2, -1, 4]])
S4 = Matrix([[1, 2, 0, 1], [1, 3, 1, 1], [0, 1, 2, 3], [2, 4, 1, 6]])


def figure_4():
    """The Laplacian and cluster indicators of the paper's Fig. 4, and the authors' basis."""
    inputs = [[1, 7], [0, 2, 6], [0, 7], [0, 1, 4], [1, 2, 3], [3], [5, 7], [5, 6]]
    indicators = [[int(i in cluster) for i in range(8)] for cluster in ([0, 1, 2], [3, 4], [5], [6, 7])]
    laplacian = diag(*map(len, inputs)) - Matrix(8, 8, lambda i, j: int(j in inputs[i]))
    transverse = [
        [0, 0, 0, -1, 1, 0, 0, 0],
        [-1, 1, 1, 0, 0, 0, 0, 0],
        [Rational(-1, 2), 1, 0, 0, 0, 0, 0, 0],
        [0, 0, 0, 0, 0, 0, -1, 1],
    ]
    return [laplacian, *(diag(*row) for row in indicators)], Matrix(indicators + transverse).T


def hidden(matrices, basis):
    """Matrices whose forms in this basis are the given ones."""
    return [(basis * matrix * inverse(basis)).expand() for matrix in matrices]


def verdicts(v):
    return v.triangular, v.finest, v.minimal_dependencies, v.minimal_links


def _exact(matrix):
    return DomainMatrix.from_Matrix(Matrix(matrix).expand(), extension=True).to_field()


def inverse(matrix):
    return _exact(matrix).inv().to_Matrix()


def rank(*pieces):
    return _exact(Matrix.hstack(*pieces)).rank()


def forms(matrices, T):
    return [_exact(inverse(T) * matrix * T).to_Matrix() for matrix in matrices]


def links(matrices, T, sizes):
    """Of a basis that must be triangular."""
    owner = [block for block, size in enumerate(sizes) for _ in range(size)]
    found = {(owner[i], owner[j]) for form in forms(matrices, T) for i, j in form.todok()}
    assert all(i <= j for i, j in found)
    return {(i, j) for i, j in found if i < j}


def assert_entry(matrices, T, witness):
    value = forms(matrices, T)[witness.matrix][witness.row, witness.column]
    assert rank(Matrix([value - witness.value])) == 0


def assert_subspace(matrices, T, v):
    witness = v.witnesses["finest"]
    start, size = sum(v.block_sizes[: witness.block]), v.block_sizes[witness.block]
    space, dimension = Matrix.hstack(T[:, :start], witness.vectors), witness.vectors.cols
    assert 0 < dimension < size
    assert rank(space) == rank(space, *(matrix * space for matrix in matrices)) == start + dimension
    assert rank(space, T[:, : start + size]) == start + size
    assert rank(T[:, :start], witness.vectors - T[:, start : start + size] * witness.coordinates) == start
    assert v.field == "complex" or all(x.is_real for x in witness.vectors)
    assert v.field != "rational" or all(isinstance(x, sympy.Rational) for x in witness.vectors)


def assert_better(matrices, T, v, name):
    witness, ours = v.witnesses[name], links(matrices, T, v.block_sizes)
    theirs = links(matrices, witness.T, witness.block_sizes)
    assert (v.links, witness.links, witness.dependencies) == (ours, theirs, closure(theirs))
    assert witness.block_sizes == tuple(v.block_sizes[block] for block in witness.blocks)
    assert len(closure(theirs)) <= len(closure(ours))
    if name == "minimal_dependencies":
        ours, theirs = closure(ours), closure(theirs)
    assert len(theirs) < len(ours)
    assert witness.needless == ours - {(witness.blocks[i], witness.blocks[j]) for i, j in theirs}
