"""Each kind of model against the whole network's equations, written out node by node with no T."""

import networkx as nx
import numpy as np
import pytest
import sympy
from scipy.linalg import null_space

from exact_sbut.errors import InputError
from exact_sbut.models import Flow, Kuramoto, Map
from exact_sbut.networks.analysis import analyze_network
from exact_sbut.networks.examples import example

t = sympy.Symbol("t")
# Forced and damped, so that every run has one trajectory, along which the Jacobians vary.
F, OTHER = "x/3 + 2*sin(t)", "cos(x)/2 + cos(2*t)"
PAIR, DIFFUSIVE = "sin(x_j - x_i/2 - 1)", "sin(x_j - x_i)*(2 + cos(x_i))"
TYPES = {"a": [0, 1, 2, 3], "b": [4, 5]}
# The path's ends and middle differ in their input from their own cluster. Node 3 has a self-loop.
UNEVEN = [[0, 1, 0, 1], [1, 0, 1, 1], [0, 1, 0, 1], [1, 0, 0, 2]]
LAYERS = [UNEVEN, [[0, 2, 0, 0], [0, 0, 2, 0], [2, 0, 0, 0], [0, 0, 1, 0]]]
FIGURE_5, THREE = (example("intertwined"), None), [[0, 1, 2], [3]]
CASES = {
    "pair": (*FIGURE_5, "adjacency", {"pair": PAIR}),
    "pair on the blocks of L": (*FIGURE_5, "laplacian", {"pair": PAIR}),
    "pair and H": (example("master-slave"), None, "laplacian", {"pair": DIFFUSIVE, "H": "sin(x)"}),
    "pair on complex blocks": (nx.cycle_graph(3, nx.DiGraph), None, "laplacian", {"pair": PAIR}),
    "pair on a block of two": (nx.path_graph(5), None, "laplacian", {"pair": PAIR}),
    "diffusive pair": (UNEVEN, THREE, "laplacian", {"pair": DIFFUSIVE}),
    "types": (*FIGURE_5, "laplacian", {"F": {"a": F, "b": OTHER}, "H": "sin(x)", "node_types": TYPES}),
    "L and A": (
        LAYERS,
        THREE,
        "laplacian",
        {"H": ["sin(x)", "cos(x + t)"], "coupling": ["laplacian", "adjacency"]},
    ),
    "L on the blocks of A": (*FIGURE_5, "adjacency", {"H": "sin(x)", "coupling": "laplacian"}),
}


def build(name, kind=Map):
    network, clusters, coupling, options = CASES[name]
    net = analyze_network(network, clusters, coupling)
    return net, kind(**{"F": F} | options, variables="x", sigma=0.15)


def whole_network(net, model):
    """The right-hand side of each node, and the nodes' variables."""
    X, (x, x_i, x_j) = sympy.symbols(f"X:{len(net.nodes)}"), sympy.symbols("x x_i x_j")
    own = {node: kind.F for kind in model.node_types for node in kind.nodes}
    rates = [own.get(node, model.F)[0].subs(x, X[i]) for i, node in enumerate(net.nodes)]
    for layer, A in enumerate(net.adjacency):
        (H,), (G,) = (each[layer % len(each)] for each in (model.H, model.pair or [[sympy.S.Zero]]))
        kinds = model.layer_couplings or [net.coupling]
        diffusive = int(kinds[layer % len(kinds)] == "laplacian")
        for (i, j), weight in A.entries.items():
            felt = H.subs(x, X[j]) - diffusive * H.subs(x, X[i]) + G.xreplace({x_i: X[i], x_j: X[j]})
            rates[i] += sympy.Symbol("sigma") * weight * felt
    return sympy.Matrix(rates), X


