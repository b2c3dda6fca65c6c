"""NetworkX graphs, matrices and lists of layers, turned into a Network."""

import sys
from collections.abc import Mapping, Sequence
from numbers import Number
from os import PathLike
from typing import TYPE_CHECKING, Any, TypeAlias

from exact_sbut.errors import InputError
from exact_sbut.inputs.coerce import MatrixLike, as_matrices, column_values
from exact_sbut.inputs.frames import aligned, edge_columns, is_frame, node_labels
from exact_sbut.inputs.headings import plain
from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.networks.edges import EdgeTable, assemble, columns_of
from exact_sbut.networks.hyperedges import HyperedgeTable, assemble_hyperedges
from exact_sbut.networks.hypergraphs import is_xgi, looks_like_tensor, xgi_table
from exact_sbut.networks.laplacians import TAKEN_AS_ADJACENCY, rows_sum_to_zero
from exact_sbut.networks.network import Network, Node
from exact_sbut.networks.schedules import Durations, scheduled
from exact_sbut.phrases import counted, listed, shown
from exact_sbut.stability.layers import Hyperlayer

if TYPE_CHECKING:
    import networkx

Layer: TypeAlias = "Network | networkx.Graph | MatrixLike"
NetworkLike: TypeAlias = "Layer | Sequence[Layer] | Mapping[Any, Layer]"


def as_network(network: Any, weight: str | None = "weight", layer: str | None = None) -> Network:
    """A graph, a table of edges or an adjacency matrix, or a list or dictionary of them as layers.

    ``weight`` and ``layer`` name edge attributes or columns. ``weight=None`` makes every weight 1.
    """
    if isinstance(network, Network):
        if weight != "weight" or layer is not None:
            raise InputError("the weights and layers of a Network are chosen when it is read")
        return network
    if isinstance(network, str | PathLike):
        raise InputError("a network is a graph or a matrix; read a file with read_network(path) first")
    if _is_graph(network):
        return _from_table(graph_table(network, f"a NetworkX {type(network).__name__}"), weight, layer)
    if is_xgi(network):
        return _from_table(xgi_table(network), weight, layer)
    if is_frame(network) and (ends := edge_columns(network)):
        return _from_edge_frame(network, ends, weight, layer)
    if layer is not None:
        raise InputError("layer names an edge attribute of one graph; give other layers as a list")
    if isinstance(network, Mapping):
        return _stacked({str(name): as_network(part, weight) for name, part in network.items()})
    if isinstance(network, list | tuple) and any(
        _is_graph(x) or is_frame(x) or is_xgi(x) or isinstance(x, Network) for x in network
    ):
        return _stacked({str(index): as_network(part, weight) for index, part in enumerate(network)})
    if weight not in ("weight", None):
        raise InputError(f"a matrix has no edge attribute '{shown(weight)}'")
    labels = None
    if is_frame(network):
        network = aligned(network)
        labels = node_labels(network)
    if getattr(network, "ndim", 0) > 3 or looks_like_tensor(matrices := as_matrices(network)):
        raise InputError(
            "the array looks like the adjacency tensor of a hypergraph: give it to hypergraph() as a NumPy "
            "array, or give its matrices in a dictionary if they are layers"
        )
    return from_matrices(matrices, labels, unweighted=weight is None)


def temporal(
    layers: NetworkLike, durations: Durations, *, weight: str | None = "weight", layer: str | None = None
) -> Network:
    """A network whose layers act one after another, periodically, from time 0.

    ``layers``, ``weight`` and ``layer`` are as in `analyze_network`. ``durations`` has one for each layer, or
    is a dictionary or a list of (name, duration), in the order of time. A name may then come again, and a
    layer that is not named always acts. Raises InputError for bad input.

    >>> temporal([[[0, 1], [0, 0]], [[0, 0], [1, 0]]], [2, 0.5]).reading[-1]
    'the layers act in turn, and then again: 0 for 2 and 1 for 0.5'
    """
    return scheduled(as_network(layers, weight, layer), durations)


def from_matrices(
    matrices: Sequence[ExactMatrix],
    labels: Sequence[Node] | None = None,
    *,
    transpose: bool = False,
    unweighted: bool = False,
) -> Network:
    """The network with these adjacency matrices as its layers."""
    size = matrices[0].size
    if labels is not None and len(set(labels)) != size:
        raise InputError(f"the matrix has {counted(size, 'row')} but {len(set(labels))} different node names")
    layers = tuple(
        ExactMatrix(
            size,
            {(j, i) if transpose else (i, j): 1 if unweighted else x for (i, j), x in matrix.entries.items()},
        )
        for matrix in matrices
    )
    reading = [
        "an adjacency matrix" if len(layers) == 1 else f"{len(layers)} adjacency matrices, as layers",
        "transposed, so entry (i, j) means i drives j" if transpose else "entry (i, j) means j drives i",
        "every nonzero entry taken as 1" if unweighted else "the entries are the weights",
    ]
    if len(layers) == size > 2:
        reading.append("not taken as the adjacency tensor of a hypergraph")
    if loops := sum(i == j for matrix in layers for i, j in matrix.entries):
        reading.append(f"{counted(loops, 'loop')} on the diagonal kept")
    if any(any(i == j for i, j in matrix.entries) and rows_sum_to_zero(matrix) for matrix in matrices):
        reading.append(TAKEN_AS_ADJACENCY)
    nodes = tuple(range(size) if labels is None else labels)
    return Network(nodes, layers, tuple(map(str, range(len(layers)))), tuple(reading))


