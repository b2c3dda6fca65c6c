"""A triangular form found over the rationals, when the field of the entries would be dear."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from math import inf
from random import Random
from typing import TYPE_CHECKING

from flint import acb

from exact_sbut.algebra.expressions import Polynomials, Tower
from exact_sbut.algebra.matrices import Polynomial
from exact_sbut.algebra.numbers import DegreeError
from exact_sbut.checker.budget import height
from exact_sbut.checker.form import Form
from exact_sbut.engine.basis.orbits import write_form
from exact_sbut.engine.blocks.series import Series
from exact_sbut.engine.coupling.least import least_coupled
from exact_sbut.engine.decomposition import Decomposition
from exact_sbut.engine.frame import Frame
from exact_sbut.engine.problem import pose
from exact_sbut.engine.proofs.claims import prove
from exact_sbut.engine.work import Work
from exact_sbut.inputs.matrix import Entry, ExactMatrix
from exact_sbut.results.family import Family

if TYPE_CHECKING:
    from sympy import Expr

# The square of a field's degree times the bits of its polynomial. Four small square roots stay under it.
MAX_COST = 30_000
# A huge root beside a small one gives conjugates so close that isolating them takes minutes.
MAX_BITS = 1_000
NOTE = (
    "The entries generate a large number field, so T was sought among rational matrices. A basis over that "
    'field may be less coupled: prefer="links" looks for one, which can take minutes.'
)


class _CheapTower(Tower):
    def _adjoin(self, name: Expr, lower: list[Polynomial], ball: Callable[[], acb]) -> Polynomial:
        self._admit(self.field.degree * len(lower) // 2)
        bits = self.field.degree * max(map(height, lower)) + len(lower) * height(self.field.modulus)
        if self.field.degree > 1 and bits > MAX_BITS:
            raise DegreeError("the field is dear")
        root = super()._adjoin(name, lower, ball)
        self._admit(self.field.degree)
        return root

    def _admit(self, degree: int) -> None:
        if degree**2 * self.field.modulus.numer().height_bits() > MAX_COST:
            raise DegreeError("the field is dear")


def _is_dear(matrices: Sequence[ExactMatrix]) -> bool:
    entries = (x for matrix in matrices for x in matrix.entries.values() if not isinstance(x, int | Fraction))
    try:
        _CheapTower(Polynomials(entries).of.values())
    except DegreeError:
        return True
    return False


def decompose_apart(matrices: Sequence[ExactMatrix], work: Work) -> Decomposition | None:
    """None unless the field is dear, and the numbers' rational matrices alone have blocks of size 1."""
    if work.field == "rational" or work.prefer == "links" or not _is_dear(matrices):
        return None
    return _apart(matrices, work)


def _apart(matrices: Sequence[ExactMatrix], work: Work, before: float = inf) -> Decomposition | None:
    from exact_sbut.results.numbers_apart import is_faithful

    problem, rational = pose(matrices, work.field, apart=True), copy(work)
    rational.field, rational.random = "rational", Random(work.seed)
    series = Series(frame := Frame.of(problem), rational)
    blocks = series.simple_blocks()
    if len(blocks) < problem.size:
        return None
    form = replace(write_form(problem, frame, least_coupled(series, blocks), rational), field=work.field)
    if not is_faithful(form, problem.family):
        count = len(problem.family.numbers)
        fewer = _respelled(matrices, form, problem.family) if count < before else None
        return _apart(fewer, work, count) if fewer else None
    evidence = prove(form, {}, work, deferred=bool(form.links))
    return Decomposition(
        form, problem.family, replace(evidence, notes=(NOTE,)) if form.links else evidence, work.seed
    )


def _respelled(matrices: Sequence[ExactMatrix], form: Form, family: Family) -> list[ExactMatrix] | None:
    """The same matrices without one of their numbers, if a sum of those in the form is zero in disguise."""
    import sympy

    from exact_sbut.algebra import independence
    from exact_sbut.inputs.arithmetic import from_sympy, to_sympy
    from exact_sbut.results.numbers_apart import hidden_zero

    if (zero := hidden_zero(form, family)) is None:
        return None
    longest = max(sympy.ordered(zero.keys() - {1}), key=sympy.count_ops)
    value = sympy.Add(*(-x * number / zero[longest] for number, x in zero.items() if number != longest))
    entries = {x: to_sympy(x) for matrix in matrices for x in matrix.entries.values()}
    parts = independence.combinations(entries.values())

    def without(entry: Entry) -> Entry:
        terms = (
            (f, *t.as_coeff_Mul()) for f, x in parts[entries[entry]].items() for t in sympy.Add.make_args(x)
        )
        return from_sympy(
            sympy.Add(*(f * (x * (value if number == longest else number)) for f, x, number in terms))
        )

    spelled = ({at: without(x) for at, x in matrix.entries.items()} for matrix in matrices)
    return [
        replace(old, entries={at: x for at, x in new.items() if x != 0})
        for old, new in zip(matrices, spelled)
    ]