def full_spectrum(net, model, steps, h=1):
    rates, X = whole_network(net, model)
    rates = rates.subs("sigma", model.sigma)
    evaluate = sympy.lambdify([t, X], [list(rates), rates.jacobian(X)], cse=True)
    indicators = np.array([[i in cluster for cluster in net.cluster_indices] for i in range(len(X))], float)
    across, synchronize = null_space(indicators.T), indicators @ np.linalg.pinv(indicators)

    def rate(time, state):
        """Column 0 is the state of all nodes, and the others are perturbations of it."""
        values, jacobian = evaluate(time, state[:, 0])
        return np.column_stack([values, jacobian @ state[:, 1:]])

    frame = np.linalg.qr(np.random.default_rng(0).normal(size=(across.shape[1],) * 2))[0]
    state, logs = np.column_stack([np.zeros(len(X)), across @ frame]), []
    for time in h * np.arange(steps):
        k1 = rate(time, state)
        if model.discrete:
            state = k1
        else:
            k2 = rate(time + h / 2, state + h / 2 * k1)
            k3 = rate(time + h / 2, state + h / 2 * k2)
            state = state + h / 6 * (k1 + 2 * k2 + 2 * k3 + rate(time + h, state + h * k3))
        frame, triangle = np.linalg.qr(across.T @ state[:, 1:])
        state = np.column_stack([synchronize @ state[:, 0], across @ frame])
        logs.append(np.log(np.abs(np.diag(triangle))) / h)
    return np.sort(np.mean(logs[steps // 5 :], axis=0))


@pytest.mark.parametrize("name", CASES)
def test_exponents_of_a_map(name):
    net, model = build(name)
    found = np.sort(net.stability(model, transient=300, duration=1200, runs=2).exponents)
    # Blocks of size one give the whole spectrum, and one block gives its top.
    assert found == pytest.approx(full_spectrum(net, model, 1500)[-len(found) :], abs=0.004)


@pytest.mark.parametrize("name", ["pair on the blocks of L", "types", "L and A"])
def test_exponents_of_a_flow(name):
    network, clusters, coupling, options = CASES[name]
    own = {"a": "sin(t) - x^3", "b": "cos(2*t) - x"} if name == "types" else "sin(t) - x^3 - x/2"
    net, model = analyze_network(network, clusters, coupling), Flow(**options | {"F": own}, sigma=0.3)
    found = np.sort(net.stability(model, transient=8 * np.pi, duration=32 * np.pi, runs=2).exponents)
    spectrum = full_spectrum(net, model, 1000, np.pi / 25)[-len(found) :]
    # Where one block drives an equal one, a finite run splits their exponent evenly in two.
    assert found == pytest.approx([spectrum[found == x].mean() for x in found], abs=0.004)


@pytest.mark.parametrize("name", CASES)
def test_equations_and_simulation(name):
    net, model = build(name)
    rates, X = whole_network(net, model)
    state = start = np.linspace(0, 3, len(X))
    step = sympy.lambdify([t, X], list(rates.subs("sigma", model.sigma)))
    for time in range(8):
        state = step(time, state)
    run = net.simulate(model, start=start, transient=0, duration=8, noise=0)
    assert np.ravel(run.final_state) == pytest.approx(state, abs=1e-12)

    point = {t: 0.4, "sigma": 0.7} | {f"x_{k}": 0.3 + k for k in range(len(net.clusters))}
    states = {X[i]: 0.3 + k for k, cluster in enumerate(net.cluster_indices) for i in cluster}
    full = np.array(rates.jacobian(X).xreplace(states).subs(point), complex)
    equations = net.variational_equations(model)
    unknowns = [variable for equation in equations for variable in equation.variables]
    rows = [{unknown: c for c, unknown in row} for equation in equations for row in equation.terms]
    reduced = sympy.Matrix([[row.get(unknown, 0) for unknown in unknowns] for row in rows]).subs(point)
    T = np.array(net.decomposition.T, complex)
    assert abs(full @ T - T @ np.array(reduced, complex)).max() < 1e-12


def test_phases_on_a_complete_graph():
    """In step, each of n Kuramoto–Sakaguchi phases is pulled back at the rate n sigma cos(alpha)."""
    net = analyze_network(nx.complete_graph(4))
    unwrapped = Flow("1", variables="x", pair="sin(x_j - x_i - a)", parameters={"a": 0.3})
    for model in (unwrapped, Kuramoto(alpha=0.3)):
        found = net.stability(model, runs=2)
        assert found.exponents == pytest.approx([-4 * np.cos(0.3)] * 3, abs=1e-3) and not found.notes


@pytest.mark.parametrize(
    ("model", "message"),
    [
        (Map(F, pair=PAIR), "nodes 0 and 1 receive different totals.*refine=True"),
        (Map(F, "x", coupling="adjacency"), "different totals"),
        (Map({"a": F, "b": F}, "x", node_types={"a": [0], "b": [1, 2, 3]}), "different types"),
        (Map({"a": F}, "x", node_types={"a": [0, 1, 2]}), "node 3 has no type"),
        (Map({"a": F, "b": F}, "x", node_types={"a": [0, 1, 2, 3], "b": [3]}), "two types"),
        (Map(F, pair=[DIFFUSIVE] * 2), "2 pair couplings"),
    ],
)
def test_clusters_that_the_model_does_not_keep_are_refused(model, message):
    net = analyze_network(UNEVEN, THREE)
    for call in (net.stability, net.simulate, net.variational_equations):
        with pytest.raises(InputError, match=message):
            call(model)


def test_a_pair_is_diffusive_or_not_by_its_parameters():
    """The path 0-1-2 has the Laplacian eigenvalues 1 and 3, and each of its nodes is driven by node 3."""
    net = analyze_network([[0, 1, 0, 1], [1, 0, 1, 1], [0, 1, 0, 1], [0, 0, 0, 0]], THREE)
    assert sorted(net.stability(Kuramoto(), runs=2).exponents) == pytest.approx([-4, -2], abs=1e-3)
    with pytest.raises(InputError, match="different totals"):
        net.sweep(Kuramoto(), "alpha", [0, 0.3])
