"""Short integer vectors in rational subspaces."""

from flint import fmpq_mat, fmpz_mat

from exact_sbut.algebra.matrices import Matrix, echelon, height, integer_matrix, primitive_rows, take


def short_basis(subspace: Matrix) -> Matrix:
    """An LLL-reduced basis of all the integer vectors in the span of independent rows."""
    reduced = echelon(subspace)[0]
    rows, denominator = reduced.numer_denom()
    if denominator != 1:
        # The combinations with integer entries are the lattice dual to that of the columns.
        start = integer_matrix(primitive_rows(subspace))
        rows = start if height(fmpq_mat(start)) < height(reduced) else rows
        columns = take(fmpq_mat(rows.transpose().hnf()), range(subspace.nrows()))
        rows = integer_matrix(columns.transpose().solve(fmpq_mat(rows)))
    return fmpq_mat(rows.lll())


def invariant_lattice(matrices: list[Matrix], rounds: int = 12) -> Matrix | None:
    """Rows that span the least lattice holding Zⁿ that the matrices preserve, if there is one."""
    size = matrices[0].nrows()
    basis = fmpq_mat(fmpz_mat(size, size) ** 0)
    for _ in range(rounds):
        before = basis
        for matrix in matrices:
            both = fmpq_mat(basis.tolist() + (basis * matrix.transpose()).tolist())
            numerators, denominator = both.numer_denom()
            basis = take(fmpq_mat(numerators.hnf()), range(size)) / denominator
        if basis == before:
            numerators, denominator = basis.numer_denom()
            return fmpq_mat(numerators.lll()) / denominator
    return None
