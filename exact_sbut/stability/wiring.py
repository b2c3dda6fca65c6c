"""Turn the exact matrices of an analysed network into the arrays that the floating-point code takes."""

from collections.abc import Mapping, Sequence

import numpy as np
import sympy
from scipy import sparse

from exact_sbut.errors import InputError
from exact_sbut.inputs.matrix import Entry, ExactMatrix
from exact_sbut.models.model import Model
from exact_sbut.stability.network import AnalysedNetwork, coupling_sign
from exact_sbut.stability.system import Array, Indices, Wiring

Values = Mapping[str, float]


def _node_wiring(net: AnalysedNetwork, matrices: Sequence[ExactMatrix], points: Sequence[Values]) -> Wiring:
    """Wire the quotient or the whole network, for one set of weights or for one at each point."""
    sign, none = coupling_sign(net), np.zeros(0, np.intp)
    layers = tuple(tuple(sign * _numeric(matrix, values) for values in points) for matrix in matrices)
    return Wiring(matrices[0].size, layers, none, none)


def network_wiring(net: AnalysedNetwork, points: Sequence[Values]) -> tuple[Wiring, Wiring, Indices]:
    """Wire the whole network and its quotient, and give each node's cluster."""
    cluster_of = np.zeros(net.decomposition.size, np.intp)
    for cluster, nodes in enumerate(net.cluster_indices):
        cluster_of[list(nodes)] = cluster
    return _node_wiring(net, net.couplings, points), _node_wiring(net, net.quotients, points), cluster_of


def block_wiring(net: AnalysedNetwork, points: Sequence[Values]) -> tuple[Wiring, list[int]]:
    """Wire the quotient and its transverse blocks, each taken alone.

    Equal blocks on the same clusters, and complex conjugate ones, share their exponent and are wired once.
    The second result gives each transverse block's number in the wiring.
    """
    # A complex weight can cancel in the quotient, and would then pass for a complex block of a real network.
    for entry in {entry for matrix in net.couplings for entry in matrix.entries.values()}:
        for values in points:
            _real(entry, values)
    quotient = _node_wiring(net, net.quotients, points)
    form, layers = net.decomposition, range(len(net.couplings))
    symbols = {str(symbol) for symbol in form.symbols}
    used = [{name: value for name, value in values.items() if name in symbols} for values in points]
    numbers: dict[tuple[tuple[int, ...], bytes], int] = {}
    distinct: list[Array] = []
    bases: list[int] = []
    groups: list[int] = []
    places = []
    for block in range(net.parallel_count, len(form.block_sizes)):
        clusters = net.column_clusters[form.offsets[block] : form.offsets[block + 1]]
        stack = np.array([[form.numeric_block(k, block, block, v) for v in used] for k in layers], complex)
        imaginary = stack.imag[stack.imag != 0]
        if imaginary.size:
            # A complex equation is a real one of twice the size, with the same largest exponent.
            a, b = stack.real, np.sign(imaginary[0]) * stack.imag
            real, clusters = np.block([[a, -b], [b, a]]), clusters * 2
        else:
            real = stack.real
        number = numbers.setdefault((clusters, (real + 0.0).tobytes()), len(distinct))
        if number == len(distinct):
            distinct.append(coupling_sign(net) * real)
            bases += clusters
            groups += [number] * len(clusters)
        places.append(number)
    matrices = tuple(
        tuple(
            sparse.csr_array(sparse.block_diag([top, *(stack[k, p] for stack in distinct)]))
            for p, top in enumerate(quotient.matrices[k])
        )
        for k in layers
    )
    return Wiring(quotient.nodes, matrices, np.array(bases, np.intp), np.array(groups, np.intp)), places


def live_links(net: AnalysedNetwork, model: Model, values: Values) -> list[tuple[int, int]]:
    """The links between transverse blocks, less those that these weights and parameters make exactly zero."""
    form = net.decomposition
    links = [(i, j) for i, j in form.links if i >= net.parallel_count]
    layers = live_layers(net, model)
    if not values and len(layers) == len(net.couplings):
        return links
    return [
        (i, j)
        for i, j in links
        if any(_exactly(entry, values).expand() != 0 for k in layers for entry in form.form_block(k, i, j))
    ]


def live_layers(net: AnalysedNetwork, model: Model) -> list[int]:
    """The layers through which a node feels the state of another."""
    functions = model.H * len(net.couplings) if len(model.H) == 1 else model.H
    return [
        layer
        for layer, H in enumerate(functions)
        if model.sigma != 0 and any(_exactly(formula, model.parameters).free_symbols for formula in H)
    ]


def _exactly(expression: sympy.Expr, values: Values) -> sympy.Expr:
    """Substitute by name, a float meaning its shortest decimal."""
    symbols = (symbol for symbol in expression.free_symbols if str(symbol) in values)
    return expression.xreplace({symbol: sympy.Rational(repr(values[str(symbol)])) for symbol in symbols})


def _numeric(matrix: ExactMatrix, values: Values) -> sparse.csr_array:
    floats = {entry: _real(entry, values) for entry in set(matrix.entries.values())}
    places = sorted(matrix.entries)
    rows, columns = np.array(places, np.intp).reshape(-1, 2).T
    data = np.array([floats[matrix.entries[place]] for place in places], float)
    return sparse.csr_array((data, (rows, columns)), shape=(matrix.size, matrix.size))


def _real(entry: Entry, values: Values) -> float:
    try:
        number = complex(_exactly(entry, values).evalf(20) if isinstance(entry, sympy.Expr) else entry)
    except OverflowError:
        number = complex(np.inf)
    if not np.isfinite(number):
        raise InputError("a weight of the network is too large for floating point")
    if abs(number.imag) > 1e-15 * abs(number.real):
        raise InputError(f"the dynamics are real, so the weights must be too, but one is {entry!s:.60}")
    return number.real
