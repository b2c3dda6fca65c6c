"""Maps and flows given by their node dynamics F and their interaction H."""

from __future__ import annotations

import copy
import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple, Self, SupportsFloat, TypeAlias

from exact_sbut.errors import InputError

if TYPE_CHECKING:
    import sympy

# Text is a formula with no symbols, such as "2*pi".
Real: TypeAlias = SupportsFloat | str
Formulas: TypeAlias = "str | float | sympy.Expr | sympy.MatrixBase | Sequence[Formulas]"
Variables: TypeAlias = "str | sympy.Symbol | sympy.MatrixBase | Sequence[str | sympy.Symbol]"
Vector: TypeAlias = "tuple[sympy.Expr, ...]"
NodeTypes: TypeAlias = Mapping[str, Iterable[Hashable]] | Mapping[Hashable, str]

TIME = "t"
ENDS = "ijklmnopqrstuvwxyz"  # the driven node of a coupling, and then its drivers


class NodeType(NamedTuple):
    """The nodes that share one F."""

    name: str
    F: Vector
    nodes: tuple[Hashable, ...]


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

        F(x_i) + sigma * sum_j C_ij H(x_j) + sigma * sum_j A_ij pair(x_i, x_j),

    where C = -L for Laplacian coupling and C = A for adjacency coupling. With a positive sigma, Laplacian
    coupling is thus the attracting sigma * sum_j A_ij (H(x_j) - H(x_i)). A hyperedge of weight w
    through which j, k, ... drive i adds sigma * w * group(x_i, x_j, x_k, ...).

    Args:
        F: One formula for each variable, as SymPy expressions or as text such as "-y - z, x + a*y". A
            dictionary of these gives one F for each node type.
        H: Likewise. A sequence of them gives one H for each layer; a single H serves every layer.
        variables: The state variables, in order. May be left out when F has one symbol with no value.
        parameters: A number for every other symbol, by name or by symbol.
        sigma: The coupling strength. No symbol in F or H may have this name.
        period: Variables are taken modulo this. One number, or a number or None for each variable.
        initial_range: (low, high), or one such pair for each variable, from which initial states are
            drawn. The default is (0, period) for a periodic variable and (0, 1) for any other.
        pair: A coupling of both ends, given as H is, in place of H or beside it. The variable x is x_i in
            the node that is driven, and x_j in the one that drives it.
        group: A coupling of three or more nodes, whose drivers are x_j, x_k, x_l and so on. It is averaged
            over their orders. Give one for each size of hyperedge, or one for each layer of hyperedges.
        coupling: "laplacian" or "adjacency" for each layer's H, in place of the network's own choice.
        node_types: With a dictionary F, the nodes of each type, or the type of each node.

    Any number may be given as text, such as "2*pi". The name t is the time, unless it is a variable or a
    parameter.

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
    pair: tuple[Vector, ...] = ()
    layer_couplings: tuple[str, ...] = ()
    node_types: tuple[NodeType, ...] = ()  # F is then that of the first
    group: tuple[Vector, ...] = ()

    def __init__(
        self,
        F: Formulas | Mapping[str, Formulas],
        H: Formulas | None = None,
        variables: Variables | None = None,
        *,
        parameters: Mapping[str, Real] | Mapping[sympy.Symbol, Real] | None = None,
        sigma: Real = 1.0,
        period: Real | Sequence[Real | None] | None = None,
        initial_range: Sequence[Real] | Sequence[Sequence[Real]] | None = None,
        pair: Formulas | None = None,
        group: Formulas | None = None,
        coupling: str | Sequence[str] | None = None,
        node_types: NodeTypes | None = None,
    ) -> None:
        from exact_sbut.models.expressions import as_layers, as_variables, as_vector, at_end

        if type(self) is Model:
            raise InputError("build a Map or a Flow: Model is only their common base")
        if not isinstance(parameters, Mapping | None):
            raise InputError(f"parameters must be a dictionary from names to numbers, not {parameters!r:.60}")
        if H is None and pair is None and group is None:
            raise InputError("give the coupling: H, pair, group or several of them")
        values = {str(name): real_number(v, repr(str(name))) for name, v in (parameters or {}).items()}
        each = list(F.values()) if isinstance(F, Mapping) else [F]
        state = as_variables(_only_variable(each, values) if variables is None else variables)
        types = _node_types(F, node_types, len(state))
        own = [kind.F for kind in types] or [as_vector(F, len(state), "F")]
        layers = as_layers([0] * len(state) if H is None else H, len(state), "H")
        pairs = () if pair is None else as_layers(pair, len(state), "pair")
        ends = {str(x) for end in "ij" for x in at_end(state, end)} if pairs else set()
        groups = () if group is None else as_layers(group, len(state), "group")
        grouped = _group_parameters(_names(groups), state, set(values))
        _check_names(_names([*own, *layers]) | grouped, _names(pairs), _names([state]), ends, set(values))
        periods = _periods(period, len(state))
        vars(self).update(
            F=own[0],
            H=layers,
            variables=state,
            parameters=values | {"sigma": real_number(sigma, "sigma")},
            period=periods,
            initial_range=_ranges(initial_range, periods),
            pair=pairs,
            layer_couplings=_layer_couplings(coupling),
            node_types=types,
            group=groups,
        )

    @property
    def own_dynamics(self) -> tuple[Vector, ...]:
        """The F of each node type, or the only F."""
        return tuple(kind.F for kind in self.node_types) or (self.F,)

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
            "pair": [list(map(str, layer)) for layer in self.pair],
            "group": [list(map(str, layer)) for layer in self.group],
            "layer_couplings": list(self.layer_couplings),
            "node_types": {
                name: {"F": list(map(str, F)), "nodes": [v if isinstance(v, int) else str(v) for v in nodes]}
                for name, F, nodes in self.node_types
            },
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
            shown = [f"F={ ({kind.name: list(kind.F) for kind in self.node_types} or list(self.F)) }"]
            for name, layers in (("H", self.H), ("pair", self.pair), ("group", self.group)):
                if any(map(any, layers)) or (layers and not (self.pair or self.group)):
                    shown.append(f"{name}={list(map(list, layers)) if len(layers) > 1 else list(layers[0])}")
            if self.layer_couplings:
                shown.append(f"coupling={list(self.layer_couplings)}")
            parts = shown + parts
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


