"""Word-size primes, and lifting to the rationals what was computed modulo them."""

from collections.abc import Callable, Hashable, Iterator
from math import isqrt
from typing import TypeVar

from flint import fmpq, fmpq_mat, fmpz

from exact_sbut.algebra.matrices import Matrix

Lifted = TypeVar("Lifted")


def primes(*matrices: Matrix, below: int = 2**59) -> Iterator[int]:
    """Descending primes that divide no denominator of the matrices."""
    denominators = [matrix.numer_denom()[1] for matrix in matrices]
    for candidate in range(below - 1, 2, -2):
        if fmpz(candidate).is_prime() and all(q % candidate for q in denominators):
            yield candidate


def reconstruct(residues: list[int], modulus: int, width: int) -> list[fmpq] | None:
    """Fractions with these residues, each row over one denominator, if small ones exist (Wang)."""
    bound = isqrt(modulus >> 4)
    fractions, denominator = [], 1
    for position, residue in enumerate(residues):
        denominator = denominator if position % width else 1
        previous, numerator, before, factor = modulus, residue * denominator % modulus, 0, 1
        while numerator > bound:
            quotient, rest = divmod(previous, numerator)
            previous, numerator, before, factor = numerator, rest, factor, before - quotient * factor
        denominator *= factor
        if abs(denominator) > bound:
            return None
        fractions.append(fmpq(numerator, denominator))
    return fractions


def lift(
    image: Callable[[int], tuple[Hashable, Matrix] | None],
    accept: Callable[[Hashable, Matrix], Lifted | None],
    candidates: Iterator[int],
    *,
    patience: int,
    limit: int = 4000,
) -> Lifted | None:
    """Recover a rational matrix from its images modulo more and more primes.

    ``image`` gives a shape (pivots, say) and the matrix modulo a prime. Images of one shape are combined.
    ``accept`` must check a candidate exactly, so an unlucky prime costs time and nothing else. The search
    ends when more than ``patience`` images are missing or of a new shape.
    """
    known: dict[Hashable, tuple[list[int], int, int]] = {}
    for _, p in zip(range(limit), candidates):
        found = image(p)
        patience -= found is None or (bool(known) and found[0] not in known)
        if patience < 0:
            return None
        if found is None:
            continue
        shape, matrix = found
        residues, modulus, count = list(map(int, matrix.entries())), p, 1
        if shape in known:
            old, modulus, count = known[shape]
            inverse = pow(modulus, -1, p)
            residues = [x + modulus * ((y - x) * inverse % p) for x, y in zip(old, residues)]
            modulus, count = modulus * p, count + 1
        known[shape] = residues, modulus, count
        if count % (1 + count // 8):
            continue
        fractions = reconstruct(residues, modulus, max(1, matrix.ncols()))
        if fractions is not None:
            result = accept(shape, fmpq_mat(matrix.nrows(), matrix.ncols(), fractions))
            if result is not None:
                return result
    return None