def _is_graph(value: object) -> bool:
    # Whoever holds a graph has imported NetworkX, so nobody else waits for it to load.
    return "networkx" in sys.modules and isinstance(value, sys.modules["networkx"].Graph)


def graph_table(graph: "networkx.Graph", description: str) -> EdgeTable:
    """The edges and attributes of a NetworkX graph."""
    position = {node: i for i, node in enumerate(graph)}
    edges = list(graph.edges(data=True))
    attributes = columns_of([data for _, data in graph.nodes(data=True)])
    return EdgeTable(
        description,
        nodes=list(graph),
        ends=[(position[source], position[target]) for source, target, _ in edges],
        directed=[graph.is_directed()] * len(edges),
        columns=columns_of([data for _, _, data in edges]),
        node_attributes={name: tuple(values) for name, values in attributes.items()},
    )


def _from_edge_frame(frame: Any, ends: tuple[int, int], weight: str | None, layer: str | None) -> Network:
    """Directed edges, as in a plain edge list."""
    names = list(map(str, frame.columns))
    pairs = frame.iloc[:, list(ends)]
    if pairs.isna().to_numpy().any():
        raise InputError("an edge in the table lacks its source or its target")
    edges = list(zip(column_values(pairs, 0), column_values(pairs, 1)))
    nodes = list(dict.fromkeys(node for edge in edges for node in edge))
    nodes = sorted(nodes) if all(isinstance(node, int) for node in nodes) else nodes
    position = {node: i for i, node in enumerate(nodes)}
    table = EdgeTable(
        f"a table of edges from '{shown(names[ends[0]])}' to '{shown(names[ends[1]])}'",
        nodes,
        ends=[(position[source], position[target]) for source, target in edges],
        directed=[True] * len(edges),
        columns={name: column_values(frame, k) for k, name in enumerate(names) if k not in ends},
    )
    if weight == "weight" and weight not in table.columns:
        numeric = [
            name for name, x in table.columns.items() if name != layer and x and isinstance(x[0], Number)
        ]
        weight = next((name for name in table.columns if plain(name) == "weight"), None)
        if weight is None and numeric:
            raise InputError(
                f"the edges carry numbers in {listed(numeric)}, which may or may not be weights: "
                "give weight=NAME or weight=None"
            )
    return _from_table(table, weight, layer)


def _from_table(table: EdgeTable, weight: str | None, layer: str | None) -> Network:
    is_hyper = isinstance(table, HyperedgeTable)
    if (weight == "weight" and weight not in table.columns) or not (table.ends or is_hyper):
        weight = None
    for name in (weight, layer):
        if name is not None and name not in table.columns:
            known = listed(list(table.columns)) or "none"
            raise InputError(f"the edges have no attribute '{shown(name)}' (they have {known})")
    if isinstance(table, HyperedgeTable):
        return assemble_hyperedges(table, weight=weight, layer=layer)
    return assemble(table, weight=weight, layer=layer)


def _stacked(layers: dict[str, Network]) -> Network:
    """Layers joined by node name. A node that a layer leaves out has no edges there."""
    if not layers:
        raise InputError("the network has no layers")
    unnamed = {len(part.nodes) for part in layers.values() if "adjacency matri" in "".join(part.reading[:1])}
    nodes = tuple(dict.fromkeys(node for part in layers.values() for node in part.nodes))
    if unnamed - {len(nodes)}:
        raise InputError("a layer given as a matrix must have a row for each node of every other layer")
    position = {node: i for i, node in enumerate(nodes)}
    matrices, names, hyperlayers, reading = [], [], [], []
    attributes: dict[str, dict[Node, object]] = {}
    for name, part in layers.items():
        if part.schedule or (len(part.adjacency) != 1 and not part.hyperlayers):
            raise InputError(f"layer {shown(name)} must be one graph, one matrix or one hypergraph")
        at, several = [position[node] for node in part.nodes], len(part.every_layer) > 1
        for inner, matrix in zip(part.layer_names, part.adjacency):
            matrices.append(
                ExactMatrix(len(nodes), {(at[i], at[j]): x for (i, j), x in matrix.entries.items()})
            )
            names.append(f"{name}/{inner}" if several else name)
        for inner, size, inputs in part.hyperlayers:
            moved = {(at[i], *sorted(at[j] for j in drivers)): x for (i, *drivers), x in inputs.items()}
            hyperlayers.append(Hyperlayer(f"{name}/{inner}" if several else name, size, moved))
        reading.append(f"layer {shown(name)} is {', '.join(part.reading)}")
        for key, values in part.node_attributes.items():
            attributes.setdefault(key, {}).update((v, x) for v, x in zip(part.nodes, values) if x is not None)
    by_node = {key: tuple(map(values.get, nodes)) for key, values in attributes.items()}
    return Network(nodes, tuple(matrices), tuple(names), tuple(reading), by_node, None, tuple(hyperlayers))
