import networkx as nx

import exact_sbut as sbut
from exact_sbut import figures
from exact_sbut.figures.layout.palette import LINK
from exact_sbut.figures.layout.scene import Path, Text, bounds
from tests.figures.views.test_panels import drawn


def read_back(net):
    """Each row's copies by its cluster, and the links between rows, as a reader would follow them."""
    shapes = drawn(net, "form").shapes
    texts = [shape for shape in shapes if isinstance(shape, Text)]
    copies, clusters = (next(x for x in texts if x.content == name) for name in ("copies", "clusters"))
    rows = [x for x in texts if x.x == clusters.x and x.content.startswith("C")]
    counts = {row.content: x.content for row in rows for x in texts if (x.x, x.y) == (copies.x, row.y)}

    def row_of(box):
        return next((row.content for row in rows if box[1] < row.y < box[3] + 1), None)

    boxes = [(shape, bounds([shape])) for shape in shapes if isinstance(shape, Path) and shape.closed]
    diagonal = [box for shape, box in boxes if shape.line == 0.4 and box[3] - box[1] < 13 and row_of(box)]
    marks = [box for shape, box in boxes if shape.fill == LINK and row_of(box)]
    columns = [next(x for x in diagonal if x[0] < (mark[0] + mark[2]) / 2 < x[2]) for mark in marks]
    return counts, {(row_of(mark), row_of(column)) for mark, column in zip(marks, columns)}


def test_each_level_of_a_directed_tree_is_one_class_that_drives_the_next(case):
    counts, links = read_back(case("out-tree"))
    assert counts == {f"C{depth}": str(3**depth - 1) for depth in range(1, 5)}
    assert links == {(f"C{depth + 1}", f"C{depth}") for depth in range(1, 4)}


def test_a_link_among_copies_is_marked_on_the_diagonal():
    """Each path is a Jordan chain in one cluster, which a cycle closes."""
    graph = nx.DiGraph(
        [(0, 1), (1, 0), *((0, (k, 0)) for k in range(25)), *(((k, 0), (k, 1)) for k in range(25))]
    )
    caption = figures.caption(sbut.analyze_network(graph), kind="form")
    assert "One in a corner" in caption and "below the diagonal" not in caption


def test_classes_that_drive_each_other_are_said_to_cross_the_diagonal():
    """In Fig. 5 a pink block drives the blue one, which drives another of the same class."""
    one = nx.DiGraph((j, i) for i, j in sbut.example("intertwined").adjacency[0].entries)
    graph = nx.DiGraph(((k, j), (k, i)) for k in range(9) for j, i in one.edges)
    clusters = [[node for node in graph if (node[1] < 4) == pink] for pink in (True, False)]
    assert "below the diagonal" in figures.caption(sbut.analyze_network(graph, clusters), kind="form")
