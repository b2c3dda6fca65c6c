"""Which clusters are unstable, and what the result says."""

import json
import math
import pickle

import networkx as nx
import numpy as np
import pytest
import sympy
from scipy.linalg import expm

from exact_sbut.errors import InputError
from exact_sbut.models import Flow, Map, Optoelectronic, Rossler
from exact_sbut.networks.analysis import analyze_network

BLUE, PINK, ORANGE, GREEN = range(4)
SHORT = {"duration": 40, "transient": 40, "runs": 2}


@pytest.mark.parametrize(
    ("beta", "blue_and_green", "pink", "status"),
    [(7.5, -0.25, -0.94, "stable"), (8.5, 0.12, -0.56, "inherited"), (10.6, 0.48, 0.14, "unstable")],
)
def test_figure_6_against_an_independent_run_of_200000_steps(circular, beta, blue_and_green, pink, status):
    found = circular.stability(Optoelectronic(beta=beta, sigma=1.5, delta=0.525))
    assert found.block_clusters == ((PINK,), (BLUE,), (BLUE,), (GREEN,))
    assert found.exponents == pytest.approx([pink, *[blue_and_green] * 3], abs=0.02)
    assert max(found.errors) < 0.01
    assert found.statuses[0] == status
    assert found.unstable_clusters == (() if beta == 7.5 else (BLUE, PINK, GREEN))


def test_the_result_repeats_prints_and_saves(circular):
    found = circular.stability(Optoelectronic(), duration=1000)
    assert found == circular.stability(Optoelectronic(), duration=1000) == pickle.loads(pickle.dumps(found))
    assert found.exponents != circular.stability(Optoelectronic(), duration=1000, seed=1).exponents
    for phrase in ("Floating-point", "stable alone, but inherits", "Unstable clusters: blue, pink, green"):
        assert phrase in str(found)
    data = json.loads(json.dumps(found.to_dict(), allow_nan=False))
    assert (data["exponents"], data["unstable_clusters"]) == (list(found.exponents), [0, 1, 3])


def two_pairs(inner, link):
    """Nodes 0 and 1 are joined with weight `inner`, and drive 2 and 3 one each."""
    A = sympy.Matrix([[0, inner, 0, 0], [inner, 0, 0, 0], [link, 0, 0, 0], [0, link, 0, 0]])
    return analyze_network(A, [[0, 1], [2, 3]])


def test_instability_travels_down_only_and_not_through_a_vanished_link():
    """With F = x/2 and H = x the multipliers are 1/2 - 2 v for the master and 1/2 - w for the slave."""
    net, model = two_pairs(*sympy.symbols("v w")), Map("x/2", "x")

    def outcome(v, w):
        found = net.stability(model, values={"v": v, "w": w}, initial=[0, 0], **SHORT | {"runs": 1})
        return found.unstable_clusters, found.marginal_clusters, found.stable_clusters

    assert outcome(2, 1) == ((0, 1), (), ())
    assert outcome(0.5, 2) == ((1,), (), (0,))
    assert outcome(2, 0) == ((0,), (), (1,))
    assert outcome(0.75, 1) == ((), (0, 1), ())


def test_no_transverse_block():
    found = analyze_network(nx.path_graph(3, nx.DiGraph)).stability(Optoelectronic(), **SHORT)
    assert (found.exponents, found.unstable_clusters, found.stable) == ((), (), True)
    assert "no synchrony to lose" in str(found)


def test_hundreds_of_blocks_get_a_short_summary():
    found = analyze_network(nx.star_graph(301)).stability(Map("x/2", "x", sigma=0.001), **SHORT)
    assert found.exponents == pytest.approx([math.log(0.499)] * 300)
    assert len(str(found).splitlines()) < 20


