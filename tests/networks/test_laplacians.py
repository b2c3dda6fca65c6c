import networkx as nx
import numpy as np
import pytest

from exact_sbut import InputError, analyze_network
from exact_sbut.inputs.coerce import as_matrix

A = np.array([[0, 0.1, 0.2], [0.7, 0, 0], [0.7, 0, 0]])
L = np.diag(A.sum(axis=1)) - A  # Its first degree is 0.30000000000000004.
EXACT = [[1, -1], [-1, 1]]


def test_a_laplacian_gives_the_network_of_its_adjacency_matrix():
    net = analyze_network(L, laplacian=True)
    assert net.adjacency == (as_matrix(A),) and net.couplings == analyze_network(A).couplings
    assert "taken as a Laplacian" in str(net) and "adjacency matrix" not in " ".join(net.reading)


@pytest.mark.parametrize(
    "network", [L, L.T, EXACT, [A, L], [["a", "-a"], [0, 0]], nx.from_numpy_array(np.array(EXACT))]
)
def test_it_is_never_taken_as_an_adjacency_matrix_unasked(network):
    with pytest.raises(InputError, match="laplacian=True"):
        analyze_network(network)


def test_it_can_be_asked_for():
    assert analyze_network(EXACT, laplacian=False).adjacency == (as_matrix(EXACT),)
    with pytest.warns(UserWarning, match="Laplacian"):
        assert analyze_network(EXACT, coupling="adjacency").couplings == (as_matrix(EXACT),)


@pytest.mark.parametrize("matrix", [-L, -A, np.zeros((2, 2)), np.eye(2), [[2, -1], [-1, 2]]])
def test_other_matrices_need_no_option(matrix):
    assert analyze_network(matrix).adjacency == (as_matrix(matrix),)


@pytest.mark.parametrize(("matrix", "cause"), [(A, "do not sum to 0"), (L.T, "transpose"), (-L, "minus")])
def test_what_is_no_laplacian_is_refused(matrix, cause):
    with pytest.raises(InputError, match=cause):
        analyze_network(matrix, laplacian=True)
