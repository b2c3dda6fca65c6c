import copy
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
import sympy

from exact_sbut.errors import InputError
from exact_sbut.networks.coerce import as_network


def entries(network, **options):
    return [matrix.entries for matrix in as_network(network, **options).adjacency]


def test_an_edge_and_an_entry_mean_the_same():
    graph = nx.DiGraph([(0, 1, {"weight": 0.1}), (1, 1)])
    before = copy.deepcopy(graph)
    matrix = [[0, 0], [0.1, 1]]
    for network in (graph, matrix, np.array(matrix), scipy.sparse.csr_array(matrix), sympy.Matrix(matrix)):
        assert entries(network) == [{(1, 0): Fraction(1, 10), (1, 1): 1}]
        assert entries(network, weight=None) == [{(1, 0): 1, (1, 1): 1}]
    assert nx.utils.graphs_equal(graph, before)


def test_parallel_edges_add_and_an_undirected_loop_counts_once():
    k = sympy.Symbol("k")
    graph = nx.MultiGraph([("a", "b", {"g": k}), ("b", "a", {"g": 2}), ("b", "b", {"g": "1/2"})])
    assert entries(graph, weight="g") == [{(0, 1): k + 2, (1, 0): k + 2, (1, 1): Fraction(1, 2)}]


def test_weights_that_cancel_leave_no_edge():
    weights = [sympy.sqrt(2), sympy.sqrt(3), -sympy.sqrt(5 + 2 * sympy.sqrt(6))]
    assert entries(nx.MultiDiGraph([(0, 1, {"weight": weight}) for weight in weights])) == [{}]


def test_layers_are_joined_by_node_name():
    expected = [{(1, 0): 1}, {(1, 2): 1}]
    assert entries([nx.DiGraph([("a", "b")]), nx.DiGraph([("c", "b")])]) == expected
    assert (
        entries(nx.DiGraph([("a", "b", {"kind": "x"}), ("c", "b", {"kind": "y"})]), layer="kind") == expected
    )
    assert entries([[[0, 0, 0], [1, 0, 0], [0, 0, 0]], [[0, 0, 0], [0, 0, 1], [0, 0, 0]]]) == expected


@pytest.mark.parametrize(
    ("network", "options", "cause"),
    [
        (nx.Graph(), {}, "no nodes"),
        ({}, {}, "no layers"),
        ("edges.csv", {}, "read_network"),
        ([[0, 1, 0], [1, 0, 0]], {}, "square"),
        (nx.path_graph(2), {"weight": "value"}, "no attribute 'value'"),
        (nx.Graph([(0, 1, {"weight": float("nan")})]), {}, "edge from 0 to 1"),
        (nx.Graph([(0, 1, {"kind": 1}), (1, 2)]), {"layer": "kind"}, "no layer"),
        ({"a": [[0]], "b": [[0, 1], [1, 0]]}, {}, "a row for each node"),
    ],
)
def test_bad_networks(network, options, cause):
    with pytest.raises(InputError, match=cause):
        as_network(network, **options)