def _only_variable(each: Sequence[Formulas], values: Mapping[str, float]) -> sympy.Symbol:
    from exact_sbut.models.expressions import as_components

    formulas = as_components(each, "F")
    free = {s for formula in formulas for s in formula.free_symbols if s.name not in values}
    free = {s for s in free if s.name != TIME} or free
    if len(formulas) != len(each) or len(free) != 1:
        names = ", ".join(sorted(repr(symbol.name) for symbol in free)) or "none"
        raise InputError(
            f"name the variables in order, and give each parameter a value (F's unknowns: {names})"
        )
    return free.pop()


def _names(vectors: Iterable[Vector]) -> set[str]:
    return {symbol.name for vector in vectors for formula in vector for symbol in formula.free_symbols}


def _check_names(
    used: set[str], paired: set[str], variables: set[str], ends: set[str], parameters: set[str]
) -> None:
    """`used` are the names in F and H, and `paired` those in pair, where `ends` are the variables."""
    if "sigma" in used | paired | variables | parameters:
        raise InputError(
            "sigma is the coupling strength, which is given on its own and multiplies H: "
            "use another name in F, H and their parameters"
        )
    for name in sorted((variables | ends) & parameters):
        raise InputError(f"{name!r} is both a variable and a parameter")
    for name in sorted(used - variables - parameters - {TIME}):
        raise InputError(f"{name!r} is in F or H, but is neither a variable nor a parameter with a value")
    for name in sorted(paired & variables):
        raise InputError(f"in pair, write {name}_i for the node that is driven, or {name}_j for its driver")
    for name in sorted(paired - ends - parameters - {TIME}):
        raise InputError(f"{name!r} is in pair, but is neither a variable with _i or _j nor a parameter")
    for name in sorted(parameters - used - paired):
        raise InputError(f"the parameter {name!r} is in neither F nor H{', nor in pair' * bool(ends)}")


def _group_parameters(names: set[str], state: Sequence[sympy.Symbol], parameters: set[str]) -> set[str]:
    """The names in group that are not variables of its nodes."""
    ends = names & {f"{x}_{end}" for x in state for end in ENDS}
    for name in sorted(ends & parameters):
        raise InputError(f"{name!r} is both a variable and a parameter")
    for name in sorted(names - ends - parameters - {TIME, "sigma"} | names & set(map(str, state))):
        raise InputError(
            f"{name!r} is in group, but is neither a variable with _i, _j, _k, ... nor a parameter"
        )
    return names - ends


def _node_types(F: object, given: object, dimension: int) -> tuple[NodeType, ...]:
    from exact_sbut.models.expressions import as_vector

    if given is None and not isinstance(F, Mapping):
        return ()
    if not (isinstance(F, Mapping) and isinstance(given, Mapping) and F):
        raise InputError("a dictionary F, by type, goes with a dictionary node_types: the nodes of each type")
    members: dict[str, list[Hashable]] = {str(name): [] for name in F}
    for key, value in given.items():
        is_group = isinstance(value, Iterable) and not isinstance(value, str)
        name, nodes = (key, list(value)) if is_group else (value, [key])
        if str(name) not in members:
            raise InputError(f"there is no F for the node type {str(name)!r:.60}")
        if not all(isinstance(node, Hashable) for node in nodes):
            raise InputError(f"the node type {str(name)!r:.60} must be a list of nodes")
        members[str(name)] += nodes
    return tuple(
        NodeType(name, as_vector(formulas, dimension, f"F of type {name!r:.60}"), tuple(nodes))
        for (name, nodes), formulas in zip(members.items(), F.values())
    )


def _layer_couplings(given: object) -> tuple[str, ...]:
    each = () if given is None else tuple(given) if isinstance(given, list | tuple) else (given,)
    if any(kind not in ("laplacian", "adjacency") for kind in each):
        raise InputError(f"coupling must be 'laplacian' or 'adjacency', or one a layer, not {given!r:.60}")
    return each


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
