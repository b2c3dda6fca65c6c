"""Searching for words that pass Norton's test, which shows a block to be absolutely simple."""

from collections.abc import Mapping, Sequence

from flint import nmod_mat

from exact_sbut.checker.finest import passes_norton
from exact_sbut.checker.rules import evaluate, identity
from exact_sbut.checker.shapes import NortonWords
from exact_sbut.engine.work import Work

# The products in each word that is tried in turn. Long words serve sparse generators.
LENGTHS = (0, 0, 1, 1, 1, 2, 2, 3, 4, 6, 8, 12, 16, 24)
# Matrices multiply fastest modulo primes of half a machine word.
PRIME_BOUND = 2**29


def norton_proof(
    local: Mapping[int, nmod_mat], work: Work, lengths: Sequence[int] = LENGTHS
) -> NortonWords | None:
    """Words that show these matrices to be absolutely irreducible modulo their prime."""
    if not local:
        return None
    keys, one = sorted(local), identity(next(iter(local.values())))
    for products in lengths:
        for _ in range(8):  # About one polynomial in three has no root.
            work.tick()
            word = work.word(keys, products, 1000)
            polynomial = evaluate(word, local, one).charpoly()
            roots = sorted(int(root) for root, multiplicity in polynomial.roots() if multiplicity == 1)
            if roots or polynomial.gcd(polynomial.derivative()).degree() > 0:
                break
        step = work.word(keys, products, 1000)
        proof = NortonWords(word=word, step=step, eigenvalue=str(roots and roots[0]))
        if roots and passes_norton(local, proof):
            return proof
    return None
