"""From a table of edges to adjacency matrices, with a record of every choice made on the way."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, TypeAlias

from exact_sbut.errors import InputError
from exact_sbut.inputs.entries import exact_entry
from exact_sbut.inputs.matrix import Entry
from exact_sbut.networks.coupling import summed_matrix
from exact_sbut.networks.network import Network, Node
from exact_sbut.phrases import counted, listed, shown

# Source, target, whether the edge is directed, and weight.
Edge: TypeAlias = "tuple[int, int, bool, Entry]"

_BLANKS = {"na", "n/a", "nan", "none", "null", "true", "false"}


@dataclass
class EdgeTable:
    """Edges as a source lists them. Each column has one value for each edge, None where it is absent."""

    description: str
    nodes: list[Node] = field(default_factory=list)
    ends: list[tuple[int, int]] = field(default_factory=list)
    directed: list[bool] = field(default_factory=list)
    lines: list[int] = field(default_factory=list)
    columns: dict[str, list[Any]] = field(default_factory=dict)
    node_attributes: dict[str, tuple[object, ...]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    undeclared: bool = False  # The source should say whether its edges are directed, and does not.

    def place(self, edge: int) -> str:
        if self.lines:
            return f"line {self.lines[edge]}"
        source, target = self.ends[edge]
        return f"the edge from {shown(self.nodes[source])} to {shown(self.nodes[target])}"


def columns_of(records: list[dict[Any, Any]]) -> dict[str, list[Any]]:
    """Attribute dictionaries turned into columns."""
    keys = dict.fromkeys(key for record in records for key in record)
    return {str(key): [record.get(key) for record in records] for key in keys}


def assemble(
    table: EdgeTable, *, weight: str | None, layer: str | None, transpose: bool = False, once: bool = False
) -> Network:
    """The network of a table, given its columns of weights and of layers.

    Repeated edges are summed, or counted ``once``. An undirected loop counts once.
    """
    if not table.nodes:
        raise InputError("the network has no nodes")
    weights = [1] * len(table.ends) if weight is None else exact_weights(table, weight)
    layers: dict[str, list[Edge]] = {}
    for index, ((source, target), directed) in enumerate(zip(table.ends, table.directed)):
        name = "0" if layer is None else table.columns[layer][index]
        if name is None:
            raise InputError(f"{table.place(index)}: '{shown(layer)}' is missing, so the edge has no layer")
        ends = (target, source) if transpose else (source, target)
        layers.setdefault(str(name), []).append((*ends, directed, weights[index]))
    layers = {name: _without_mirrors(edges) for name, edges in sorted(layers.items())} or {"0": []}
    kept = [edge for edges in layers.values() for edge in edges]

    reading = [table.description, _direction(kept, transpose), *table.notes, weighting(table, weight)]
    if zeros := sum(edge[3] == 0 for edge in kept):
        reading.append(f"{counted(zeros, 'edge')} of weight 0 dropped")
    if layer is not None:
        reading.append(f"{counted(len(layers), 'layer')} from '{shown(layer)}'")
    if unused := [f"'{name}'" for name in table.columns if name not in (weight, layer)]:
        reading.append(f"{listed(unused, 5)} ignored")
    matrices, repeats = [], 0
    for edges in layers.values():
        keys = [(s, t, d) if d or s <= t else (t, s, d) for s, t, d, _ in edges]
        repeats += len(keys) - len(set(keys))
        if once:
            edges = _without_repeats(table, keys, edges)
        matrices.append(summed_matrix(len(table.nodes), _terms(edges)))
    if len(kept) < len(table.ends):
        reading.append("every undirected edge is listed from both ends and counted once")
    fate = "counted once" if once else "summed"
    reading.append(f"{counted(repeats, 'repeated edge')} {fate}" if repeats else "no repeated edges")
    if loops := sum(source == target for source, target in table.ends):
        reading.append(f"{counted(loops, 'loop')} kept")
    return Network(tuple(table.nodes), tuple(matrices), tuple(layers), tuple(reading), table.node_attributes)


def exact_weights(table: EdgeTable, column: str) -> list[Entry]:
    known: dict[str, Entry] = {}
    weights: list[Entry] = []
    for index, value in enumerate(table.columns[column]):
        try:
            if not isinstance(value, str):
                weights.append(1 if value is None else exact_entry(value))
                continue
            if value not in known:
                if value.strip().lower() in _BLANKS:
                    raise InputError(f"'{value}' is not a number")
                known[value] = exact_entry(value)
            weights.append(known[value])
        except InputError as error:
            raise InputError(f"{table.place(index)}: bad weight: {error}") from None
    return weights


def _direction(edges: list[Edge], transpose: bool) -> str:
    arrows = sum(directed for _, _, directed, _ in edges)
    rule = "reversed, so the target drives the source" if transpose else "the source drives the target"
    if not arrows:
        return counted(len(edges), "undirected edge")
    others = f", and {len(edges) - arrows:,} undirected" if arrows < len(edges) else ""
    return f"{counted(arrows, 'directed edge')} ({rule}){others}"


def weighting(table: EdgeTable, weight: str | None) -> str:
    if weight is None:
        return "unweighted"
    absent = sum(value is None for value in table.columns[weight])
    default = f" (1 for {counted(absent, 'edge')} with none)" if absent else ""
    return f"weights from '{shown(weight)}'{default}"


def _without_mirrors(edges: list[Edge]) -> list[Edge]:
    """If every undirected edge is listed from both ends, one listing of each."""
    listings = Counter((s, t, weight) for s, t, directed, weight in edges if not directed and s != t)
    if all(listings[t, s, weight] == n for (s, t, weight), n in listings.items()):
        return [edge for edge in edges if edge[2] or edge[0] <= edge[1]]
    return edges


def _without_repeats(table: EdgeTable, keys: list[tuple[int, int, bool]], edges: list[Edge]) -> list[Edge]:
    kept: dict[tuple[int, int, bool], Edge] = {}
    for key, edge in zip(keys, edges):
        if (first := kept.setdefault(key, edge))[3] != edge[3]:
            raise InputError(
                f"the edge between {listed([table.nodes[i] for i in key[:2]])} is repeated with the weights "
                f"{listed([first[3], edge[3]])}: give --unweighted or --repeated sum"
            )
    return list(kept.values())


def _terms(edges: list[Edge]) -> Iterator[tuple[tuple[int, int], Entry]]:
    for source, target, directed, weight in edges:
        yield (target, source), weight
        if not directed and source != target:
            yield (source, target), weight
