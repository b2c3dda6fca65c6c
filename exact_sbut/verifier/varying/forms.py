"""The forms of a basis over the field of functions that its entries and the matrices' generate."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import sympy

from exact_sbut.algebra.function_spans import Columns, Span, Vector, product
from exact_sbut.algebra.functions import Function, FunctionField
from exact_sbut.engine.work import Work
from exact_sbut.errors import InputError
from exact_sbut.inputs.arithmetic import to_sympy
from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.verifier.numbers import columns as written
from exact_sbut.verifier.numbers.values import nonzero_at


class Dependent(Exception):
    """The columns are dependent for all values, with these weights."""

    def __init__(self, weights: Vector) -> None:
        self.weights = weights


def _without_lengths(basis: ExactMatrix) -> tuple[ExactMatrix, dict[sympy.Expr, sympy.Expr]]:
    """T with a new symbol for the roots that divide a whole column, and what each symbol stands for.

    The lengths of unit vectors are often related up to a sign, but no verdict on T depends on them.
    """
    entries, lengths = dict(basis.entries), {}
    for j, column in enumerate(written.columns_of(basis.size, basis.entries)):
        factors = {i: sympy.Mul.make_args(sympy.factor_terms(to_sympy(x))) for i, x in column.items()}
        shared = set.intersection(*map(set, factors.values())) if factors else set()
        roots = {x for x in shared if x.is_Pow and x.free_symbols and not x.exp.is_Integer}
        if roots and nonzero_at([length := sympy.Mul(*roots)]):
            lengths[symbol := sympy.Dummy()] = length
            entries |= {(i, j): sympy.Mul(*own) / length * symbol for i, own in factors.items()}
    return ExactMatrix(basis.size, entries), lengths


class Setting:
    """The field, the matrices over it, and the functions that the verdicts so far need to be nonzero."""

    def __init__(
        self, matrices: Sequence[ExactMatrix], basis: ExactMatrix, claimed: Sequence[ExactMatrix], work: Work
    ) -> None:
        def entries(*some: ExactMatrix) -> list[sympy.Expr]:
            return [to_sympy(x) for x in dict.fromkeys(x for matrix in some for x in matrix.entries.values())]

        self.lengths: dict[sympy.Expr, sympy.Expr] = {}
        try:
            self.field = FunctionField(entries(*matrices, basis, *claimed))
        except InputError:
            basis, self.lengths = _without_lengths(basis)
            self.field = FunctionField(entries(*matrices, basis, *claimed), self.lengths)
        self.size, self.matrices, self.work = basis.size, list(map(self.columns, matrices)), work
        self.basis = self.columns(basis)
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
