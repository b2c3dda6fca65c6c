"""A checked form: its blocks, links and claims, and its entries in SymPy and NumPy."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from typing import TYPE_CHECKING, Any

from flint import arb

from exact_sbut.checker.dependencies import Order, summands
from exact_sbut.checker.form import Form, Pair
from exact_sbut.inputs.rounding import NO_ROUNDING, Rounding
from exact_sbut.results.entries import Entries, Value
from exact_sbut.results.evidence import Evidence
from exact_sbut.results.family import Family
from exact_sbut.results.numeric import Array, Values, array, column_lengths, monomial_value, rounded
from exact_sbut.results.unitary import UnitEntries

if TYPE_CHECKING:
    import sympy

    from exact_sbut.results.symbolic import Symbolic


@dataclass(frozen=True, repr=False, eq=False)
class CheckedForm:
    """The data of a `Decomposition`, and all that can be read off it."""

    _form: Form
    _family: Family
    _evidence: Evidence
    seed: int
    combinations: tuple[tuple[int, ...], tuple[int, ...]] | None = None
    """For method="jordan", the coefficients of the two combinations."""
    derogatory: bool | None = None
    """For method="jordan", whether the first combination was derogatory."""
    unitary: bool = False
    """Whether the columns of T were made orthonormal."""
    _rounding: Rounding = NO_ROUNDING

    def __reduce__(self) -> tuple[type, tuple[Any, ...]]:
        return type(self), tuple(getattr(self, f.name) for f in fields(self))

    def __eq__(self, other: object) -> bool:
        return isinstance(other, CheckedForm) and self._key() == other._key()

    def __hash__(self) -> int:
        return hash((self.block_sizes, self.links))

    def _key(self) -> tuple[object, ...]:
        family, claims = self._family, (self.finest, self.minimal_dependencies, self.minimal_links)
        options = self.seed, self.combinations, self.derogatory, self.unitary
        return self._form, family.terms, family.symbols, claims, options

    @property
    def size(self) -> int:
        return self._form.size

    @property
    def field(self) -> str:
        return self._form.field

    @property
    def method(self) -> str:
        return "auto" if self.combinations is None else "jordan"

    @property
    def matrix_count(self) -> int:
        return len(self._family.terms)

    @property
    def symbols(self) -> tuple[sympy.Symbol, ...]:
        """The symbols in the matrices. With any, each claim is about the whole family at once."""
        return self._family.symbols

    @property
    def generic(self) -> bool:
        """Whether T may depend on the symbols. Each claim is then about their values, one at a time."""
        return False

    @property
    def conditions(self) -> tuple[sympy.Expr, ...]:
        """The claims hold where none of these is zero. Only a generic result has any."""
        return ()

    @property
    def block_sizes(self) -> tuple[int, ...]:
        return self._form.block_sizes

    @property
    def offsets(self) -> tuple[int, ...]:
        """Each block's first column, and then the size."""
        return self._entries.offsets

    @property
    def links(self) -> frozenset[Pair]:
        """The pairs (i, j), i < j, for which block j drives block i."""
        return self._form.links

    @cached_property
    def dependencies(self) -> frozenset[Pair]:
        """The transitive closure of the links."""
        return frozenset(Order(self.links).pairs())

    @cached_property
    def summands(self) -> tuple[tuple[int, ...], ...]:
        """The groups of blocks that links join. The form is their direct sum."""
        return tuple(sorted(map(tuple, summands(len(self.block_sizes), self.links))))

    @property
    def _proved(self) -> Evidence:
        return self._evidence

    @property
    def block_classes(self) -> tuple[int, ...] | None:
        """For each block, the number of its isomorphism class. None if the form is not proved finest."""
        return self._proved.block_classes

    @property
    def class_dependencies(self) -> frozenset[Pair] | None:
        """The pairs (s, t) of different classes for which t reaches s. No basis can change them."""
        return self._proved.class_dependencies

    @property
    def dependencies_lower_bound(self) -> int:
        """No finest form has fewer dependencies."""
        return self._proved.dependencies_lower_bound

    @property
    def finest(self) -> bool | None:
        return self._evidence.finest

    @property
    def minimal_dependencies(self) -> bool | None:
        return self._proved.minimal_dependencies

    @property
    def minimal_links(self) -> bool | None:
        return self._proved.minimal_links

    @cached_property
    def links_lower_bound(self) -> int:
        """No finest form with this order of blocks has fewer links."""
        bound = self._proved.links_lower_bound
        return len(Order(self.links).covers) if bound is None else bound

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self._rounding.sentences(), *self._proved.notes)

    @property
    def recognized(self) -> dict[str, sympy.Expr]:
        """With ``recognize=True``, the exact number that stood in for each decimal."""
        return self._rounding.recognized

    @property
    def largest_change(self) -> float:
        """The most by which one of those differs from its decimal."""
        return self._rounding.largest_change

    @property
    def undecided_blocks(self) -> dict[int, tuple[int, int]]:
        """For each block neither split nor proved simple, bounds on the sizes of its finest blocks."""
        return {i: (least, self.block_sizes[i]) for i, least in self._evidence.bounds}

    @cached_property
    def _entries(self) -> Entries:
        return (UnitEntries if self.unitary else Entries)(self._form, self._evidence.fourier_scaled)

    @property
    def equal_copies(self) -> bool | None:
        """For a unitary T, whether it is confirmed that isomorphic blocks are equal matrices."""
        entries, classes = self._entries, self.block_classes
        return entries.are_equal(classes) if classes and isinstance(entries, UnitEntries) else None

    @cached_property
    def _symbolic(self) -> Symbolic:
        from exact_sbut.results.symbolic import Symbolic

        return Symbolic(self._form, self._family)

    def _exact(self, k: int, part: Callable[[int], dict[Pair, Value]]) -> dict[Pair, sympy.Expr]:
        total: dict[Pair, sympy.Expr] = {}
        for monomial, constant in self._family.terms[k]:
            for at, x in part(constant).items():
                term = self._symbolic(x) * self._family.monomial(monomial) if monomial else self._symbolic(x)
                total[at] = total[at] + term if at in total else term
        return self._symbolic.listed(total)

    def _rounded(
        self, k: int, part: Callable[[int], dict[Pair, Value]], values: Values, lengths: Sequence[arb] = ()
    ) -> dict[Pair, complex]:
        total: dict[Pair, complex] = {}
        for monomial, constant in self._family.terms[k]:
            factor = monomial_value(self._family, monomial, values) if monomial else 1
            for at, x in part(constant).items():
                ratio = (lengths[at[0]], lengths[at[1]]) if lengths else ()
                total[at] = total.get(at, 0) + rounded(self._form, x, *ratio) * factor
        return total

    def basis_entries(self) -> dict[Pair, sympy.Expr]:
        """The nonzero entries of T by (row, column)."""
        return self._symbolic.listed({at: self._symbolic(x) for at, x in self._entries.whole_basis().items()})

    def form_entries(self, k: int) -> dict[Pair, sympy.Expr]:
        """The nonzero entries of T⁻¹BT for matrix k."""
        return self._exact(k, self._entries.whole_form)

    def matrix_entries(self, k: int) -> dict[Pair, sympy.Expr]:
        return self._exact(k, lambda constant: self._entries.matrix(self._form.matrices[constant]))

    def form_block(self, k: int, i: int, j: int) -> sympy.Matrix:
        """Block (i, j) of T⁻¹BT for matrix k."""
        entries = self._exact(k, lambda constant: self._entries.form_block(constant, i, j))
        return sympy_matrix(self.block_sizes[i], self.block_sizes[j], entries)

    def column_support(self, column: int) -> list[int]:
        """The rows in which a column of T is not zero."""
        block = bisect_right(self.offsets, column) - 1
        orbit, u = self._form.blocks[block].orbit, column - self.offsets[block]
        if self._form.is_rational(orbit):
            return sorted(self._entries.columns[self._form.starts[orbit] + u])
        return sorted(i for i, c in self._entries.basis(block) if c == u)

    @cached_property
    def _basis(self) -> sympy.Matrix:
        return sympy_matrix(self.size, self.size, self.basis_entries())

    @cached_property
    def _forms(self) -> list[sympy.Matrix]:
        return [sympy_matrix(self.size, self.size, self.form_entries(k)) for k in range(self.matrix_count)]

    @property
    def T(self) -> sympy.Matrix:
        """The basis, as columns."""
        return self._basis.copy()

    @property
    def transformed(self) -> list[sympy.Matrix]:
        """T⁻¹BT for each matrix B."""
        return [form.copy() for form in self._forms]

    @property
    def matrices(self) -> list[sympy.Matrix]:
        return [sympy_matrix(self.size, self.size, self.matrix_entries(k)) for k in range(self.matrix_count)]

    def to_numpy(self, values: Values = None, *, unit_columns: bool = False) -> tuple[Array, list[Array]]:
        """T and the forms as NumPy arrays. Symbols need ``values``, by symbol or by name.

        With ``unit_columns`` each column of T is divided by its length before rounding, and the forms match.
        """
        shape, exact = (self.size, self.size), self._entries.whole_basis()
        lengths = column_lengths(self._form, exact) if unit_columns else []
        basis = {at: rounded(self._form, x, 1, lengths[at[1]] if lengths else 1) for at, x in exact.items()}
        forms = (
            self._rounded(k, self._entries.whole_form, values, lengths) for k in range(self.matrix_count)
        )
        return array(shape, basis), [array(shape, form) for form in forms]

    def numeric_block(self, k: int, i: int, j: int, values: Values = None) -> Array:
        entries = self._rounded(k, lambda constant: self._entries.form_block(constant, i, j), values)
        return array((self.block_sizes[i], self.block_sizes[j]), entries)

    def numeric_columns(self, block: int) -> Array:
        entries = {at: rounded(self._form, x) for at, x in self._entries.basis(block).items()}
        return array((self.size, self.block_sizes[block]), entries)


def sympy_matrix(rows: int, columns: int, entries: dict[Pair, sympy.Expr]) -> sympy.Matrix:
    import sympy
    from sympy.polys.matrices import DomainMatrix

    # The usual constructor asks each entry whether it is zero, which SymPy answers by isolating its roots.
    by_row: dict[int, dict[int, sympy.Expr]] = {}
    for (i, j), x in entries.items():
        if x is not sympy.S.Zero:
            by_row.setdefault(i, {})[j] = x
    matrix = DomainMatrix(by_row, (rows, columns), sympy.polys.domains.EXRAW)
    if all(x.is_Rational for x in entries.values()):
        matrix = matrix.convert_to(sympy.ZZ if all(x.is_Integer for x in entries.values()) else sympy.QQ)
    return sympy.Matrix._fromrep(matrix)
