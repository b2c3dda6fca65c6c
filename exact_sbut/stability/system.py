"""The equations in floating point: the quotient network with its transverse blocks, or the whole network.

A state is an array indexed by (variable, row, lane). The first rows are nodes, of the quotient or of the
whole network, and the rest are perturbations. Lanes are independent runs, advanced together for speed. No
operation mixes lanes, so the result in one does not depend on the others.
"""

import functools
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import TypeAlias

import numpy as np
import sympy
from numpy.typing import NDArray
from scipy import sparse

from exact_sbut.models.expressions import jacobian
from exact_sbut.models.model import Model

Array: TypeAlias = NDArray[np.float64]
Indices: TypeAlias = NDArray[np.intp]
Compiled: TypeAlias = Callable[..., list[Array | float]]


@dataclass(frozen=True)
class Wiring:
    """How the rows of a state are coupled.

    Attributes:
        nodes: The number of rows that are nodes.
        matrices: For each layer, the signed coupling matrix over all rows: one for all the points of a
            sweep, or one for each point.
        bases: For each perturbation row, the node whose trajectory it perturbs.
        groups: For each perturbation row, the number of its block.
    """

    nodes: int
    matrices: tuple[tuple[sparse.csr_array, ...], ...]
    bases: Indices
    groups: Indices


class System:
    """The right-hand side for `runs` lanes at each of several points, a point being one model."""

    def __init__(self, wiring: Wiring, models: Sequence[Model], runs: int) -> None:
        model = models[0]
        self.discrete, self.nodes, self.bases = model.discrete, wiring.nodes, wiring.bases
        self.lanes = len(models) * runs
        self.shape = (len(model.variables), wiring.nodes + len(wiring.bases), self.lanes)
        self._periods = [(c, period) for c, period in enumerate(model.period) if period]
        self._parameters = [
            np.repeat([m.parameters[name] for m in models], runs) for name in model.parameters
        ]
        layers = model.H * len(wiring.matrices) if len(model.H) == 1 else model.H
        self._own, self._tangent, self._targets = _compile(
            model.F, layers, model.variables, tuple(model.parameters)
        )
        self._couplings = [_product(matrices, runs) for matrices in wiring.matrices]
        # Each block has its own norm, summed over the variables and its rows.
        self._groups, count = wiring.groups, len(wiring.groups)
        self.blocks = int(wiring.groups.max(initial=-1)) + 1
        self._sum = sparse.csr_array((np.ones(count), (self._groups, np.arange(count))), (self.blocks, count))

    def rate(self, state: Array) -> Array:
        """Return the next state of a map, or the velocity of a flow."""
        n, dimension = self.nodes, self.shape[0]
        terms = np.empty((dimension + len(self._targets), *self.shape[1:]))
        for row, value in zip(terms, self._own(*state[:, :n], *self._parameters)):
            row[:n] = value
        if self.blocks:
            along = state.take(self.bases, axis=1)
            for row, value in zip(terms, self._tangent(*along, *state[:, n:], *self._parameters)):
                row[n:] = value
        for (layer, variable), signal in zip(self._targets, terms[dimension:]):
            terms[variable] += self._couplings[layer](signal)
        return terms[:dimension]

    def wrap(self, state: Array) -> None:
        for variable, period in self._periods:
            values = state[variable, : self.nodes]
            values -= period * np.floor(values / period)

    def norms(self, state: Array) -> Array:
        """Return each block's 1-norm, by lane. Exponents do not depend on the choice of norm."""
        norms: Array = self._sum @ functools.reduce(np.add, np.abs(state[:, self.nodes :]))
        return norms

    def by_row(self, by_block: Array) -> Array:
        return by_block.take(self._groups, axis=0)


def _product(matrices: Sequence[sparse.csr_array], runs: int) -> Callable[[Array], Array]:
    if len(matrices) == 1:
        return matrices[0].__matmul__  # type: ignore[no-any-return]
    # The weights differ from lane to lane: one large matrix acts on the flattened (row, lane) array.
    points = np.repeat(np.arange(len(matrices)), runs)
    parts = (sparse.kron(m, sparse.diags(1.0 * (points == p)), "csr") for p, m in enumerate(matrices))
    whole = sparse.csr_array(sum(parts))
    whole.eliminate_zeros()
    return lambda signal: (whole @ signal.ravel()).reshape(signal.shape)


@functools.lru_cache(maxsize=32)
def _compile(
    F: tuple[sympy.Expr, ...],
    layers: tuple[tuple[sympy.Expr, ...], ...],
    variables: tuple[sympy.Symbol, ...],
    parameters: tuple[str, ...],
) -> tuple[Compiled, Compiled, list[tuple[int, int]]]:
    """Return code for F and the nonzero entries of sigma H, the same linearized, and each entry's place."""
    targets = [(layer, c) for layer, H in enumerate(layers) for c, formula in enumerate(H) if formula != 0]
    formulas = sympy.Matrix([*F, *(sympy.Symbol("sigma") * layers[layer][c] for layer, c in targets)])
    # No name chosen by the user reaches the generated code.
    x, u = sympy.symbols(f"s:{len(variables)}"), sympy.symbols(f"u:{len(variables)}")
    p = sympy.symbols(f"p:{len(parameters)}")
    formulas = formulas.xreplace(dict(zip((*variables, *map(sympy.Symbol, parameters)), (*x, *p))))
    linear = jacobian(list(formulas), x) * sympy.Matrix(u)

    def compiled(arguments: tuple[sympy.Symbol, ...], vector: sympy.Matrix) -> Compiled:
        # NumPy's functions refuse integers past 64 bits, and SymPy prints only 15 digits of a float.
        wide = [n for n in vector.atoms(sympy.Number) if n.is_Float or abs(n) > 2**53]
        vector = vector.xreplace({n: sympy.Float(n, 20) for n in wide})
        return sympy.lambdify(arguments, list(vector), "numpy", cse=True, docstring_limit=0)  # type: ignore[no-any-return]

    return compiled((*x, *p), formulas), compiled((*x, *u, *p), linear), targets
