"""Rational points on the conic x² = a·y² + b·z², by Lagrange's descent."""

from math import inf, prod

from flint import fmpz

# Past this size a composite number is not factored: that could take hours.
MAX_FACTOR_BITS = 180


def prime_factors(number: int) -> list[tuple[int, int]] | None:
    """The factorization of |number|, or None if it is out of reach."""
    found: dict[int, int] = {}
    for part, power in fmpz(abs(number)).factor_smooth(32):
        if part.bit_length() > MAX_FACTOR_BITS and not part.is_probable_prime():
            return None
        for p, exponent in [(part, 1)] if part.is_probable_prime() else part.factor():
            found[int(p)] = found.get(int(p), 0) + int(exponent * power)
    return sorted(found.items())


def square_part(number: int) -> int:
    """A positive s with s² dividing the number: the largest, unless that needs hard factoring."""
    square = 1
    for part, power in fmpz(abs(number)).factor_smooth(20):
        square *= int(part.isqrt() ** power if part.is_square() else part ** (power // 2))
    return square


def conic_point(a: int, b: int, max_bits: float = inf) -> tuple[int, int, int] | None:
    """Integers x, y, z, not all zero, with x² = a·y² + b·z²; None if none exists or factoring fails.

    Each step factors a number a few bits shorter than the last. So with ``max_bits`` it gives up at once
    if a or b is longer than that without its square factors.
    """
    if a > 0 and fmpz(a).is_square():
        return int(fmpz(a).isqrt()), 1, 0
    if b > 0 and fmpz(b).is_square():
        return int(fmpz(b).isqrt()), 0, 1
    if (a < 0 and b < 0) or (first := prime_factors(a)) is None or (second := prime_factors(b)) is None:
        return None
    s, t = (prod(p ** (exponent // 2) for p, exponent in factors) for factors in (first, second))
    a, b = a // s**2, b // t**2
    if max(a.bit_length(), b.bit_length()) > max_bits:
        return None
    if abs(a) > abs(b):
        swapped = _descend(b, a, first)
        point = swapped and (swapped[0], swapped[2], swapped[1])
    else:
        point = _descend(a, b, second)
    return point and (point[0] * s * t, point[1] * t, point[2] * s)


def _descend(a: int, b: int, factors: list[tuple[int, int]]) -> tuple[int, int, int] | None:
    """For squarefree a and b, with |a| ≤ |b|. The primes of b are the factors with an odd exponent."""
    root, modulus = 0, 1
    for p in (p for p, exponent in factors if exponent % 2):
        if p > 2 and fmpz(a % p).jacobi(p) == -1:
            return None
        local = a % 2 if p == 2 else int(fmpz(a % p).sqrtmod(p))
        root, modulus = root + modulus * ((local - root) * pow(modulus, -1, p) % p), modulus * p
    root = min(root, modulus - root)
    # root² - a = b·c is a norm from Q(√a), so b is a norm exactly when the smaller c is.
    c = (root * root - a) // b
    point = conic_point(a, c)
    return point and (root * point[0] + a * point[1], point[0] + root * point[1], c * point[2])
