"""Hypergraphs from lists, XGI objects and adjacency tensors."""

import math
import sys
from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from os import PathLike
from typing import Any

from exact_sbut.errors import InputError
from exact_sbut.inputs.entries import exact_entry
from exact_sbut.inputs.matrix import Entry, ExactMatrix
from exact_sbut.networks.hyperedges import HyperedgeTable, Members, assemble_hyperedges, hyperedge_table
from exact_sbut.networks.network import Network, Node
from exact_sbut.phrases import braced, counted, located, shown


def hypergraph(
    hyperedges: Iterable[Iterable[Any]] | Mapping[Any, Iterable[Iterable[Any]]],
    *,
    nodes: Iterable[Node] | None = None,
    weights: Iterable[object] | None = None,
    directed: bool | None = None,
) -> Network:
    """A network whose edges may join any number of nodes, for `analyze_network` and `patterns`.

    ``hyperedges`` is a list of them, a dictionary of such lists by type, or an adjacency tensor as a NumPy
    array. A hyperedge lists its nodes, each of which is driven by the others together. A directed one is
    (tail, head), two lists or sets, and the tail drives each node of the head. ``directed`` says whether a
    pair of tuples is that, or an edge between two nodes.

    ``weights`` has one for each hyperedge, in order. ``nodes`` gives the order of the nodes, and any that are
    in no hyperedge. Raises InputError for bad input.

    >>> hypergraph({"link": [["a", "b"], ["b", "c"]], "gate": [(["a", "b"], ["c"])]}).every_layer
    ('link', 'gate')
    """
    if is_xgi(hyperedges) or isinstance(hyperedges, str | PathLike):
        raise InputError("give an XGI object straight to analyze_network, and read a file with read_network")
    named = {} if nodes is None else {node: dict[Any, Any]() for node in _nodes(nodes)}
    if getattr(hyperedges, "ndim", 0) > 2:
        if weights is not None or directed is not None:
            raise InputError("an adjacency tensor holds its own weights and directions")
        return assemble_hyperedges(_array_table(hyperedges, list(named)), weight="weight", layer=None)
    typed = hyperedges.items() if isinstance(hyperedges, Mapping) else [(None, hyperedges)]
    edges = [(kind, edge) for kind, some in typed for edge in _listed(some, "the hyperedges")]
    records: list[dict[Any, Any]] = [{} if kind is None else {"type": kind} for kind, _ in edges]
    members = [_members(edge, directed) for _, edge in edges]
    table = hyperedge_table("a list of hyperedges", members, records, named, ordered=nodes is not None)
    if nodes is not None and len(table.nodes) > len(named):
        raise InputError(f"the hyperedges hold {braced(table.nodes[len(named) :])}, which nodes does not")
    if weights is not None:
        table.columns["weight"] = given = _listed(weights, "weights")
        if len(given) != len(edges):
            raise InputError(f"there are {counted(len(edges), 'hyperedge')}, but {len(given):,} weights")
    return assemble_hyperedges(table, weight=None if weights is None else "weight", layer=None)


def _listed(given: Any, what: str) -> list[Any]:
    if isinstance(given, str | bytes | Mapping) or not isinstance(given, Iterable):
        raise InputError(f"{what} must be a list, not {shown(repr(given))}")
    if hasattr(given, "tolist"):
        return list(given.tolist())
    # The order of a set of text changes from run to run.
    return (
        sorted(given, key=repr) if isinstance(given, Set) and not hasattr(given, "mapping") else list(given)
    )


def _nodes(given: Any) -> list[Node]:
    nodes = _listed(given, "the nodes of a hyperedge")
    for node in nodes:
        if not isinstance(node, Hashable) or node is None or node != node:
            raise InputError(f"{shown(repr(node))} cannot be a node")
    return nodes


