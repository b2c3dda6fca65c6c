"""Following an unstable pattern into those that it breaks into."""

import json
import math
import pickle

import networkx as nx
import pytest

from exact_sbut.models import Flow, Kuramoto, Logistic
from exact_sbut.networks.analysis import analyze_network


@pytest.mark.parametrize("model", [Kuramoto(sigma=-1), Flow("1", variables="x", pair="sin(x_i - x_j)")])
def test_repelling_phases_on_a_square_fall_into_antiphase(model):
    found = analyze_network(nx.cycle_graph(4)).follow_breakup(model, runs=2)
    assert [net.clusters for net in found.networks] == [((0, 1, 2, 3),), ((0, 2), (1, 3))]
    assert [max(x.exponents) for x in found.stabilities] == pytest.approx([4, -2], abs=1e-3)
    assert found.stable and "C0.1: {1, 3}" in str(found)
    assert json.loads(json.dumps(found.to_dict()))["stages"][1]["clusters"] == [[0, 2], [1, 3]]
    assert pickle.loads(pickle.dumps(found)) == found


def test_a_cluster_that_no_instability_reaches_can_still_break():
    """Nodes 0 and 1 repel, and settle at ±sqrt(2). They both drive 2 and 3 alike, through x_j² x_i."""
    repelling = [[0, 1, 0, 0, 0, 0], [1, 0, 0, 0, 0, 0], *[[0] * 6] * 4]
    driving = [*[[0] * 6] * 2, *[[1, 1, 0, 0, 0, 0]] * 2, *[[0] * 6] * 2]
    net = analyze_network([repelling, driving], {"first": [0, 1], "second": [2, 3], "apart": [4, 5]})
    model = Flow("-x - x^3", pair=["3*(x_i - x_j)/2", "x_j^2*(x_i - k)"], parameters={"k": 0})
    before = net.stability(model, runs=2)
    assert (before.unstable_clusters, before.at_risk_clusters, before.stable_clusters) == ((0,), (1,), (2,))
    assert before.exposed_clusters == ()
    lines = str(before).splitlines()
    assert "UNSTABLE" in lines[1] and lines[3].endswith("second") and lines[4].endswith("together: apart")
    outcomes = set()
    for seed in range(4):
        # Nodes 2 and 3 become bistable, and each goes its own way.
        found = net.follow_breakup(model, runs=2, seed=seed)
        assert found.stable and (4, 5) in found.networks[-1].clusters and (0,) in found.networks[-1].clusters
        outcomes.add((2, 3) in found.networks[-1].clusters)
    assert False in outcomes


def test_a_cluster_whose_inputs_become_unequal_is_exposed():
    """Nodes 4 and 5 each feel one of two mutual pairs, and 6 and 7 feel both."""
    graph = nx.DiGraph([(0, 4), (1, 4), (2, 5), (3, 5), *((u, v) for u in range(4) for v in (6, 7))])
    graph.add_edges_from([(0, 1), (1, 0), (2, 3), (3, 2)])
    net = analyze_network(graph, [[0, 1, 2, 3], [4, 5], [6, 7]])
    # Only the difference within a pair grows, at the rate -1 + 2, and it cancels in 4 and 5.
    found = net.stability(Flow("-x", "x", sigma=-2, coupling="adjacency", initial_range=(0, 0)), duration=20)
    assert (found.unstable_clusters, found.at_risk_clusters, found.exposed_clusters) == ((0,), (1, 2), (1,))
    assert (net.forced_apart([0]), net.forced_apart([1])) == ((1,), ())


def test_a_stable_pattern_is_the_last_and_uncoupled_chaos_keeps_nothing():
    net = analyze_network(nx.complete_graph(3))
    found = net.follow_breakup(Logistic(sigma=0.3))
    assert found.networks == (net,) and found.stabilities[0].exponents[0] == pytest.approx(
        math.log(0.2), abs=0.01
    )
    found = net.follow_breakup(Logistic(r=3.9, sigma=0))
    assert found.networks[-1].clusters == ((0,), (1,), (2,)) and "No two nodes" in str(found)
