import functools
import os
import random
import re
import shutil
import subprocess

import networkx as nx
import pytest
import sympy

import exact_sbut as sbut
from exact_sbut.networks.examples import EXAMPLES, example

NAMES = ["a_b", "50%", "$x", "<b>", r"\input{x}", "né中&#", "$y$", "a very long name that goes on and on"]


def hostile():
    """The circular flow, with names that mean something to TeX, XML or Matplotlib."""
    graph = nx.DiGraph()
    graph.add_nodes_from(NAMES)
    graph.add_edges_from((NAMES[j], NAMES[i]) for i, j in example("circular-flow").adjacency[0].entries)
    clusters = {"_a^b": NAMES[:3], "$1$%": NAMES[3:5], "<i>": NAMES[5:6], "{~}": NAMES[6:]}
    return sbut.analyze_network(graph, clusters)


def tree(size, seed):
    """A directed tree in which five hubs have many twin leaves."""
    rng = random.Random(seed)
    edges = [("N0", f"N{k}", 7 + k) for k in range(1, 5)]
    edges += [(f"N{rng.randrange(5)}", f"N{k}", rng.choice([1, 2])) for k in range(5, size)]
    graph = nx.DiGraph()
    graph.add_weighted_edges_from(edges)
    return sbut.analyze_network(graph)


def buckyball():
    """The icosahedron with its corners cut off."""
    solid = nx.icosahedral_graph()
    edges = [((u, v), (v, u)) for u, v in solid.edges]
    edges += [((u, v), (u, w)) for u in solid for v, w in solid.subgraph(solid[u]).edges]
    return nx.convert_node_labels_to_integers(nx.Graph(edges))


def dense(size):
    rng = random.Random(size)
    return sbut.decompose([[[rng.randint(-9, 9) for _ in range(size)] for _ in range(size)]])


def weighted():
    graph = nx.DiGraph()
    graph.add_weighted_edges_from([("hub", "a", 2), ("hub", "b", 2), ("a", "b", 0.5), ("b", "a", 0.5)])
    graph.add_edge("hub", "hub")
    return sbut.analyze_network(graph)


def symbolic():
    a, b = sympy.Symbol("alpha"), sympy.Symbol(r"k_%\x$")
    return sbut.decompose([sympy.Matrix([[a, b, 0], [b, a, a * b + 1], [0, 0, a**2 / 2]])])


def swept(name):
    model = sbut.models.Optoelectronic()
    return build(name).sweep(model, "beta", [9, 7.5, 8.5], simulate=True, duration=100, transient=50, runs=2)


BUILDERS = {
    **{name: lambda name=name: sbut.analyze_network(example(name)) for name in EXAMPLES},
    "hostile": hostile,
    "weighted": weighted,
    "symbolic": symbolic,
    "layers": lambda: sbut.analyze_network({"a_1": nx.cycle_graph(5, nx.DiGraph), "%": nx.cycle_graph(5)}),
    "radicals": lambda: sbut.decompose([[[1, 1, 0, 0], [1, 0, 1, 0], [0, 0, 0, -1], [0, 0, 1, -1]]]),
    "cubic": lambda: dense(3),
    "degree-5": lambda: dense(5),
    "degree-7": lambda: dense(7),
    "real": lambda: sbut.decompose([[[0, 0, 2], [1, 0, 0], [0, 1, 0]]], field="real"),
    "huge": lambda: sbut.decompose([[[sympy.Rational(10**70 + 1, 3**50), 0], [0, 2]]]),
    "one": lambda: sbut.decompose([[[0]]]),
    "chain": lambda: sbut.decompose([[[int(j == i + 1) for j in range(60)] for i in range(60)]]),
    "tree-14": lambda: tree(14, 1),
    "tree-30": lambda: tree(30, 2),
    "tree-200": lambda: tree(200, 3),
    "stability": lambda: build("circular-flow").stability(sbut.models.Optoelectronic(beta=8.5)),
    "sweep": lambda: swept("hostile"),
    "buckyball": lambda: sbut.analyze_network(buckyball()),
    "binary-tree": lambda: sbut.analyze_network(nx.balanced_tree(2, 4)),
    "out-tree": lambda: sbut.analyze_network(nx.balanced_tree(3, 4, nx.DiGraph)),
    "hypergraph": lambda: sbut.analyze_network(sbut.hypergraph([[0, 1, 2], [0, 3, 4], [1, 2], [3, 4]])),
    "tree-sweep": lambda: swept("tree-30"),
}


@functools.cache
def build(name):
    return BUILDERS[name]()


@pytest.fixture(scope="session")
def case():
    """A result by name, computed once."""
    return build


@pytest.fixture
def pdflatex(tmp_path):
    """Compile a document, which must give no error and lose no character, and return the log."""
    if not shutil.which("pdflatex"):
        if "EXACT_SBUT_REQUIRE_TEX" in os.environ:
            pytest.fail("EXACT_SBUT_REQUIRE_TEX is set, but pdflatex is not installed")
        pytest.skip("pdflatex is not installed")

    def run(source):
        (tmp_path / "main.tex").write_text(source, encoding="ascii")
        command = ["pdflatex", "-interaction=nonstopmode", "-halt-on-error", "-no-shell-escape", "main.tex"]
        done = subprocess.run(command, cwd=tmp_path, capture_output=True, timeout=300)
        log = (tmp_path / "main.log").read_text(encoding="latin-1")
        missing = re.search(r"File `(revtex4-2\.cls|tikz\.sty|standalone\.cls|geometry\.sty)' not found", log)
        if missing and "EXACT_SBUT_REQUIRE_TEX" not in os.environ:
            pytest.skip(f"{missing[1]} is not installed")
        assert done.returncode == 0, log[-2000:]
        assert "Missing character" not in log
        return log

    return run
