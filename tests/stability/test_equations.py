"""The reduced equations are the full variational equation in the basis T."""

import pickle

import networkx as nx
import pytest
import sympy

from exact_sbut.errors import InputError
from exact_sbut.models import Flow, Optoelectronic
from exact_sbut.networks.analysis import analyze_network
from exact_sbut.networks.examples import example

w = sympy.Symbol("w")


@pytest.mark.parametrize(
    ("network", "coupling"),
    [
        (example("intertwined"), "laplacian"),
        (example("circular-flow"), "laplacian"),
        (nx.cycle_graph(3, nx.DiGraph), "adjacency"),
        (
            {"a": [[0, 1, 0], [1, 0, 1], [0, 1, 0]], "b": sympy.Matrix([[0, 0, w], [0, 0, 0], [w, 0, 0]])},
            "laplacian",
        ),
    ],
)
def test_against_the_jacobian_of_the_whole_network(network, coupling):
    net = analyze_network(network, coupling=coupling)
    n, layers = len(net.nodes), len(net.adjacency)
    model = Flow("x*y, -x^3", ["y^2, x", "0, x*y"][:layers], "x, y")
    X, Y, sigma = sympy.symbols(f"X:{n}"), sympy.symbols(f"Y:{n}"), sympy.Symbol("sigma")
    H = [lambda i: sympy.Matrix([Y[i] ** 2, X[i]]), lambda i: sympy.Matrix([0, X[i] * Y[i]])]
    rates = [sympy.Matrix([X[i] * Y[i], -(X[i] ** 3)]) for i in range(n)]
    for layer, A in enumerate(net.adjacency):
        for (i, j), weight in A.entries.items():
            rates[i] += sigma * weight * (H[layer](j) - (coupling == "laplacian") * 1 * H[layer](i))
    full = sympy.Matrix.vstack(*rates).jacobian([v for pair in zip(X, Y) for v in pair])
    for k, cluster in enumerate(net.cluster_indices):
        full = full.subs(
            {v[i]: sympy.Symbol(f"{name}_{k}") for i in cluster for v, name in ((X, "x"), (Y, "y"))}
        )

    equations = net.variational_equations(model)
    unknowns = [variable for equation in equations for variable in equation.variables]
    sides = [line.rhs.expand() for equation in equations for line in equation.equations]
    reduced = sympy.Matrix([[side.coeff(unknown) for unknown in unknowns] for side in sides])
    T = sympy.kronecker_product(sympy.Matrix(net.decomposition.T), sympy.eye(2))
    assert (full * T - T * reduced).expand().is_zero_matrix
    size = len(equations[0].variables)
    assert (equations[0].matrix - reduced[:size, :size]).expand().is_zero_matrix


def test_the_general_equation_of_two_nodes():
    net = analyze_network(nx.path_graph(2))
    parallel, transverse = net.variational_equations()
    assert str(parallel) == "deta_0/dt = JF(s_0)*eta_0" and not parallel.transverse
    assert str(transverse) == "deta_1/dt = (-2*sigma*JH(s_0) + JF(s_0))*eta_1"
    (step,) = net.variational_equations(discrete=True, parallel=False)
    latex = sympy.latex(step.equations[0])
    assert latex.startswith(r"\eta_{1}{\left(t + 1 \right)} =") and latex.endswith(
        r"\eta_{1}{\left(t \right)}"
    )
    assert pickle.loads(pickle.dumps(step)) == step


def test_the_papers_green_block(circular):
    green = circular.variational_equations(Optoelectronic())[-1]
    beta, sigma, x = sympy.symbols("beta sigma x_3")
    assert (green.matrix[0, 0] - (beta - 3 * sigma) * sympy.sin(x) / 2).expand() == 0
    assert (green.clusters, green.drivers, green.discrete) == ((3,), (), True)


def test_a_weight_may_not_share_a_name_with_a_parameter():
    beta = sympy.Symbol("beta")
    with pytest.raises(InputError, match="'beta' would mean two things"):
        analyze_network(sympy.Matrix([[0, beta], [beta, 0]])).variational_equations(Optoelectronic())
