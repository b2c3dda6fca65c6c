"""Hypergraphs and temporal networks against the whole network's equations, written out node by node."""

import itertools

import networkx as nx
import numpy as np
import pytest
import sympy
from scipy.linalg import expm, null_space

import exact_sbut as sbut
from exact_sbut.errors import InputError
from exact_sbut.models import Flow, Map

t = sympy.Symbol("t")
F = {Map: "x/3 + 2*sin(t)", Flow: "sin(t) - x^3 - x/2"}
PAIR, LOPSIDED, DIFFUSIVE = "sin(x_j - x_i/2)", "sin(2*x_j - x_k/2 - x_i)", "sin(x_j + x_k - 2*x_i)*cos(x_i)"
COUPLINGS = {2: PAIR, 3: LOPSIDED, 4: "cos(x_j*x_k - x_l + x_i)"}
# Each case has its hyperedges by type, its clusters, and any couplings in place of those above.
MIXED = [[0, 1, 3], [1, 2, 4], [2, 0, 5], [0, 4, 5], [1, 5, 3], [2, 3, 4], [0, 1, 2], [0, 3], [1, 4], [2, 5]]
RING = [([i, (i + 1) % 3 + 3], [(i + 1) % 3]) for i in range(3)] + [([0, 1, 2], [3, 4, 5])]
UNEVEN = [[0, 1, 2], [1, 2, 3], *(([4, v], [v]) for v in range(4))]
HALVES = [[0, 1, 2], [3, 4, 5]]
CASES = {
    "several classes": ({"a": MIXED}, HALVES, {}),
    "directed": ({"a": [*RING, ([0, 3], [0]), ([1, 4], [1]), ([2, 5], [2])]}, HALVES, {}),
    "unequal totals": ({"a": UNEVEN}, [range(4), [4]], {3: DIFFUSIVE}),
    "temporal": ({"a": MIXED, "b": RING, "c": [[0, 1], [1, 2], [2, 0]]}, HALVES, {}),
}
PERIOD = ["b", "b", "a", "b", "a"]  # The layer "c" always acts.


def build(name, kind, coupling="laplacian"):
    edges, clusters, changes = CASES[name]
    graph, couplings = sbut.hypergraph(edges), COUPLINGS | changes
    if name == "temporal":
        graph = sbut.temporal(graph, [("b", 2), ("a", 1), ("b", 1), ("a", 1)])
    pair = couplings[2] if graph.adjacency else None
    model = kind(F[kind], pair=pair, group=[couplings[3], couplings[4]], sigma=0.12)
    return sbut.analyze_network(graph, clusters, coupling), model


def whole_network(name, kind, count):
    """The rates of the nodes and their Jacobian, from the time, the states and the type that acts."""
    edges, _, changes = CASES[name]
    X, ends, on = sympy.symbols(f"X:{count}"), sympy.symbols("x_i x_j x_k x_l"), sympy.symbols("a b c")
    rates = [sympy.sympify(F[kind]).subs("x", x) for x in X]
    for acting, some in zip(on, edges.values()):
        for edge in some:
            directed = isinstance(edge, tuple)
            for i in edge[1] if directed else edge:
                orders = list(itertools.permutations(edge[0] if directed else set(edge) - {i}))
                G = sympy.sympify((COUPLINGS | changes)[1 + len(orders[0])])
                felt = sum(G.xreplace(dict(zip(ends, [X[v] for v in (i, *js)]))) for js in orders)
                rates[i] += 0.12 * acting * felt / len(orders)
    evaluate = sympy.lambdify([t, X, on], [rates, sympy.Matrix(rates).jacobian(X)], cse=True)
    layer = lambda time: PERIOD[int(time) % 5] if name == "temporal" else "a"  # noqa: E731
    return lambda time, x, at: evaluate(time, x, [layer(at) == "a", layer(at) == "b", 1])


