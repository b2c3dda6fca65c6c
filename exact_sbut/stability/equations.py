"""The reduced variational equation of each block, exact and symbolic.

With the perturbation written as the sum of T's columns times coordinates eta_c, and k(c) the cluster of
column c, the coordinate eta_a changes by

    JF(s_k(a)) eta_a + sigma * sum over layers and columns b of C[a, b] JH(s_k(b)) eta_b,

where C is -T⁻¹LT or T⁻¹AT. This holds because every column lies inside one cluster. A pair coupling G adds

    sigma * sum_l Q[k(a), l] J_i G(s_k(a), s_l) eta_a + sigma * sum_b C[a, b] J_j G(s_k(a), s_k(b)) eta_b,

where C is T⁻¹AT, and Q[k, l] is the input that a node of cluster k receives from cluster l. A group
coupling adds the same for each class of hyperedges, with the clusters of all its drivers in the place of l.
In a temporal network, the terms of layer m have the factor on_m(t), which is 1 while it acts and otherwise 0.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any, TypeAlias

from exact_sbut.errors import InputError
from exact_sbut.models.model import TIME, Model
from exact_sbut.stability.layers import quotient_inputs
from exact_sbut.stability.network import AnalysedNetwork, hyperlayer, weight_names
from exact_sbut.stability.settings import check_model
from exact_sbut.stability.terms import Function, Term, checked_terms, cluster_types, group_term, total_inputs

if TYPE_CHECKING:
    import sympy

Terms: TypeAlias = "tuple[tuple[sympy.Expr, sympy.Expr], ...]"


@dataclass(frozen=True, repr=False)
class VariationalEquation:
    """The equation of one block: `variables` change by `matrix * variables` plus the terms of the drivers.

    Without a model, eta_c is a vector and the Jacobians are JF(s_k) and JH(s_k), or JH_l(s_k) in layer l.
    A layer l of hyperedges has J0G_l by the driven node, and J1G_l, J2G_l, ... by its drivers.
    With one, eta_c has a component for each of its variables, x_k is the variable x in cluster k, and the
    parameters stay symbols. `sympy.latex` typesets all of it.

    Attributes:
        block: The block's number in `net.decomposition`.
        transverse: False for a parallel block.
        discrete: True for a map, False for a flow.
        columns: The block's columns of T.
        clusters: The cluster of each of those columns.
        drivers: The blocks that drive this one directly.
        variables: The block's unknowns, as functions of t.
        terms: For each unknown, its right-hand side as (coefficient, unknown) pairs, the drivers' included.
    """

    block: int
    transverse: bool
    discrete: bool
    columns: tuple[int, ...]
    clusters: tuple[int, ...]
    drivers: tuple[int, ...]
    variables: tuple[sympy.Expr, ...]
    terms: tuple[Terms, ...]

    @cached_property
    def matrix(self) -> sympy.Matrix:
        """The matrix of the block taken alone."""
        import sympy

        place = {variable: index for index, variable in enumerate(self.variables)}
        entries = {(r, place[v]): c for r, row in enumerate(self.terms) for c, v in row if v in place}
        return sympy.ImmutableSparseMatrix(len(place), len(place), entries)

    @cached_property
    def equations(self) -> tuple[sympy.Eq, ...]:
        """One equation for each unknown."""
        import sympy

        t = sympy.Symbol("t")
        return tuple(
            sympy.Eq(
                variable.func(t + 1) if self.discrete else sympy.Derivative(variable, t),
                sympy.Add(*(coefficient * unknown for coefficient, unknown in row)),
                evaluate=False,
            )
            for variable, row in zip(self.variables, self.terms)
        )

    def to_dict(self) -> dict[str, Any]:
        return {
            "block": self.block,
            "transverse": self.transverse,
            "columns": list(self.columns),
            "clusters": list(self.clusters),
            "drivers": list(self.drivers),
            "equations": str(self).splitlines(),
        }

    def __str__(self) -> str:
        lines = []
        for variable, row in zip(self.variables, self.terms):
            left = f"{variable.func}(t + 1)" if self.discrete else f"d{variable.func}/dt"
            parts = [
                f"({c})*{v.func}" if c.is_Add else str(c * v).replace(str(v), str(v.func)) for c, v in row
            ]
            lines.append(f"{left} = {' + '.join(parts) or 0}".replace("+ -", "- "))
        return "\n".join(lines)

    __repr__ = __str__

    def _repr_latex_(self) -> str:
        import sympy

        rows = (f"{sympy.latex(equation.lhs)} &= {sympy.latex(equation.rhs)}" for equation in self.equations)
        return r"$\begin{aligned}" + r" \\ ".join(rows) + r"\end{aligned}$"


def variational_equations(
    net: AnalysedNetwork, model: Model | None = None, *, discrete: bool | None = None, parallel: bool = True
) -> tuple[VariationalEquation, ...]:
    """Return the equation of each block, in diagonal order.

    Args:
        model: Write out this model's Jacobians. By default they are left general.
        discrete: Without a model, write the equations of a map instead of a flow.
        parallel: Include the parallel blocks.

    Raises:
        InputError: If a symbol in the weights has the name of one in the equations.
    """
    if model is not None:
        check_model(model)
        if discrete not in (None, model.discrete):
            raise InputError(f"discrete={discrete} contradicts the model; leave it out")
    form, cluster_of = net.decomposition, net.column_clusters
    notation = _Notation(net, model)
    first = 0 if parallel else net.parallel_count
    drivers = defaultdict(list)
    for i, j in sorted(form.links):
        drivers[i].append(j)
    equations = []
    for block in range(first, len(form.block_sizes)):
        columns = tuple(range(form.offsets[block], form.offsets[block + 1]))
        equations.append(
            VariationalEquation(
                block=block,
                transverse=block >= net.parallel_count,
                discrete=bool(discrete) if model is None else model.discrete,
                columns=columns,
                clusters=tuple(cluster_of[column] for column in columns),
                drivers=tuple(drivers[block]),
                variables=tuple(unknown for column in columns for unknown in notation.unknowns(column)),
                terms=tuple(row for column in columns for row in notation.rows(column)),
            )
        )
    return tuple(equations)


class _Notation:
    """The symbols of one set of equations."""

    def __init__(self, net: AnalysedNetwork, model: Model | None) -> None:
        import sympy

        self.cluster_of, layers = net.column_clusters, range(net.parts[-1].layer + 1 - len(net.hyperlayers))
        if model is None:
            self.state = (s,) = (sympy.Symbol("s"),)
            sign, sigma = -1 if net.coupling == "laplacian" else 1, sympy.Symbol("sigma")
            names = ["JH"] if len(layers) == len(net.parts) == 1 else [f"JH_{layer}" for layer in layers]
            # These stand for the Jacobians themselves.
            self.own = [Function((sympy.Function("JF")(s),), ((s,),))] * len(net.cluster_indices)
            general = (Function((sigma * sympy.Function(name)(s),), ((s,),)) for name in names)
            terms = [Term(function, layer, sign, 0) for layer, function in enumerate(general)]
            for k, part in enumerate(net.parts[len(layers) :], len(layers)):
                xs = sympy.symbols(f"s:{hyperlayer(net, k).size}", cls=sympy.Dummy)
                each = tuple(sigma * sympy.Function(f"J{end}G_{part.layer}")(*xs) for end in range(len(xs)))
                terms.append(group_term(Function(each, tuple(zip(xs))), k, net))
        else:
            self.state = model.variables
            self.own = [Function(model.own_dynamics[k], (self.state,)) for k in cluster_types(net, model)]
            terms = checked_terms(net, model, [{}])  # The parameters stay symbols.
        self.general = model is None
        self._jacobians: dict[tuple[Function, int, tuple[int, ...]], sympy.Matrix] = {}
        # By the row, the weights of each term among the columns of T. By the cluster, those of its inputs.
        self.couplings: dict[int, list[tuple[int, Term, sympy.Expr]]] = defaultdict(list)
        self.inputs: dict[int, list[tuple[tuple[int, ...], Term, sympy.Expr]]] = defaultdict(list)
        timed = {layer for phase in net.schedule for layer in phase.layers}
        for term in terms:
            layer = net.parts[term.layer].layer
            on = sympy.Function(f"on_{layer}")(sympy.Symbol(TIME)) if layer in timed else 1
            totals = total_inputs(net, term.layer) if term.shift else [0] * len(net.nodes)
            shifts = [term.shift * totals[nodes[0]] for nodes in net.cluster_indices]
            form = net.decomposition.form_entries(term.layer)
            for (i, j), weight in _weights(term, form, [shifts[k] for k in self.cluster_of]).items():
                self.couplings[i].append((j, term, on * weight))
            inputs: Mapping[Any, sympy.Expr] = {}
            if len(term.function.ends) == 2:
                inputs = _weights(term, net.quotients[term.layer].entries, shifts)
            elif term.drivers is not None and (term.layer == 0 or net.parts[term.layer - 1].layer != layer):
                inputs = quotient_inputs(hyperlayer(net, term.layer), net.cluster_indices)
            for site, weight in inputs.items():
                self.inputs[site[0]].append((site, term, on * weight))
        states = {f"{x}_{cluster}" for x in self.state for cluster in range(len(net.cluster_indices))}
        parameters = set(model.parameters if model else ["sigma"])
        if timed or any(
            x.has(sympy.Symbol(TIME)) for f in (*self.own, *(t.function for t in terms)) for x in f.formulas
        ):
            parameters.add(TIME)
        for name in sorted(weight_names(net) & (parameters | states) | parameters & states):
            raise InputError(
                f"{name!r} would mean two things in the equations: rename that weight or parameter"
            )

    def unknowns(self, column: int) -> list[sympy.Expr]:
        import sympy

        suffixes = [""] if len(self.state) == 1 else [f"__{x}" for x in self.state]
        # Not commutative, so that a Jacobian is always written to the left of its vector.
        return [sympy.Function(f"eta_{column}{s}", commutative=False)(sympy.Symbol("t")) for s in suffixes]

    def rows(self, column: int) -> list[Terms]:
        k = self.cluster_of[column]
        matrices = {column: self._jacobian(self.own[k], 0, (k,))}
        for site, term, weight in self.inputs[k]:
            matrices[column] = matrices[column] + weight * self._jacobian(term.function, 0, site)
        for other, term, weight in sorted(self.couplings[column], key=lambda coupling: coupling[0]):
            if place := term.site(k, self.cluster_of[other]):
                part = weight * self._jacobian(term.function, place[1], place[0])
                matrices[other] = matrices[other] + part if other in matrices else part
        pairs = [(matrix, self.unknowns(other)) for other, matrix in matrices.items()]
        return [
            tuple(
                (m[r, c], unknown)
                for m, unknowns in pairs
                for c, unknown in enumerate(unknowns)
                if m[r, c] != 0
            )
            for r in range(len(self.state))
        ]

    def _jacobian(self, function: Function, end: int, site: tuple[int, ...]) -> sympy.Matrix:
        """By the variables of one end, with the states of the site's clusters."""
        import sympy

        from exact_sbut.models.expressions import at_end, jacobian

        formulas, ends = function
        if (function, end, ()) not in self._jacobians:
            matrix = sympy.Matrix([formulas[end]]) if self.general else jacobian(formulas, ends[end])
            self._jacobians[function, end, ()] = matrix
        if (function, end, site) not in self._jacobians:
            renamed = {x: y for xs, k in zip(ends, site) for x, y in zip(xs, at_end(self.state, k))}
            self._jacobians[function, end, site] = self._jacobians[function, end, ()].xreplace(renamed)
        return self._jacobians[function, end, site]


def _weights(
    term: Term, matrix: Mapping[tuple[int, int], sympy.Expr], shifts: Sequence[sympy.Expr]
) -> dict[tuple[int, int], sympy.Expr]:
    weights = {place: term.sign * entry for place, entry in matrix.items()}
    for i, shift in enumerate(shifts):
        weights[i, i] = weights.get((i, i), 0) + shift
    return {place: weight for place, weight in weights.items() if weight != 0}
