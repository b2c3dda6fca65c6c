"""The field of one search, and a point modulo a prime that guides it."""

from collections.abc import Iterable, Sequence
from typing import NamedTuple

import sympy
from flint import nmod

from exact_sbut.algebra.function_polynomials import Polynomial, applied, content
from exact_sbut.algebra.function_spans import Columns, Vector, annihilator, scaled, size, transposed
from exact_sbut.algebra.functions import Function, FunctionField
from exact_sbut.algebra.printing import written
from exact_sbut.checker.generic.form import value
from exact_sbut.checker.generic.systems import Matrix, companion, independent
from exact_sbut.engine.work import Work

# Past this size, columns are not divided by each entry in search of a shorter multiple.
MAX_TRIED = 400


class Orbit(NamedTuple):
    """Conjugate blocks, one for each root of a monic polynomial, as in ``checker.generic.form``."""

    columns: Columns
    polynomial: Polynomial

    @property
    def degree(self) -> int:
        return len(self.polynomial) - 1

    @property
    def theta(self) -> Columns:
        return companion(self.polynomial, len(self.columns) // self.degree)


def weight(vectors: Iterable[Vector]) -> int:
    return sum(size(x) for vector in vectors for x in vector.values())


def eigenvector(f: Polynomial, theta: Columns, vector: Vector) -> Columns:
    """f(Θ)/(Θ - θ) times a vector, by the powers of θ."""
    return [applied(f[j:], theta, [vector])[0] for j in range(1, len(f))]


class Setting:
    def __init__(self, field: FunctionField, point: Sequence[nmod], work: Work) -> None:
        self.field, self.point, self.work = field, point, work
        self.linear = [field.zero, field.one]

    def residues(self, vectors: Iterable[Vector]) -> Matrix[nmod]:
        """For guidance only, so an entry with a pole at the point is left out."""
        found = [{i: x for i, x in v.items() if value(x.bottom, self.point)} for v in vectors]
        return [{i: y for i, x in vector.items() if (y := x.at(self.point))} for vector in found]

    def kernel(self, matrix: Columns) -> Columns:
        """From the few rows that suffice at the point, which are the smallest that do."""
        self.work.tick()
        height = max((i + 1 for column in matrix for i in column), default=0)
        rows = sorted(filter(None, transposed(matrix, height)), key=lambda row: weight([row]))
        if len(needed := independent(self.residues(rows))) == len(matrix):
            return []
        return annihilator(self.field, [rows[at] for at in needed], len(matrix))

    def solution(self, matrix: Columns, target: Vector) -> Vector | None:
        """Weights of the columns whose sum cancels the target, on as few and as early columns as can be."""
        *used, last = independent(self.residues([*matrix, target])) or [-1]
        if last == len(matrix):
            return None
        used += [last] * (last >= 0)
        for weights in self.kernel([*(matrix[at] for at in used), target]):
            if len(used) in weights:
                (weights,) = scaled(weights[len(used)] ** -1, [weights])
                return {at: weights[k] for k, at in enumerate(used) if k in weights}
        return None

    def tidy(self, vectors: Sequence[Vector]) -> Columns:
        """The plainest common multiple of these."""
        entries, field = [x for vector in vectors for _, x in sorted(vector.items())], self.field
        scales = [content(field, entries)]
        is_short = weight(vectors) <= MAX_TRIED
        is_algebraic = any(x.top.degrees()[at] > 0 for x in entries for at in field.relations)
        if is_algebraic and is_short:
            scales += [x * content(field, [y / x for y in entries]) for x in reversed(entries)]
        best = min(scales, key=lambda x: weight(scaled(x**-1, vectors)))
        if any(x.top.degrees()[at] > 0 for x in entries for at in field.exponentials) and is_short:
            turns = [field.one, field(sympy.I)] if field.is_circular else [field.one]
            options = (best * turn * field.rational(n) for n in (1, -1, 2, -2) for turn in turns)
            best = min(options, key=lambda x: self._length(entries, x))
        return scaled(best**-1, vectors)

    def _length(self, entries: Iterable[Function], scale: Function) -> int:
        """Cosines and sines bring factors of 2 and i, which only their text shows."""
        return sum(len(written(self.field.expression(x / scale))) for x in entries)
