"""Dense matrices over the rationals or a prime field.

Matrices act on columns. A subspace is a matrix whose rows are a basis, so its image under A is U·Aᵀ.
"""

from collections.abc import Iterable, Sequence
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat, fmpq_poly, fmpz_mat, fmpz_poly, nmod_mat

from exact_sbut.checker.rules import identity
from exact_sbut.checker.rules import polynomial_at as polynomial_at

Matrix: TypeAlias = Any
Polynomial: TypeAlias = Any

SMALL_INVERSE = 64


def from_rows(like: Matrix, rows: Sequence[Sequence[Any]], width: int) -> Matrix:
    """A matrix over the same field as ``like``. There may be no rows."""
    entries = [x for row in rows for x in row]
    if isinstance(like, nmod_mat):
        return nmod_mat(len(rows), width, entries, like.modulus())
    return fmpq_mat(len(rows), width, entries)


def unit(size: int) -> Matrix:
    return identity(fmpq_mat(size, size))


def unit_vectors(size: int, positions: Sequence[int]) -> Matrix:
    matrix = fmpq_mat(len(positions), size)
    for row, position in enumerate(positions):
        matrix[row, position] = 1
    return matrix


def is_zero(matrix: Matrix) -> bool:
    return bool(matrix == matrix * 0)


def stack(matrices: Sequence[Matrix]) -> Matrix:
    return from_rows(
        matrices[0], [row for matrix in matrices for row in matrix.tolist()], matrices[0].ncols()
    )


def take(matrix: Matrix, rows: Iterable[int] | None = None, columns: Sequence[int] | None = None) -> Matrix:
    columns = range(matrix.ncols()) if columns is None else columns
    rows = range(matrix.nrows()) if rows is None else rows
    return from_rows(matrix, [[matrix[i, j] for j in columns] for i in rows], len(columns))


def pivots_of(reduced: Matrix, rank: int) -> list[int]:
    pivots, column = [], 0
    for row in range(rank):
        while not reduced[row, column]:
            column += 1
        pivots.append(column)
    return pivots


def echelon(matrix: Matrix) -> tuple[Matrix, list[int]]:
    """The nonzero rows of the reduced echelon form, and their pivots."""
    reduced, rank = matrix.rref()
    return reduced if rank == matrix.nrows() else take(reduced, range(rank)), pivots_of(reduced, rank)


def kernel(matrix: Matrix) -> Matrix:
    """Rows that span the vectors v with matrix·v = 0. Each has a 1 where the others have 0."""
    reduced, rank = matrix.rref()
    pivots, width = pivots_of(reduced, rank), matrix.ncols()
    rows = []
    for free in sorted(set(range(width)) - set(pivots)):
        row: list[Any] = [0] * width
        row[free] = 1
        for i, pivot in enumerate(pivots):
            row[pivot] = -reduced[i, free]
        rows.append(row)
    return from_rows(matrix, rows, width)


def inverse(matrix: Matrix) -> Matrix:
    """Quicker than FLINT, if moving each row's first entry to the diagonal makes a triangular matrix."""
    size = matrix.nrows()
    if size <= SMALL_INVERSE:
        return matrix.inv()
    rows = matrix.tolist()
    leads = [next((j for j, x in enumerate(row) if x), 0) for row in rows]
    rows = [[row[j] for j in leads] for row in rows]
    if len(set(leads)) < size or any(any(row[:i]) for i, row in enumerate(rows)):
        return matrix.inv()
    found = dict(zip(leads, _triangular_inverse(rows)))
    return fmpq_mat([found[j] for j in range(size)])


def _triangular_inverse(rows: list[list[fmpq]]) -> list[list[Any]]:
    if len(rows) <= SMALL_INVERSE // 4:
        return list(fmpq_mat(rows).inv().tolist())
    half = len(rows) // 2
    top = _triangular_inverse([row[:half] for row in rows[:half]])
    bottom = _triangular_inverse([row[half:] for row in rows[half:]])
    corner = -fmpq_mat(top) * fmpq_mat([row[half:] for row in rows[:half]]) * fmpq_mat(bottom)
    return [left + right for left, right in zip(top, corner.tolist())] + [[0] * half + row for row in bottom]