@pytest.mark.parametrize(
    ("model", "options", "message"),
    [
        (Optoelectronic, {}, "must be a Map or a Flow"),
        (Map("x", ["x", "x"]), {}, "2 functions H"),
        (Optoelectronic(), {"duration": 10.5}, "whole number"),
        (Optoelectronic(), {"runs": 0}, "at least 1"),
        (Optoelectronic(), {"seed": -1}, "seed"),
        (Optoelectronic(), {"values": {"w": 1}}, "not a symbol"),
        (Optoelectronic(), {"initial": [1, 2]}, "for each cluster"),
        (Optoelectronic(), {"initial": [[1], [1, 2]]}, "for each cluster"),
        (Rossler(), {"max_duration": 5}, "at least the duration"),
        (Rossler(), {"duration": 0}, "positive"),
        (Rossler(), {"tolerance": 1}, "tolerance"),
    ],
)
def test_bad_arguments(circular, model, options, message):
    with pytest.raises(InputError, match=message):
        circular.stability(model, **options)


def test_a_class_breaks_only_what_it_reaches_and_is_shown_once():
    """Leaves of one hub are three copies of one class, with the multiplier 1/2 - sigma."""
    found = analyze_network(nx.star_graph(4)).stability(Map("x/2", "x", sigma=2), initial=[0, 0], duration=40)
    assert (found.classes, found.unstable_clusters) == ((0, 0, 0), (1,))
    assert str(found).count("+0.405") == 1 and found.cluster_exponents[0] == -math.inf


def test_flags_are_true_only_if_one_is(circular):
    found = circular.stability(Optoelectronic(beta=7.5), duration=1000)
    assert found.multistable == (False,) * 4
    assert not (found.multistable or found.is_multistable or found.inherited)


def test_the_runs_go_on_until_the_sign_is_clear_or_the_budget_ends():
    """The exponent is -0.004 plus the mean of an oscillation."""
    net, model = analyze_network(nx.path_graph(2)), Flow("x*(cos(t/3) - 0.004)", "x", sigma=0)
    options = {"initial": [0], "transient": 0, "duration": 100}
    assert net.stability(model, **options).verdicts == ("marginal",)
    short, long = (net.stability(model, max_duration=most, **options) for most in (300, 10**6))
    assert (short.stable, short.durations) == (None, (200,)) and "still unclear" in str(short)
    assert long.stable and 200 < long.durations[0] < 10**5 and not long.notes


def test_a_slow_variable_is_waited_for():
    """y creeps from 0 to 1, and the exponent with it from -0.8 to 0.2."""
    net = analyze_network(nx.path_graph(2))
    model = Flow("x*(y - 0.8), (1 - y)/2000", "x, 0", "x, y", sigma=0, initial_range=[(0, 0), (0, 0)])
    assert "still drifting" in str(net.stability(model, duration=1000, runs=2))
    assert net.stability(model, runs=2).verdicts == ("unstable",)


def test_instability_follows_what_a_class_reaches_and_not_the_links():
    """Only the first cluster is unstable alone. The whole linear system shows which others it pulls apart."""
    inputs = [[], [], [], [], [0, 1], [1, 2], [1, 2], [4, 6], [5, 6], [1, 3, 4, 5], [2, 3, 5, 6]]
    inputs += [[4, 5, 7, 8], [4, 5, 7, 8], [4, 6, 7, 8], [4, 10], [5, 10]]
    clusters = [[0, 1, 2, 3], [4, 5, 6], [7, 8], [9, 10], [11, 12, 13], [14, 15]]
    A, rates = np.array([[int(j in row) for j in range(16)] for row in inputs]), [1, -1, -2, -4, -7, -11]
    F, types = {k: f"{r}*x" for k, r in enumerate(rates)}, dict(enumerate(clusters))
    found = analyze_network(A, clusters).stability(
        Flow(F, "x", node_types=types), initial=[0] * 6, duration=40
    )
    whole = np.diag(np.repeat(rates, list(map(len, clusters))) - A.sum(axis=1)) + A
    state = expm(30 * (whole - np.eye(16))) @ np.random.default_rng(0).normal(size=16)
    apart = tuple(k for k, nodes in enumerate(clusters) if np.ptp(state[nodes]) > 1e-9)
    assert found.unstable_clusters == apart == (0, 1, 2, 3, 5)
    assert found.at_risk_clusters == found.exposed_clusters == (4,)
    assert all((status == "stable") == (k == (4,)) for status, k in zip(found.statuses, found.block_clusters))
