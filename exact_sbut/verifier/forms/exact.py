"""The forms T⁻¹BT of a given basis, and their exact computation in one small field."""

from abc import ABC, abstractmethod
from bisect import bisect_right
from collections.abc import Sequence
from typing import Any

from flint import acb_mat, arb

from exact_sbut.algebra.matrices import Polynomial, take
from exact_sbut.inputs.matrix import Entry
from exact_sbut.verifier.numbers.balls import Balls
from exact_sbut.verifier.numbers.columns import Columns, Pair, Part, Vector, entries_of, ratio, times
from exact_sbut.verifier.numbers.fields import SmallField
from exact_sbut.verifier.numbers.separation import gap, vanishes


class Singular(Exception):
    """The columns are dependent, with these weights."""

    def __init__(self, weights: Vector) -> None:
        self.weights = weights


class Basis:
    """Column j as the user gave it is ``scales[j]`` times ``columns[j]``. Scaling moves no zero of a form."""

    def __init__(self, given: Columns, factored: Sequence[tuple[Entry, Vector]]) -> None:
        self.size, self.given = len(given), given
        self.scales, self.columns = [scale for scale, _ in factored], [column for _, column in factored]

    def as_given(self, weights: Vector, start: int = 0) -> Vector:
        """The same combination, of the user's own columns from ``start`` on."""
        return {j: ratio(x, self.scales[start + j]) for j, x in weights.items()}


class Forms(ABC):
    """The forms of the constant matrices in the scaled columns.

    ``nonzero`` holds the places that are proved nonzero in some form, each with the first such form.
    If ``complete``, every other place is proved zero in all of them.
    """

    def __init__(self, parts: dict[Part, Columns], basis: Basis) -> None:
        self.parts, self.basis, self.size = parts, basis, basis.size
        self.nonzero: dict[Pair, Part] = {}
        self.complete = False
        self.balls = Balls()

    @abstractmethod
    def scaled_entry(self, part: Part, i: int, j: int) -> Entry: ...

    @abstractmethod
    def diagonal_block(self, block: range) -> list[Columns]:
        """This block of each form. Raises DegreeError if its field is too large."""

    @abstractmethod
    def steps(self, flag: Sequence[Columns], stops: Sequence[int]) -> list[int]:
        """For each step of another composition series, the block at which it enters ours (Jordan-Hölder).

        Our blocks end at these stops. Raises DegreeError or UndecidedError if the field is too large.
        """

    def entry(self, part: Part, i: int, j: int) -> Entry:
        """An entry of the form in the user's own columns."""
        x = self.scaled_entry(part, i, j) if part in self.parts else 0
        return times(x, ratio(self.basis.scales[j], self.basis.scales[i]))

    def difference(self, part: Part, claimed: Columns) -> Pair | None:
        """A place where a claimed form is wrong, or None if it is right. Raises UndecidedError."""
        places = {(i, j) for j, column in enumerate(claimed) for i in column} | self.nonzero.keys()
        pairs = ((p, claimed[p[1]].get(p[0], 0), self.entry(part, *p)) for p in sorted(places))
        return next((place for place, x, y in pairs if not self.are_equal(x, y)), None)

    def are_equal(self, x: Any, y: Any) -> bool:
        return x == y or vanishes(
            gap([[x], [y]], 2), lambda: (acb_mat([[self.balls(x) - self.balls(y)]]), arb(1))
        )


class ExactForms(Forms):
    def __init__(self, parts: dict[Part, Columns], basis: Basis, limit: int) -> None:
        """Raises Singular, or DegreeError if the field of all the entries is past the limit."""
        super().__init__(parts, basis)
        self.field = field = SmallField(self.size, entries_of(*parts.values(), basis.columns), limit)
        operator, flat = field.operator(basis.columns), field.flat(basis.columns)
        if operator.rank() < operator.nrows():
            independent = field.independent(basis.columns)
            first = min(set(range(self.size)) - set(independent))
            raise Singular(dependence(self.size, basis.columns, range(first), first) or {})
        self._forms: dict[Part, dict[int, dict[int, Polynomial]]] = {}
        for part, matrix in parts.items():
            images = field.operator(matrix) * flat
            used = [j for j, column in enumerate(images.transpose().tolist()) if any(column)]
            solved = operator.solve(take(images, None, used)) if used else None
            self._forms[part] = form = dict(zip(used, field.elements(solved))) if used else {}
            self.nonzero = {(i, j): part for j, column in form.items() for i in column} | self.nonzero
        self.complete = True

    def scaled_entry(self, part: Part, i: int, j: int) -> Entry:
        x = self._forms[part].get(j, {}).get(i)
        return 0 if x is None else self.field.entry(x)

    def diagonal_block(self, block: range) -> list[Columns]:
        return [
            [
                {i - block[0]: self.field.entry(x) for i, x in form.get(j, {}).items() if i in block}
                for j in block
            ]
            for form in self._forms.values()
        ]

    def steps(self, flag: Sequence[Columns], stops: Sequence[int]) -> list[int]:
        vectors = [vector for step in flag for vector in step]
        field = SmallField(self.size, entries_of(self.basis.columns, vectors))
        solved = field.operator(self.basis.columns).solve(field.flat(vectors))
        modulus, reduced = field.field.modulus, dict[int, dict[int, Polynomial]]()
        for column in field.elements(solved):
            while (last := max(column)) in reduced:
                other, factor = reduced[last], column[last]
                sums = {i: (column.get(i, 0) - factor * other.get(i, 0)) % modulus for i in {*column, *other}}
                column = {i: x for i, x in sums.items() if not x.is_zero()}
            inverse = field.field.power(column[last], -1)
            reduced[last] = {i: x * inverse % modulus for i, x in column.items()}
        lasts = iter(reduced)
        return [bisect_right(stops, max([next(lasts) for _ in step])) for step in flag]


def dependence(height: int, columns: Columns, others: Sequence[int], j: int) -> Vector | None:
    """Weights that combine column j and these independent others to zero, if there are any."""
    span = [columns[i] for i in others]
    field = SmallField(height, entries_of(span, [columns[j]]))
    solved = field.solve(span, -field.flat([columns[j]]))
    return None if solved is None else {**{others[i]: x for i, x in field.vectors(solved)[0].items()}, j: 1}
