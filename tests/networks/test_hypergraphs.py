"""Hypergraphs against their definitions, with no matrix of the package in the expected values."""

import itertools
import json
import pickle
import random
from collections import Counter
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
import sympy
from sympy.utilities.iterables import multiset_partitions

import exact_sbut as sbut
from exact_sbut.errors import InputError

SALOVA = json.loads((Path(__file__).parent / "published_hypergraph.json").read_text())


def salova():
    return sbut.analyze_network(sbut.hypergraph(SALOVA["hyperedges"]), SALOVA["clusters"])


def test_the_published_blocks():
    net = salova()
    assert sorted(net.decomposition.block_sizes, reverse=True) == SALOVA["block_sizes"]
    assert sbut.check_certificate(net.to_dict()["certificate"]).finest
    with pytest.raises(InputError, match="not equitable"):
        sbut.analyze_network(sbut.hypergraph(SALOVA["hyperedges"]), SALOVA["inadmissible_clusters"])


def test_the_published_exponents():
    pair, triple = "sigma2*(sin(x_j+pi/4)^2 - sin(x_i+pi/4)^2)", "sigma3*sin(x_j + x_k - 2*x_i)"
    couplings = {"pair": [f"-{pair}", pair], "group": [f"-{triple}", triple]}
    model = sbut.models.Map("1.8*sin(x + pi/4)^2", parameters={"sigma2": 0, "sigma3": 0}, **couplings)
    net = salova()
    for sigma2, sigma3, exponent in SALOVA["largest_exponent"]:
        # At one point there are two attractors, and the known value is that of the rarer.
        start = {"initial": [0, 1]} if sigma3 == 0.0502 else {}
        found = net.stability(model.with_parameters(sigma2=sigma2, sigma3=sigma3), duration=4000, **start)
        assert max(found.exponents) == pytest.approx(exponent, abs=0.01), (sigma2, sigma3)


def random_inputs(seed):
    """(driven, drivers, weight) on five nodes, closed under a permutation so that some patterns hold."""
    rng = random.Random(seed)
    image, inputs = rng.sample(range(5), 5), {}
    for _ in range(rng.randint(1, 3)):
        nodes, weight = rng.sample(range(5), rng.choice([2, 3, 3, 4])), rng.choice([1, 1, 2, -1])
        heads = range(len(nodes)) if rng.random() < 0.5 else [0]
        for _ in range(6):
            inputs |= {(nodes[k], frozenset(nodes) - {nodes[k]}): weight for k in heads}
            nodes = [image[v] for v in nodes]
    return [(i, drivers, weight) for (i, drivers), weight in inputs.items()]


def built(inputs):
    edges = [(drivers, [i]) for i, drivers, _ in inputs]
    return sbut.hypergraph(edges, nodes=range(5), weights=[weight for *_, weight in inputs])


def can_synchronize(inputs, cells, coupling):
    home, totals = {v: k for k, cell in enumerate(cells) for v in cell}, [Counter() for _ in range(5)]
    for i, drivers, weight in inputs:
        if coupling == "adjacency" or {home[j] for j in drivers} != {home[i]}:
            totals[i][tuple(sorted(home[j] for j in drivers))] += weight
    return all(totals[v] == totals[cell[0]] for cell in cells for v in cell)


def canonical(cells):
    return tuple(sorted(tuple(sorted(cell)) for cell in cells))


@pytest.mark.parametrize("coupling", ["laplacian", "adjacency"])
@pytest.mark.parametrize("seed", range(20))
def test_patterns_against_trying_every_partition(seed, coupling):
    inputs = random_inputs(seed)
    graph, every = built(inputs), multiset_partitions(list(range(5)))
    expected = {canonical(cells) for cells in every if can_synchronize(inputs, cells, coupling)}
    assert sorted(map(canonical, sbut.patterns(graph, coupling))) == sorted(expected)
    moved = lambda p: {(p[i], frozenset(p[j] for j in js), w) for i, js, w in inputs}  # noqa: E731
    group = [p for p in itertools.permutations(range(5)) if moved(p) == set(inputs)]
    kinds = {min(canonical([p[v] for v in c] for c in cells) for p in group) for cells in expected}
    few = sbut.patterns(graph, coupling, up_to_symmetry=True)
    assert (few.automorphisms, len(few)) == (len(group), len(kinds))
    assert sum(map(few.copies, range(len(few)))) == len(expected)
    if coupling == "adjacency":
        assert canonical(sbut.analyze_network(graph).clusters) == min(expected, key=len)
        orbits = {frozenset(p[v] for p in group) for v in range(5)}
        assert canonical(sbut.analyze_network(graph, symmetry=True).clusters) == canonical(orbits)


def test_clusters_that_only_the_projection_allows():
    """Each node meets two of its own kind and two of the other, but 0 meets them in mixed pairs."""
    edges = [([1, 3], [0]), ([2, 4], [0]), ([0, 2], [1]), ([3, 4], [1]), ([0, 1], [2]), ([3, 4], [2])]
    clusters = {"a": [0, 1, 2], "b": [3, 4]}
    with pytest.raises(InputError, match="inputs of 2 and 0 from drivers in the clusters a and b") as error:
        sbut.analyze_network(sbut.hypergraph(edges[:2] + edges[3::2]), clusters)
    assert error.value.refinement == ((0,), (1, 2), (3, 4))
    with pytest.raises(InputError, match="not equitable"):
        sbut.analyze_network(sbut.hypergraph(edges), clusters, "adjacency")


