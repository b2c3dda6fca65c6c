"""Matrix sets whose answers follow from how they are built, or from character tables."""

from itertools import combinations, permutations
from random import Random
from typing import NamedTuple

import sympy
from sympy import I, Matrix, Rational, diag, eye, kronecker_product, sqrt, zeros

x = sympy.Symbol("x")


class Known(NamedTuple):
    matrices: list
    sizes: dict
    """Largest first, for each field that holds the entries."""
    links: int = 0
    dependencies: int = 0
    """Both counts are over the complex numbers."""


def everywhere(*sizes):
    return dict.fromkeys(("rational", "real", "complex"), sizes)


def by_field(rational, real, complex):
    return {"rational": rational, "real": real, "complex": complex}


def companion(polynomial):
    return Matrix.companion(sympy.Poly(polynomial, x))


def units(n, *places):
    return Matrix(n, n, lambda i, j: int((i, j) in places))


def hidden(matrices, seed):
    n, random = matrices[0].rows, Random(seed)
    change, back = eye(n), eye(n)
    for _ in range(3 * n * (n > 1)):
        (i, j), amount = random.sample(range(n), 2), random.choice((-1, 1))
        change[i, :] += amount * change[j, :]
        back[:, j] -= amount * back[:, i]
    return [(change * matrix * back).expand() for matrix in matrices]


def quaternions(a, b):
    """Left multiplication by i and j, where i² = a, j² = b and ij = -ji."""
    return [
        Matrix([[0, a, 0, 0], [1, 0, 0, 0], [0, 0, 0, a], [0, 0, 1, 0]]),
        Matrix([[0, 0, b, 0], [0, 0, 0, -b], [1, 0, 0, 0], [0, -1, 0, 0]]),
    ]


def regular(group, generators):
    return [Matrix([[int(g == tuple(s[k] for k in h)) for h in group] for g in group]) for s in generators]


def even(n):
    return [p for p in permutations(range(n)) if sum(a > b for a, b in combinations(p, 2)) % 2 == 0]


def chain(n):
    return [diag(*(2**k for k in range(n))), units(n, *((k, k + 1) for k in range(n - 1)))]


def cyclic_algebra():
    """Dickson's division algebra of degree 3: the cubic field of 2cos(2π/7), and u with u³ = 2."""
    a = companion(x**3 + x**2 - 2 * x - 1)
    b = a**2 - 2 * eye(3)
    return [diag(a, b, b**2 - 2 * eye(3)), kronecker_product(companion(x**3 - 2), eye(3))]


RAISE, LOWER = units(2, (0, 1)), units(2, (1, 0))
X, Y, Z = Matrix([[0, 1], [1, 0]]), Matrix([[0, -I], [I, 0]]), diag(1, -1)
ROOT2 = companion(x**2 - 2)

KNOWN = {
    "zero": Known([zeros(3)], everywhere(1, 1, 1)),
    "one by one": Known([Matrix([[5]]), Matrix([[0]])], everywhere(1)),
    "huge entry": Known([diag(2**63, 0)], everywhere(1, 1)),
    "tiny entry": Known([diag(1, 2), RAISE + LOWER * Rational(1, 10**40)], everywhere(2)),
    "chain": Known(chain(3), everywhere(1, 1, 1), 2, 3),
    "chain of 8": Known(chain(8), everywhere(*[1] * 8), 7, 28),
    "three drive three": Known(
        [diag(*range(6)), units(6, *((i, j) for i in range(3) for j in range(3, 6)))],
        everywhere(*[1] * 6),
        9,
        9,
    ),
    "twins": Known([diag(RAISE, RAISE), diag(LOWER, LOWER)], everywhere(2, 2)),
    "glued twins": Known([diag(RAISE, RAISE) + units(4, (0, 2)), diag(LOWER, LOWER)], everywhere(2, 2), 1, 1),
    "fork": Known([units(3, (0, 1)), units(3, (0, 2))], everywhere(1, 1, 1), 2, 2),
    "nilpotent span": Known([units(3, (0, 1), (1, 2)), units(3, (1, 0)) - units(3, (2, 1))], everywhere(3)),
    "quintic": Known([companion(x**5 - x - 1)], by_field((5,), (2, 2, 1), (1,) * 5)),
    "cubic chains": Known([companion((x**3 - 2) ** 2)], by_field((3, 3), (2, 2, 1, 1), (1,) * 6), 3, 3),
    "conjugate links": Known(
        [diag(ROOT2, ROOT2), kronecker_product(RAISE, eye(2))], by_field((2, 2), (1,) * 4, (1,) * 4), 2, 2
    ),
    "hamilton": Known(quaternions(-1, -1), by_field((4,), (4,), (2, 2))),
    "indefinite quaternions": Known(quaternions(-1, 3), by_field((4,), (2, 2), (2, 2))),
    "split quaternions": Known(quaternions(2, 7), everywhere(2, 2)),
    "complex type": Known(
        [kronecker_product(RAISE, companion(x**2 + 1)), kronecker_product(LOWER + Z, eye(2))],
        by_field((4,), (4,), (2, 2)),
    ),
    "dirac": Known(
        [kronecker_product(Z, eye(2)), *(kronecker_product(I * Y, s) for s in (X, Y, Z))], {"complex": (4,)}
    ),
    "radical entries": Known(
        [Matrix([[0, sqrt(2)], [1, 0]]), Matrix([[1, 2], [sqrt(2), 1]])], {"real": (1, 1), "complex": (1, 1)}
    ),
    "S3": Known(regular(list(permutations(range(3))), [(1, 0, 2), (1, 2, 0)]), everywhere(2, 2, 1, 1)),
    "A4": Known(
        regular(even(4), [(1, 2, 0, 3), (1, 0, 3, 2)]),
        by_field((3, 3, 3, 2, 1), (3, 3, 3, 2, 1), (3, 3, 3, 1, 1, 1)),
    ),
}
