"""Linear algebra over a field of functions, on sparse vectors."""

from collections.abc import Iterable, Sequence
from typing import TypeAlias

from exact_sbut.algebra.functions import Function, FunctionField

# The nonzero entries of a vector, and the columns of a matrix.
Vector: TypeAlias = dict[int, Function]
Columns: TypeAlias = list[Vector]


def combined(terms: Iterable[tuple[Function, Vector]]) -> Vector:
    total: Vector = {}
    for weight, vector in terms:
        for i, x in vector.items():
            total[i] = total[i] + weight * x if i in total else weight * x
    return {i: x for i, x in total.items() if x}


def product(matrix: Sequence[Vector], vectors: Iterable[Vector]) -> Columns:
    return [combined((x, matrix[j]) for j, x in vector.items()) for vector in vectors]


def transposed(matrix: Sequence[Vector]) -> Columns:
    return [{j: column[i] for j, column in enumerate(matrix) if i in column} for i in range(len(matrix))]


def size(x: Function) -> int:
    return len(x.top) + len(x.bottom) + int(x.top.total_degree() + x.bottom.total_degree())


class Span:
    """The span of the vectors that were added. ``minor`` is a largest nonzero minor of them, up to sign."""

    def __init__(self, field: FunctionField) -> None:
        self.one = self.minor = field.one
        self._rows: list[tuple[int, Vector, Vector]] = []
        self._count = 0

    def divided(self, vector: Vector) -> tuple[Vector, Vector]:
        """Weights of the vectors that were added, by their number, and what they leave of this one."""
        used = []
        for pivot, row, weights in self._rows:
            if pivot in vector:
                used.append((vector[pivot], weights))
                vector = combined([(self.one, vector), (-vector[pivot], row)])
        return combined(used), vector

    def add(self, vector: Vector) -> Vector | None:
        """None if the span grew. Otherwise, the weights of the earlier vectors that give this one."""
        (weights, rest), number = self.divided(vector), self._count
        self._count += 1
        if not rest:
            return weights
        pivot = min(rest, key=lambda i: (size(rest[i]), i))
        self.minor *= rest[pivot]
        inverse = rest[pivot] ** -1
        weights = combined([(inverse, {number: self.one}), (-inverse, weights)])
        self._rows.append((pivot, combined([(inverse, rest)]), weights))
        return None
