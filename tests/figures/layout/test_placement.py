import math
from itertools import combinations

import networkx as nx
import pytest
import sympy

from exact_sbut.figures.layout.placement import placed


def place(graph, clusters=None, layout="auto"):
    return placed(clusters or [0] * len(graph), list(graph.to_directed().edges), layout)


def test_feed_forward_parts_lie_in_layers_with_their_clusters_together():
    """The circuit of nodes 1 and 2 shares a layer."""
    graph = nx.DiGraph([(0, 1), (0, 2), (1, 2), (2, 1), (1, 3), (1, 4), (2, 5), (2, 6)])
    points = place(graph, [0, 1, 1, 2, 3, 2, 3]).points
    assert [y for _, y in points] == [0, 1, 1, 2, 2, 2, 2]
    assert set(sorted([3, 4, 5, 6], key=points.__getitem__)[:2]) in ({3, 5}, {4, 6})


def test_a_parent_stands_midway_above_its_children():
    points = place(nx.balanced_tree(2, 3)).points
    for k in range(7):
        (left, y), (right, _) = points[2 * k + 1], points[2 * k + 2]
        assert points[k] == pytest.approx(((left + right) / 2, y - 1))


def test_a_polyhedron_has_no_crossing():
    graph = nx.dodecahedral_graph()
    points = [(round(1000 * x), round(1000 * y)) for x, y in place(graph).points]
    lines = {edge: sympy.Segment(*(points[k] for k in edge)) for edge in graph.edges}
    assert not any(lines[a].intersection(lines[b]) for a, b in combinations(lines, 2) if not {*a} & {*b})


def test_the_petersen_graph_lies_on_two_rings_of_five():
    points = place(nx.petersen_graph()).points
    middle = [sum(axis) / 10 for axis in zip(*points)]
    radii = sorted(round(math.dist(point, middle), 3) for point in points)
    assert radii == [radii[0]] * 5 + [radii[-1]] * 5 and radii[0] < radii[-1]


@pytest.mark.parametrize("layout", ["auto", "circle", "layers", "stress"])
@pytest.mark.parametrize("seed", range(8))
def test_places_are_distinct_and_the_same_each_time(layout, seed):
    graph = nx.gnm_random_graph(1 + 5 * seed, 6 * seed, seed, directed=seed % 2)
    clusters = [k % 3 for k in graph]
    first = place(graph, clusters, layout)
    assert len(set(first.points)) == len(graph) and first == place(graph, clusters, layout)
