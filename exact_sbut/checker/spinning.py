"""The submodules that the blocks of one type generate, and their radical series. See proofs/classes.md."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence
from functools import reduce
from itertools import pairwise
from operator import mul
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat, fmpz_mat, nmod, nmod_mat

from exact_sbut.checker.components import GAMMA, coordinate_orbits, generators
from exact_sbut.checker.dependencies import summands
from exact_sbut.checker.form import MAX_DENSE, Form
from exact_sbut.checker.rules import Word, identity, polynomial_at, require
from exact_sbut.checker.sparse import Columns, Echelon, SparseWord, Vector, add_multiple, by_column, image

Rows: TypeAlias = list[tuple[int, Vector]]


class Spinner:
    """A component over the rationals or modulo a prime p, with its matrices transposed if ``dual``.

    Every vector here lies in one mark. On each mark the word must have no eigenvalue common to two types.
    A type is ``repeated`` if two of its blocks here are isomorphic.
    """

    def __init__(
        self, form: Form, types: list[int], repeated: set[int], word: Word, p: int | None, dual: bool
    ) -> None:
        d, self.p, self.leading = len(form.base), p, min if dual else max
        self.repeated, self.sign, self.generated = repeated, -1 if dual else 1, dict[int, Rows]()
        self.one = nmod(1, p) if p else fmpq(1)
        self.orbit, self.types = coordinate_orbits(form), types
        self.mark = [mark for mark in form.eigenvalues(form.forms, form.size) for _ in range(d)]
        matrices = {
            k: by_column({at[::-1] if dual else at: y for at, x in matrix.items() if (y := self.one * x)})
            for k, matrix in generators(form).items()
        }
        self.word = SparseWord(word, matrices, self.one)
        # The diagonal matrices are left out, since they act on each mark by a multiple that γ gives.
        moving = [k for k, g in enumerate(form.forms) if any(slot // d != column for slot, column in g)]
        self.entries: dict[int, list[tuple[tuple[int, str], int, Any]]] = defaultdict(list)
        for k in moving + [GAMMA] * (d > 1):
            for j, column in matrices[k].items():
                self.entries[j] += [((k, self.mark[i]), i, x) for i, x in column.items()]
        self.places: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        marked = defaultdict(list)
        for i, o in enumerate(self.orbit):
            self.places[types[o]][o].append(i)
            marked[self.mark[i]].append(i)
        self.marked = dict(marked)
        self.spectra = {mark: self._spectra(places) for mark, places in marked.items()}

    def type_at(self, i: int) -> int:
        return self.types[self.orbit[i]]

    def _dense(self, places: Sequence[int]) -> Any:
        """The word's entries in these rows and columns."""
        require(len(places) ** 2 <= MAX_DENSE, "a component is too large to check")
        size, at = len(places), {i: row for row, i in enumerate(places)}
        matrix = nmod_mat(size, size, self.p) if self.p else fmpq_mat(size, size)
        for column, j in enumerate(places):
            for i, x in self.word.column(j).items():
                if i in at:
                    matrix[at[i], column] = x
        return matrix

    def _spectra(self, places: list[int]) -> dict[int, Any]:
        """For each orbit, the word's characteristic polynomial on one mark. None is needed for one type."""
        if len({self.type_at(i) for i in places}) == 1:
            return {}
        by_orbit = defaultdict(list)
        for i in places:
            by_orbit[self.orbit[i]].append(i)
        spectra = {o: self._dense(own).charpoly() for o, own in by_orbit.items()}
        every: dict[int, Any] = {}
        for o, f in spectra.items():
            known = every.get(self.types[o], f)
            every[self.types[o]] = known * f // known.gcd(f)
        whole = reduce(mul, every.values())
        require(all(f.gcd(whole // f).degree() == 0 for f in every.values()), "a word confuses two types")
        return spectra

    def projection(self, t: int, mark: str) -> Columns:
        """The idempotent of type t on one mark. If t is not repeated, only the columns of its own orbit."""
        places, spectra, columns = self.marked[mark], self.spectra[mark], {}
        at = {i: position for position, i in enumerate(places)}
        edges = [(at[i], at[j]) for j in places if spectra for i in self.word.column(j) if i in at]
        edges += [(at[i], at[j]) for i, j in pairwise(places) if self.orbit[i] == self.orbit[j]]
        for piece in ([places[x] for x in group] for group in summands(len(places), edges)):
            orbits = {self.orbit[i] for i in piece}
            own = {o for o in orbits if self.types[o] == t}
            if own == orbits:
                columns.update({i: {i: self.one} for i in piece})
            elif own:
                inside, outside = (reduce(mul, (spectra[o] for o in side)) for side in (own, orbits - own))
                if inside.degree() <= outside.degree():
                    idempotent = _onto_kernel(polynomial_at(inside, self._dense(piece)))
                else:
                    idempotent = _onto_kernel(polynomial_at(outside, self._dense(piece)))
                    idempotent = identity(idempotent) - idempotent
                for column, j in enumerate(piece):
                    if t in self.repeated or self.orbit[j] in own:
                        columns[j] = {i: x for row, i in enumerate(piece) if (x := idempotent[row, column])}
        return columns

    def images(self, vector: Vector) -> dict[tuple[int, str], Vector]:
        """The vector's image under each matrix, cut by marks. Entries that cancel are left as zeros."""
        found: dict[tuple[int, str], Vector] = defaultdict(dict)
        for j, x in vector.items():
            for key, i, y in self.entries[j]:
                target = found[key]
                target[i] = target[i] + x * y if i in target else x * y
        return found

    def spin(self, seeds: list[Vector], start: Sequence[Vector] = ()) -> Rows:
        """A basis, with leading places, of the submodule that the seeds and the rows ``start`` generate."""
        echelon, pending = Echelon(), seeds[::-1]
        for vector in start:
            echelon.append(vector, self.leading(vector))
            pending += self.images(vector).values()
        while pending:
            if rest := echelon.reduce({i: x for i, x in pending.pop().items() if x})[0]:
                # What has the only block of a type has all that this block generates.
                if (known := self.generated.get(self.type_at(self.leading(rest)))) is None:
                    echelon.append(rest, self.leading(rest))
                    pending += self.images(rest).values()
                    continue
                for _, row in known:
                    if fresh := echelon.reduce(row)[0]:
                        echelon.append(fresh, self.leading(fresh))
                pending.append(rest)
        return echelon.rows

    def lowered(self, t: int, vectors: list[Vector]) -> Iterator[Vector]:
        """The images of the vectors under elements that vanish on the blocks of type t."""
        places = min(self.places[t].values(), key=len)
        if len(places) == 1:  # Each matrix, less its eigenvalue.
            values = {key: x for key, i, x in self.entries[places[0]] if i == places[0]}
            for vector in vectors:
                images = self.images(vector)
                for key, x in values.items():
                    images[key] = {i: y for i, y in images[key].items() if y}
                    add_multiple(images[key], vector, -x)
                yield from images.values()
            return
        coefficients = self._dense(places).charpoly().coeffs()
        for vector in vectors:
            total: Vector = {}
            for x in reversed(coefficients):
                total = self.word.times(total)
                add_multiple(total, vector if x else {}, x)
            for mark in dict.fromkeys(self.mark[i] for i in total):
                yield {i: x for i, x in total.items() if self.mark[i] == mark}

    def series(self, wanted: Collection[int]) -> Iterator[tuple[int, Counter[int]]]:
        """For each of these types t and each of its nonzero Nₖ in turn: t, and the dimension by type."""
        for t in sorted(wanted, key=lambda t: (t in self.repeated, self.sign * min(self.places[t]))):
            own = next(iter(self.places[t].values()))
            if t not in self.repeated:
                marks = dict.fromkeys(self.mark[i] for i in own)
                self.generated[t] = self.spin([], [v for m in marks for v in self.projection(t, m).values()])
                yield t, Counter(self.type_at(pivot) for pivot, _ in self.generated[t])
                continue
            mark = self.mark[own[0]]
            projection = self.projection(t, mark)
            seeds = [projection[i] for i in sorted(projection) if self.type_at(i) == t][:: self.sign]
            while seeds:
                yield t, Counter(self.type_at(pivot) for pivot, _ in self.spin(seeds))
                radical = self.spin(list(self.lowered(t, seeds)))
                seeds = [
                    image(projection, v) for i, v in radical if (self.type_at(i), self.mark[i]) == (t, mark)
                ]


def _onto_kernel(matrix: Any) -> Any:
    """The projection onto the kernel along the image, which are complements here."""
    bases = []
    for side in (matrix, matrix.transpose()):
        kernel, nullity = (side.numer_denom()[0] if isinstance(side, fmpq_mat) else side).nullspace()
        first = fmpz_mat(matrix.nrows(), nullity)
        for i in range(nullity):
            first[i, i] = 1
        bases.append(kernel * first)
    right, left = bases[0], bases[1].transpose()
    return right * (left * right).inv() * left
