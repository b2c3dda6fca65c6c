import re

import networkx as nx
import numpy as np
import pytest

import exact_sbut as sbut
from exact_sbut import figures
from exact_sbut.figures.layout.palette import diverging
from exact_sbut.figures.layout.scene import Disc, Text
from tests.figures.conftest import buckyball
from tests.figures.views.test_panels import contents, drawn

VALUES = {diverging(k / 100): k / 100 for k in range(-100, 101)}


def read_modes(scene, n):
    """The vector that each drawing's colours show, and the eigenvalue above it."""
    colours = [VALUES[shape.fill] for shape in scene.shapes if isinstance(shape, Disc)]
    titles = [text for text in contents(scene) if text.startswith(r"$\lambda")]
    return np.reshape(colours, (-1, n)), [float(re.search(r"([\d.]+)\}\$$", text)[1]) for text in titles]


def test_the_colours_of_the_buckyball_are_eigenvectors_of_the_values_above_them(case):
    vectors, values = read_modes(drawn(case("buckyball"), "basis"), 60)
    laplacian = 3 * np.eye(60) - nx.to_numpy_array(buckyball(), range(60))
    assert len(vectors) == len(values) == 14 and (vectors.max(axis=1) == 1).all()
    assert vectors @ laplacian == pytest.approx(vectors * np.array(values)[:, None], abs=0.05)


def test_complex_vectors_are_said_to_be_shown_by_their_real_parts():
    caption = figures.caption(sbut.analyze_network(nx.cycle_graph(23, nx.DiGraph)), kind="basis")
    assert "real parts" in caption and "Not listed: 2 classes" in caption


def test_short_vectors_are_written_out():
    """A star's transverse vectors are those on its leaves that sum to zero."""
    scene = drawn(sbut.analyze_network(nx.star_graph(60)), "basis")
    *facts, vector = [s.content for s in scene.shapes if isinstance(s, Text)][7:13]
    assert facts == ["0", "59", "$1$", "C1", "2"]
    first, second = map(int, re.fullmatch(r"1 at node (\d+), and −1 at node (\d+)", vector).groups())
    assert 0 != first != second != 0


def test_a_long_vector_is_cut_short_and_counted():
    """Two hubs with their own leaves. The difference of the hubs goes with that of all their leaves."""
    graph = nx.Graph([("a", "b"), *((hub, f"{hub}{k}") for hub in "ab" for k in range(400))])
    assert "… 802 in all" in " ".join(contents(drawn(sbut.analyze_network(graph), "basis")))


def test_entries_past_the_range_of_floats_are_refused_by_name():
    """Along each path of three nodes, an eigenvector has the ratio of the two weights."""
    graph = nx.DiGraph()
    graph.add_weighted_edges_from((k, k + 1, 1 if k % 3 else 10**400) for k in range(51) if k % 3 < 2)
    net = sbut.analyze_network(graph, [list(graph)])
    with pytest.raises(sbut.InputError, match="too large to round"):
        figures.tikz(net, kind="basis")
    assert "Marks are nonzero" in figures.caption(net.decomposition, kind="pattern")
