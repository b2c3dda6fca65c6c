"""Sparse rational vectors and matrices, and Gaussian elimination on them. No stored value is zero."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from heapq import heapify, heappop, heappush
from typing import Any, TypeAlias

from flint import fmpq, fmpq_mat

from exact_sbut.algebra.matrices import Matrix

Vector: TypeAlias = dict[int, fmpq]
Columns: TypeAlias = dict[int, Vector]

ONE = fmpq(1)
# In a linear equation Σ aᵢxᵢ + c = 0, the key of c.
CONSTANT = -1


def add_multiple(target: Vector, source: Mapping[int, fmpq], factor: fmpq) -> None:
    for i, x in source.items():
        if i not in target:
            target[i] = x * factor
        elif total := target[i] + x * factor:
            target[i] = total
        else:
            del target[i]


def image(matrix: Mapping[int, Vector], vector: Vector) -> Vector:
    result: Vector = {}
    for j, x in vector.items():
        if j in matrix:
            add_multiple(result, matrix[j], x)
    return result


def to_dense(vectors: Sequence[Mapping[int, fmpq]], places: Sequence[int]) -> Matrix:
    """One row for each vector, with its entries at these places."""
    if 4 * sum(map(len, vectors)) > len(vectors) * len(places):
        return fmpq_mat(len(vectors), len(places), [vector.get(i, 0) for vector in vectors for i in places])
    matrix, position = fmpq_mat(len(vectors), len(places)), {i: at for at, i in enumerate(places)}
    for row, vector in enumerate(vectors):
        for i, x in vector.items():
            if i in position:
                matrix[row, position[i]] = x
    return matrix


def to_sparse(rows: Matrix, places: Sequence[int]) -> list[Vector]:
    return [{i: x for i, x in zip(places, row) if x} for row in rows.tolist()]


def support(vectors: Iterable[Iterable[int]]) -> list[int]:
    return sorted(set().union(*vectors))


class Elimination:
    """Independent vectors, each reduced by those before it. The latest can be taken back."""

    def __init__(self, spend: Callable[[int], object] = int) -> None:
        """``spend`` is told the work of each step, and may raise to end the elimination."""
        self.rows: list[tuple[int, Vector]] = []
        self.rank: dict[int, int] = {}
        self._spend = spend

    def reduce(self, vector: Mapping[int, fmpq]) -> tuple[Vector, Vector]:
        """The remainder, and the multiple of each row that was taken away."""
        rest, multiples, rank = dict(vector), {}, self.rank
        pending = [rank[i] for i in rest if i in rank]
        heapify(pending)
        work = len(rest)
        while pending:
            position = heappop(pending)
            pivot, row = self.rows[position]
            if pivot in rest:
                multiples[position] = factor = rest[pivot] / row[pivot]
                for i in row:
                    if i not in rest and i in rank:
                        heappush(pending, rank[i])
                add_multiple(rest, row, -factor)
                work += len(row) * (1 + (factor.height_bits() >> 7))
        self._spend(work)
        return rest, multiples

    def append(self, remainder: Vector, pivot: int) -> None:
        self.rank[pivot] = len(self.rows)
        self.rows.append((pivot, remainder))

    def require(self, equations: Iterable[Vector]) -> bool:
        """Add all of these linear equations; or none, if they would be inconsistent."""
        before, complete = len(self.rows), False
        try:
            for equation in equations:
                if rest := self.reduce(equation)[0]:
                    if max(rest) == CONSTANT:
                        return False
                    self.append(rest, max(rest))
            complete = True
        finally:
            while not complete and len(self.rows) > before:
                del self.rank[self.rows.pop()[0]]
        return True

    def solution(self) -> Vector:
        """The solution of the equations in which every free unknown is zero."""
        values = {CONSTANT: ONE}
        for pivot, row in reversed(self.rows):
            if total := sum(x * values[i] for i, x in row.items() if i in values):
                values[pivot] = -total / row[pivot]
        del values[CONSTANT]
        return values


class SparseBasis:
    """A growing list of independent vectors, in which other vectors can be written."""

    def __init__(self, priority: Callable[[int], Any]) -> None:
        """Each vector pivots on its place of greatest priority, which decides the fill."""
        self.vectors: list[Vector] = []
        self.elimination = Elimination()
        self._origins: Columns = {}
        self._priority = priority

    def add(self, vector: Vector, *, reduced: bool = False) -> bool:
        """Add the vector, or just its remainder, if it is independent."""
        rest, multiples = self.elimination.reduce(vector)
        if rest:
            origin = {} if reduced else {i: -x for i, x in image(self._origins, multiples).items()}
            self._origins[len(self.vectors)] = origin | {len(self.vectors): ONE}
            self.elimination.append(rest, max(rest, key=self._priority))
            self.vectors.append(dict(rest) if reduced else vector)
        return bool(rest)

    def coordinates(self, vector: Vector) -> Vector:
        rest, multiples = self.elimination.reduce(vector)
        if rest:
            raise AssertionError("the vector is outside the span")
        return image(self._origins, multiples)
