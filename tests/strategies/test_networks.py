"""Planted partitions are equitable, and their blocks are true, by methods that do not use the engine."""

import pytest
import sympy
from hypothesis import given
from hypothesis import strategies as st

from exact_sbut.strategies import equitable_networks
from tests.properties.cases import network_matrices
from tests.properties.oracles import wedderburn_sizes
from tests.properties.precise import largest_first


@pytest.mark.parametrize("directed", [True, False])
@pytest.mark.parametrize("coupling", ["laplacian", "adjacency"])
@given(data=st.data())
def test_the_partition_and_the_blocks_are_true(directed, coupling, data):
    case = data.draw(equitable_networks(8, min_size=2, directed=directed, coupling=coupling))
    n, matrices = case.adjacency.rows, network_matrices(case)
    assert 2 <= n <= 8
    assert sorted(node for cluster in case.clusters for node in cluster) == list(range(n))
    assert directed or case.adjacency == case.adjacency.T

    P = sympy.Matrix([[int(i in cluster) for cluster in case.clusters] for i in range(n)])
    quotients = [(P.T * P).inv() * P.T * matrix * P for matrix in matrices]
    assert matrices[0] * P == P * quotients[0]
    assert wedderburn_sizes(quotients)["complex"] == case.parallel_sizes
    if case.transverse_sizes is not None:
        assert wedderburn_sizes(matrices)["complex"] == largest_first(
            case.parallel_sizes + case.transverse_sizes
        )
