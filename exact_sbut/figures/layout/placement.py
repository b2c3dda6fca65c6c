"""Where the nodes of a graph go, by igraph's layouts. None draws a random number, so places never vary."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations, pairwise
from statistics import fmean
from typing import TYPE_CHECKING

from exact_sbut.figures.layout.scene import Point

if TYPE_CHECKING:
    import igraph

# Up to this many nodes a circle is clear.
_FEW = 9
# Past this many neighbours a node, a stress layout is a hairball.
_DENSE = 7
_MOST_COMPARED = 200


@dataclass(frozen=True)
class Placement:
    """Points on no particular scale. Layers may be stretched, and the other layouts keep their shape."""

    points: Sequence[Point]
    layout: str


def placed(clusters: Sequence[int], edges: Iterable[tuple[int, int]], layout: str = "auto") -> Placement:
    """Places for the nodes, given the cluster of each and the (source, target) of each edge."""
    import igraph

    graph = igraph.Graph(len(clusters), sorted(set(edges)), directed=True).simplify()
    plain, count = graph.as_undirected(), len(clusters)
    flowing = _flow(graph, clusters)
    rows = flowing or _shells(plain)
    if layout == "auto":
        widest = max(map(rows.count, set(rows)))
        if count <= 80 and (flowing or plain.is_tree()) and 2 <= max(rows) <= 9 and widest <= 32:
            layout = "layers"
        elif count <= _FEW or (count <= 80 and 2 * plain.ecount() > min(_DENSE, count / 2) * count):
            layout = "circle"
        else:
            layout = "stress"
    if layout == "layers":
        points = _layers(plain, clusters, rows)
    else:
        points = _circle(plain, clusters) if layout == "circle" else _packed(plain, clusters)
    return Placement([(round(x, 5), round(y, 5)) for x, y in points], layout)


def _flow(graph: igraph.Graph, clusters: Sequence[int]) -> list[int] | None:
    """The layer of each node: below all that drive it from outside its circuit, and level with its cluster.

    Clusters are parted only if there would be one layer otherwise.
    """
    merged = graph.copy()
    merged.contract_vertices(clusters)
    for flow, home in ((merged, clusters), (graph, range(len(clusters)))):
        parts = flow.connected_components("strong")
        acyclic, depth = parts.cluster_graph(), [0] * len(parts)
        for part in acyclic.topological_sorting():
            depth[part] = max((depth[driver] + 1 for driver in acyclic.predecessors(part)), default=0)
        if max(depth):
            part_of = parts.membership
            return [depth[part_of[k]] for k in home]
    return None


def _shells(plain: igraph.Graph) -> list[int]:
    """The distance of each node from a centre of its component."""
    reach = plain.eccentricity()
    centres = [min(part, key=reach.__getitem__) for part in plain.connected_components()]
    return [int(min(column)) for column in zip(*plain.distances(centres))]


def _layers(plain: igraph.Graph, clusters: Sequence[int], rows: list[int]) -> list[Point]:
    """A tree as Reingold and Tilford draw it, and others in Sugiyama's order with each cluster together."""
    if plain.is_tree() and rows.count(0) == 1 and plain.distances(rows.index(0))[0] == rows:
        return [(x, y) for x, y in plain.layout_reingold_tilford(root=[rows.index(0)])]
    xs = [x for x, _ in plain.layout_sugiyama(layers=rows)[: len(rows)]]
    points: dict[int, Point] = {}
    for row in set(rows):
        nodes = _together([k for k in range(len(rows)) if rows[k] == row], clusters, xs)
        steps = _steps(nodes, clusters)
        span = steps[-1] - steps[0]
        # A short row is spread out, so that the edges which fan from it can be told apart.
        scale = (span + 1) ** -0.6
        points |= {k: ((step - steps[0] - span / 2) * scale, float(row)) for k, step in zip(nodes, steps)}
    return [points[k] for k in range(len(rows))]


def _together(nodes: Sequence[int], clusters: Sequence[int], keys: Sequence[float]) -> list[int]:
    middle = {c: fmean(keys[k] for k in nodes if clusters[k] == c) for c in {clusters[k] for k in nodes}}
    return sorted(nodes, key=lambda k: (round(middle[clusters[k]], 5), clusters[k], round(keys[k], 5)))


def _steps(nodes: Sequence[int], clusters: Sequence[int]) -> list[float]:
    """Even steps along a row, with a gap before each cluster."""
    return list(accumulate(1 + 0.4 * (clusters[a] != clusters[b]) for a, b in pairwise([nodes[-1], *nodes])))


def _circle(plain: igraph.Graph, clusters: Sequence[int]) -> list[Point]:
    """Cluster by cluster, in the order in which a stress layout has them round its middle."""
    points = _stress(plain, clusters, 1)
    xs, ys = ([value - fmean(axis) for value in axis] for axis in zip(*points))
    # The turn starts just before the first cluster, so that it is not cut in two.
    first = [k for k, cluster in enumerate(clusters) if cluster == clusters[0]]
    start = complex(fmean(xs[k] for k in first), fmean(ys[k] for k in first))
    turns = [complex(x, y) * start.conjugate() for x, y in zip(xs, ys)]
    nodes = _together(range(len(clusters)), clusters, [math.atan2(z.imag, z.real) for z in turns])
    steps = _steps(nodes, clusters)
    top = fmean(step for k, step in zip(nodes, steps) if k in first)
    angles = {k: 2 * math.pi * (step - top) / steps[-1] for k, step in zip(nodes, steps)}
    return [(math.sin(angles[k]), -math.cos(angles[k])) for k in range(len(clusters))]


