"""Turn what a user gives as F, H and the variables into checked SymPy expressions, and differentiate them."""

import functools
import itertools
import math
import numbers
from collections.abc import Sequence
from typing import TypeGuard

import sympy
from sympy.functions.elementary.hyperbolic import HyperbolicFunction, InverseHyperbolicFunction
from sympy.functions.elementary.piecewise import ExprCondPair
from sympy.functions.elementary.trigonometric import InverseTrigonometricFunction, TrigonometricFunction
from sympy.logic.boolalg import BooleanAtom

from exact_sbut.errors import InputError
from exact_sbut.models.formulas import NAME, parse_formulas

_MOST_AVERAGED = 5  # drivers
_STEPS = (sympy.sign, sympy.floor, sympy.ceiling, sympy.Heaviside)
# What stability/kernels.py can compile.
_ALLOWED = (
    *(sympy.Symbol, sympy.Rational, sympy.Float, sympy.NumberSymbol, sympy.Add, sympy.Mul, sympy.Pow),
    *(sympy.exp, sympy.log, sympy.Abs, sympy.Min, sympy.Max, sympy.Mod, *_STEPS),
    *(TrigonometricFunction, InverseTrigonometricFunction, HyperbolicFunction, InverseHyperbolicFunction),
    *(sympy.Piecewise, ExprCondPair, sympy.Rel, sympy.And, sympy.Or, sympy.Not, BooleanAtom),
)


def as_variables(given: object) -> tuple[sympy.Symbol, ...]:
    """Read "x, y", a symbol, or a sequence of names and symbols."""
    if isinstance(given, str):
        given = given.replace(",", " ").split()
    names = []
    for item in given if _is_sequence(given) else [given]:
        if not (isinstance(item, sympy.Symbol) or (isinstance(item, str) and NAME.fullmatch(item))):
            raise InputError(f"variables: {item!r:.60} is not a name or a SymPy symbol")
        names.append(item if isinstance(item, str) else item.name)
    if not names or len(set(names)) < len(names):
        raise InputError(f"variables: give one or more different names, not {names!r:.60}")
    return tuple(sympy.Symbol(name) for name in names)


def as_vector(given: object, dimension: int, place: str) -> tuple[sympy.Expr, ...]:
    """Read one formula for each variable."""
    vector = as_components(given, place)
    if len(vector) != dimension:
        raise InputError(f"{place} needs one formula for each variable ({dimension}), but has {len(vector)}")
    return tuple(vector)


def as_layers(given: object, dimension: int, place: str) -> tuple[tuple[sympy.Expr, ...], ...]:
    """Read one coupling function, or a sequence with one for each layer."""
    if _is_sequence(given) and len(given) > 0:
        layers = [as_components(item, place) for item in given]
        if dimension == 1 or any(len(layer) > 1 for layer in layers):
            return tuple(
                as_vector(layer, dimension, f"{place} of layer {i}") for i, layer in enumerate(layers)
            )
    return (as_vector(given, dimension, place),)


def at_end(variables: Sequence[sympy.Symbol], end: object) -> tuple[sympy.Symbol, ...]:
    """The variables of one end of a coupling, or of one cluster: x_i, x_j or x_0."""
    return tuple(sympy.Symbol(f"{x}_{end}") for x in variables)


@functools.lru_cache(maxsize=64)
def symmetrized(formula: sympy.Expr, drivers: tuple[tuple[sympy.Symbol, ...], ...]) -> sympy.Expr:
    """The mean over the orders of the drivers, each of which is given by its variables.

    >>> j, k = sympy.symbols("x_j x_k")
    >>> symmetrized(j * k, ((j,), (k,))), symmetrized(2 * j, ((j,), (k,)))
    (x_j*x_k, x_j + x_k)
    """

    def reordered(order: Sequence[Sequence[sympy.Symbol]]) -> sympy.Expr:
        return formula.xreplace(dict(zip(itertools.chain(*drivers), itertools.chain(*order))))

    first, second, *rest = drivers
    if reordered([second, first, *rest]) == formula == reordered([second, *rest, first]):
        return formula  # A swap and a rotation generate every order.
    if len(drivers) > _MOST_AVERAGED:
        raise InputError(
            f"a group of more than {_MOST_AVERAGED} drivers must be written symmetrically in them"
        )
    return sympy.Add(*map(reordered, itertools.permutations(drivers))) / math.factorial(len(drivers))


def jacobian(vector: Sequence[sympy.Expr], variables: Sequence[sympy.Symbol]) -> sympy.Matrix:
    """Return the Jacobian for real variables, away from the jumps of step functions.

    >>> x = sympy.Symbol("x")
    >>> jacobian([abs(x) + sympy.Mod(2 * x, 1)], [x])
    Matrix([[sign(x) + 2]])
    """
    matrix = sympy.Matrix(vector)
    matrix = matrix.replace(sympy.Mod, lambda a, b: a - b * sympy.floor(a / b))
    matrix = matrix.replace(sympy.Abs, lambda a: a * sympy.sign(a, evaluate=False))
    constants = {step: sympy.Dummy() for step in matrix.atoms(*_STEPS)}
    derivative = matrix.xreplace(constants).jacobian(list(variables))
    return derivative.xreplace({dummy: step for step, dummy in constants.items()})


def _is_sequence(given: object) -> TypeGuard[Sequence[object]]:
    return isinstance(given, list | tuple | sympy.MatrixBase | sympy.Tuple) or getattr(given, "ndim", 0) > 0


def as_components(given: object, place: str) -> list[sympy.Expr]:
    if _is_sequence(given):
        return [component for item in given for component in as_components(item, place)]
    if isinstance(given, str):
        return [_checked(formula, place) for formula in parse_formulas(given, place)]
    if isinstance(given, numbers.Real):
        given = sympy.sympify(given, strict=True)
    if not isinstance(given, sympy.Expr):
        raise InputError(f"{place} must hold SymPy expressions, numbers or text, not {type(given).__name__}")
    return [_checked(given, place)]


def _checked(expression: sympy.Expr, place: str) -> sympy.Expr:
    for node in sympy.preorder_traversal(expression):
        if not isinstance(node, _ALLOWED):
            raise InputError(f"{place} holds {str(node)[:60]!r}, which is not a real elementary function")
    # A name means one thing, whatever assumptions its symbols were created with.
    return expression.xreplace({symbol: sympy.Symbol(symbol.name) for symbol in expression.free_symbols})


def may_jump(formula: sympy.Expr) -> bool:
    """Whether the formula holds a function that can be discontinuous."""
    return bool(formula.has(*_STEPS, sympy.Mod, sympy.Piecewise))
