"""Matrices that commute with a module. A singular one splits it; a field of them does so over itself."""

from collections.abc import Iterator, Sequence
from itertools import combinations, islice, pairwise
from math import isqrt, prod

from flint import fmpq_mat, fmpq_poly, fmpz

from exact_sbut.algebra import matrices as mat
from exact_sbut.algebra.lattices import invariant_lattice, short_basis
from exact_sbut.algebra.matrices import Matrix, Polynomial
from exact_sbut.checker.roots import distinct_roots
from exact_sbut.engine.blocks.spinning import flatten, homomorphisms, reshape
from exact_sbut.engine.work import Work

# Lattice reduction of an algebra past this dimension takes minutes.
MAX_REDUCED_DIMENSION = 150


def trace(matrix: Matrix) -> Matrix:
    return sum(matrix[i, i] for i in range(matrix.nrows()))


def integral(matrix: Matrix) -> Matrix:
    """A small multiple whose eigenvalues are algebraic integers."""
    if matrix.numer_denom()[1] == 1:
        return matrix
    scale = fmpz(1)
    for power, coefficient in enumerate(reversed(matrix.charpoly().coeffs())):
        denominator = (coefficient * scale**power).q
        scale *= prod(p ** -(-e // power) for p, e in denominator.factor_smooth(20))
    return matrix * scale


def balanced_basis(module: Sequence[Matrix], work: Work) -> Matrix:
    """Rows of a basis in which the matrices are small, whatever basis hid them.

    A vector is measured by the lengths of its images under many words. On copies of one simple module that
    norm is nearly a tensor product, so the short vectors of an invariant lattice tend to lie in one copy.
    """
    size = module[0].nrows()
    basis, scaled = mat.unit(size), [integral(matrix) for matrix in module]
    if any(matrix.numer_denom()[1] != 1 for matrix in scaled):
        basis = invariant_lattice(scaled) or basis
    columns = basis.transpose()
    actions = [mat.integer_matrix(columns.solve(matrix * columns)) for matrix in scaled]
    gram = mat.integer_matrix(mat.unit(size))
    for _ in range(2 + size.bit_length()):
        work.tick()
        terms = [gram, *(a.transpose() * gram * a for a in actions)]
        weights = [trace(term) for term in terms]
        gram = sum((term * (8 * max(weights) // w) for term, w in zip(terms, weights) if w), gram * 0)
    return fmpq_mat(gram.lll(transform=True, rep="gram", gram="exact")[1]) * basis


def small_endomorphisms(module: Sequence[Matrix], work: Work) -> list[Matrix] | None:
    """A basis of the endomorphisms that is short on an invariant lattice; None if there are too many."""
    columns = balanced_basis(module, work).transpose()
    inverse = columns.inv()
    local = [inverse * matrix * columns for matrix in module]
    found = homomorphisms(local, local, work)
    return found and [columns * x * inverse for x in shortened(found)]


def shortened(matrices: list[Matrix]) -> list[Matrix]:
    if len(matrices) > MAX_REDUCED_DIMENSION:
        return matrices
    rows = short_basis(flatten(matrices))
    return [reshape(rows, row, matrices[0].ncols()) for row in rows.tolist()]


def trace_form(algebra: Sequence[Matrix]) -> Matrix:
    return flatten(algebra) * flatten([x.transpose() for x in algebra]).transpose()


def combinations_of(algebra: Sequence[Matrix], coefficients: Matrix) -> list[Matrix]:
    rows = coefficients * flatten(algebra)
    return [reshape(rows, row, algebra[0].ncols()) for row in rows.tolist()]


def elements(algebra: Sequence[Matrix], work: Work, count: int) -> Iterator[Matrix]:
    """The basis, then sums and products of two, then this many random combinations of growing size."""
    yield from algebra
    for x, y in islice(combinations(algebra, 2), count):
        yield from (x + y, x - y, x * y)
    for attempt in range(count):
        bound = 1 + attempt // 8
        yield sum((x * work.random.randint(-bound, bound) for x in algebra), algebra[0] * 0)


def centre(algebra: Sequence[Matrix]) -> list[Matrix]:
    found = list(algebra)
    for y in algebra:
        found = combinations_of(found, mat.kernel(flatten([x * y - y * x for x in found]).transpose()))
    return found


def field_polynomial(x: Matrix) -> tuple[Polynomial, Matrix | None]:
    """A factor f of the characteristic polynomial; and the kernel of f(x), unless x generates a field."""
    f = mat.factors(x.charpoly())[0][0]
    rows = mat.kernel(mat.polynomial_at(f, x))
    return f, rows if rows.nrows() < x.nrows() else None


def degree_with(x: Matrix, scalars: Matrix, degree: int) -> int:
    """The dimension of K[x]·v, for the first unit vector v."""
    start = mat.orbits(mat.unit_vectors(x.nrows(), [0]), scalars, degree)
    return int(mat.orbits(start, x, x.nrows() // degree).rank())


def signature(form: Matrix) -> int:
    """Positive less negative eigenvalues of an invertible symmetric matrix, by Descartes' rule."""
    signs = [c > 0 for c in form.charpoly().coeffs() if c]
    return int(2 * sum(a != b for a, b in pairwise(signs)) - form.nrows())


def real_roots(f: Polynomial) -> int:
    return sum(root.imag.is_zero() for root in distinct_roots(f))


def largest_field(algebra: Sequence[Matrix]) -> tuple[int, int]:
    """The degree of a maximal subfield of a simple algebra, and the most real embeddings that one can have.

    At a real place of the centre the algebra is m × m real matrices, or m/2 × m/2 quaternion ones. The trace
    form has signature m on the first kind and -m on the second, and only the first holds real subfields.
    """
    middle = centre(algebra)
    index = isqrt(len(algebra) // len(middle))
    return index * len(middle), (signature(trace_form(algebra)) + index * signature(trace_form(middle))) // 2


def polynomial_in(x: Matrix, generator: Matrix, degree: int) -> Polynomial:
    """The polynomial g with g(generator) = x, where x lies in the field that the generator gives."""
    start = mat.unit_vectors(x.nrows(), [0])
    rows = mat.orbits(start, generator, degree).tolist() + (-start * x.transpose()).tolist()
    return fmpq_poly(mat.take(mat.kernel(fmpq_mat(rows).transpose()), [0], range(degree)).entries())
