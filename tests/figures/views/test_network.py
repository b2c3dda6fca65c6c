import math
import random
from itertools import pairwise

import networkx as nx
import pytest

import exact_sbut as sbut
from exact_sbut.figures.layout.scene import Disc, Page, Path, Text
from exact_sbut.figures.views.network import graph
from exact_sbut.figures.views.subject import Subject


def panel(net):
    return graph(Subject.of(net), net, Page(504, str.isprintable), 240)


def read_back(scene):
    """The lines and arrows between nodes, as a reader would trace them. No line may touch a third node."""
    discs = [shape for shape in scene.shapes if isinstance(shape, Disc)]
    names = {(s.x, s.y): s.content for s in scene.shapes if isinstance(s, Text)}
    paths = [shape for shape in scene.shapes if isinstance(shape, Path)]
    heads = [path.points for path in paths if path.closed and len(path.points) == 3]

    def nearest(point):
        return min(discs, key=lambda disc: math.dist(point, (disc.x, disc.y)))

    lines, arrows = set(), set()
    for points in (path.points for path in paths if not path.closed):
        ends = nearest(points[0]), nearest(points[-1])
        along = [
            (a[0] + (b[0] - a[0]) * k / 30, a[1] + (b[1] - a[1]) * k / 30)
            for a, b in pairwise(points)
            for k in range(30)
        ]
        assert all(math.dist(p, (d.x, d.y)) > d.radius + 1 for d in discs if d not in ends for p in along)
        u, v = (int(names[disc.x, disc.y]) for disc in ends)
        lines.add(frozenset((u, v)))
        for end, edge in ((points[-1], (u, v)), (points[0], (v, u))):
            if any(_holds(head, end) for head in heads):
                arrows.add(edge)
    return lines, arrows


def _holds(triangle, point):
    """Whether the point is on the arrowhead's axis, behind its tip."""
    tip, left, right = triangle
    on_axis = abs(math.dist(point, left) - math.dist(point, right)) < 1e-6
    return on_axis and math.dist(point, tip) < math.dist(left, tip)


@pytest.mark.parametrize("seed", range(6))
def test_arrows_run_from_the_driver_to_the_driven(seed):
    n = random.Random(seed).randint(3, 24)
    network = nx.gnm_random_graph(n, 2 * n, seed, directed=True)
    lines, arrows = read_back(panel(sbut.analyze_network(network)).scene)
    assert lines == set(map(frozenset, network.edges)) and arrows == set(network.edges)


def test_an_undirected_network_has_no_arrows():
    network = nx.petersen_graph()
    assert read_back(panel(sbut.analyze_network(network)).scene) == (
        set(map(frozenset, network.edges)),
        set(),
    )


def test_weights_are_written_or_said_to_be_missing(case):
    found = panel(case("weighted"))
    assert sorted(s.content for s in found.scene.shapes if getattr(s, "markup", False)) == [
        "$1/2$",
        "$2$",
        "$2$",
    ]
    network = nx.complete_graph(9)
    nx.set_edge_attributes(network, 2, "weight")
    assert panel(sbut.analyze_network(network)).notes == ("Weights are not drawn.",)


def test_a_large_network_is_drawn_by_clusters_or_else_as_a_pattern():
    star = panel(sbut.analyze_network(nx.star_graph(99)))
    assert sorted(s.content for s in star.scene.shapes if isinstance(s, Text)) == ["C0", "C1 ×99"]
    assert panel(sbut.analyze_network(nx.path_graph(70, nx.DiGraph))).title == "Adjacency matrix"
