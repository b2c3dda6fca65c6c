"""Block exponents against theory, and against the variational equation of the whole network."""

import math

import networkx as nx
import numpy as np
import pytest
import sympy
from scipy.linalg import null_space

from exact_sbut.errors import DivergenceError, InputError, UndecidedError
from exact_sbut.models import Flow, Map, Optoelectronic, Rossler
from exact_sbut.networks.analysis import analyze_network
from exact_sbut.networks.examples import example

SHORT = {"duration": 200, "transient": 200, "runs": 2}


def dense(matrix):
    array = np.zeros((matrix.size, matrix.size))
    for place, entry in matrix.entries.items():
        array[place] = entry
    return array


def whole_network(net):
    """The signed coupling, the cluster indicators, and an orthonormal basis across synchrony, without T."""
    A = dense(net.adjacency[0])
    indicators = np.array([[i in cluster for cluster in net.cluster_indices] for i in range(len(A))], float)
    coupling = A - np.diag(A.sum(axis=1)) if net.coupling == "laplacian" else A
    return coupling, indicators, null_space(indicators.T)


def ring(n, **options):
    return analyze_network(nx.cycle_graph(n, nx.DiGraph), **options)


@pytest.mark.parametrize(
    ("network", "coupling"),
    [
        (example("circular-flow"), "laplacian"),
        (example("master-slave"), "laplacian"),
        (example("intertwined"), "adjacency"),
        (nx.cycle_graph(5, nx.DiGraph), "laplacian"),
        (nx.path_graph(5), "laplacian"),
    ],
    ids=["circular-flow", "master-slave", "adjacency", "complex blocks", "block of two"],
)
def test_a_map_against_the_full_variational_equation(network, coupling):
    net = analyze_network(network, coupling=coupling)
    C, indicators, across = whole_network(net)
    random = np.random.default_rng(1)
    s, frame, logs = random.uniform(0, 6, len(net.clusters)), np.eye(across.shape[1]), []
    first = [cluster[0] for cluster in net.cluster_indices]
    step = 10.6 * np.eye(len(C)) + 1.5 * C
    for _ in range(8000):
        x = indicators @ s
        frame, triangle = np.linalg.qr(across.T @ (step * np.sin(x) / 2) @ across @ frame)
        logs.append(np.log(np.abs(np.diag(triangle))))
        s = ((step @ (1 - np.cos(x)) / 2 + 0.525) % (2 * np.pi))[first]
    spectrum = np.sort(np.mean(logs[200:], axis=0))
    found = np.sort(net.stability(Optoelectronic(beta=10.6), duration=1500).exponents)
    # Blocks of size one give the whole spectrum, and one block gives its top.
    assert found == pytest.approx(spectrum[-len(found) :], abs=0.04)


def test_a_flow_against_the_full_variational_equation():
    net, sigma, h = analyze_network(example("intertwined")), 0.02, 0.08
    C, indicators, across = whole_network(net)
    n, across = len(C), np.kron(np.eye(3), across)
    synchronize = indicators @ np.linalg.pinv(indicators)
    linear = np.kron([[0, -1, -1], [1, 0.2, 0], [0, 0, -2.5]], np.eye(n)) + np.kron(np.diag([sigma, 0, 0]), C)

    def rate(state):
        """Column 0 is the state of all nodes, and the others are perturbations of it."""
        x, z = state[:n], state[2 * n :]
        result = linear @ state
        result[2 * n :, 0] += 0.2 + z[:, 0] * x[:, 0]
        result[2 * n :, 1:] += z[:, :1] * x[:, 1:] + x[:, :1] * z[:, 1:]
        return result

    frame = np.linalg.qr(np.random.default_rng(0).normal(size=(12, 4)))[0]
    state, logs = np.column_stack([np.repeat([1.0, 2, 0], n), across @ frame]), []
    for _ in range(1200):
        for _ in range(10):
            k1 = rate(state)
            k2 = rate(state + h / 2 * k1)
            k3 = rate(state + h / 2 * k2)
            state = state + h / 6 * (k1 + 2 * k2 + 2 * k3 + rate(state + h * k3))
        frame, triangle = np.linalg.qr(across.T @ state[:, 1:])
        state = np.column_stack([(state[:, 0].reshape(3, n) @ synchronize).ravel(), across @ frame])
        logs.append(np.log(np.abs(np.diag(triangle))) / (10 * h))
    spectrum = np.sort(np.mean(logs[300:], axis=0))
    found = net.stability(Rossler(c=2.5, sigma=sigma), initial=[[1, 2, 0]] * 2, duration=500)
    assert np.sort(found.exponents) == pytest.approx(spectrum, abs=0.004)
    assert spectrum[-1] - spectrum[0] > 0.012


def test_chaotic_rossler_has_its_known_exponent_and_synchronization_window():
    """Published: 0.071 uncoupled; with x-coupling, stable for sigma * eigenvalue from about 0.14 to 4.4."""
    found = analyze_network(nx.path_graph(2)).sweep(Rossler(), "sigma", [0, 0.03, 1, 3])
    assert found.exponents[0][0] == pytest.approx(0.071, abs=0.012)
    assert [result.stable for result in found.results] == [False, False, True, False]


