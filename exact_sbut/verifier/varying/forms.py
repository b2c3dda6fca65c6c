"""The forms of a basis over the field of functions that its entries and the matrices' generate."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy

from exact_sbut.algebra.function_spans import Columns, Span, Vector, product
from exact_sbut.algebra.functions import Function, FunctionField
from exact_sbut.engine.work import Work
from exact_sbut.inputs.arithmetic import to_sympy
from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.verifier.numbers import columns as written


class Dependent(Exception):
    """The columns are dependent for all values, with these weights."""

    def __init__(self, weights: Vector) -> None:
        self.weights = weights


class Setting:
    """The field, the matrices over it, and the functions that the verdicts so far need to be nonzero."""

    def __init__(self, matrices: Sequence[ExactMatrix], others: Sequence[ExactMatrix], work: Work) -> None:
        entries = dict.fromkeys(x for matrix in (*matrices, *others) for x in matrix.entries.values())
        self.field, self.work = FunctionField(map(to_sympy, entries)), work
        self.size, self.matrices = matrices[0].size, list(map(self.columns, matrices))
        self.needed: list[Function] = []

    def columns(self, matrix: ExactMatrix) -> Columns:
        return [
            {i: y for i, x in column.items() if (y := self.field(to_sympy(x)))}
            for column in written.columns_of(matrix.size, matrix.entries)
        ]

    def shown(self, vectors: Iterable[Vector], height: int | None = None) -> sympy.Matrix:
        columns = [{i: self.field.expression(x) for i, x in vector.items()} for vector in vectors]
        return written.sympy_matrix(height or self.size, columns)

    def span(self, basis: Columns) -> Span:
        """Raises Dependent."""
        span = Span(self.field)
        for j, column in enumerate(basis):
            self.work.tick()
            if (weights := span.add(column)) is not None:
                raise Dependent({i: -x for i, x in weights.items()} | {j: self.field.one})
        return span

    def solved(self, span: Span, vectors: Columns) -> Columns:
        found = []
        for vector in vectors:
            self.work.tick()
            found.append(span.divided(vector)[0])
        return found

    def forms(self, basis: Columns, matrices: Sequence[Columns] | None = None) -> "Forms":
        """Raises Dependent."""
        span = self.span(basis)
        forms = [self.solved(span, product(matrix, basis)) for matrix in matrices or self.matrices]
        return Forms(basis, span.minor, forms)


@dataclass(frozen=True)
class Forms:
    basis: Columns
    determinant: Function
    forms: list[Columns]

    @cached_property
    def nonzero(self) -> dict[written.Pair, int]:
        """The places that are not zero in every form, each with the first form that shows it."""
        numbered = reversed(list(enumerate(self.forms)))
        return {(i, j): k for k, form in numbered for j, column in enumerate(form) for i in column}

    def block(self, rows: range, columns: range) -> list[Columns]:
        return [
            [{i - rows[0]: x for i, x in form[j].items() if i in rows} for j in columns]
            for form in self.forms
        ]