def _packed(plain: igraph.Graph, clusters: Sequence[int]) -> list[Point]:
    """Each component in its clearest drawing, and these on shelves from the largest down."""
    drawings = []
    for nodes in sorted(plain.connected_components(), key=len, reverse=True):
        part, own = plain.induced_subgraph(nodes), [clusters[k] for k in nodes]
        if part.ecount() > _MOST_COMPARED or len(nodes) < 4:
            points = _stress(part, own, 1)
        else:
            scored = [(2, _stress(part, own, stride)) for stride in (1, 2, 3, 5, 7)]
            # A regular drawing is worth twice the clutter.
            scored += [(1, points) for points in list(_flat(part)) or _rings(part)]
            points = min(scored, key=lambda x: x[0] * _clutter(x[1], part.get_edgelist()))[1]
        xs, ys = zip(*points)
        scale = math.sqrt(len(nodes) - 1) / (max(max(xs) - min(xs), max(ys) - min(ys)) or 1)
        if 1 < len(nodes) <= _FEW:
            scale = 1 / min(math.dist(points[a], points[b]) for a, b in part.get_edgelist())
        drawings.append((nodes, [(scale * (x - min(xs)), scale * (y - min(ys))) for x, y in points]))
    found: dict[int, Point] = {}
    room, left, top, bottom = math.sqrt(plain.vcount()), 0.0, 0.0, 0.0
    for nodes, points in drawings:
        width, height = map(max, zip(*points))
        left, top = (0.0, bottom) if left and left + width > room else (left, top)
        found |= {k: (left + x, top + y) for k, (x, y) in zip(nodes, points)}
        left, bottom = left + width + 1, max(bottom, top + height + 1)
    return [found[k] for k in range(len(found))]


def _stress(plain: igraph.Graph, clusters: Sequence[int], stride: int) -> list[Point]:
    """Kamada and Kawai's layout, from a spiral on which clusters lie together. Each stride starts anew."""
    count = len(clusters)
    order = sorted(range(count), key=lambda k: (clusters[k], k % stride))
    turns = {k: (1 + at / count / 9, 2 * math.pi * at / count) for at, k in enumerate(order)}
    start = [[r * math.cos(angle), r * math.sin(angle)] for r, angle in map(turns.__getitem__, range(count))]
    return [(x, y) for x, y in plain.layout_kamada_kawai(seed=start, maxiter=200 * count)]


def _flat(plain: igraph.Graph) -> Iterator[list[Point]]:
    """Tutte's drawing of a polyhedron inside a face of each size, with the crowded middle magnified."""
    import networkx as nx
    import numpy as np

    planar, embedding = nx.check_planarity(nx.Graph(plain.get_edgelist()))
    if not planar or plain.vertex_connectivity() < 3:
        return
    faces = (embedding.traverse_face(*edge) for edge in sorted(embedding.edges))
    for face in {len(face): face for face in faces}.values():
        system, corners = np.array(plain.laplacian(), float), np.zeros(plain.vcount(), complex)
        system[face] = np.eye(len(system))[face]
        corners[face] = -1j * np.exp(2j * np.pi * np.arange(len(face)) / len(face))
        places = np.linalg.solve(system, corners).round(9)
        radii = abs(places).round(6)
        even = np.sqrt((radii[:, None] >= radii).mean(axis=1))
        for share in (0, 0.3, 0.45, 0.6, 0.75):
            spread = ((1 - share) * radii + share * even * (radii > 0)) * np.exp(1j * np.angle(places))
            yield [(z.real, z.imag) for z in spread.tolist()]


def _rings(plain: igraph.Graph) -> Iterator[list[Point]]:
    """Drawings on one or two circles that an automorphism turns, as Petersen's graph is known."""
    import igraph

    if (count := plain.vcount()) > 24 or plain.count_automorphisms() > 240:
        return
    for turn in plain.get_automorphisms_vf2():
        cycles = igraph.Graph(list(enumerate(turn)), directed=True)
        outer = cycles.subcomponent(0, "out")
        inner = cycles.subcomponent(next((k for k in plain.neighbors(0) if k not in outer), 0), "out")
        if len({*outer, *inner}) == count and len(inner) == len(outer):
            places = {
                k: (r, 2 * math.pi * at / len(outer))
                for r, ring in ((0.52, inner), (1, outer))
                for at, k in enumerate(ring)
            }
            yield [(r * math.sin(a), -r * math.cos(a)) for r, a in map(places.__getitem__, range(count))]


def _clutter(points: Sequence[Point], edges: Sequence[tuple[int, int]]) -> float:
    """More with each crossing, and as the nearest two nodes close in."""

    def side(a: int, b: int, c: int) -> float:
        (ax, ay), (bx, by), (cx, cy) = points[a], points[b], points[c]
        return (bx - ax) * (cy - ay) - (by - ay) * (cx - ax)

    crossings = sum(
        side(a, b, c) * side(a, b, d) < 0 and side(c, d, a) * side(c, d, b) < 0
        for (a, b), (c, d) in combinations(edges, 2)
    )
    distances = [math.dist(p, q) for p, q in combinations(points, 2)]
    return round((crossings + 5) * max(distances) / (min(distances) + 1e-9), 2)
