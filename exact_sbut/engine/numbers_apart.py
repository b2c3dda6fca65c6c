"""A triangular form found over the rationals, when the field of the entries would be dear."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from copy import copy
from dataclasses import replace
from fractions import Fraction
from random import Random
from typing import TYPE_CHECKING

from flint import acb

from exact_sbut.algebra.expressions import Polynomials, Tower
from exact_sbut.algebra.matrices import Polynomial
from exact_sbut.algebra.numbers import DegreeError
from exact_sbut.checker.budget import height
from exact_sbut.engine.basis.orbits import write_form
from exact_sbut.engine.blocks.series import Series
from exact_sbut.engine.coupling.least import least_coupled
from exact_sbut.engine.decomposition import Decomposition
from exact_sbut.engine.frame import Frame
from exact_sbut.engine.problem import pose
from exact_sbut.engine.proofs.claims import prove
from exact_sbut.engine.work import Work
from exact_sbut.inputs.matrix import ExactMatrix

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
    from exact_sbut.results.numbers_apart import is_faithful

    problem, rational = pose(matrices, work.field, apart=True), copy(work)
    rational.field, rational.random = "rational", Random(work.seed)
    series = Series(frame := Frame.of(problem), rational)
    blocks = series.simple_blocks()
    if len(blocks) < problem.size:
        return None
    form = replace(write_form(problem, frame, least_coupled(series, blocks), rational), field=work.field)
    if not is_faithful(form, problem.family):
        return None
    evidence = prove(form, {}, work, deferred=bool(form.links))
    return Decomposition(
        form, problem.family, replace(evidence, notes=(NOTE,)) if form.links else evidence, work.seed
    )
