"""The paper's three steps, run modulo primes: eigenspaces of a random element, their pattern, its order.

Only the invariant subspaces are lifted to the rationals. They are small, where eigenvectors are huge.
"""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cache
from itertools import accumulate
from math import gcd, lcm

from flint import nmod_poly

from exact_sbut.algebra.graphs import sorted_order, strong_components
from exact_sbut.algebra.matrices import Matrix, echelon, factors, pivots_of, stack, take
from exact_sbut.algebra.modular import lift, primes
from exact_sbut.checker.rules import Word
from exact_sbut.engine.blocks.jordan import Factors, cyclic_components, krylov, primary_components
from exact_sbut.engine.blocks.spinning import draw, random_rows, reduced, remainder, value
from exact_sbut.engine.work import Work

# More pieces than this are lifted in consecutive bunches, which keeps the echelon forms to cubic time.
MAX_PIECES = 24
# An integer this far below the prime is hardly ever the residue of an irrational number.
SMALL = 2**48


@dataclass(frozen=True)
class Spectrum:
    """Modulo a prime: the primary components of a word, gathered into strong components of their pattern."""

    parts: Factors
    groups: list[Matrix]
    below: list[set[int]]
    traces: list[int]

    @property
    def is_absolutely_simple(self) -> bool:
        """Every submodule is a sum of components, and an endomorphism's degree divides all of theirs."""
        squarefree = all(m == 1 for _, m in self.parts)
        return len(self.groups) == 1 and squarefree and gcd(*(f.degree() for f, _ in self.parts)) == 1


def spectrum(module: Sequence[Matrix], word: Word, p: int, exact: Factors | None, work: Work) -> Spectrum:
    """With ``exact``, the factors are the word's rational ones, and the groups are certain to be rational."""
    local = reduced(module, p)
    element, size = value(word, local), local[0].nrows()
    parts, components = _components(element, exact, work)
    probes = stack([random_rows(element, 1, rows.nrows(), work) * rows for rows in components])
    second = value(draw(local, work, 0, 2**30), local)
    pattern = stack(components).transpose().solve(second * probes.transpose()).transpose().tolist()
    owner = [c for c, rows in enumerate(components) for _ in range(rows.nrows())]
    graph = {c: {owner[i] for i in range(size) if row[i]} for c, row in enumerate(pattern)}
    groups = strong_components(graph)
    scale = lcm(*(int(matrix.numer_denom()[1]) for matrix in module)) ** (len(word) // 2 + 1)
    traces = [sum(parts[c][0][parts[c][0].degree() - 1] * parts[c][1] for c in g) * scale for g in groups]
    # The order must not depend on the prime, so it goes by rational data.
    keys = [(int(trace) + p // 2) % p - p // 2 for trace in traces]
    where = {c: g for g, group in enumerate(groups) for c in group}
    edges = {g: {where[other] for c in group for other in graph[c]} - {g} for g, group in enumerate(groups)}
    order = sorted_order(edges, lambda g: min(groups[g]) if exact else keys[g])
    rank = {g: position for position, g in enumerate(order)}
    below: list[set[int]] = []
    for g in order:
        below.append(set().union(*({rank[h]} | below[rank[h]] for h in edges[g])))
    rows = [stack([components[c] for c in groups[g]]) for g in order] if len(order) > 1 else [element]
    return Spectrum(parts, rows, below, [keys[g] for g in order])


def _components(element: Matrix, exact: Factors | None, work: Work) -> tuple[Factors, list[Matrix]]:
    p, size = element.modulus(), element.nrows()
    if exact is None:
        powers = krylov(element)
        relations, nullity = powers.transpose().nullspace()
        if nullity == 1:
            parts = factors(nmod_poly([relations[i, 0] for i in range(size + 1)], p))
            return parts, cyclic_components(powers, parts)
        parts = factors(element.charpoly())
    else:
        parts = [(nmod_poly(f.numer(), p) / int(f.denom()), m) for f, m in exact]
    return parts, primary_components(element, parts, work)


def spectral_pieces(
    module: Sequence[Matrix], word: Word, exact: Factors | None, work: Work
) -> tuple[Spectrum, list[Matrix] | None]:
    """Subspaces in echelon form whose partial sums are invariant, if the word's spectrum shows any."""
    first = spectrum(module, word, next(primes(*module)), exact, work)

    def image(p: int) -> tuple[Hashable, Matrix] | None:
        work.tick()
        found = first if p == first.groups[0].modulus() else spectrum(module, word, p, exact, work)
        if len(found.groups) == 1 or (exact is None and max(map(abs, found.traces)) > SMALL):
            return None
        pieces = _echelon_pieces(found)
        return tuple(tuple(pivots) for _, pivots in pieces), stack([rows for rows, _ in pieces])

    def accept(shape: Hashable, rows: Matrix) -> list[Matrix] | None:
        assert isinstance(shape, tuple)
        ends = list(accumulate(map(len, shape)))
        pieces = [take(rows, range(end - len(pivots), end)) for end, pivots in zip(ends, shape)]
        return pieces if _is_flag(module, pieces, work) else None

    return first, lift(image, accept, primes(*module), patience=0)


def _echelon_pieces(found: Spectrum) -> list[tuple[Matrix, list[int]]]:
    """Each group modulo the groups below it, and no others. That keeps the least order."""
    groups, below = found.groups, found.below
    if len(groups) > MAX_PIECES:
        step = -(-len(groups) // MAX_PIECES)
        groups = [stack(groups[start : start + step]) for start in range(0, len(groups), step)]
        below = [set(range(g)) for g in range(len(groups))]

    @cache
    def layers(chosen: tuple[int, ...]) -> list[tuple[Matrix, list[int]]]:
        lower = layers(chosen[:-1]) if len(chosen) > 1 else []
        return [*lower, echelon(remainder(groups[chosen[-1]], lower))]

    return [layers((*sorted(below[g]), g))[-1] for g in range(len(groups))]


def _is_flag(module: Sequence[Matrix], pieces: list[Matrix], work: Work) -> bool:
    """Whether a random vector of each piece stays in the flag, modulo a fresh prime.

    That is only a filter for bad lifts. The change of basis that follows is exact, and shows the truth.
    """
    p = next(primes(*module, *pieces, below=2**58))
    local, layers = reduced(module, p), list[tuple[Matrix, list[int]]]()
    action = value(draw(local, work, 0, 2**30), local).transpose()
    for piece in reduced(pieces, p):
        rest, rank = remainder(piece, layers).rref()
        if rank < piece.nrows():
            return False
        layers.append((rest, pivots_of(rest, rank)))
        if any(remainder(random_rows(piece, 1, rank, work) * piece * action, layers).entries()):
            return False
    return True