def _members(edge: Any, directed: bool | None) -> Members:
    parts = _listed(edge, "a hyperedge")
    if directed is None:
        directed = len(parts) == 2 and any(isinstance(part, list | Set) for part in parts)
        if len(parts) == 2 and not directed and any(isinstance(part, tuple) for part in parts):
            raise InputError(
                f"{shown(repr(edge))} could be a tail and a head, or two nodes: give directed=True or False"
            )
    if not directed:
        return _nodes(parts), None
    if len(parts) != 2 or isinstance(edge, Set):
        raise InputError(f"a directed hyperedge is (tail, head), not {shown(repr(edge))}")
    tail, head = (_nodes(part if isinstance(part, list | tuple | Set) else [part]) for part in parts)
    return tail, head


def is_xgi(value: object) -> bool:
    xgi = sys.modules.get("xgi")
    return xgi is not None and isinstance(value, xgi.Hypergraph | xgi.DiHypergraph)


def xgi_table(graph: Any) -> HyperedgeTable:
    """A simplicial complex of XGI already lists its faces."""
    if hasattr(graph.edges, "dimembers"):
        members: list[Members] = [(list(tail), list(head)) for tail, head in graph.edges.dimembers()]
    else:
        members = [(list(nodes), None) for nodes in graph.edges.members()]
    records = [dict(graph.edges[edge]) for edge in graph.edges]
    nodes = {node: dict(graph.nodes[node]) for node in graph.nodes}
    return hyperedge_table(f"an XGI {type(graph).__name__}", members, records, nodes)


def _array_table(array: Any, nodes: list[Node]) -> HyperedgeTable:
    import numpy

    if len(set(array.shape)) > 1 or len(nodes) not in (0, len(array)):
        raise InputError(f"an adjacency tensor has one index for each node on every axis, not {array.shape}")
    entries = {}
    for at in map(tuple, numpy.argwhere(array != 0).tolist()):
        with located(f"entry {at}"):
            entries[at] = exact_entry(array[at])
    return tensor_table(entries, nodes or range(len(array)))


def tensor_table(entries: Mapping[tuple[int, ...], Entry], nodes: Sequence[Node]) -> HyperedgeTable:
    """Entry (i, j, k, ...) is the weight with which j, k, ... drive i, and every order of them counts."""
    orders: dict[tuple[int, ...], list[Entry]] = defaultdict(list)
    for (i, *drivers), weight in entries.items():
        if len(set(drivers)) < len(drivers):
            raise InputError(f"entry {(i, *drivers)} of the tensor repeats a driver")
        if weight != 0:
            orders[i, *sorted(drivers)].append(weight)
    for at, each in orders.items():
        if len(each) != math.factorial(len(at) - 1) or len(set(each)) > 1:
            raise InputError(
                f"entry {at} of the tensor changes with the order of its drivers, which a hyperedge does not "
                "have: make the tensor symmetric in all its indices but the first"
            )
    members: list[Members] = [([nodes[j] for j in drivers], [nodes[i]]) for i, *drivers in orders]
    records = [{"weight": len(each) * each[0]} for each in orders.values()]
    table = hyperedge_table("an adjacency tensor", members, records, {v: {} for v in nodes}, ordered=True)
    table.columns.setdefault("weight", [])
    table.notes.append("the first index is the head, and the entries for all orders of a tail are summed")
    return table


def stacked_entries(slices: Sequence[ExactMatrix]) -> dict[tuple[int, ...], Entry]:
    return {(i, *at): x for i, matrix in enumerate(slices) for at, x in matrix.entries.items()}


def looks_like_tensor(slices: Sequence[ExactMatrix]) -> bool:
    """Whether n matrices of size n are those of triples: three different indices, the last two swappable."""
    entries = stacked_entries(slices) if len(slices) == slices[0].size else {}
    return bool(entries) and all(
        len({i, j, k}) == 3 and entries.get((i, k, j)) == x for (i, j, k), x in entries.items()
    )
