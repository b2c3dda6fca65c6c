from random import Random

import pytest
from flint import fmpq, fmpq_mat, nmod_mat

from exact_sbut.algebra.modular import lift, primes, reconstruct

MATRIX = fmpq_mat([[fmpq(-(3**90), 7**40), 0], [fmpq(1, 2), 5]])


def image(p):
    rows = [[int(x.p) * pow(int(x.q), -1, p) for x in row] for row in MATRIX.tolist()]
    return "shape", [nmod_mat(rows[1:], p), nmod_mat(rows, p)]


def accept(candidates):
    return MATRIX if candidates == [fmpq_mat(MATRIX.tolist()[1:]), MATRIX] else None


def test_a_large_fraction_is_recovered():
    assert lift(image, accept, primes(MATRIX), patience=0) == MATRIX


@pytest.mark.parametrize("needed", [9, 57, 64, 300, 1000])
def test_a_lift_ends_soon_after_it_has_enough_primes(needed):
    x, used = fmpq(2 ** (29 * needed) + 1, 2 ** (29 * needed) - 1), []

    def residue(p):
        used.append(p)
        return "shape", [nmod_mat([[int(x.p) * pow(int(x.q), -1, p) % p]], p)]

    assert lift(residue, lambda found: found[0][0, 0] == x or None, primes(fmpq_mat([[x]])), patience=0)
    assert len(used) <= 1.25 * needed + 1


def test_an_unlucky_prime_costs_patience():
    first = next(primes())

    def unlucky(p):
        return None if p == first else image(p)

    assert lift(unlucky, accept, primes(), patience=0) is None
    assert lift(unlucky, accept, primes(), patience=1) == MATRIX


def test_primes_avoid_denominators():
    assert list(primes(MATRIX, below=14)) == [13, 11, 5, 3]
    assert list(primes(MATRIX, below=13)) == [11, 5, 3]


def test_a_wide_row_is_recovered_from_a_modulus_of_little_more_than_its_length():
    random, p, denominator = Random(0), next(primes()), 3**25
    numerators = [random.randint(-(2**40), 2**40) for _ in range(50)]
    residues = [x * pow(denominator, -1, p) % p for x in numerators]
    assert reconstruct(residues, p, 50) == [fmpq(x, denominator) for x in numerators]
    assert reconstruct([random.randrange(p) for _ in range(50)], p, 50) is None


def test_rows_may_share_a_denominator_or_part_of_it_or_nothing():
    random, p = Random(0), next(primes())
    denominators = [3**25, 3**25, 3**23 * 7, 3**24, 5**17, 1, 5**17]
    rows = [fmpq(random.randint(-(2**38), 2**38), q) for q in denominators for _ in range(50)]
    assert reconstruct([int(x.p) * pow(int(x.q), -1, p) % p for x in rows], p, 50) == rows
