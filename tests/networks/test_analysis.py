"""Whole analyses, against the paper's figures and against networks whose answer is known."""

import json
import pickle
import random
from itertools import pairwise

import networkx as nx
import pytest
import sympy
from hypothesis import given

from exact_sbut.errors import InputError
from exact_sbut.networks.analysis import NetworkAnalysis, analyze_network
from exact_sbut.networks.examples import EXAMPLES, example, example_matrices
from exact_sbut.strategies import equitable_networks

# Parallel sizes, transverse sizes, links and dependencies.
PUBLISHED = {
    "master-slave": ((1, 1), [1] * 5, 7, 9),
    "circular-flow": ((4,), [1] * 4, 5, 10),
    "intertwined": ((2,), [1] * 4, 2, 3),
    "pecora": ((5,), [1, 1, 1, 1, 2], 0, 0),
}


def words(net):
    return " ".join(str(net).split())


def named(net, pairs):
    return {(net.cluster_names[a], net.cluster_names[b]) for a, b in pairs}


@pytest.mark.parametrize("name", EXAMPLES)
@pytest.mark.parametrize("seed", range(3))
def test_published_networks_however_the_nodes_are_numbered(name, seed):
    network = example(name)
    graph = nx.DiGraph()
    graph.add_nodes_from(random.Random(seed).sample(network.nodes, len(network.nodes)))
    graph.add_edges_from((network.nodes[j], network.nodes[i]) for i, j in network.adjacency[0].entries)
    net = analyze_network(graph, network.clusters, seed=seed)
    form = net.decomposition
    found = net.parallel_sizes, sorted(net.transverse_sizes), len(form.links), len(form.dependencies)
    assert found == PUBLISHED[name]
    if name == "pecora":
        return
    assert all(entry.is_Integer and abs(entry) <= 4 for entry in form.T)
    adjacency = sympy.Matrix(nx.to_numpy_array(graph, dtype=int).T)
    laplacian = sympy.diag(*(adjacency * sympy.ones(len(graph), 1))) - adjacency
    assert laplacian * form.T == form.T * form.transformed[0]
    for column, cluster in enumerate(net.column_clusters):
        support = {net.nodes[row] for row in range(len(graph)) if form.T[row, column]}
        assert support <= set(net.clusters[cluster])
        if column < len(net.clusters):
            assert sum(form.T[:, column]) == len(support) == len(net.clusters[cluster])


def test_the_master_drives_the_slave():
    net = analyze_network(example("master-slave"))
    assert named(net, net.one_way) == {("blue", "pink")} and not net.intertwined
    assert net.quotients[0].entries == {(1, 0): -1, (1, 1): 1}
    assert "If the blue cluster loses synchrony, so does pink." in words(net)


def test_green_controls_blue_which_controls_pink():
    net = analyze_network(example("circular-flow"))
    rounds = [
        [net.cluster_names[c] for b in stage for c in net.block_clusters[b]] for stage in net.test_order
    ]
    assert rounds == [["green"], ["blue"], ["blue"], ["pink"]]
    assert named(net, net.one_way) == {("green", "blue"), ("green", "pink"), ("blue", "pink")}
    assert "If the green cluster loses synchrony, so do blue and pink." in words(net)


def test_blue_must_desynchronize_pink_but_pink_only_may_desynchronize_blue():
    net = analyze_network(example("intertwined"))
    assert net.cluster_names == ("pink", "blue")
    assert (net.desynchronizes, net.intertwined, net.one_way) == (((), (0,)), ((0, 1),), ())
    assert "If the pink cluster loses synchrony, blue may follow" in words(net)


def test_equal_blocks_fail_together():
    """Each source follows the uncoupled node, so they cannot lose synchrony in a way that spares 3 and 4."""
    graph = nx.DiGraph([(0, 3), (1, 4)])
    graph.add_node(2)
    net = analyze_network(graph, {"sources": [0, 1, 2], "sinks": [3, 4]})
    assert "If the sources cluster loses synchrony, so does sinks." in words(net)


def test_equal_blocks_need_not_inherit_together():
    """The top desynchronizes the middle along 2 - 3 alone, and the bottom feels only 4 - 5."""
    graph = nx.MultiDiGraph([(0, 2), (0, 2), (1, 3), (1, 3), (0, 4), (1, 4), (0, 5), (1, 5), (4, 6), (5, 7)])
    net = analyze_network(graph, {"top": [0, 1], "middle": [2, 3, 4, 5], "bottom": [6, 7]})
    assert net.desynchronizes == ((1,), (), ())
    assert named(net, net.one_way) == {("top", "middle"), ("middle", "bottom")}


def test_the_summary_claims_only_what_is_proved():
    """Fig. 4 has a transverse part that is a chain of four, so 6 dependencies and at least 3 links."""
    net = analyze_network(example("circular-flow"))
    assert "The transverse blocks have 6 dependencies" in words(net) and "hold in every basis" in words(net)
    assert ("as few with fewer links" in words(net)) == bool(net.transverse.minimal_links)
    assert "No transverse block drives another." in words(analyze_network(example("pecora")))


