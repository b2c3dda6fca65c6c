from flint import fmpq, fmpq_mat, nmod_mat

from exact_sbut.algebra.modular import lift, primes

MATRIX = fmpq_mat([[fmpq(-(3**90), 7**40), 0], [fmpq(1, 2), 5]])


def image(p):
    return "shape", nmod_mat([[int(x.p) * pow(int(x.q), -1, p) for x in row] for row in MATRIX.tolist()], p)


def accept(_, candidate):
    return candidate if candidate == MATRIX else None


def test_a_large_fraction_is_recovered():
    assert lift(image, accept, primes(MATRIX), patience=0) == MATRIX


def test_an_unlucky_prime_costs_patience():
    first = next(primes())

    def unlucky(p):
        return None if p == first else image(p)

    assert lift(unlucky, accept, primes(), patience=0) is None
    assert lift(unlucky, accept, primes(), patience=1) == MATRIX


def test_primes_avoid_denominators():
    assert list(primes(MATRIX, below=14)) == [13, 11, 5, 3]
