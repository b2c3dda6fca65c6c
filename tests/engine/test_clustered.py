import networkx as nx
import pytest

import exact_sbut as sbut
from tests.properties.precise import assert_form


def test_an_edge_into_a_cluster_of_one_node_gives_links_from_both_parts():
    net = sbut.analyze_network([[0, 0, 0, 0], [0, 0, 0, 0], [0, 0, 0, 0], [0, 1, 0, 0]], [[0, 1, 2], [3]])
    assert (net.parallel_sizes, net.transverse_sizes) == ((1, 1), (1, 1))
    assert_form(net.decomposition.matrices, net.decomposition)
    # Both transverse vectors can avoid node 1, or the cluster's indicator can be added to them.
    assert len(net.decomposition.links) <= 2


@pytest.mark.parametrize(
    ("graph", "sizes"),
    [
        (nx.star_graph(30), [1] * 29),
        (nx.complete_graph(12), [1] * 11),
        (nx.cycle_graph(12, nx.DiGraph), [1] * 11),
        # A node with h levels below it gives one block of size h: its left subtree less its right one.
        (nx.balanced_tree(2, 4), [1] * 8 + [2] * 4 + [3] * 2 + [4]),
    ],
    ids=["star", "complete", "ring", "tree"],
)
def test_symmetric_networks(graph, sizes):
    net = sbut.analyze_network(graph)
    assert sorted(net.transverse_sizes) == sizes
    assert net.decomposition.finest and not net.decomposition.links
