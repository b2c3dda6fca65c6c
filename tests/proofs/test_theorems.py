"""The theorems on dependencies and covers, against every basis over the field of two elements.

Their proofs hold over any field. A vector is the bits of an integer, and a matrix is its list of columns.
"""

import random
from itertools import combinations

SIZE = 5


def image(matrix, vector):
    total = 0
    for j, column in enumerate(matrix):
        total ^= column * (vector >> j & 1)
    return total


def triangular_forms(matrices, most, coordinates=None, below=(), links=0):
    """The numbers of dependencies and links in every triangular basis with at most so many dependencies."""
    coordinates, j = coordinates or {0: 0}, len(below)
    dependencies = sum(lower.bit_count() for lower in below)
    if dependencies > most:
        return
    if j == len(matrices[0]):
        yield dependencies, links
        return
    for vector in set(range(2 ** len(matrices[0]))) - coordinates.keys():
        wider = coordinates | {v ^ vector: c | 1 << j for v, c in coordinates.items()}
        images = [image(matrix, vector) for matrix in matrices]
        if all(v in wider for v in images):
            driven = [i for i in range(j) if any(wider[v] >> i & 1 for v in images)]
            lower = 0
            for i in driven:
                lower |= below[i] | 1 << i
            yield from triangular_forms(matrices, most, wider, (*below, lower), links + len(driven))


def planted(rng):
    """A triangular pair, its dependencies and covers, and whether twins lie in different summands.

    None if it does not meet conditions (A) and (B).
    """
    parts = [rng.randrange(2) for _ in range(SIZE)]
    pairs = list(combinations(range(SIZE), 2))
    allowed = [sum(1 << i for i in range(j + 1) if parts[i] == parts[j]) for j in range(SIZE)]
    matrices = [[rng.getrandbits(SIZE) & mask for mask in allowed] for _ in range(2)]

    def entry(i, j):
        return tuple(matrix[j] >> i & 1 for matrix in matrices)

    order = {(i, j) for i, j in pairs if any(entry(i, j))}
    summand = list(range(SIZE))
    for i, j in order:
        summand = [summand[i] if s == summand[j] else s for s in summand]
    for m in range(SIZE):
        order |= {(i, j) for i, j in pairs if (i, m) in order and (m, j) in order}
    covers = {(i, j) for i, j in order if not any((i, m) in order and (m, j) in order for m in range(SIZE))}
    twins = [(i, j) for i, j in pairs if entry(i, i) == entry(j, j) and (i, j) not in order]
    splits = any(entry(i, j) == tuple(a ^ b for a, b in zip(entry(i, i), entry(j, j))) for i, j in covers)
    if splits or any(summand[i] == summand[j] for i, j in twins):
        return None
    return matrices, len(order), len(covers), bool(twins)


def test_no_basis_beats_a_form_that_meets_the_conditions():
    rng, mixed = random.Random(0), 0
    cases = [case for _ in range(150) if (case := planted(rng)) and case[1] >= 2][:16]
    for matrices, dependencies, covers, has_twins in cases:
        least = min(triangular_forms(matrices, dependencies))
        assert least[0] == dependencies
        assert least[1] >= covers
        mixed += has_twins
    assert len(cases) == 16
    assert mixed >= 6


def test_glued_covers_alone_are_not_enough():
    assert min(triangular_forms([[0, 1, 1]], 3)) == (1, 1)
    assert min(triangular_forms([[0, 1, 0], [0, 0, 1]], 3)) == (2, 2)
