"""A block form, stored over the field K of the entries with each orbit of conjugate blocks held once.

The basis C and the forms G = C⁻¹BC lie over K. An orbit of size s, with a polynomial f of degree r, owns
s·r columns c[u, j] of C. At each root α of f it gives s columns of T: t[u] = Σⱼ c[u, j] αʲ. So T = C·V
for a matrix V of Vandermonde blocks, and an entry of T⁻¹BT is a polynomial in two roots.
"""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import accumulate, pairwise, product
from math import lcm, prod
from typing import Any, NamedTuple, TypeAlias

from flint import acb, acb_mat, arb, ctx, fmpq, fmpq_mat, fmpq_poly

from exact_sbut.checker.roots import Box, Extension, distinct_roots, horner, precisions
from exact_sbut.checker.rules import require

# A matrix over K. The key (i·d + a, j) holds the coefficient of γᵃ in entry (i, j). No value is zero.
Sparse: TypeAlias = dict[tuple[int, int], fmpq]
Pair: TypeAlias = tuple[int, int]

MAX_DENSE = 2**27


class Orbit(NamedTuple):
    size: int
    ring: Extension
    roots: tuple[Box, ...]


class Block(NamedTuple):
    """One root of an orbit; or two conjugate roots, whose columns are replaced by real ones."""

    orbit: int
    roots: tuple[int, ...]


