"""Counting links with SymPy and NetworkX alone."""

import networkx as nx
import pytest
import sympy

from exact_sbut.networks.examples import example


def _hierarchy(matrices, basis):
    """The block sizes, and the numbers of links and dependencies, that a basis gives once it is ordered."""
    size, inverse = basis.rows, basis.inv()
    graph = nx.empty_graph(size, nx.DiGraph)
    for matrix in matrices:
        graph.add_edges_from((inverse * matrix * basis).todok())
    blocks = nx.condensation(graph)
    sizes = sorted((len(members) for _, members in blocks.nodes(data="members")), reverse=True)
    return sizes, len(blocks.edges), len(nx.transitive_closure_dag(blocks).edges)


def _figure(name):
    """A bundled network's Laplacian, and then its cluster indicators."""
    network = example(name)
    size = len(network.nodes)
    adjacency = sympy.Matrix(size, size, lambda i, j: network.adjacency[0].entries.get((i, j), 0))
    indicators = [
        sympy.diag(*(int(node in cluster) for node in network.nodes)) for cluster in network.clusters.values()
    ]
    return [sympy.diag(*(adjacency * sympy.ones(size, 1))) - adjacency, *indicators]


@pytest.fixture
def hierarchy():
    return _hierarchy


@pytest.fixture
def figure():
    return _figure
