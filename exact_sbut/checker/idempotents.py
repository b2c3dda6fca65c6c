"""For each type, an element of the algebra that is 1 on its blocks and 0 on all others: proofs/classes.md."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import reduce
from itertools import pairwise
from operator import mul
from typing import Any

from flint import fmpq, fmpq_mat, fmpz_mat, nmod, nmod_mat

from exact_sbut.checker import budget
from exact_sbut.checker.components import coordinate_orbits, generators
from exact_sbut.checker.dependencies import summands
from exact_sbut.checker.form import MAX_DENSE, Form
from exact_sbut.checker.rules import Word, identity, polynomial_at, require
from exact_sbut.checker.sparse import SparseWord, by_column


class Idempotents:
    """A component over the rationals, or modulo a prime p, with a word that tells its types apart.

    The word is cut down to each mark, and must there have no eigenvalue common to two types.
    """

    def __init__(self, form: Form, types: list[int], word: Word, p: int | None) -> None:
        self.form, self.terms, self.one = form, word, nmod(1, p) if p else fmpq(1)
        self.orbit = coordinate_orbits(form)
        self.type = [types[o] for o in self.orbit]
        self.mark = [mark for mark in form.eigenvalues(form.forms, form.size) for _ in form.base]
        self.matrices = {
            k: {at: y for at, x in matrix.items() if (y := self.one * x)}
            for k, matrix in generators(form).items()
        }
        self.word = SparseWord(word, {k: by_column(matrix) for k, matrix in self.matrices.items()}, self.one)
        marked = defaultdict(list)
        for i, mark in enumerate(self.mark):
            marked[mark].append(i)
        # For each mark and type, the pieces of that mark in which the type occurs, with the word's spectra.
        self._pieces: dict[tuple[str, int], list[tuple[list[int], dict[int, Any]]]] = defaultdict(list)
        self._known: dict[tuple[int, frozenset[int]], Any] = {}
        for mark, places in marked.items():
            for piece, spectra in self._cut(places):
                for t in {self.type[i] for i in piece}:
                    self._pieces[mark, t].append((piece, spectra))

    def _cut(self, places: list[int]) -> Iterator[tuple[list[int], dict[int, Any]]]:
        """The connected pieces of the word on one mark, each with its characteristic polynomial by type."""
        if len({self.type[i] for i in places}) == 1:
            yield places, {}
            return
        at = {i: position for position, i in enumerate(places)}
        edges = [(at[i], at[j]) for j in places for i in self.word.column(j) if i in at]
        edges += [(at[i], at[j]) for i, j in pairwise(places) if self.orbit[i] == self.orbit[j]]
        every: dict[int, Any] = {}
        for piece in ([places[x] for x in group] for group in summands(len(places), edges)):
            by_orbit, spectra = defaultdict(list), dict[int, Any]()
            for i in piece:
                by_orbit[self.type[i], self.orbit[i]].append(i)
            for (t, _), own in by_orbit.items():
                f = budget.dear(dense_word(self.word, own)).charpoly()
                spectra[t] = spectra[t] * f if t in spectra else f
                every[t] = every[t] * f // every[t].gcd(f) if t in every else f
            yield piece, spectra
        budget.arithmetic(len(every) * len(places) / 10, every.values(), len(every))
        whole = reduce(mul, every.values())
        require(all(f.gcd(whole // f).degree() == 0 for f in every.values()), "a word confuses two types")

    def on(self, t: int, mark: str) -> Iterator[tuple[list[int], Any]]:
        """The idempotent of type t on one mark, piece by piece. None stands for an identity matrix."""
        for piece, spectra in self._pieces[mark, t]:
            others = frozenset(spectra.keys() - {t})
            if not others:
                yield piece, None
                continue
            budget.arithmetic(len(others) * (1 + len(piece) / 10), spectra.values(), len(others))
            inside, outside = spectra[t], reduce(mul, (spectra[s] for s in others))
            is_less = inside.degree() <= outside.degree()  # The two ways give the same matrix.
            if (key := (piece[0], frozenset([t]) if is_less else others)) not in self._known:
                singular = polynomial_at(inside if is_less else outside, dense_word(self.word, piece))
                self._known[key] = _onto_kernel(singular)
            yield piece, self._known[key] if is_less else identity(self._known[key]) - self._known[key]


def dense_word(word: SparseWord, places: Sequence[int]) -> Any:
    """The word's entries in these rows and columns."""
    require(len(places) ** 2 <= MAX_DENSE, "a component is too large to check")
    budget.spend(20 * len(places) ** 2)
    size, at = len(places), {i: row for row, i in enumerate(places)}
    matrix = nmod_mat(size, size, word.one.modulus()) if isinstance(word.one, nmod) else fmpq_mat(size, size)
    for column, j in enumerate(places):
        for i, x in word.column(j).items():
            if i in at:
                matrix[at[i], column] = x
    return matrix


def _onto_kernel(matrix: Any) -> Any:
    """The projection onto the kernel along the image, which are complements here."""
    bases = []
    for side in (budget.dear(matrix), matrix.transpose()):
        kernel, nullity = (side.numer_denom()[0] if isinstance(side, fmpq_mat) else side).nullspace()
        first = fmpz_mat(matrix.nrows(), nullity)
        for i in range(nullity):
            first[i, i] = 1
        bases.append(kernel * first)
    right, left = bases[0], bases[1].transpose()
    return right * (left * right).inv() * left
