"""T of a large network, by one vector from each class: drawn on the network, or else written out."""

from collections import defaultdict
from dataclasses import replace
from math import ceil, sqrt

import numpy as np

from exact_sbut.errors import InputError
from exact_sbut.figures.layout.graphs import sketch
from exact_sbut.figures.layout.legends import SMALL, Panel, flowed, label
from exact_sbut.figures.layout.palette import diverging
from exact_sbut.figures.layout.scene import Page, Scene, beside, box, stacked
from exact_sbut.figures.views.classes import Table, class_table, decimal, table_scene
from exact_sbut.figures.views.network import skeleton
from exact_sbut.figures.views.subject import Subject
from exact_sbut.networks.analysis import NetworkAnalysis
from exact_sbut.tex.notation import Notation

_MOST_WRITTEN = 6
# Nodes and edges, in one drawing and in them all.
_MOST_IN_ONE, _MOST_IN_ALL = 750, 3000
_MOST_MODES = 20
_GAP = 7.0
_SEVERAL = "For a block of several clusters, the first column in each is shown."


def modes(subject: Subject, net: NetworkAnalysis, page: Page, notation: Notation, most: int) -> Panel | None:
    """A small drawing for each class, if the network allows one and most vectors are too long to write."""
    shapes = len(net.nodes) + len({frozenset(at) for k in subject.shown for at in net.adjacency[k].entries})
    offsets = subject.form.offsets
    lengths = [
        sum(len(subject.form.column_support(offsets[blocks[0]] + k)) for k in _firsts(net, blocks[0]))
        for blocks in net.class_blocks
        if shapes <= _MOST_IN_ONE
    ]
    if 2 * sum(length > _MOST_WRITTEN for length in lengths) <= len(lengths):
        return None
    table = class_table(subject, notation, min(most, _MOST_MODES, _MOST_IN_ALL // shapes), brief=True)
    placement, pairs = skeleton(subject, net, page)
    down = ceil(len(table.rows) / ceil(page.width / (11 * sqrt(len(net.nodes)))))
    across = ceil(len(table.rows) / down)
    side = min((page.width + _GAP) / across - _GAP, 20 * sqrt(len(net.nodes))) - 0.01
    notes = [
        "Nodes are coloured by the first column of each class, scaled to a largest entry of 1.",
        r"A class marked ${\times}k$ has $k$ copies.",
    ]
    cells = []
    for row, block in zip(table.rows, table.blocks):
        colours = [diverging(0)] * len(net.nodes)
        for column in _columns(net, block):
            largest = max(column.values(), key=lambda z: round(abs(z), 9))
            for node, value in column.items():
                colours[node] = diverging((value / largest).real)
                notes += ["Complex entries are shown by their real parts."] * bool(value.imag)
        cell = stacked(
            [*_title(table, row, side), sketch(colours, pairs, placement, min(side, 0.8 * side + 16))], 1.5
        )
        cells.append(
            Scene(max(side, cell.width), cell.height, tuple(cell.at(max(side - cell.width, 0) / 2, 0)))
        )
    notes += [_SEVERAL] * _has_several(net, table)
    ramp = [box(4 * k, 0, 4 * k + 4.2, 6, fill=diverging(k / 5 - 1)) for k in range(11)]
    key = beside([label("−1"), Scene.around(ramp), label("1")], 3)
    about = "One vector of the basis $T$ for each class of transverse blocks, drawn on the network."
    scene = flowed(cells, page.width, _GAP, 0, _GAP)
    return Panel("$T$, by class", about, scene, (key,), (*notes, *table.notes), coloured=False)


def _title(table: Table, row: list[str | list[str]], width: float) -> list[Scene]:
    """Two lines of one height, so that the drawings under them are level."""
    cells = {name: "".join(cell) for name, cell in zip(table.heading, row)}
    exact, near, rounded = cells.get("eigenvalue", "").strip("$").partition(r"\approx")
    values = [f"={{{exact}}}{near}{rounded}", f"={{{exact}}}"] * bool(exact) + [near + rounded] * bool(near)
    texts = [rf"$\lambda{value}$" for value in values]
    lines = [label(text, markup=True) for text in [*texts, f"size {cells.get('size', 1)}"]]
    line = next((line for line in lines if line.width <= width), lines[-1])
    below = Scene(line.width, 1.6 * SMALL, tuple(line.at(0, 0.8 * SMALL - line.height / 2)))
    return [label(f"class {cells['class']} (×{cells['copies']})"), below]


def written(subject: Subject, net: NetworkAnalysis, page: Page, notation: Notation, most: int) -> Panel:
    """The table of classes, with the entries of a vector from each."""
    table, form = class_table(subject, notation, most, brief=True), subject.form
    vectors = [[entry for x in _columns(net, block) for entry in x.items()] for block in table.blocks]
    rows = []
    for row, number, block, vector in zip(table.rows, table.classes, table.blocks, vectors):
        copies = (range(*form.offsets[copy : copy + 2]) for copy in net.class_blocks[number])
        lengths = [len(form.column_support(column)) for columns in copies for column in columns]
        span = " to ".join(f"{x:,}" for x in sorted({min(lengths), max(lengths)}))
        clusters = page.clusters([net.cluster_names[k] for k in net.block_clusters[block]])
        rows.append([*row, [clusters], [span], _in_words(net, vector, page)])
    scene = table_scene(
        replace(table, heading=[*table.heading, "clusters", "entries", "first column"], rows=rows), page
    )
    notes = [
        "Each column of $T$ lies in one cluster, and a parallel one is 1 throughout it. For the columns of "
        "each class, the table counts the nonzero entries, and gives those of the first.",
        *[_SEVERAL] * _has_several(net, table),
        *["Entries are rounded."] * any(z != round(z.real) or abs(z) >= 1e4 for x in vectors for _, z in x),
    ]
    about = "One vector of the basis $T$ for each class of transverse blocks."
    return Panel("$T$, by class", about, scene, (), (*notes, *table.notes), coloured=False)


def _in_words(net: NetworkAnalysis, vector: list[tuple[int, complex]], page: Page) -> list[str]:
    """The first few entries, with the nodes of equal ones together."""
    long, nodes = len(vector) > _MOST_WRITTEN, defaultdict(list)
    for node, z in vector[: _MOST_WRITTEN - long]:
        nodes[decimal(z)].append(page.name(net.nodes[node], 6))
    items: list[str] = []
    for value, (name, *others) in nodes.items():
        noun = ("nodes " if others else "node ") * name.isdigit()
        items += ["and " * bool(items) + f"{value} at {noun}{name}", *others]
    return items + [f"… {len(vector):,} in all"] * long


def _has_several(net: NetworkAnalysis, table: Table) -> bool:
    return any(len(net.block_clusters[block]) > 1 for block in table.blocks)


def _firsts(net: NetworkAnalysis, block: int) -> list[int]:
    """The place in the block of its first column in each cluster."""
    clusters = net.column_clusters[slice(*net.decomposition.offsets[block : block + 2])]
    return sorted(map(clusters.index, set(clusters)))


def _columns(net: NetworkAnalysis, block: int) -> list[dict[int, complex]]:
    form = net.decomposition
    values, start = form.numeric_columns(block), form.offsets[block]
    if not np.isfinite(values).all():
        raise InputError(
            "the entries of T are too large to round: draw the pattern of net.decomposition instead"
        )
    return [{i: complex(values[i, k]) for i in form.column_support(start + k)} for k in _firsts(net, block)]
