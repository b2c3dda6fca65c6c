"""A checked form whose basis depends on the symbols, with the members of any other."""

from __future__ import annotations

from functools import cached_property
from typing import TYPE_CHECKING, Any

from exact_sbut.checker.form import Pair
from exact_sbut.checker.generic.claims import Judgement
from exact_sbut.checker.generic.form import GenericForm
from exact_sbut.checker.generic.stored import stored_form
from exact_sbut.inputs.rounding import NO_ROUNDING, Rounding
from exact_sbut.results.checked import CheckedForm, sympy_matrix
from exact_sbut.results.evidence import Evidence
from exact_sbut.results.family import Family
from exact_sbut.results.numeric import Array, Values

if TYPE_CHECKING:
    import sympy

    from exact_sbut.results.generic.conditions import Conditions
    from exact_sbut.results.generic.entries import Elements, Entries, Table
    from exact_sbut.results.generic.subject import Subject


class GenericResult(CheckedForm):
    """Every claim is what the checker finds. Raises CertificateError if the form is wrong."""

    _subject: Subject
    _judgement: Judgement

    def __init__(
        self, subject: Subject, form: GenericForm, seed: int, rounding: Rounding = NO_ROUNDING
    ) -> None:
        judgement = Judgement(form)
        family = Family(((),) * len(subject.matrices), subject.symbols)
        vars(self).update(
            _subject=subject, _judgement=judgement, _family=family, seed=seed, _rounding=rounding
        )
        vars(self).update(_evidence=_evidence(judgement))

    def __reduce__(self) -> tuple[Any, tuple[Any, ...]]:
        return _restored, (
            type(self),
            self._subject,
            stored_form(self._judgement.form),
            self.seed,
            self._rounding,
        )

    def _key(self) -> tuple[object, ...]:
        return self._judgement.form, self._subject.texts, self.symbols, self.seed

    @property
    def generic(self) -> bool:
        return True

    @property
    def size(self) -> int:
        return self._subject.size

    @property
    def field(self) -> str:
        return "complex"

    @property
    def block_sizes(self) -> tuple[int, ...]:
        return self._judgement.block_sizes

    @property
    def offsets(self) -> tuple[int, ...]:
        return self._elements.offsets

    @property
    def links(self) -> frozenset[Pair]:
        return self._judgement.links

    @property
    def conditions(self) -> tuple[sympy.Expr, ...]:
        return self._conditions.every

    @cached_property
    def _proved(self) -> Evidence:
        return self._evidence

    @cached_property
    def class_dependencies(self) -> frozenset[Pair] | None:
        return self._evidence.class_dependencies

    @cached_property
    def equal_copies(self) -> bool | None:
        return True if self.block_classes else None

    @cached_property
    def _elements(self) -> Elements:
        from exact_sbut.results.generic.entries import Elements

        return Elements(self._subject, self._judgement)

    @cached_property
    def _conditions(self) -> Conditions:
        from exact_sbut.results.generic.conditions import Conditions

        return Conditions(self._elements)

    @cached_property
    def _formulas(self) -> Entries:
        from exact_sbut.results.generic.entries import Entries

        return Entries(self._elements, self._elements.expression, self._elements.roots)

    def basis_entries(self) -> Table:
        return self._formulas.basis()

    def form_entries(self, k: int) -> Table:
        return self._formulas.form(k)

    def matrix_entries(self, k: int) -> Table:
        return dict(self._subject.entries[k])

    def form_block(self, k: int, i: int, j: int) -> sympy.Matrix:
        return sympy_matrix(self.block_sizes[i], self.block_sizes[j], self._formulas.block(k, i, j))

    def column_support(self, column: int) -> list[int]:
        return [i for i in range(self.size) if self._basis[i, column] != 0]

    def to_numpy(self, values: Values = None, *, unit_columns: bool = False) -> tuple[Array, list[Array]]:
        """T and the forms at these values. Raises InputError at values where T fails."""
        from exact_sbut.results.generic.numeric import arrays

        return arrays(self._at(values), unit_columns=unit_columns)

    def numeric_block(self, k: int, i: int, j: int, values: Values = None) -> Array:
        from exact_sbut.results.generic.numeric import rounded

        return rounded((self.block_sizes[i], self.block_sizes[j]), self._at(values).block(k, i, j))

    def numeric_columns(self, block: int, values: Values = None) -> Array:
        from exact_sbut.results.generic.numeric import rounded

        return rounded((self.size, self.block_sizes[block]), self._at(values).columns(block))

    def _at(self, values: Values) -> Entries:
        from exact_sbut.results.generic.numeric import entries_at

        return entries_at(self._elements, self._conditions.of_form, values)


def _restored(
    kind: type[GenericResult], subject: Subject, data: Any, seed: int, rounding: Rounding
) -> GenericResult:
    return kind(subject, subject.form(data), seed, rounding)


def _evidence(judgement: Judgement) -> Evidence:
    claims, notes = judgement.claims(), []
    if judgement.undecided:
        notes += [f"Block {i} was neither split nor proved simple." for i in judgement.undecided]
    elif not judgement.has_exact_links:
        notes.append("Some links between conjugate blocks may be zero, so the coupling is not judged.")
    elif not judgement.classes:
        notes.append("Some blocks may be isomorphic without being equal, so they are not put in classes.")
    elif not claims.minimal_dependencies:
        notes.append("No form with fewer dependencies was found, but none is ruled out.")
    elif not claims.minimal_links:
        notes.append(
            f"At least {len(judgement.order.covers)} links are needed; no form with so few was found."
        )
    return Evidence(
        {"invertible": str(judgement.form.point[0].modulus())},
        claims.finest,
        claims.minimal_dependencies,
        claims.minimal_links,
        None,
        tuple(notes),
        tuple((i, 1) for i in judgement.undecided),
        claims.block_classes,
        claims.class_dependencies,
        claims.dependencies_lower_bound,
    )
