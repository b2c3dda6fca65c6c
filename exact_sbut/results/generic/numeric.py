"""A generic form at given values of its symbols, in floating point."""

from collections.abc import Iterable

import sympy

from exact_sbut.algebra.functions import Function
from exact_sbut.algebra.printing import written
from exact_sbut.errors import InputError
from exact_sbut.inputs.arithmetic import to_sympy
from exact_sbut.inputs.entries import exact_entry
from exact_sbut.results.generic.entries import Elements, Entries, Table
from exact_sbut.results.generic.roots import powers
from exact_sbut.results.numeric import Array, Values, array

_DIGITS = 60
_ASSUMPTIONS = ("real", "imaginary", "nonnegative", "nonpositive", "positive", "negative", "nonzero")


def entries_at(elements: Elements, conditions: Iterable[sympy.Expr], values: Values) -> Entries:
    """Raises InputError where a condition has no digit that stays as the precision grows."""
    point = _point(elements.subject.symbols, values)
    for condition in conditions:
        coarse, fine = (condition.xreplace(point).evalf(digits) for digits in (_DIGITS // 4, _DIGITS))
        if not (fine.is_finite and abs(sympy.expand(coarse - fine)) < abs(fine) / 2):
            raise InputError(
                f"T fails at these values, where {written(condition):.80} is zero: "
                "substitute them in the matrices, and decompose those"
            )

    def number(x: Function) -> sympy.Expr:
        return elements.expression(x).xreplace(point).evalf(_DIGITS)

    roots = [[x[:2][-1].xreplace(point).evalf(_DIGITS) for x in own] for own in elements.roots]
    return Entries(elements, number, [[powers(x, len(own)) for x in own] for own in roots])


def _point(symbols: tuple[sympy.Symbol, ...], values: Values) -> dict[sympy.Symbol, sympy.Expr]:
    given, point = {getattr(key, "name", key): x for key, x in (values or {}).items()}, {}
    if missing := [symbol.name for symbol in symbols if symbol.name not in given]:
        raise InputError(f"numbers are needed for the symbols {', '.join(missing):.200}: pass them as values")
    for symbol in symbols:
        x: sympy.Expr = given[symbol.name]
        if not isinstance(x, sympy.Expr) or x.has(sympy.Float):
            x = to_sympy(exact_entry(x))
        if x.free_symbols or not x.is_finite:
            raise InputError("the value of each symbol must be a number")
        for assumption in _ASSUMPTIONS:
            if symbol.assumptions0.get(assumption) and getattr(x, f"is_{assumption}") is False:
                raise InputError(f"the value of {symbol.name:.40} must be {assumption}, as the symbol is")
        point[symbol] = x
    return point


def rounded(shape: tuple[int, int], entries: Table) -> Array:
    numbers = {at: sympy.expand(x).evalf(_DIGITS // 2) for at, x in entries.items()}
    if not all(x.is_finite for x in numbers.values()):
        raise InputError("an entry is not defined at these values")
    doubles = {at: complex(x) for at, x in numbers.items()}
    return array(shape, {at: z if abs(z.imag) > abs(z.real) * 1e-40 else z.real for at, z in doubles.items()})


def arrays(entries: Entries, *, unit_columns: bool) -> tuple[Array, list[Array]]:
    size, basis = entries.elements.subject.size, entries.basis()
    lengths = [sympy.S.Zero if unit_columns else sympy.S.One] * size
    for (_, j), x in basis.items() if unit_columns else ():
        lengths[j] = sympy.sqrt(lengths[j] ** 2 + abs(sympy.expand(x)) ** 2)
    forms = (entries.form(k).items() for k in range(len(entries.elements.forms)))
    return rounded((size, size), {(i, j): x / lengths[j] for (i, j), x in basis.items()}), [
        rounded((size, size), {(i, j): x * lengths[i] / lengths[j] for (i, j), x in form}) for form in forms
    ]