@pytest.mark.parametrize("seed", range(8))
def test_the_matrices_of_the_classes_have_the_same_blocks(seed):
    net = sbut.analyze_network(built(random_inputs(seed)), coupling="adjacency", symmetry=True)
    indicators = [np.diag([int(v in cluster) for v in range(5)]) for cluster in net.clusters]
    form = sbut.decompose([*net.network.adjacency, *(x.matrix for x in net.hyperedge_classes), *indicators])
    assert sorted(form.block_sizes) == sorted(net.decomposition.block_sizes)


def test_saving_and_loading():
    k = sympy.Symbol("k", positive=True)
    edges = {"a": [[0, 1, 2], [2, 3, 4], [0, 4]], "b": [([0, 1, 3, 4], [2])]}
    graph = sbut.temporal(sbut.hypergraph(edges, weights=[k, k, "sqrt(2)", 0.5]), {"b": 1, "a": "1/4"})
    net = sbut.analyze_network(graph)
    data = json.loads(json.dumps(net.to_dict()))
    for loaded in (sbut.NetworkAnalysis.from_dict(data), pickle.loads(pickle.dumps(net))):
        assert (loaded.network, loaded.to_dict(), str(loaded)) == (graph, data, str(net))
    data["hyperlayers"][0]["inputs"][0][-1] = "2*k"
    with pytest.raises(InputError, match="'hyperlayers' does not agree"):
        sbut.NetworkAnalysis.from_dict(data)


def test_xgi_objects_and_their_files(tmp_path):
    xgi = pytest.importorskip("xgi")
    plain, arrows = xgi.Hypergraph(), xgi.DiHypergraph([([0, 1], [2, 3])])
    plain.add_edge([0, 1, 2], weight=0.5)
    plain.add_edge([2, 3])
    plain.add_node(4)
    for graph, expected in [
        (plain, sbut.hypergraph([[0, 1, 2], [2, 3]], weights=["1/2", 1], nodes=range(5))),
        (arrows, sbut.hypergraph([([0, 1], 2), ([0, 1], 3)])),
        (xgi.SimplicialComplex([[0, 1, 2]]), sbut.hypergraph([[0, 1, 2], [0, 1], [0, 2], [1, 2]])),
    ]:
        xgi.write_hif(graph, str(tmp_path / "h.json"))
        assert sbut.analyze_network(graph).network == expected == sbut.read_network(tmp_path / "h.json")


def test_a_tensor_is_not_taken_for_layers(tmp_path):
    tensor = np.zeros((4, 4, 4), int)
    for at in itertools.permutations([0, 1, 3]):
        tensor[at] = 1
    for given in (tensor, tensor.tolist(), np.zeros((3,) * 4)):
        with pytest.raises(InputError, match="adjacency tensor"):
            sbut.analyze_network(given)
    np.save(tmp_path / "t.npy", tensor)
    with pytest.raises(InputError, match="--format tensor"):
        sbut.read_network(tmp_path / "t.npy")
    expected = sbut.hypergraph([[0, 1, 3]], weights=[2], nodes=range(4))
    assert sbut.hypergraph(tensor) == expected == sbut.read_network(tmp_path / "t.npy", format="tensor")
    assert len(sbut.analyze_network(dict(enumerate(tensor))).layer_names) == 4
    tensor[0, 1, 3] = 2
    with pytest.raises(InputError, match="order of its drivers"):
        sbut.hypergraph(tensor)
    assert "not taken as the adjacency tensor" in sbut.analyze_network(tensor).reading[-1]


@pytest.mark.parametrize(
    ("edges", "options", "cause"),
    [
        ([[0, 1, 1]], {}, "listed twice"),
        ([((0, 1), (2,))], {}, "directed=True or False"),
        ([[0, 1, 2]], {"directed": True}, r"\(tail, head\)"),
        ([[0, 1, 2]], {"weights": [1, 2]}, "1 hyperedge, but 2 weights"),
        ([[0, 1, 2]], {"nodes": [0, 1]}, "which nodes does not"),
        ([0, 1, 2], {}, "must be a list"),
        ([[0, 1, None]], {}, "cannot be a node"),
        ([], {}, "no nodes"),
    ],
)
def test_bad_hyperedges(edges, options, cause):
    with pytest.raises(InputError, match=cause):
        sbut.hypergraph(edges, **options)


def test_durations():
    graph = nx.MultiGraph([(0, 1, {"time": 10}), (1, 2, {"time": 2})])
    timed = sbut.temporal(graph, [1, 3], layer="time")
    assert [(timed.every_layer[k], time) for _, time, (k,) in timed.schedule] == [("2", 1), ("10", 3)]
    assert sbut.temporal(graph, {2: 1}, layer="time").reading[-1] == "always acting: 10"
    for durations, cause in [([1], "1 duration for 2"), ([1, 0], "positive"), ({3: 1}, "name the layer '3'")]:
        with pytest.raises(InputError, match=cause):
            sbut.temporal(graph, durations, layer="time")
