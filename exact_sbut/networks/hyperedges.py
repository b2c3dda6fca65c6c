"""From a table of hyperedges to a network, with a layer for each type and number of nodes."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from itertools import combinations
from typing import Any

from exact_sbut.errors import InputError
from exact_sbut.inputs.matrix import Entry, ExactMatrix
from exact_sbut.networks.coupling import summed_matrix
from exact_sbut.networks.edges import EdgeTable, columns_of, exact_weights, weighting
from exact_sbut.networks.network import Network, Node
from exact_sbut.phrases import braced, counted, listed, shown
from exact_sbut.stability.layers import Hyperlayer

# The tail, and the head or None if the hyperedge is undirected.
Members = tuple[Sequence[Node], Sequence[Node] | None]
Inputs = list[tuple[tuple[int, ...], Entry]]

_LARGEST_SIMPLEX = 16


@dataclass
class HyperedgeTable(EdgeTable):
    """Hyperedges as a source lists them, by the names of their nodes."""

    members: list[Members] = field(default_factory=list)

    @property
    def types(self) -> str | None:
        """The column of the layers, unless another is chosen."""
        return "type" if "type" in self.columns else None

    def place(self, edge: int) -> str:
        tail, head = self.members[edge]
        nodes = braced(tail) + ("" if head is None else f" -> {braced(head)}")
        return f"line {self.lines[edge]}" if self.lines else f"the hyperedge {nodes}"


def hyperedge_table(
    description: str,
    members: Sequence[Members],
    records: list[dict[Any, Any]],
    nodes: Mapping[Node, dict[Any, Any]],
    *,
    ordered: bool = False,
) -> HyperedgeTable:
    """``records`` and ``nodes`` hold attributes. Numbered nodes are sorted, unless they are ``ordered``."""
    every = list(dict.fromkeys([*nodes, *(v for tail, head in members for v in (*tail, *(head or ())))]))
    if not ordered and all(hasattr(node, "__index__") for node in every):
        every.sort(key=lambda node: node.__index__())  # type: ignore[attr-defined]
    attributes = columns_of([nodes.get(node, {}) for node in every])
    return HyperedgeTable(
        description,
        every,
        columns=columns_of(records),
        node_attributes={name: tuple(values) for name, values in attributes.items()},
        members=list(members),
    )


def add_faces(table: HyperedgeTable) -> None:
    """Make a simplicial complex of the table. A face that was not listed has no attributes."""
    known, count = {frozenset(tail) for tail, _ in table.members}, len(table.members)
    for index, (tail, _) in enumerate(table.members[:]):
        if len(tail) > _LARGEST_SIMPLEX:
            raise InputError(f"{table.place(index)}: a simplex may have at most {_LARGEST_SIMPLEX} nodes")
        for face in (face for size in range(2, len(tail)) for face in combinations(tail, size)):
            if frozenset(face) not in known:
                known.add(frozenset(face))
                table.members.append((face, None))
    for values in table.columns.values():
        values += [None] * (len(table.members) - count)
    if len(table.members) > count:
        table.notes.append(f"{counted(len(table.members) - count, 'face')} added to the simplicial complex")


def assemble_hyperedges(
    table: HyperedgeTable,
    *,
    weight: str | None,
    layer: str | None,
    transpose: bool = False,
    once: bool = False,
) -> Network:
    """Each node of a hyperedge is driven by the others together, and each node of a head by the tail."""
    if not table.nodes:
        raise InputError("the network has no nodes")
    layer = layer or table.types
    weights = [1] * len(table.members) if weight is None else exact_weights(table, weight)
    found: dict[str | None, dict[int, Inputs]] = defaultdict(lambda: defaultdict(list))
    seen: dict[object, Entry] = {}
    sizes: Counter[int] = Counter()
    position, repeats = {node: i for i, node in enumerate(table.nodes)}, 0
    for index, (tail, head) in enumerate(table.members):
        if any(len(set(nodes)) < len(nodes) for nodes in (tail, head or ())):
            raise InputError(f"{table.place(index)}: a node is listed twice")
        sources = tuple(sorted(position[node] for node in tail))
        targets = None if head is None else tuple(sorted(position[node] for node in head))
        if targets is None:
            inputs = [(i, *sources[:k], *sources[k + 1 :]) for k, i in enumerate(sources)]
        else:
            inputs = [(i, *targets) for i in sources] if transpose else [(i, *sources) for i in targets]
        if not inputs or len(inputs[0]) < 2:
            continue
        sizes[len(inputs[0])] += 1
        kind = None if layer is None else table.columns[layer][index]
        if layer is not None and kind is None:
            raise InputError(f"{table.place(index)}: '{shown(layer)}' is missing, so it has no layer")
        kind = None if kind is None else str(kind)
        repeated = (key := (kind, sources, targets)) in seen
        repeats += repeated
        if seen.setdefault(key, weights[index]) != weights[index] and once:
            raise InputError(f"{table.place(index)}: it is repeated with another weight: give --repeated sum")
        if not (once and repeated):
            found[kind][len(inputs[0])] += [(nodes, weights[index]) for nodes in inputs]

    layers = [
        (f"size {size}" if kind is None else f"{kind}/{size}" if len(each) > 1 else kind, size, each[size])
        for kind, each in found.items()
        for size in sorted(each)
    ] or [("size 2", 2, [])]
    if len({name for name, _, _ in layers}) < len(layers):
        raise InputError("two layers would have one name: rename the types that hold a slash")
    counts = [f"{sizes[size]:,} of size {size}" for size in sorted(sizes)]
    reading = [table.description, f"{counted(sizes.total(), 'hyperedge')} ({listed(counts) or 'none'})"]
    if arrows := sum(head is not None for _, head in table.members):
        rule = (
            "reversed, so the head drives the tail" if transpose else "the tail drives each node of the head"
        )
        reading.append(f"{arrows:,} directed ({rule})")
    reading += [*table.notes, weighting(table, weight)]
    if idle := len(table.members) - sizes.total():
        reading.append(f"{counted(idle, 'hyperedge')} that couple no nodes dropped")
    if layer is not None:
        reading.append(f"{counted(len(found), 'type')} from '{shown(layer)}'")
    if unused := [f"'{name}'" for name in table.columns if name not in (weight, layer)]:
        reading.append(f"{listed(unused, 5)} ignored")
    if repeats:
        reading.append(f"{counted(repeats, 'repeated hyperedge')} {'counted once' if once else 'summed'}")
    pairs = {name: _summed(inputs) for name, size, inputs in layers if size == 2}
    return Network(
        tuple(table.nodes),
        tuple(ExactMatrix(len(position), {(i, j): x for (i, j), x in m.items()}) for m in pairs.values()),
        tuple(pairs),
        tuple(reading),
        table.node_attributes,
        hyperlayers=tuple(
            Hyperlayer(name, size, _summed(inputs)) for name, size, inputs in layers if size > 2
        ),
    )


def _summed(inputs: Iterable[tuple[tuple[int, ...], Entry]]) -> dict[tuple[int, ...], Entry]:
    rows: dict[tuple[int, ...], int] = {}
    terms = [((rows.setdefault(nodes, len(rows)), 0), weight) for nodes, weight in inputs]
    totals = summed_matrix(len(rows), terms).entries
    return {nodes: totals[row, 0] for nodes, row in sorted(rows.items()) if (row, 0) in totals}
