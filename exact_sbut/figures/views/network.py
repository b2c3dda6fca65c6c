"""The network panel: every node if they can be told apart, else the clusters, else the pattern of edges."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import combinations
from typing import Any, TypeAlias

from exact_sbut.figures.layout.circular import Edge, Vertex, ring
from exact_sbut.figures.layout.legends import keyed, line_sample
from exact_sbut.figures.layout.palette import DARK, DASHES, GREY
from exact_sbut.figures.layout.scene import Page, Scene
from exact_sbut.figures.views.sparsity import plain_pattern
from exact_sbut.figures.views.subject import Subject
from exact_sbut.inputs.matrix import Entry
from exact_sbut.networks.analysis import NetworkAnalysis
from exact_sbut.networks.coupling import membership
from exact_sbut.tex.metrics import math_extent
from exact_sbut.tex.notation import Notation

Layer: TypeAlias = Mapping[tuple[int, int], Entry]

_MOST_VERTICES = 64
_MOST_EDGES = 500
_MOST_WEIGHTS = 24


@dataclass(frozen=True)
class Graph:
    title: str
    scene: Scene
    key: tuple[Scene, ...] = ()
    notes: tuple[str, ...] = ()


def graph(subject: Subject, net: NetworkAnalysis, page: Page, width: float) -> Graph:
    layers = [net.adjacency[k].entries for k in subject.shown]
    cluster_of = membership(net.cluster_indices)
    pairs = [{(cluster_of[i], cluster_of[j]): 1 for i, j in layer} for layer in layers]
    for draw, count, edges in (_whole, len(net.nodes), layers), (_quotient, len(net.clusters), pairs):
        if (
            _drawable(count, edges)
            and (found := draw(subject, net, edges, page, width)).scene.width <= page.width
        ):
            return found
    place = {node: row for row, node in enumerate(i for nodes in net.cluster_indices for i in nodes)}
    cells = (
        (place[i], place[j], DARK if (colour := subject.colours[cluster_of[i]]) == GREY else colour)
        for layer in layers
        for i, j in layer
    )
    pattern = plain_pattern(len(net.nodes), cells, width)
    note = "In the adjacency matrix, columns drive rows and nodes are sorted by cluster."
    return Graph("Adjacency matrix", pattern.scene, notes=(note, *pattern.notes))


def _drawable(count: int, layers: Sequence[Layer]) -> bool:
    return count <= _MOST_VERTICES and sum(len({frozenset(at) for at in x}) for x in layers) <= _MOST_EDGES


def _whole(
    subject: Subject, net: NetworkAnalysis, layers: Sequence[Layer], page: Page, width: float
) -> Graph:
    cluster_of = membership(net.cluster_indices)
    order = _round_order(net.cluster_indices, [at for layer in layers for at in layer])
    room = 9.0 if len(order) <= 32 else 6.0
    vertices = [
        Vertex(
            page.name(net.nodes[i], room),
            subject.colours[cluster_of[i]],
            cluster_of[i] != cluster_of[order[k - 1]],
        )
        for k, i in enumerate(order)
    ]
    weights = {weight for layer in layers for weight in layer.values()}
    labels = _weight_labels(weights) if sum(map(len, layers)) <= 2 * _MOST_WEIGHTS else {}
    place = {node: k for k, node in enumerate(order)}

    def drawn(labels: dict[Entry, str]) -> tuple[Scene, bool]:
        edges = _edges(layers, labels)
        for k, edge in enumerate(edges):
            cluster = cluster_of[edge.source]
            colour = subject.colours[cluster] if cluster == cluster_of[edge.target] else DARK
            edges[k] = replace(edge, source=place[edge.source], target=place[edge.target], colour=colour)
        return ring(vertices, edges, width)

    scene, fitted = drawn(labels)
    notes: tuple[str, ...] = ()
    if weights - {1}:
        shown = fitted and bool(labels)
        scene = scene if fitted else drawn({})[0]
        notes = (
            ("Edges with no label have weight 1.",) * (1 in weights) if shown else ("Weights are not drawn.",)
        )
    return Graph("Network", scene, _layer_key(subject, net, page), notes)


def _weight_labels(weights: set[Entry]) -> dict[Entry, str]:
    """Labels for the weights other than 1, or none if one of them would need a definition."""
    notation = Notation(define=False)
    labels = {weight: notation.entry(weight, stack=False, ems=4) for weight in weights - {1}}
    return {} if notation.legend() or any(math_extent(x).width > 4 for x in labels.values()) else labels


def _quotient(
    subject: Subject, net: NetworkAnalysis, layers: Sequence[Layer], page: Page, width: float
) -> Graph:
    order = _round_order([(k,) for k in range(len(net.clusters))], [at for layer in layers for at in layer])
    place = {cluster: k for k, cluster in enumerate(order)}
    sizes = [f" ×{len(nodes)}" * (len(nodes) > 1) for nodes in net.clusters]
    vertices = [Vertex(page.name(net.cluster_names[k], 5) + sizes[k], subject.colours[k]) for k in order]
    edges = [replace(e, source=place[e.source], target=place[e.target]) for e in _edges(layers, {})]
    note = r"In the network, each disc is a cluster, of $k$ nodes if it is marked ${\times}k$."
    return Graph(
        "Network of clusters", ring(vertices, edges, width)[0], _layer_key(subject, net, page), (note,)
    )


def _edges(layers: Sequence[Layer], labels: dict[Entry, str]) -> list[Edge]:
    """Opposite edges with the same label are one line, which has no heads if the network is undirected."""
    undirected = all(layer.get((j, i)) == weight for layer in layers for (i, j), weight in layer.items())
    edges = []
    for index, layer in enumerate(layers):
        for target, source in sorted(layer):
            label = labels.get(layer[target, source], "")
            mutual = (source, target) in layer and labels.get(layer[source, target], "") == label
            if not mutual or source <= target:
                heads = 0 if undirected or source == target else 1 + mutual
                edges.append(Edge(source, target, heads, DARK, DASHES[index % len(DASHES)], label))
    return edges


def _layer_key(subject: Subject, net: NetworkAnalysis, page: Page) -> tuple[Scene, ...]:
    if len(net.layer_names) == 1:
        return ()
    names = [f"layer {k}: {page.name(net.layer_names[k])}" for k in subject.shown[: 2 * len(DASHES)]]
    return tuple(keyed(line_sample(DARK, DASHES[k % len(DASHES)], 0.7), name) for k, name in enumerate(names))


def _round_order(clusters: Sequence[Sequence[int]], pairs: Iterable[tuple[int, int]]) -> list[int]:
    """The nodes round the circle, cluster by cluster, swapped for as long as that shortens the edges."""
    groups = [list(cluster) for cluster in clusters]
    counts = Counter((min(pair), max(pair)) for pair in pairs)
    n = sum(map(len, groups))

    def length() -> int:
        place = {node: k for k, node in enumerate(node for group in groups for node in group)}
        return sum(min(gap := abs(place[i] - place[j]), n - gap) for i, j in counts)

    lists: list[list[Any]] = [groups, *groups]
    best = length()
    for _ in range(3):
        before = best
        for items in lists:
            for a, b in combinations(range(len(items)), 2):
                items[a], items[b] = items[b], items[a]
                if (tried := length()) < best:
                    best = tried
                else:
                    items[a], items[b] = items[b], items[a]
        if best == before:
            break
    return [node for group in groups for node in group]
