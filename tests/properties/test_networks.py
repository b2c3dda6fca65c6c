"""Networks with a planted equitable partition."""

import json
import pickle

import networkx as nx
from hypothesis import given
from hypothesis import strategies as st

import exact_sbut as sbut
from exact_sbut.strategies import equitable_networks
from tests.properties.cases import fields, network_matrices, seeds
from tests.properties.oracles import wedderburn_sizes
from tests.properties.precise import assert_form, largest_first

couplings = st.sampled_from(["laplacian", "adjacency"])


def networks(max_size, directed=True):
    return couplings.flatmap(
        lambda coupling: equitable_networks(max_size, directed=directed, coupling=coupling)
    )


def analyze(case, field="complex", seed=0):
    return sbut.analyze_network(case.adjacency, case.clusters, case.coupling, field, seed=seed)


def transverse_dependencies(net):
    return sum(i >= net.parallel_count for i, _ in net.decomposition.dependencies)


@given(networks(12), seeds)
def test_planted_blocks_are_recovered(case, seed):
    net = analyze(case, seed=seed)
    assert largest_first(net.parallel_sizes) == case.parallel_sizes
    assert net.decomposition.finest is True
    if case.transverse_sizes is not None:
        assert largest_first(net.transverse_sizes) == case.transverse_sizes
        assert transverse_dependencies(net) == case.transverse_dependency_count


@given(networks(8), st.sampled_from(["real", "complex"]), seeds)
def test_sizes_are_those_of_the_simple_parts_of_the_algebra(case, field, seed):
    sizes = analyze(case, field, seed).decomposition.block_sizes
    assert largest_first(sizes) == wedderburn_sizes(network_matrices(case))[field]


@given(networks(7), fields, seeds)
def test_the_basis_starts_with_the_indicators_and_stays_inside_clusters(case, field, seed):
    result, clusters = analyze(case, field, seed).decomposition, set(map(frozenset, case.clusters))
    assert result.matrices[0] == network_matrices(case)[0]
    assert sorted(map(list, result.matrices[1:])) == sorted(map(list, network_matrices(case)[1:]))
    assert_form(result.matrices, result)
    columns = [{i: x for i, x in enumerate(column) if x != 0} for column in result.T.T.tolist()]
    assert {frozenset(column) for column in columns[: len(clusters)]} == clusters
    assert all(set(column.values()) == {1} for column in columns[: len(clusters)])
    assert all(any(set(column) <= cluster for cluster in clusters) for column in columns)


@given(networks(10, directed=False), fields, seeds)
def test_undirected_networks_have_no_links(case, field, seed):
    net = analyze(case, field, seed)
    assert (net.decomposition.links, net.decomposition.finest) == (set(), True)
    assert largest_first(net.parallel_sizes) == case.parallel_sizes
    if field == "complex":
        assert case.transverse_sizes in (None, largest_first(net.transverse_sizes))


@given(networks(9), fields, st.data())
def test_naming_and_ordering_the_nodes_changes_nothing(case, field, data):
    graph = nx.DiGraph()
    graph.add_nodes_from(f"n{i}" for i in data.draw(st.permutations(range(case.adjacency.rows))))
    graph.add_weighted_edges_from((f"n{j}", f"n{i}", int(w)) for (i, j), w in case.adjacency.todok().items())
    clusters = [[f"n{i}" for i in cluster] for cluster in case.clusters]
    first, second = analyze(case, field), sbut.analyze_network(graph, clusters, case.coupling, field)
    assert largest_first(first.parallel_sizes) == largest_first(second.parallel_sizes)
    assert largest_first(first.transverse_sizes) == largest_first(second.transverse_sizes)
    for a, b in ((first.decomposition, second.decomposition), (second.decomposition, first.decomposition)):
        assert not a.minimal_dependencies or len(a.dependencies) <= len(b.dependencies)


@given(networks(8), fields)
def test_nothing_proved_of_a_network_is_beaten_by_a_free_basis(case, field):
    inside, free = analyze(case, field).decomposition, sbut.decompose(network_matrices(case), field)
    assert largest_first(inside.block_sizes) == largest_first(free.block_sizes)
    for a, b in ((inside, free), (free, inside)):
        if a.minimal_dependencies:
            assert (len(a.dependencies), a.links_lower_bound) <= (len(b.dependencies), len(b.links))


@given(equitable_networks(10, coupling="adjacency"))
def test_the_default_clusters_are_equitable_and_coarser(case):
    found = sbut.analyze_network(case.adjacency).clusters
    assert all(any(set(cluster) <= set(coarse) for coarse in found) for cluster in case.clusters)
    for target in found:
        assert len({tuple(sum(case.adjacency[i, list(source)]) for source in found) for i in target}) == 1


@given(networks(8), fields)
def test_results_check_and_survive_storage(case, field):
    net = analyze(case, field)
    assert sbut.check_certificate(net.decomposition.certificate()).finest is True
    assert sbut.NetworkAnalysis.from_dict(json.loads(json.dumps(net.to_dict()))) == net
    assert pickle.loads(pickle.dumps(net)) == net
