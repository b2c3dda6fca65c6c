"""A scene drawn by Matplotlib, in axes or as the bytes of a file."""

import io
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import matplotlib
from matplotlib import font_manager, patches, style
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.backend_bases import RendererBase
from matplotlib.collections import PathCollection
from matplotlib.figure import Figure
from matplotlib.path import Path as Outline
from matplotlib.text import Text as Label

from exact_sbut.figures.layout.scene import Disc, Path, Scene, Text

# STIX comes with Matplotlib, and has the shapes and widths of the Times that journals use.
FONT: dict[str, Any] = {"fontfamily": ["STIXGeneral", "serif"], "math_fontfamily": "stix", "usetex": False}
_SETTINGS = {
    "pdf.fonttype": 42,
    "svg.fonttype": "none",
    "svg.hashsalt": "exact-sbut",
    "font.serif": ["STIXGeneral", "Times New Roman", "Times", "Liberation Serif"],
}
_UNDATED: dict[str, dict[str, None]] = {"pdf": {"CreationDate": None}, "svg": {"Date": None}, "png": {}}


@cache
def _characters() -> frozenset[int]:
    path = font_manager.findfont(
        font_manager.FontProperties(family="STIXGeneral", style="normal", weight=400)
    )
    return frozenset(font_manager.get_font(path).get_charmap())


def can_print(character: str) -> bool:
    return ord(character) in _characters()


class _Formula(Label):
    """An SVG viewer has no font for radicals and fences, so formulas are always drawn as outlines there."""

    def draw(self, renderer: RendererBase) -> None:
        with matplotlib.rc_context({"svg.fonttype": "path"}):
            super().draw(renderer)


class _Scaler(Artist):
    """Keeps text and lines in proportion to the drawing, whatever size its axes end up with."""

    zorder = -1

    def __init__(
        self, ax: Axes, labels: dict[Label, float], outlines: PathCollection, widths: list[float]
    ) -> None:
        super().__init__()
        self.ax, self.labels, self.outlines, self.widths = ax, labels, outlines, widths
        self.set_in_layout(False)

    def draw(self, renderer: RendererBase) -> None:
        (left, _), (right, _) = self.ax.transData.transform([(0, 0), (1, 0)])
        scale = round(abs(right - left) / renderer.points_to_pixels(1), 3)
        for label, size in self.labels.items():
            label.set_fontsize(max(size * scale, 1))
        self.outlines.set_linewidth([width * scale for width in self.widths])


def draw(scene: Scene, ax: Axes) -> None:
    """Fill the axes with the scene. Its points become their data coordinates."""
    ax.set(xlim=(0, scene.width), ylim=(scene.height, 0), aspect="equal")
    ax.set_axis_off()
    shapes = [shape for shape in scene.shapes if not isinstance(shape, Text)]
    widths = [shape.line if shape.stroke else 0 for shape in shapes]
    collection = PathCollection(
        [_outline(shape) for shape in shapes],
        facecolors=[shape.fill or "none" for shape in shapes],
        edgecolors=[shape.stroke or "none" for shape in shapes],
        linewidths=widths,
        linestyles=[_dashes(shape) for shape in shapes],
        joinstyle="round",
        capstyle="butt",
        snap=False,
        clip_on=False,
    )
    ax.add_collection(collection, autolim=False)
    labels = {_label(text): text.size for text in scene.shapes if isinstance(text, Text)}
    for artist in (*labels, _Scaler(ax, labels, collection, widths)):
        ax.add_artist(artist)


def _dashes(shape: Path | Disc) -> str | tuple[float, list[float]]:
    """Matplotlib measures dashes in line widths."""
    return (0, [step / shape.line for step in shape.dash]) if isinstance(shape, Path) and shape.dash else "-"


def _outline(shape: Path | Disc) -> Outline:
    if isinstance(shape, Disc):
        disc = patches.Circle((shape.x, shape.y), shape.radius)
        return disc.get_path().transformed(disc.get_patch_transform())
    step = Outline.CURVE4 if shape.curved else Outline.LINETO
    codes = [Outline.MOVETO, *[step] * (len(shape.points) - 1), *[Outline.CLOSEPOLY] * shape.closed]
    return Outline([*shape.points, *shape.points[: shape.closed]], codes)


def _label(text: Text) -> Label:
    formula = text.markup and "$" in text.content
    return (_Formula if formula else Label)(
        *text.anchor,
        text.content,
        color=text.colour,
        fontsize=text.size,
        horizontalalignment=text.align,
        verticalalignment="baseline",
        rotation=text.angle,
        rotation_mode="anchor",
        parse_math=formula,
        clip_on=False,
        in_layout=False,
        **FONT,
    )


@contextmanager
def _own_settings() -> Iterator[None]:
    """The user's style must not change the bytes, and embedding a font need not be reported."""
    logger = logging.getLogger("fontTools")
    level = logger.level
    logger.setLevel(logging.ERROR)
    try:
        with style.context(["default", _SETTINGS]):
            yield
    finally:
        logger.setLevel(level)


def rendered(scene: Scene, kind: str, dpi: float) -> bytes:
    """The scene as a PDF, SVG or PNG file of exactly its size, with no date and no random names in it."""
    with _own_settings():
        figure = Figure(figsize=(scene.width / 72, scene.height / 72))
        draw(scene, figure.add_axes((0, 0, 1, 1)))
        content = io.BytesIO()
        figure.savefig(content, format=kind, dpi=dpi, metadata=_UNDATED[kind])
    return content.getvalue()
