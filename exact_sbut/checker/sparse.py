"""Sparse vectors of rationals or of residues, and Gaussian elimination on them. No stored value is zero."""

from collections import defaultdict
from collections.abc import Mapping
from heapq import heapify, heappop, heappush
from typing import TypeAlias

from flint import fmpq, nmod

from exact_sbut.checker import budget
from exact_sbut.checker.rules import Word, integer, require

Scalar: TypeAlias = fmpq | nmod
Vector: TypeAlias = dict[int, Scalar]
Columns: TypeAlias = dict[int, Vector]


def by_column(matrix: Mapping[tuple[int, int], Scalar]) -> Columns:
    columns: Columns = defaultdict(dict)
    for (row, column), value in matrix.items():
        columns[column][row] = value
    return dict(columns)


def add_multiple(target: Vector, source: Mapping[int, Scalar], factor: Scalar) -> None:
    if budget.is_counting():
        budget.arithmetic(len(source) + 1, [factor, *source.values()])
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


class Echelon:
    """Independent vectors with their pivots, each reduced by those before it."""

    def __init__(self) -> None:
        self.rows: list[tuple[int, Vector]] = []
        self.rank: dict[int, int] = {}  # For each pivot, the position of its row.

    def reduce(self, vector: Mapping[int, Scalar]) -> tuple[Vector, Vector]:
        """The remainder, and the multiple of each row that was taken away."""
        rest, multiples, rank = dict(vector), {}, self.rank
        budget.spend(100 * len(rest))
        pending = [rank[i] for i in rest if i in rank]
        heapify(pending)
        while pending:
            position = heappop(pending)
            pivot, row = self.rows[position]
            if pivot in rest:
                multiples[position] = factor = rest[pivot] / row[pivot]
                for i in row:
                    if i not in rest and i in rank:
                        heappush(pending, rank[i])
                add_multiple(rest, row, -factor)
        return rest, multiples

    def append(self, remainder: Vector, pivot: int) -> None:
        self.rank[pivot] = len(self.rows)
        self.rows.append((pivot, remainder))


class SparseWord:
    """A word in sparse matrices, which acts on vectors and is never multiplied out."""

    def __init__(self, word: Word, matrices: Mapping[int, Columns], one: Scalar) -> None:
        require(len(word) % 2 == 1, "a word must have an odd number of sums")
        self.one, self._columns = one, Columns()
        self.sums: list[Columns] = [defaultdict(dict) for _ in word]
        for total, terms in zip(self.sums, word):
            for k, coefficient in terms:
                if factor := one * integer(coefficient, -(2**53), 2**53):
                    for j, column in matrices[k].items():
                        add_multiple(total[j], column, factor)

    def times(self, vector: Vector) -> Vector:
        budget.arithmetic(len(self.sums) * (len(vector) + 1))
        total: Vector = {}
        for factor, term in zip(self.sums[-2::-2], self.sums[::-2]):
            add_multiple(total, image(term, vector), self.one)
            vector = image(factor, vector)
        add_multiple(total, image(self.sums[0], vector), self.one)
        return total

    def column(self, j: int) -> Vector:
        if j not in self._columns:
            self._columns[j] = self.times({j: self.one})
        return self._columns[j]
