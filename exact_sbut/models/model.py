"""Maps and flows given by their node dynamics F and their interaction H."""

from __future__ import annotations

import copy
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, Self, SupportsFloat, TypeAlias

from exact_sbut.errors import InputError

if TYPE_CHECKING:
    import sympy

# Text is a formula with no symbols, such as "2*pi".
Real: TypeAlias = SupportsFloat | str
Formulas: TypeAlias = "str | float | sympy.Expr | sympy.MatrixBase | Sequence[Formulas]"
Variables: TypeAlias = "str | sympy.Symbol | sympy.MatrixBase | Sequence[str | sympy.Symbol]"


def real_number(value: Any, name: str) -> float:
    """Return a `Real` as a finite float, or raise an `InputError` that names it.

    >>> real_number("1e-3", "a"), real_number("1/4", "a"), real_number("2*pi", "a") == math.tau
    (0.001, 0.25, True)
    """
    try:
        number = math.nan if isinstance(value, bool | complex) else _as_float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not math.isfinite(number):
        raise InputError(f"{name} must be a finite real number, not {' '.join(repr(value).split()):.60}")
    return number


def _as_float(value: Real) -> float:
    try:
        return float(value)  # A plain decimal is read without loading SymPy.
    except ValueError:
        from exact_sbut.models.formulas import parse_formulas

        (constant,) = parse_formulas(str(value), "")
        return float(constant)


@dataclass(frozen=True, init=False, repr=False)
class Model:
    """What `Map` and `Flow` share. Node i follows

        F(x_i) + sigma * sum_j C_ij H(x_j),

    where C = -L for Laplacian coupling and C = A for adjacency coupling. With a positive sigma, Laplacian
    coupling is thus the attracting sigma * sum_j A_ij (H(x_j) - H(x_i)).

    Args:
        F: One formula for each variable, as SymPy expressions or as text such as "-y - z, x + a*y".
        H: Likewise. A sequence of them gives one H for each layer; a single H serves every layer.
        variables: The state variables, in order. May be left out when F has one symbol with no value.
        parameters: A number for every other symbol, by name or by symbol.
        sigma: The coupling strength. No symbol in F or H may have this name.
        period: Variables are taken modulo this. One number, or a number or None for each variable.
        initial_range: (low, high), or one such pair for each variable, from which initial states are
            drawn. The default is (0, period) for a periodic variable and (0, 1) for any other.

    Any number may be given as text, such as "2*pi".

    Raises:
        InputError: If a formula cannot be read, sizes disagree, or a symbol has no value.
    """

    discrete: ClassVar[bool]

    F: tuple[sympy.Expr, ...]
    H: tuple[tuple[sympy.Expr, ...], ...]
    variables: tuple[sympy.Symbol, ...]
    parameters: dict[str, float]
    period: tuple[float | None, ...]
    initial_range: tuple[tuple[float, float], ...]

    def __init__(
        self,
        F: Formulas,
        H: Formulas,
        variables: Variables | None = None,
        *,
        parameters: Mapping[str, Real] | Mapping[sympy.Symbol, Real] | None = None,
        sigma: Real = 1.0,
        period: Real | Sequence[Real | None] | None = None,
        initial_range: Sequence[Real] | Sequence[Sequence[Real]] | None = None,
    ) -> None:
        from exact_sbut.models.expressions import as_layers, as_variables, as_vector

        if type(self) is Model:
            raise InputError("build a Map or a Flow: Model is only their common base")
        if not isinstance(parameters, Mapping | None):
            raise InputError(f"parameters must be a dictionary from names to numbers, not {parameters!r:.60}")
        values = {str(name): real_number(v, repr(str(name))) for name, v in (parameters or {}).items()}
        state = as_variables(_only_variable(F, values) if variables is None else variables)
        own, layers = as_vector(F, len(state), "F"), as_layers(H, len(state))
        used = {symbol.name for vector in (own, *layers) for e in vector for symbol in e.free_symbols}
        _check_names(used, {symbol.name for symbol in state}, set(values))
        periods = _periods(period, len(state))
        vars(self).update(
            F=own,
            H=layers,
            variables=state,
            parameters=values | {"sigma": real_number(sigma, "sigma")},
            period=periods,
            initial_range=_ranges(initial_range, periods),
        )

    def with_parameters(self, /, **values: Real) -> Self:
        """Return a copy with other values for some parameters, which include sigma."""
        for name in sorted(values.keys() - self.parameters.keys()):
            raise InputError(f"the model has no parameter {name!r}; it has {', '.join(self.parameters)}")
        model = copy.copy(self)
        vars(model)["parameters"] = self.parameters | {n: real_number(v, n) for n, v in values.items()}
        return model

    def to_dict(self) -> dict[str, Any]:
        """Describe the model in plain data, for the record."""
        return {
            "name": type(self).__name__,
            "kind": "map" if self.discrete else "flow",
            "variables": [symbol.name for symbol in self.variables],
            "F": [str(formula) for formula in self.F],
            "H": [[str(formula) for formula in layer] for layer in self.H],
            "parameters": dict(self.parameters),
            "period": list(self.period),
            "initial_range": [list(pair) for pair in self.initial_range],
        }

    def __getattr__(self, name: str) -> float:
        """Parameters read as attributes: `model.sigma`."""
        parameters: dict[str, float] = vars(self).get("parameters", {})
        if name not in parameters:
            raise AttributeError(f"{type(self).__name__} has no attribute or parameter {name!r}")
        return parameters[name]

    def __hash__(self) -> int:
        return hash((self.F, self.H, self.variables, frozenset(self.parameters.items())))

    def __repr__(self) -> str:
        parts = [f"{name}={value!r}" for name, value in self.parameters.items()]
        if type(self) in (Map, Flow):
            layers = [list(layer) for layer in self.H]
            parts = [f"F={list(self.F)}", f"H={layers if len(layers) > 1 else layers[0]}", *parts]
        return f"{type(self).__name__}({', '.join(parts)})"


