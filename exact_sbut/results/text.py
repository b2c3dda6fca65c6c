"""Entries as text that `parse_entry` and SymPy read back. Rational entries never load SymPy."""

from __future__ import annotations

from collections.abc import Callable
from copy import copy
from typing import TYPE_CHECKING

from flint import fmpq, fmpz

from exact_sbut.checker.form import Pair
from exact_sbut.results.checked import CheckedForm
from exact_sbut.results.entries import Value

if TYPE_CHECKING:
    from sympy import Expr
    from sympy.printing.str import StrPrinter


def in_first_spelling(result: CheckedForm) -> CheckedForm:
    """The same result with no closed forms, as format version 1 wrote it."""
    if all(orbit.ring.degree == 1 for orbit in result._form.orbits):
        return result
    from exact_sbut.results.symbolic import InRoots

    twin = copy(result)
    vars(twin)["_symbolic"] = InRoots(result._form, result._family)
    return twin


class Writer:
    """Roots of a degree above ``inline`` get short names, which ``roots`` defines."""

    def __init__(self, result: CheckedForm, inline: int) -> None:
        self.result, self.inline = result, inline
        self.roots: dict[str, str] = {}
        self._names: dict[Expr, str] = {}
        self._texts: dict[Expr, str] = {}
        self._printer: StrPrinter | None = None

    def basis(self) -> dict[Pair, str]:
        return self._written(self.result._entries.whole_basis(), self.result.basis_entries)

    def form(self, k: int) -> dict[Pair, str]:
        return self._family(k, self.result._entries.whole_form, self.result.form_entries)

    def block(self, k: int, i: int) -> dict[Pair, str]:
        """Diagonal block i of the form of matrix k."""
        entries, exact = self.result._entries, self.result.form_block
        return self._family(k, lambda c: entries.form_block(c, i, i), lambda _: exact(k, i, i).todok())

    def matrix(self, k: int) -> dict[Pair, str]:
        entries, matrices = self.result._entries, self.result._form.matrices
        return self._family(k, lambda c: entries.matrix(matrices[c]), self.result.matrix_entries)

    def _family(
        self, k: int, part: Callable[[int], dict[Pair, Value]], exact: Callable[[int], dict[Pair, Expr]]
    ) -> dict[Pair, str]:
        terms = self.result._family.terms[k]
        return self._written(part(terms[0][1]) if len(terms) == 1 else None, lambda: exact(k))

    def _written(
        self, values: dict[Pair, Value] | None, exact: Callable[[], dict[Pair, Expr]]
    ) -> dict[Pair, str]:
        if values is not None and all(isinstance(x, fmpq) for x in values.values()):
            return {at: str(values[at]) for at in sorted(values)}
        return {at: self.expression(x) for at, x in exact().items()}

    def expression(self, x: Expr) -> str:
        if self._printer is None:
            self._printer = _printer(self._name)
        if x not in self._texts:
            self._texts[x] = str(self._printer.doprint(x))
        return self._texts[x]

    def _name(self, root: Expr) -> str:
        if root not in self._names:
            polynomial = self.expression(root.expr)
            self._names[root] = definition = f"CRootOf({polynomial}, {root.index})"
            if root.poly.degree() > self.inline:
                name = f"r{len(self.roots)}"
                while any(symbol.name == name for symbol in self.result.symbols):
                    name += "_"
                self._names[root], self.roots[name] = name, definition
        return self._names[root]


def _printer(name: Callable[[Expr], str]) -> StrPrinter:
    from sympy.printing.str import StrPrinter

    def print_rational(_: StrPrinter, x: Expr) -> str:
        return str(fmpq(fmpz(x.p), fmpz(x.q)))  # Python refuses to print very long integers.

    def ordered_terms(_: StrPrinter, x: Expr, order: object = None) -> list[Expr]:
        # SymPy sorts terms by their numerical values, for which it would isolate every root.
        if x.has(root_type):
            return sorted(x.args, key=lambda term: -sum(f.as_base_exp()[1] for f in factors(term)))
        return list(x.as_ordered_terms())

    def factors(term: Expr) -> list[Expr]:
        return [f for f in term.as_coeff_mul()[1] if f.has(root_type)]

    from sympy import CRootOf as root_type

    methods = {
        "_print_ComplexRootOf": lambda _, root: name(root),
        "_print_Integer": print_rational,
        "_print_Rational": print_rational,
        "_as_ordered_terms": ordered_terms,
    }
    return type("Printer", (StrPrinter,), methods)()