@pytest.mark.parametrize("field", ["complex", "real", "rational"])
def test_linear_dynamics_on_a_directed_ring(field):
    eigenvalues = 1 - np.exp(2j * np.pi * np.arange(1, 5) / 5)
    net = ring(5, field=field)
    count = len(net.transverse_sizes)
    exact = np.sort(np.log(abs(0.5 - 0.7 * eigenvalues)))[3 :: -(4 // count)]
    assert sorted(net.stability(Map("x/2", "x", sigma=0.7), **SHORT).exponents)[::-1] == pytest.approx(
        exact, abs=2e-3
    )
    exact = np.sort(-1 - 0.7 * eigenvalues.real)[3 :: -(4 // count)]
    found = net.stability(Flow("-x", "x", sigma=0.7), duration=50, transient=20, runs=2)
    assert sorted(found.exponents)[::-1] == pytest.approx(exact, abs=5e-3)


def test_the_logistic_map_has_exponent_log_two():
    f = "4*x*(1 - x)"
    found = analyze_network(nx.complete_graph(3)).stability(Map(f, f, sigma=0.1), duration=500)
    assert found.exponents == pytest.approx([math.log(2 * 0.7)] * 2, abs=3 * found.errors[0])
    assert found.errors[0] < 0.01


def test_each_layer_has_its_own_h_and_symbols_take_values():
    w = sympy.Symbol("w")
    net = analyze_network({"a": [[0, 1], [1, 0]], "b": sympy.Matrix([[0, w], [w, 0]])})
    found = net.stability(Map("x/2", ["x", "3*x"], sigma=0.1), values={w: 2}, **SHORT)
    assert found.exponents == pytest.approx([math.log(abs(0.5 - 0.1 * (2 + 2 * 2 * 3)))])
    found = net.stability(Map("x/2", "x", sigma=0.1), values={"w": 2}, **SHORT)
    assert found.exponents == pytest.approx([math.log(0.1)])
    with pytest.raises(InputError, match="no value: 'w'"):
        net.stability(Optoelectronic())
    with pytest.raises(InputError, match="must be too"):
        analyze_network(sympy.Matrix([[0, sympy.I], [sympy.I, 0]])).stability(Optoelectronic())


@pytest.mark.parametrize(
    ("model", "options"),
    [
        (Map("x + 1", "x", sigma=0), SHORT),
        (Map("x + y, y", "x, 0", "x, y", sigma=0), SHORT),
        (Map("x + y, y", "x, 0", "x, y", sigma=0), {"duration": 100, "transient": 900, "runs": 1}),
        (Flow("30*y, -30*x", "x, 0", "x, y", sigma=0), {"duration": 8, "transient": 1}),
        (Flow("y, (1 - x^2)*y - x", "x, 0", "x, y", sigma=0), {"duration": 60, "transient": 30}),
    ],
    ids=["drift", "shear", "late shear", "fast rotation", "limit cycle"],
)
def test_a_zero_exponent_is_marginal(model, options):
    found = ring(2).stability(model, **options)
    assert (found.verdicts, found.stable, found.marginal_clusters) == (("marginal",), None, (0,))


def test_a_superstable_block():
    found = ring(2).stability(Map("x/2", "x/2", sigma=0.5), **SHORT)
    assert (found.exponents, found.stable, found.to_dict()["exponents"]) == ((-math.inf,), True, ["-inf"])


def test_two_attractors_are_reported_and_initial_chooses_one():
    """x = 1 and x = -1 both attract at rate 2, and H' = x: the exponents are -2 - 4 and -2 + 4."""
    model, times = Flow("x - x^3", "x^2/2", sigma=2, initial_range=(-2, 2)), {"duration": 8, "transient": 20}
    found = ring(2).stability(model, **times)
    assert (found.verdicts, found.multistable) == (("marginal",), (True,))
    assert found.ranges[0] == pytest.approx((-6, 2), abs=1e-3) and "several attractors" in str(found)
    assert ring(2).stability(model, initial=[-0.5], **times).exponents == pytest.approx([2], abs=1e-3)


def test_a_strongly_damped_block_is_not_mistaken_for_an_unstable_one():
    found = ring(2).stability(Flow("-x", "x", sigma=100), duration=1, transient=0.1, runs=2)
    assert found.exponents == pytest.approx([-201], rel=1e-4)


@pytest.mark.parametrize(
    "model",
    [
        Map("2*x + 1", "x"),
        Map("log(x)", "x"),
        Flow("x^2 + 1", "x"),
        Flow("x", "x"),
        Flow("x/25", "x", sigma=0),
    ],
    ids=["map", "domain", "finite time", "exponential", "slow"],
)
def test_divergence(model):
    with pytest.raises(DivergenceError, match="diverged in 16 of 16 runs"):
        ring(2).stability(model)
    with pytest.raises(DivergenceError, match="diverged"):
        ring(2).simulate(model)


def test_a_stiff_flow_is_given_up(monkeypatch):
    monkeypatch.setattr("exact_sbut.stability.stepping.FIRST_STEPS", 100)
    with pytest.raises(UndecidedError, match="stiff"):
        ring(2).stability(Flow("-1e6*x", "x"), duration=1, transient=0)