class Map(Model):
    """Discrete time: x_i(t + 1) = F(x_i) + sigma * sum_j C_ij H(x_j). See `Model` for the arguments.

    >>> Map("r*x*(1 - x)", "r*x*(1 - x)", parameters={"r": 3.9}, sigma=0.2)
    Map(F=[r*x*(1 - x)], H=[r*x*(1 - x)], r=3.9, sigma=0.2)
    """

    discrete = True


class Flow(Model):
    """Continuous time: dx_i/dt = F(x_i) + sigma * sum_j C_ij H(x_j). See `Model` for the arguments.

    >>> Flow("y, mu*(1 - x^2)*y - x", "x, 0", "x, y", parameters={"mu": 1})
    Flow(F=[y, mu*y*(1 - x**2) - x], H=[x, 0], mu=1.0, sigma=1.0)
    """

    discrete = False


def _only_variable(F: Formulas, values: Mapping[str, float]) -> sympy.Symbol:
    from exact_sbut.models.expressions import as_components

    formulas = as_components(F, "F")
    free = {s for formula in formulas for s in formula.free_symbols if s.name not in values}
    if len(formulas) != 1 or len(free) != 1:
        names = ", ".join(sorted(repr(symbol.name) for symbol in free)) or "none"
        raise InputError(
            f"name the variables in order, and give each parameter a value (F's unknowns: {names})"
        )
    return free.pop()


def _check_names(used: set[str], variables: set[str], parameters: set[str]) -> None:
    if "sigma" in used | variables | parameters:
        raise InputError(
            "sigma is the coupling strength, which is given on its own and multiplies H: "
            "use another name in F, H and their parameters"
        )
    for name in sorted(variables & parameters):
        raise InputError(f"{name!r} is both a variable and a parameter")
    for name in sorted(used - variables - parameters):
        raise InputError(f"{name!r} is in F or H, but is neither a variable nor a parameter with a value")
    for name in sorted(parameters - used):
        raise InputError(f"the parameter {name!r} is in neither F nor H")


def _periods(given: object, dimension: int) -> tuple[float | None, ...]:
    each = list(given) if isinstance(given, list | tuple) else [given] * dimension
    periods = tuple(None if period is None else real_number(period, "period") for period in each)
    if len(periods) != dimension or any(period is not None and period <= 0 for period in periods):
        raise InputError(f"period must be positive: one number, or one for each variable, not {given!r:.60}")
    return periods


def _ranges(given: Any, periods: tuple[float | None, ...]) -> tuple[tuple[float, float], ...]:
    if given is None:
        return tuple((0.0, period or 1.0) for period in periods)
    try:
        is_pair = isinstance(given[0], str) or not hasattr(given[0], "__len__")
        pairs = [pair for pair in ([given] * len(periods) if is_pair else given) if not isinstance(pair, str)]
        ranges = tuple((real_number(low, "low"), real_number(high, "high")) for low, high in pairs)
    except (TypeError, ValueError, LookupError):
        ranges = ()
    if len(ranges) != len(periods) or any(low > high for low, high in ranges):
        raise InputError(f"initial_range must be (low, high) or one pair a variable, not {given!r:.60}")
    return ranges
