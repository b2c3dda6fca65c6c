"""Every kind of figure, measured with the real fonts."""

from itertools import product

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from exact_sbut.figures.backends import mpl_scenes
from exact_sbut.figures.catalogue import page_width, scene_of
from exact_sbut.figures.layout.scene import Page, Text

MATRICES = ["radicals", "cubic", "degree-7", "real", "symbolic", "huge", "one", "chain"]
NETWORKS = ["master-slave", "circular-flow", "pecora", "hostile", "weighted", "layers", "tree-30", "tree-200"]
REQUESTS = [
    *((name, "panels", "double") for name in MATRICES + NETWORKS),
    *((name, "panels", "single") for name in ["cubic", "intertwined", "hostile", "tree-200"]),
    *((name, "hierarchy", "single") for name in ["chain", "master-slave", "hostile", "tree-30", "tree-200"]),
    *(("intertwined", kind, "single") for kind in ["network", "basis", "form", "pattern"]),
    ("tree-30", "pattern", 345),
    *((name, "overview", "double") for name in ["buckyball", "binary-tree", "tree-200", "chain"]),
    *((name, "overview", "single") for name in ["hostile", "tree-30", "hypergraph"]),
    *((name, "transverse", "double") for name in ["pecora", "tree-200"]),
    *product(["buckyball", "out-tree", "tree-200"], ["basis", "form", "pattern"], ["single", "double"]),
    ("stability", "exponents", "single"),
    ("sweep", "sweep", "single"),
    ("tree-sweep", "sweep", "single"),
]


def printed_boxes(scene):
    """The rectangle that Matplotlib fills with each text, in points."""
    figure = Figure(figsize=(scene.width / 72, scene.height / 72), dpi=720)
    ax = figure.add_axes((0, 0, 1, 1))
    mpl_scenes.draw(scene, ax)
    renderer = FigureCanvasAgg(Figure(figsize=(1, 1), dpi=720)).get_renderer()
    for text in ax.texts:
        angle, anchor = text.get_rotation(), ax.transData.transform(text.get_position())
        text.set_rotation(0)
        extent = text.get_window_extent(renderer).padded(-2)
        turn = Affine2D().rotate_deg_around(*anchor, angle).scale(0.1)
        yield text.get_text(), Path(turn.transform(extent.corners()[[0, 1, 3, 2, 0]]), closed=True)


@pytest.mark.filterwarnings("error:Glyph")
@pytest.mark.parametrize(("name", "kind", "width"), REQUESTS)
def test_no_text_overlaps_is_clipped_or_is_too_small(case, name, kind, width):
    page = Page(page_width(kind, width), mpl_scenes.can_print)
    scene = scene_of(case(name), kind, page, None, None)
    assert scene.width <= page.width + 0.01 and scene.height <= 660
    assert min(shape.size for shape in scene.shapes if isinstance(shape, Text)) >= 6
    texts, boxes = zip(*printed_boxes(scene))
    low, high = (np.array([pick(box.vertices, axis=0) for box in boxes]) for pick in (np.min, np.max))
    assert (low >= 0).all() and (high <= [scene.width, scene.height]).all()
    near = np.triu(((low[:, None] < high[None]) & (low[None] < high[:, None])).all(axis=2), 1)
    assert not [(texts[a], texts[b]) for a, b in np.argwhere(near) if boxes[a].intersects_path(boxes[b])]