def full_exponent(name, kind, net, steps, h):
    """The top transverse exponent, over the last four fifths of the steps."""
    evaluate = whole_network(name, kind, len(net.nodes))
    indicators = np.array([[v in cluster for cluster in net.clusters] for v in net.nodes], float)
    across, synchronize = null_space(indicators.T), indicators @ np.linalg.pinv(indicators)
    frame = np.linalg.qr(np.random.default_rng(0).normal(size=(across.shape[1],) * 2))[0]
    state, logs = np.column_stack([np.zeros(len(across)), across @ frame]), []
    for time in h * np.arange(steps):

        def rate(dt, state, time=time):
            values, jacobian = evaluate(time + dt, state[:, 0], time + h / 2)
            return np.column_stack([values, jacobian @ state[:, 1:]])

        k1 = rate(0, state)
        if kind is Map:
            state = k1
        else:
            k2 = rate(h / 2, state + h / 2 * k1)
            k3 = rate(h / 2, state + h / 2 * k2)
            state = state + h / 6 * (k1 + 2 * k2 + 2 * k3 + rate(h, state + h * k3))
        frame, triangle = np.linalg.qr(across.T @ state[:, 1:])
        state = np.column_stack([synchronize @ state[:, 0], across @ frame])
        logs.append(np.log(np.abs(np.diag(triangle))) / h)
    return np.mean(logs[steps // 5 :], axis=0).max()


@pytest.mark.parametrize("name", CASES)
def test_exponents_of_a_map(name):
    net, model = build(name, Map)
    expected = full_exponent(name, Map, net, 1500, 1)
    for coupling in ["laplacian"] + ["adjacency"] * (name != "unequal totals"):
        found = net.with_clusters(net.clusters, coupling).stability(
            model, transient=300, duration=1200, runs=2
        )
        assert max(found.exponents) == pytest.approx(expected, abs=0.003)


@pytest.mark.parametrize("name", ["unequal totals", "temporal"])
def test_exponents_of_a_flow(name):
    net, model = build(name, Flow)
    found = net.stability(model, transient=40, duration=160, runs=2)
    assert max(found.exponents) == pytest.approx(full_exponent(name, Flow, net, 1600, 1 / 8), abs=0.003)


@pytest.mark.parametrize("name", CASES)
def test_equations_and_simulation(name):
    net, model = build(name, Map)
    count = len(net.nodes)
    evaluate = whole_network(name, Map, count)
    state = start = np.linspace(0, 2, count)
    for time in range(8):
        state = evaluate(time, state, time)[0]
    run = net.simulate(model, start=start, transient=0, duration=8, noise=0)
    assert np.ravel(run.final_state) == pytest.approx(state, abs=1e-12)

    # At time 0, in which "b" acts, the equations are the whole Jacobian in the basis T.
    layers = enumerate(net.network.every_layer)
    on = {sympy.Function(f"on_{k}")(t): int(layer[0] != "a") for k, layer in layers}
    equations = net.variational_equations(model)
    unknowns = [v for equation in equations for v in equation.variables]
    found = np.zeros((count, count), complex)
    for r, row in enumerate(row for equation in equations for row in equation.terms):
        for c, v in row:
            found[r, unknowns.index(v)] = c.xreplace(on).subs({"x_0": 0.3, "x_1": 1.1, "sigma": 0.12})
    T = np.array(net.decomposition.T.evalf(), complex)
    jacobian = evaluate(0, [0.3 if v in net.clusters[0] else 1.1 for v in net.nodes], 0)[1]
    assert T @ found == pytest.approx(jacobian @ T, abs=1e-12)


def test_general_equations():
    net = sbut.analyze_network(sbut.hypergraph([[0, 1, 2]]))
    sigma, s, JF, own, driver = sympy.symbols("sigma s_0 JF J0G_0 J1G_0", cls=sympy.Symbol)
    JF, own, driver = (sympy.Function(str(f)) for f in (JF, own, driver))
    expected = JF(s) + sigma * own(s, s, s) - sigma * driver(s, s, s)
    assert net.variational_equations()[1].matrix[0] == expected


@pytest.mark.parametrize("durations", [(0.1, 0.7), (0.7, 0.1), (3, 2), (300, 7)])
def test_a_temporal_network_against_its_monodromy(durations):
    """Two directed layers whose Laplacians do not commute, so that their mean would give another exponent."""
    layers = np.array([[[0, 0, 0], [2, 0, 0], [0, 1, 0]], [[0, 0, 3], [0, 0, 0], [0, 1, 0]]])
    net = sbut.analyze_network(sbut.temporal(layers, durations), [[0, 1, 2]])
    across = null_space(np.ones((1, 3)))
    first, second = (
        expm(-time * across.T @ (np.diag(A.sum(axis=1)) - A) @ across) for A, time in zip(layers, durations)
    )
    expected = np.log(np.abs(np.linalg.eigvals(second @ first)).max()) / sum(durations)
    found = net.stability(Flow("0", "x", "x"), runs=1, duration=2000)
    assert max(found.exponents) == pytest.approx(expected, abs=0.001)


def test_a_break_up_keeps_to_the_hyperedges():
    net = sbut.analyze_network(sbut.hypergraph(itertools.combinations(range(4), 3)))
    history = net.follow_breakup(Flow("1", variables="x", group="-sin(x_j + x_k - 2*x_i)"), duration=100)
    assert history.stabilities[0].exponents == pytest.approx([8] * 3, abs=0.01)  # 2 × 3 + 2
    assert all(later.hyperlayers == net.hyperlayers for later in history.networks)
    assert len(history.networks) > 1


def test_no_coupling_is_left_out_in_silence():
    triple, mixed = (sbut.analyze_network(sbut.hypergraph(x)) for x in ([[0, 1, 2]], [[0, 1], [0, 1, 2, 3]]))
    uneven = sbut.analyze_network(sbut.hypergraph([[0, 1, 2], [1, 2, 3]]), [range(4)])
    timed = sbut.analyze_network(sbut.temporal([nx.path_graph(2)] * 2, [1, 20.5]))
    for net, model, cause in [
        (triple, Map("x", "x"), "this hypergraph has none"),
        (mixed, Map("x", "x"), "need one coupling of x_i, x_j, x_k and x_l"),
        (mixed, Map("x", "x", group="x_j*x_k"), "need one coupling"),
        (triple, Map("x", group="x_j*x_l"), "need one coupling"),
        (timed, Map("x", group="x_j*x_k"), "no hyperedges"),
        (uneven, Map("x", group="x_j*x_k"), "only a diffusive coupling"),
        (timed, Map("x", "x"), "whole steps"),
    ]:
        with pytest.raises(InputError, match=cause):
            net.stability(model)
    with pytest.raises(InputError, match="must last a period"):
        timed.simulate(Flow("x", "x"), duration=10)
    with pytest.raises(InputError, match="'x' is in group"):
        Map("x", group="x*x_k")
