"""The network panel: every node if they can be told apart, else the clusters, else the pattern of edges."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import combinations
from typing import TypeAlias

from exact_sbut.figures.layout.graphs import Edge, Vertex, drawing
from exact_sbut.figures.layout.legends import Panel, keyed, line_sample
from exact_sbut.figures.layout.palette import DARK, DASHES, GREY, tint
from exact_sbut.figures.layout.placement import Placement, placed
from exact_sbut.figures.layout.scene import Page, Scene
from exact_sbut.figures.views.sparsity import plain_pattern
from exact_sbut.figures.views.subject import Subject
from exact_sbut.inputs.matrix import Entry
from exact_sbut.networks.analysis import NetworkAnalysis
from exact_sbut.networks.coupling import membership
from exact_sbut.tex.metrics import math_extent
from exact_sbut.tex.notation import Notation

Layer: TypeAlias = Mapping[tuple[int, int], Entry]

MOST_VERTICES = 80
_MOST_EDGES = 500
# With no names, a network is still a picture of its clusters up to here, and TeX can still hold it.
_MOST_DOTS, _MOST_LINES = 1000, 2000
_MOST_WEIGHTS = _MOST_COUNTED = 24
_TALLEST = 270.0


def graph(subject: Subject, net: NetworkAnalysis, page: Page, width: float) -> Panel:
    layers = [net.adjacency[k].entries for k in subject.shown]
    cluster_of = membership(net.cluster_indices)
    pairs = [
        {(cluster_of[i], cluster_of[j]): 1 for i, j in layer if cluster_of[i] != cluster_of[j]}
        for layer in layers
    ]
    given = _given(net, page)
    drawable = len(net.nodes) <= _MOST_DOTS and _lines(layers) <= _MOST_LINES
    if drawable and (given or page.style.layout != "auto" or _legible(len(net.nodes), layers)):
        return _whole(subject, net, layers, given, page, width)
    few = len(net.clusters) > 1 and _legible(len(net.clusters), pairs)
    if few and (found := _quotient(subject, net, pairs, page, width)):
        return found
    if drawable and _lines(layers) <= 4 * len(net.nodes):
        return _whole(subject, net, layers, given, page, width)
    place = {node: row for row, node in enumerate(i for nodes in net.cluster_indices for i in nodes)}
    cells = (
        (place[i], place[j], DARK if (colour := subject.colours[cluster_of[i]]) == GREY else colour)
        for layer in layers
        for i, j in layer
    )
    pattern = plain_pattern(len(net.nodes), cells, min(width, _TALLEST), page.style.first)
    note = "In the adjacency matrix, columns drive rows and nodes are sorted by cluster."
    return Panel("Adjacency matrix", "The adjacency matrix.", pattern.scene, notes=(note, *pattern.notes))


def _lines(layers: Sequence[Layer]) -> int:
    return sum(len({frozenset(at) for at in layer}) for layer in layers)


def _legible(count: int, layers: Sequence[Layer]) -> bool:
    return count <= MOST_VERTICES and _lines(layers) <= _MOST_EDGES


def _given(net: NetworkAnalysis, page: Page) -> Placement | None:
    """The positions that came with the network, or that the style has put in their place."""
    if net.positions is None or page.style.layout != "auto":
        return None
    return Placement([(x, -y) for x, y in net.positions], "given")


def _whole(
    subject: Subject,
    net: NetworkAnalysis,
    layers: Sequence[Layer],
    given: Placement | None,
    page: Page,
    width: float,
) -> Panel:
    cluster_of, count = membership(net.cluster_indices), len(net.nodes)
    room = 9.0 if count <= 32 else 6.0
    vertices = [Vertex(page.name(node, room), subject.colours[k]) for node, k in zip(net.nodes, cluster_of)]
    weights = {weight for layer in layers for weight in layer.values()}
    labels = _weight_labels(weights) if sum(map(len, layers)) <= 2 * _MOST_WEIGHTS else {}
    missing = _missing(count, layers)
    ends = [(x.source, x.target) for x in missing] or [(j, i) for layer in layers for i, j in layer]
    layout = "stress" if missing and page.style.layout == "auto" else page.style.layout
    placement = given or placed(cluster_of, ends, layout)
    notes = ["All pairs of nodes are joined, except those with a dashed line."] * bool(missing)
    height = min(width, _TALLEST * (1 if count <= MOST_VERTICES else 1.8))
    for texts in (labels, {}):
        edges = missing or _edges(layers, texts)
        for k, edge in enumerate(edges):
            # In a crowd, the colour of its driver is what lets the eye follow an edge.
            own = cluster_of[edge.source] == cluster_of[edge.target] or (edge.heads == 1 and len(edges) > 40)
            if count > MOST_VERTICES:
                edges[k] = replace(edge, colour=tint(GREY, 0.6))
            elif own and len(net.clusters) > 1 and not missing:
                edges[k] = replace(edge, colour=subject.colours[cluster_of[edge.source]])
        found = drawing(vertices, edges, placement, width, height)
        if found.weighted:
            break
    if weights - {1}:
        notes += (
            ["Edges with no label have weight 1."] * (1 in weights) if texts else ["Weights are not drawn."]
        )
    about = "The network" + ", with its nodes coloured by cluster" * (len(net.clusters) > 1) + "."
    about += " An arrow points from a node to one that it drives." * any(edge.heads for edge in edges)
    return Panel("Network", about, found.scene, _layer_key(subject, net, page), tuple(notes), found.named)


def _missing(count: int, layers: Sequence[Layer]) -> list[Edge]:
    """The absent edges of a plain graph that is nearly complete, which show it better than the others."""
    layer = layers[0]
    if len(layers) > 1 or count < 9 or len(layer) < 0.8 * count * (count - 1):
        return []
    if any(weight != 1 or i == j or (j, i) not in layer for (i, j), weight in layer.items()):
        return []
    return [Edge(*pair, 0, DARK, DASHES[1]) for pair in combinations(range(count), 2) if pair not in layer]


def _weight_labels(weights: set[Entry]) -> dict[Entry, str]:
    """Labels for the weights other than 1, or none if one of them would need a definition."""
    notation = Notation(define=False)
    labels = {weight: notation.entry(weight, stack=False, ems=4) for weight in weights - {1}}
    return {} if notation.legend() or any(math_extent(x).width > 4 for x in labels.values()) else labels


def _quotient(
    subject: Subject, net: NetworkAnalysis, layers: Sequence[Layer], page: Page, width: float
) -> Panel | None:
    """The network of clusters, if all their names find room."""
    sizes = [
        f" ×{len(nodes)}" * (len(nodes) > 1 and len(net.clusters) <= _MOST_COUNTED) for nodes in net.clusters
    ]
    vertices = [
        Vertex(page.name(x, 5) + size, c) for x, size, c in zip(net.cluster_names, sizes, subject.colours)
    ]
    edges = _edges(layers, {})
    for layout in ("auto", "circle"):
        placement = placed(range(len(vertices)), [(j, i) for layer in layers for i, j in layer], layout)
        found = drawing(vertices, edges, placement, width, min(width, 1.3 * _TALLEST))
        if found.named and found.scene.width <= width:
            note = "Each disc is a cluster" + r", of $k$ nodes if it is marked ${\times}k$" * any(sizes) + "."
            key = _layer_key(subject, net, page)
            return Panel("Network of clusters", "The network of clusters.", found.scene, key, (note,))
    return None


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
    names = [
        f"layer {k + page.style.first}: {page.name(net.layer_names[k])}"
        for k in subject.shown[: 2 * len(DASHES)]
    ]
    return tuple(keyed(line_sample(DARK, DASHES[k % len(DASHES)], 0.7), name) for k, name in enumerate(names))
