"""Choosing and checking clusters, which needs no linear algebra."""

import pickle

import networkx as nx
import numpy as np
import pytest

from exact_sbut.errors import InputError
from exact_sbut.networks.clusters import PartitionError, choose_clusters
from exact_sbut.networks.coerce import as_network
from exact_sbut.networks.examples import example


def choose(network, clusters=None, coupling="laplacian", node_types=None, refine=False):
    network = as_network(network)
    partition = choose_clusters(network, coupling, clusters, node_types, refine)
    return {name: [network.nodes[i] for i in cell] for name, cell in zip(partition.names, partition.cells)}


def test_the_default_is_the_published_partition_of_pecoras_network():
    graph = nx.complete_graph(range(1, 12))
    graph.remove_edges_from([(1, 5), (2, 7), (3, 9), (5, 11), (8, 10), (10, 11)])
    assert list(choose(graph).values()) == [[1, 8], [2, 3, 7, 9], [4, 6], [5, 10], [11]]
    assert choose(example("pecora")) == choose(graph)
    assert example("pecora").adjacency == as_network(graph).adjacency


def test_only_laplacian_coupling_ignores_edges_inside_a_cluster():
    assert choose(example("master-slave")) == {"blue": [0, 1, 2], "pink": [3, 4, 5, 6]}
    message = "nodes 0 and 1 are both in cluster blue but receive inputs of 0 and 1 from cluster blue"
    with pytest.raises(PartitionError, match=message) as caught:
        choose(example("master-slave"), coupling="adjacency")
    assert pickle.loads(pickle.dumps(caught.value)).refinement == caught.value.refinement
    assert len(choose(example("master-slave"), caught.value.refinement, "adjacency")) > 2


def test_the_offered_refinement_is_the_coarsest_for_the_coupling():
    path, clusters = nx.path_graph("abcdefg"), {"ends": ["a", "g"], "rest": list("bcdef")}
    with pytest.raises(
        PartitionError, match=r"nodes b and c .* 1 and 0 from cluster ends.*--refine"
    ) as caught:
        choose(path, clusters)
    assert caught.value.refinement == (("a", "g"), ("b", "f"), ("c", "e"), ("d",))
    assert list(choose(path, clusters, refine=True)) == ["ends", "rest.0", "rest.1", "rest.2"]
    # The chain 1 → 2 stays inside a cluster, so only adjacency coupling splits it.
    graph, halves = nx.DiGraph([(0, 1), (0, 2), (1, 2), (3, 3)]), [[0], [1, 2, 3]]
    assert list(choose(graph, halves, refine=True).values()) == [[0], [1, 2], [3]]
    assert list(choose(graph, halves, "adjacency", refine=True).values()) == [[0], [1], [2], [3]]


@pytest.mark.parametrize(
    "given",
    [
        [[0, 2], [1, 3]],
        [{0, 2}, np.array([3, 1])],
        {"x": [0, 2], "y": (1, 3)},
        {0: "x", 1: "y", 2: "x", 3: "y"},
        np.array([5, 7, 5, 7]),
        "side",
    ],
)
def test_ways_to_give_clusters_and_types(given):
    ring = nx.cycle_graph(4)
    nx.set_node_attributes(ring, dict(enumerate("lrlr")), "side")
    assert list(choose(ring, given).values()) == [[0, 2], [1, 3]]
    assert list(choose(ring, node_types=given).values()) == [[0, 2], [1, 3]]


def test_node_types_are_refined_and_bind_given_clusters():
    ring, types = nx.cycle_graph(6), list("abbbbb")
    assert list(choose(ring, node_types=types).values()) == [[0], [1, 5], [2, 4], [3]]
    with pytest.raises(InputError, match=r"nodes 0 and 1 .* types a and b"):
        choose(ring, [range(6)], node_types=types)


def test_a_failing_layer_is_named():
    layers = {"gap": nx.cycle_graph(3), "chemical": nx.DiGraph([(0, 1)])}
    with pytest.raises(PartitionError, match="in layer chemical"):
        choose(layers, [[0], [1, 2]])


@pytest.mark.parametrize(
    ("clusters", "cause"),
    [
        ([[0, 1], [2]], r"missing: \{3\}"),
        ([[0, 1], [1, 2, 3]], "node 1 is listed twice"),
        ([[0, 1, 2, 3], []], "empty"),
        ([[0, 1, 2, "3"]], "'3', which is not in the network"),
        ([[0, 1, 2, [3]]], "not in the network"),
        ([0, 1], "one label for each"),
        ([0, 0, float("nan"), 1], "not a label"),
        (3, "lists of nodes"),
        ("colour", "no attribute"),
    ],
)
def test_malformed_clusters(clusters, cause):
    with pytest.raises(InputError, match=cause):
        choose(nx.cycle_graph(4), clusters)
