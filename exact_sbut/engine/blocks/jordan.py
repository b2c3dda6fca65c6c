"""Primary components and Jordan chains of one matrix. An irreducible factor stands for all of its roots."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import count
from math import prod

from flint import fmpq

from exact_sbut.algebra import matrices as mat
from exact_sbut.algebra.matrices import Matrix, Polynomial
from exact_sbut.checker.rules import identity
from exact_sbut.engine.blocks.spinning import is_invariant
from exact_sbut.engine.frame import Block, Frame
from exact_sbut.engine.work import Work

Factors = Sequence[tuple[Polynomial, int]]


def irregular_vector(matrix: Matrix) -> Matrix:
    return mat.from_rows(matrix, [[pow(5, i * i + i, 1019) for i in range(matrix.nrows())]], matrix.nrows())


def krylov(matrix: Matrix) -> Matrix:
    """The rows v, Av, A²v, … for a fixed v, as many as the size."""
    return mat.orbits(irregular_vector(matrix), matrix, matrix.nrows())


def cyclic_span(powers: Matrix, start: Polynomial, count: int) -> Matrix:
    """So many vectors Aʲ·start(A)·v. If v generates the space, those from χ/f span the kernel of f(A)."""
    row = start.coeffs()
    rows = [[0] * j + row + [0] * (powers.nrows() - len(row) - j) for j in range(count)]
    return mat.from_rows(powers, rows, powers.nrows()) * powers


def primary_components(matrix: Matrix, parts: Factors, work: Work) -> list[Matrix]:
    """The kernel of f(A)ᵐ for each coprime part fᵐ of the characteristic polynomial."""
    work.tick()
    if len(parts) == 1:
        return [identity(matrix)]
    if all(m == 1 for _, m in parts) and (powers := krylov(matrix)).rank() == matrix.nrows():
        whole = prod(f for f, _ in parts)
        return [cyclic_span(powers, whole // f, f.degree()) for f, _ in parts]
    # Fitting's lemma cuts the space in two, with half of the distinct eigenvalues on each side.
    total = sum(f.degree() for f, _ in parts)
    middle = max(1, sum(2 * sum(f.degree() for f, _ in parts[: i + 1]) <= total for i in range(len(parts))))
    singular = mat.polynomial_at(prod(f for f, _ in parts[:middle]), matrix)
    while singular.rank() > sum(f.degree() * m for f, m in parts[middle:]):
        singular *= singular
    found = []
    for rows, half in ((mat.kernel(singular), parts[:middle]), (singular.transpose(), parts[middle:])):
        subspace, pivots = mat.echelon(rows)
        found += [
            x * subspace for x in primary_components(mat.restrict(matrix, subspace, pivots), half, work)
        ]
    return found


@dataclass(frozen=True)
class Chain:
    """A Jordan chain at each root of one factor. Each level is a subspace; the first holds eigenvectors."""

    factor: Polynomial
    levels: list[Matrix]


def jordan_chains(matrix: Matrix, work: Work) -> list[Chain]:
    """Chains that make up the whole space, by factor and then longest first. Levels are in echelon form."""
    parts = mat.factors(matrix.charpoly())
    chains = []
    for (f, m), rows in zip(parts, primary_components(matrix, parts, work)):
        subspace, pivots = mat.echelon(rows)
        local = (
            _chains(mat.restrict(matrix, subspace, pivots), f, m, work) if m > 1 else [[mat.unit(f.degree())]]
        )
        chains += [Chain(f, [mat.echelon(level * subspace)[0] for level in levels]) for levels in local]
    return chains


def _chains(matrix: Matrix, f: Polynomial, multiplicity: int, work: Work) -> list[list[Matrix]]:
    """The semisimple part makes the space a vector space over Q[x]/(f), on which the rest is nilpotent."""
    size, degree = matrix.nrows(), f.degree()
    singular = mat.polynomial_at(f, matrix)

    @cache
    def null(power: int) -> Matrix:
        work.tick()
        return mat.kernel(singular**power) if power else mat.from_rows(matrix, [], size)

    def bends(low: int, high: int) -> set[int]:
        """The nullity of a power is concave in the exponent, and it bends at the lengths of the chains."""
        middle = (low + high) // 2
        first, second, third = (null(power).nrows() for power in (low, middle, high))
        if (second - first) * (high - low) == (third - first) * (middle - low):
            return set()
        return bends(low, middle) | {middle} | bends(middle, high)

    longest = next(2**e for e in count() if null(2**e).nrows() == degree * multiplicity)
    lengths = bends(0, longest) | {longest}
    semisimple = mat.polynomial_at(mat.semisimple_polynomial(f ** min(longest, multiplicity)), matrix)
    nilpotent = (matrix - semisimple).transpose()
    chains: list[list[Matrix]] = []
    for length in range(longest, 0, -1):
        for chain in chains:
            chain.append(chain[-1] * nilpotent)
        if length in lengths:
            known = mat.stack([null(length - 1), *(chain[-1] for chain in chains)])
            if known.nrows() < null(length).nrows():
                tops = mat.extend_basis(known, null(length), semisimple, degree)
                chains += [[mat.take(tops, range(i, i + degree))] for i in range(0, tops.nrows(), degree)]
    return [chain[::-1] for chain in chains]


def minimal_polynomial(frame: Frame, theta: Matrix, degree: int) -> tuple[fmpq, ...]:
    """The lower coefficients of theta's polynomial over K, given its degree."""
    size, d = theta.nrows(), frame.degree
    powers = mat.orbits(mat.unit_vectors(size, [0]), theta, degree + 1)
    rows = mat.take(mat.orbits(powers, frame.scalars(size), d), range(degree * d + 1))
    if size == degree * d:
        return tuple(
            (-mat.take(rows, range(size)).transpose().solve(mat.take(rows, [size]).transpose())).entries()
        )
    return tuple(mat.kernel(rows.transpose()).entries()[:-1])


def jordan_blocks(frame: Frame, indices: list[int], part: dict[int, int], work: Work) -> list[list[Block]]:
    """Bring a combination of the matrices to its Jordan basis on these coordinates, chain by chain."""

    def combination(places: list[int]) -> Matrix:
        cell = frame.cell(places, places)
        return sum((cell[k] * x for k, x in part.items() if k in cell), mat.unit(len(places)) * 0)

    matrix, scalars = combination(indices), frame.scalars(len(indices))
    # Over K, all but finitely many A + kγ tell apart the conjugates of γ, and their chains are then A's.
    for k in count():
        chains = jordan_chains(matrix + scalars * k, work)
        if frame.degree == 1 or all(is_invariant([scalars], x) for chain in chains for x in chain.levels):
            break
    places = iter(frame.cut(indices, [level for chain in chains for level in chain.levels]))
    found = []
    for chain in chains:
        degree = chain.factor.degree() // frame.degree
        levels = [next(places) for _ in chain.levels]
        found.append([frame.block(at, combination(at) if degree > 1 else None, degree) for at in levels])
    return found
