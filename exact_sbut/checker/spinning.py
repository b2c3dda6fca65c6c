"""The submodules N₀ ⊃ N₁ ⊃ … that the blocks of one type generate. See proofs/classes.md."""

from collections import Counter, defaultdict
from collections.abc import Collection, Iterator, Sequence

from exact_sbut.checker import budget
from exact_sbut.checker.components import GAMMA
from exact_sbut.checker.idempotents import Idempotents, dense_word
from exact_sbut.checker.sparse import (
    Columns,
    Echelon,
    Scalar,
    SparseWord,
    Vector,
    add_multiple,
    by_column,
    image,
)


class Spinner:
    """A component, or its ``dual``. A type is ``repeated`` if two of its blocks there are isomorphic.

    Every vector lies in one mark. Its *leading* place is its last, or in the dual its first.
    """

    def __init__(self, idempotents: Idempotents, repeated: set[int], dual: bool) -> None:
        self.idempotents, self.repeated, self.dual = idempotents, repeated, dual
        self.type, self.mark, self.leading = idempotents.type, idempotents.mark, min if dual else max
        self.matrices = {
            k: by_column({at[::-1]: x for at, x in matrix.items()} if dual else matrix)
            for k, matrix in idempotents.matrices.items()
        }
        # The diagonal matrices are left out: they act on each mark as a polynomial in γ does.
        forms, d = idempotents.form.forms, len(idempotents.form.base)
        moving = [k for k, g in enumerate(forms) if any(slot // d != column for slot, column in g)]
        self.entries: dict[int, list[tuple[tuple[int, str], int, Scalar]]] = defaultdict(list)
        for k in moving + [GAMMA] * (d > 1):
            for j, column in self.matrices[k].items():
                self.entries[j] += [((k, self.mark[i]), i, x) for i, x in column.items()]
        self.places: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
        for i, o in enumerate(idempotents.orbit):
            self.places[self.type[i]][o].append(i)
        self.generated: dict[int, list[Vector]] = {}  # N₀ for the types that are not repeated.

    def series(self, wanted: Collection[int]) -> Iterator[tuple[int, Counter[int]]]:
        """For each of these types t and each of its nonzero Nₖ in turn: t, and the dimension by type."""
        sign = -1 if self.dual else 1
        for t in sorted(wanted, key=lambda t: (t in self.repeated, sign * min(self.places[t]))):
            own = next(iter(self.places[t].values()))
            if t not in self.repeated:
                marks = dict.fromkeys(self.mark[i] for i in own)
                self.generated[t] = self._spin(
                    [], [v for m in marks for v in self._projection(t, m).values()]
                )
                yield t, Counter(self.type[self.leading(v)] for v in self.generated[t])
                continue
            mark = self.mark[own[0]]
            projection = self._projection(t, mark)
            seeds = [projection[i] for i in sorted(projection)[::sign] if self.type[i] == t]
            while seeds:
                yield t, Counter(self.type[self.leading(v)] for v in self._spin(seeds))
                radical = ((self.leading(v), v) for v in self._spin(list(self._lowered(t, seeds))))
                seeds = [
                    image(projection, v) for i, v in radical if (self.type[i], self.mark[i]) == (t, mark)
                ]

    def _projection(self, t: int, mark: str) -> Columns:
        """The idempotent of type t on one mark. If t is not repeated, only the columns of its own orbit."""
        columns = {}
        for piece, matrix in self.idempotents.on(t, mark):
            matrix = matrix.transpose() if self.dual and matrix is not None else matrix
            budget.arithmetic(len(piece) * (len(piece) if matrix is not None and t in self.repeated else 1))
            for column, j in enumerate(piece):
                if matrix is None:
                    columns[j] = {j: self.idempotents.one}
                elif t in self.repeated or self.type[j] == t:
                    columns[j] = {i: x for row, i in enumerate(piece) if (x := matrix[row, column])}
        return columns

    def _images(self, vector: Vector) -> dict[tuple[int, str], Vector]:
        """The vector's image under each matrix, cut by marks. Entries that cancel are left as zeros."""
        found: dict[tuple[int, str], Vector] = defaultdict(dict)
        if budget.is_counting():
            budget.arithmetic(sum(len(self.entries[j]) for j in vector), vector.values())
        for j, x in vector.items():
            for key, i, y in self.entries[j]:
                target = found[key]
                target[i] = target[i] + x * y if i in target else x * y
        return found

    def _spin(self, seeds: list[Vector], start: Sequence[Vector] = ()) -> list[Vector]:
        """A reduced basis of what the seeds and ``start`` generate. The latter lead in different places."""
        echelon, pending = Echelon(), list[Vector]()
        for vector in start:
            echelon.append(vector, self.leading(vector))
            pending += self._images(vector).values()
        self._close(echelon, pending)
        for seed in seeds:
            # A seed can be dense. Its images go in first, and much of it has cancelled by its turn.
            if rest := echelon.reduce({i: x for i, x in seed.items() if x})[0]:
                self._close(echelon, [rest, *self._images(rest).values()])
        reduced = Echelon()
        for pivot, row in sorted(echelon.rows, key=lambda row: row[0], reverse=self.dual):
            reduced.append(reduced.reduce(row)[0], pivot)
        return [row for _, row in reduced.rows]

    def _close(self, echelon: Echelon, pending: list[Vector]) -> None:
        while pending:
            if rest := echelon.reduce({i: x for i, x in pending.pop().items() if x})[0]:
                if (known := self.generated.get(self.type[self.leading(rest)])) is None:
                    echelon.append(rest, self.leading(rest))
                    pending += self._images(rest).values()
                    continue
                # What has the one orbit of a type has all that this orbit generates.
                for fresh in filter(None, (echelon.reduce(row)[0] for row in known)):
                    echelon.append(fresh, self.leading(fresh))
                pending.append(rest)

    def _lowered(self, t: int, vectors: list[Vector]) -> Iterator[Vector]:
        """The images of the vectors under elements that vanish on the blocks of type t."""
        places = min(self.places[t].values(), key=len)
        if len(places) == 1:  # Each matrix, less its eigenvalue.
            values = {key: x for key, i, x in self.entries[places[0]] if i == places[0]}
            for vector in vectors:
                images = self._images(vector)
                for key, x in values.items():
                    add_multiple(images[key], vector, -x)
                yield from images.values()
            return
        word = SparseWord(self.idempotents.terms, self.matrices, self.idempotents.one)
        coefficients = budget.dear(dense_word(word, places)).charpoly().coeffs()
        for vector in vectors:  # The word's characteristic polynomial, at the word.
            total: Vector = {}
            for x in reversed(coefficients):
                total = word.times(total)
                add_multiple(total, vector if x else {}, x)
            for mark in dict.fromkeys(self.mark[i] for i in total):
                yield {i: x for i, x in total.items() if self.mark[i] == mark}