def independent_rows(matrix: Matrix) -> list[int]:
    """The rows that are not in the span of the rows above them."""
    return pivots_of(*matrix.transpose().rref())


def orbits(vectors: Matrix, action: Matrix, length: int) -> Matrix:
    """The rows v, Av, A²v, … (``length`` of them) for each row v in turn."""
    layers, columns = [], vectors.transpose()
    for step in range(length):
        columns = action * columns if step else columns
        layers.append(columns.transpose().tolist())
    return from_rows(vectors, [row for rows in zip(*layers) for row in rows], vectors.ncols())


def extend_basis(known: Matrix, candidates: Matrix, scalars: Matrix, degree: int) -> Matrix:
    """Rows that extend the independent rows ``known`` to span the candidates too.

    The matrix ``scalars`` generates a field of this degree, over which ``known`` spans a subspace. The rows
    come in whole orbits v, σv, σ²v, …, so they span a subspace over that field as well.
    """
    rows = stack([known, orbits(candidates, scalars, degree) if degree > 1 else candidates])
    return take(rows, independent_rows(rows)[known.nrows() :])


def restrict(matrix: Matrix, subspace: Matrix, pivots: Sequence[int]) -> Matrix:
    """The action on an invariant subspace that is in echelon form."""
    return take(matrix * subspace.transpose(), pivots)


def companion(polynomial: Polynomial) -> Matrix:
    """Multiplication by x modulo a monic polynomial, on the basis 1, x, x², …"""
    size = polynomial.degree()
    matrix = fmpq_mat(size, size)
    for i in range(size):
        matrix[i, size - 1] = -polynomial[i]
        if i:
            matrix[i, i - 1] = 1
    return matrix


def factors(polynomial: Polynomial) -> list[tuple[Polynomial, int]]:
    """Monic irreducible factors with their multiplicities: by degree, and linear ones by their roots."""
    found = [(f / f.leading_coefficient(), m) for f, m in polynomial.factor()[1]]
    value: Any = fmpq if isinstance(polynomial, fmpq_poly) else int
    return sorted(found, key=lambda pair: (pair[0].degree(), [-value(x) for x in pair[0].coeffs()[::-1]]))


def squarefree_part(polynomial: Polynomial) -> Polynomial:
    return polynomial // polynomial.gcd(polynomial.derivative())


def semisimple_polynomial(minimal: Polynomial) -> Polynomial:
    """The s for which s(A) is the semisimple part of any A that ``minimal`` kills, by Newton's iteration."""
    radical, s = squarefree_part(minimal), fmpq_poly([0, 1]) % minimal
    while not (value := _compose(radical, s, minimal)).is_zero():
        s = (s - value * _compose(radical.derivative(), s, minimal).xgcd(minimal)[1]) % minimal
    return s


def _compose(outer: Polynomial, inner: Polynomial, modulus: Polynomial) -> Polynomial:
    total = fmpq_poly()
    for coefficient in reversed(outer.coeffs()):
        total = (total * inner + coefficient) % modulus
    return total


def primitive_scale(entries: Sequence[fmpq]) -> fmpq:
    """The factor that makes these numbers coprime integers, the first nonzero one positive."""
    polynomial = fmpq_poly(list(entries))
    scale = fmpq(polynomial.denom(), polynomial.numer().content())
    return scale if next(x for x in entries if x) > 0 else -scale


def primitive_rows(matrix: Matrix) -> Matrix:
    rows = [(row, primitive_scale(row)) for row in matrix.tolist()]
    return from_rows(matrix, [[x and x * scale for x in row] for row, scale in rows], matrix.ncols())


def integer_matrix(matrix: Matrix) -> fmpz_mat:
    return matrix.numer_denom()[0]


def height(matrix: Matrix) -> int:
    """The bits in the largest entry, or in the common denominator."""
    numerators, denominator = matrix.numer_denom()
    return int(fmpz_poly([denominator, *numerators.entries()]).height_bits())