@dataclass(frozen=True)
class Form:
    size: int
    field: str
    base: tuple[fmpq, ...]
    base_root: Box
    matrices: tuple[Sparse, ...]
    basis: Sparse
    forms: tuple[Sparse, ...]
    orbits: tuple[Orbit, ...]
    blocks: tuple[Block, ...]

    def __reduce__(self) -> tuple[Any, ...]:
        return Form, tuple(getattr(self, f.name) for f in fields(self))  # Cached balls do not pickle.

    @cached_property
    def block_sizes(self) -> tuple[int, ...]:
        return tuple(self.orbits[block.orbit].size * len(block.roots) for block in self.blocks)

    @cached_property
    def starts(self) -> list[int]:
        """Each orbit's first column in C, and then n."""
        return [0, *accumulate(orbit.size * len(orbit.roots) for orbit in self.orbits)]

    @cached_property
    def cells(self) -> dict[Pair, dict[int, Sparse]]:
        """For each pair of orbits, the nonzero parts of the forms G, with indices from the part's corner."""
        d, starts = len(self.base), self.starts
        owner = [o for o in range(len(self.orbits)) for _ in range(starts[o], starts[o + 1])]
        cells: dict[Pair, dict[int, Sparse]] = defaultdict(lambda: defaultdict(dict))
        for k, form in enumerate(self.forms):
            for (i, j), value in form.items():
                left, right = owner[i // d], owner[j]
                cells[left, right][k][i - starts[left] * d, j - starts[right]] = value
        return {pair: dict(parts) for pair, parts in cells.items()}

    @cached_property
    def marks(self) -> list[set[str]]:
        """For each orbit, the joint eigenvalues that the diagonal forms have on it."""
        d, values = len(self.base), [""] * self.size
        for k, form in enumerate(self.forms):
            if all(i // d == j for i, j in form):
                for i, j in sorted(form):
                    values[j] += f"{k},{i % d},{form[i, j]};"
        return [set(values[start:stop]) for start, stop in pairwise(self.starts)]

    def is_marked_apart(self, i: int, j: int) -> bool:
        """Whether the diagonal forms alone forbid any nonzero homomorphism between two blocks."""
        return self.marks[self.blocks[i].orbit].isdisjoint(self.marks[self.blocks[j].orbit])

    def may_be_isomorphic(self, i: int, j: int) -> bool:
        """Whether neither their sizes nor their marks tell two blocks apart."""
        return self.block_sizes[i] == self.block_sizes[j] and not self.is_marked_apart(i, j)

    def is_rational(self, *orbits: int) -> bool:
        return len(self.base) == 1 and all(len(self.orbits[o].roots) == 1 for o in orbits)

    def over_rationals(self, matrix: Sparse) -> Sparse:
        """The same matrix with each entry written as a d × d rational matrix."""
        d = len(self.base)
        if d == 1:
            return matrix
        modulus = fmpq_poly([*self.base, 1])
        full = {}
        for i, j in {(i // d, j) for i, j in matrix}:
            entry = fmpq_poly([matrix.get((i * d + a, j), 0) for a in range(d)])
            for b in range(d):
                full.update({(i * d + a, j * d + b): x for a, x in enumerate(entry.coeffs()) if x})
                entry = entry.left_shift(1) % modulus
        return full

    def parts(self, left: int, right: int, entries: int) -> dict[int, Sparse]:
        """Parts that are about to be written out in full. FLINT ends the process if memory runs out."""
        parts = self.cells.get((left, right), {})
        require(
            max(len(parts), 1) * entries <= MAX_DENSE, f"orbits {left} and {right} are too large to check"
        )
        return parts

    def rational_cell(self, left: int, right: int) -> dict[int, fmpq_mat]:
        rows, columns = ((self.starts[o + 1] - self.starts[o]) * len(self.base) for o in (left, right))
        parts = self.parts(left, right, rows * columns)
        return {k: dense(self.over_rationals(part), rows, columns) for k, part in parts.items()}

    def entries(self, k: int, left: int, right: int) -> dict[Pair, fmpq_mat]:
        """Part of form k, cut by (u, v). Row j of a piece is Σᵢ G[(u, j), (v, i)] xⁱ, in the right ring."""
        d, r, t = len(self.base), len(self.orbits[left].roots), len(self.orbits[right].roots)
        pieces: dict[Pair, fmpq_mat] = defaultdict(lambda: fmpq_mat(r, t * d))
        for (i, j), value in self.cells.get((left, right), {}).get(k, {}).items():
            pieces[i // d // r, j // t][i // d % r, j % t * d + i % d] = value
        return dict(pieces)

    def values(self, left: int, right: int, gamma: Any, alpha: Any, beta: Any) -> dict[int, list[list[Any]]]:
        """The nonzero forms' blocks between roots α and β. All three numbers are balls, or residues."""
        first, second = self.orbits[left], self.orbits[right]
        dual = first.ring.cofactor(gamma, alpha)
        slope = horner(dual, alpha)
        d, r, t = len(self.base), len(first.roots), len(second.roots)
        dual, powers = [x / slope for x in dual], second.ring.powers(gamma, beta)
        blocks = {}
        for k, part in self.parts(left, right, 4 * first.size * second.size).items():
            blocks[k] = rows = [[gamma * 0] * second.size for _ in range(first.size)]
            for (i, j), value in part.items():
                rows[i // d // r][j // t] += dual[i // d % r] * powers[j % t * d + i % d] * value
        return blocks

    @cached_property
    def _isolated(self) -> dict[tuple[int, ...], list[tuple[acb, list[acb]]] | None]:
        return {}

    def embeddings(self, orbit: int) -> list[tuple[acb, list[acb]]] | None:
        """Each conjugate of γ with the orbit's roots there, or None if the working precision is too low.

        γ itself comes first, and its roots are in the order of the orbit's boxes.
        """
        _, ring, boxes = self.orbits[orbit]
        key = id(ring), id(boxes), ctx.prec
        if key not in self._isolated:
            self._isolated[key] = None
            gammas, candidates = distinct_roots(fmpq_poly([*self.base, 1])), distinct_roots(ring.norm)
            own = self.base_root.pick(gammas)
            if own is not None:
                gammas.insert(0, gammas.pop(own))
                found = [roots for gamma in gammas if (roots := ring.roots(gamma, candidates))]
                if len(found) == len(gammas):
                    order = [i for box in boxes if (i := box.pick(found[0])) is not None]
                    if sorted(order) == list(range(ring.degree)):
                        found[0] = [found[0][i] for i in order]
                        self._isolated[key] = list(zip(gammas, found))
        return self._isolated[key]

    def balls(self, orbit: int) -> tuple[acb, list[acb]]:
        """γ and the orbit's roots, to the working precision or better."""
        for bits in precisions(ctx.prec):
            with ctx.workprec(bits):
                if found := self.embeddings(orbit):
                    return found[0]
            digits = max(box.radius.height_bits() for box in (self.base_root, *self.orbits[orbit].roots))
            height = max(x.height_bits() for x in self.orbits[orbit].ring.norm.coeffs())
            require(
                bits < 16 * (64 + digits + height), f"the boxes of orbit {orbit} do not isolate its roots"
            )
        raise AssertionError("unreachable")

    def ball_block(self, left: int, right: int, a: int, b: int) -> dict[int, acb_mat]:
        (gamma, alphas), (_, betas) = self.balls(left), self.balls(right)
        return {k: acb_mat(x) for k, x in self.values(left, right, gamma, alphas[a], betas[b]).items()}

    def is_diagonal(self, piece: fmpq_mat, left: int, right: int) -> bool:
        """Whether the piece multiplies by its first row: then it joins each root to itself alone."""
        first, second = self.orbits[left], self.orbits[right]
        return first[1:] == second[1:] and piece.tolist()[1:] == (piece * first.ring.x).tolist()[:-1]

    def nonzero_pairs(self, piece: fmpq_mat, left: int, right: int) -> set[Pair]:
        """The pairs of roots at which a nonzero piece is not zero. See proofs/zero_test.md."""
        first, second = self.orbits[left].ring, self.orbits[right].ring
        pairs = set(product(range(first.degree), range(second.degree)))
        if first.degree == 1 or second.degree == 1:
            return pairs
        if self.is_diagonal(piece, left, right):
            return {(a, a) for a in range(first.degree)}
        # This multiple of the piece takes algebraic integers as its values.
        clear = [lcm(*(int(x.q) for x in ring.polynomial)) for ring in (first, second)]
        integral = piece.numer_denom()[0] * clear[0] * clear[1] ** (second.degree - 1)
        for bits in precisions():
            with ctx.workprec(bits):
                tables = list(self._tables(integral, left, right))
                if not tables:
                    continue
                nonzero = {pair for pair in pairs if not tables[0][pair].contains(0)}
                values = [x for table in tables for x in table.entries()]
                norm = prod((x.abs_upper() for x in values if not x.contains(0)), start=arb(1))
                small = [x.abs_upper() for x in values if x.contains(0)]
                # The nonzero values multiply to a nonzero integer, which so small a factor would forbid.
                if nonzero == pairs or all(x < 1 and x * norm < 1 for x in small):
                    return nonzero
        raise AssertionError("unreachable")

    def _tables(self, piece: Any, left: int, right: int) -> Iterator[acb_mat]:
        """For each conjugate of γ, the piece's values at all pairs of roots, less the factor 1/f'(α)."""
        firsts, seconds = self.embeddings(left), self.embeddings(right)
        for (gamma, alphas), (_, betas) in zip(firsts or [], seconds or []):
            rows = acb_mat([self.orbits[left].ring.cofactor(gamma, alpha) for alpha in alphas])
            columns = acb_mat([self.orbits[right].ring.powers(gamma, beta) for beta in betas])
            yield rows * acb_mat(piece) * columns.transpose()

    def pattern(self, left: int, right: int) -> set[Pair]:
        """The pairs of roots between which some form is not zero."""
        r, t = len(self.orbits[left].roots), len(self.orbits[right].roots)
        if r == 1 or t == 1:
            return set(product(range(r), range(t)))
        found: set[Pair] = set()
        for k in self.cells.get((left, right), {}):
            for piece in self.entries(k, left, right).values():
                if len(found) < r * t:
                    found |= self.nonzero_pairs(piece, left, right)
        return found

    @cached_property
    def links(self) -> frozenset[Pair]:
        """The nonzero blocks (i, j) off the diagonal, whether above or below it."""
        block = {(b.orbit, root): i for i, b in enumerate(self.blocks) for root in b.roots}
        pairs = (
            (block[left, a], block[right, b])
            for left, right in self.cells
            for a, b in self.pattern(left, right)
        )
        return frozenset((i, j) for i, j in pairs if i != j)


def dense(matrix: Sparse, rows: int, columns: int) -> fmpq_mat:
    result = fmpq_mat(rows, columns)
    for position, value in matrix.items():
        result[position] = value
    return result