def test_the_summary_gives_each_class_once():
    rows = [line.split() for line in str(analyze_network(nx.star_graph(30))).splitlines()]
    row = rows[
        rows.index(["class", "size", "copies", "blocks", "clusters", "reaches", "breaks", "eigenvalue"]) + 1
    ]
    assert row[:3] == ["0", "1", "29"] and row[-1] == "1"


def test_a_small_result_displays_as_mathematics():
    assert r"\begin{array}" in analyze_network(example("intertwined"))._repr_latex_()
    assert analyze_network(nx.star_graph(40))._repr_latex_() is None


@given(equitable_networks())
def test_planted_networks(case):
    net = analyze_network(case.adjacency, case.clusters, case.coupling)
    assert sorted(net.parallel_sizes) == sorted(case.parallel_sizes)
    if case.transverse_sizes is not None:
        assert sorted(net.transverse_sizes) == sorted(case.transverse_sizes)
    both_ways = analyze_network(case.adjacency + case.adjacency.T, coupling=case.coupling)
    assert not both_ways.decomposition.links


def test_example_matrices_are_the_laplacian_and_the_indicators():
    laplacian, blue, pink = example_matrices("master-slave")
    assert [laplacian.entries.get((3, j), 0) for j in range(7)] == [-1, 0, 0, 3, -1, -1, 0]
    assert (set(blue.entries), len(pink.entries)) == ({(0, 0), (1, 1), (2, 2)}, 4)
    with pytest.raises(InputError, match="circular-flow"):
        example("ring")


def test_layers_are_decomposed_together():
    ring, star = nx.cycle_graph(4), nx.Graph([(0, 1), (2, 3)])
    assert analyze_network(ring).transverse_sizes == (1, 1, 1)
    # The turn and the reflection generate the symmetries of a square, which act irreducibly on its plane.
    net = analyze_network([nx.cycle_graph(4, nx.DiGraph), star])
    assert sorted(net.transverse_sizes) == [1, 2]


def test_the_field_decides_whether_a_directed_ring_splits():
    ring = nx.cycle_graph(3, nx.DiGraph)
    assert analyze_network(ring).transverse_sizes == (1, 1)
    assert analyze_network(ring, field="real").transverse_sizes == (2,)


def test_networks_with_nothing_to_split():
    assert analyze_network([[0]]).transverse_sizes == ()
    assert "no synchrony to lose" in words(analyze_network(nx.path_graph(3, nx.DiGraph)))
    assert analyze_network(nx.empty_graph(3)).transverse_sizes == (1, 1)
    with pytest.raises(InputError, match="coupling"):
        analyze_network([[0]], coupling="diffusive")


def symbolic_star():
    star = nx.DiGraph()
    weight = sympy.Symbol("gamma", positive=True) * sympy.sqrt(2) / 3
    star.add_edges_from([((0, 0), "a_b"), ((0, 0), 7)], weight=weight)
    star.add_edge(7, 7, weight=sympy.Symbol("E"))
    star.add_edge("a_b", "a_b", weight=sympy.Symbol("E"))
    return star


@pytest.mark.parametrize("network", [*map(example, EXAMPLES), symbolic_star(), nx.cycle_graph(5, nx.DiGraph)])
def test_results_load_back_equal(network):
    net = analyze_network(network)
    data = json.loads(json.dumps(net.to_dict()))
    assert {"block_sizes", "links", "T", "transformed", "clusters", "transverse_sizes"} <= set(data)
    for loaded in (NetworkAnalysis.from_dict(data), pickle.loads(pickle.dumps(net))):
        assert loaded == net
        assert str(loaded) == str(net)
    assert net != analyze_network(nx.path_graph(3))


@pytest.mark.parametrize(
    "damage",
    [
        {"format": "other"},
        {"version": 99},
        {"transverse": None},
        {"transverse": analyze_network(nx.star_graph(6)).transverse.to_dict()},
        {"nodes": [0]},
        {"adjacency": None},
        {"clusters": [[0, 1, 3], [2, 4, 5, 6]]},
        {"parallel_sizes": []},
        {"coupling": "adjacency"},
        {"adjacency": [{"size": 7, "entries": []}]},
        {"clusters": [[3, 4, 5, 6], [0, 1, 2]]},
    ],
)
def test_damaged_results_are_refused(damage):
    with pytest.raises(InputError):
        NetworkAnalysis.from_dict(analyze_network(example("master-slave")).to_dict() | damage)


@pytest.mark.parametrize("length", [40, 1100])
def test_a_long_hierarchy_has_a_short_summary(length):
    graph = nx.DiGraph([edge for side in "ab" for edge in pairwise((side, i) for i in range(length))])
    net = analyze_network(graph)
    assert len(net.test_order) == len(net.transverse_sizes) == length
    assert len(str(net).splitlines()) < 45
    assert (
        f"If the C0 cluster loses synchrony, so do C1, C2, C3, C4, C5, C6, C7, C8 and {length - 9:,}"
        in words(net)
    )
