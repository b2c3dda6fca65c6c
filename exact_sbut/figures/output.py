"""Figures in files, in Matplotlib axes and as TikZ."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from importlib import import_module
from typing import TYPE_CHECKING

from exact_sbut.errors import InputError
from exact_sbut.figures.backends.tikz import picture
from exact_sbut.figures.catalogue import CHARTS, Drawable, charts_of, chosen_kind, page_width, scene_of
from exact_sbut.figures.layout.scene import Page
from exact_sbut.phrases import printable
from exact_sbut.stability import Stability
from exact_sbut.tex.escaping import tex_can_print
from exact_sbut.writing import write_whole

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def save_figure(
    result: Drawable,
    path: str | os.PathLike[str],
    *,
    kind: str | None = None,
    stability: Stability | None = None,
    width: str | float | None = None,
    matrices: Sequence[int] | None = None,
    standalone: bool = False,
) -> None:
    """Write a figure as PDF, SVG, PNG or TikZ (.tex), by the suffix. The same input gives the same bytes.

    Args:
        result: What ``decompose``, ``analyze_network``, ``patterns``, ``survey``, ``stability``
            or ``sweep`` returned.
        kind: One of ``KINDS``. The default is "panels" for matrices and networks, "hierarchy" if
            ``stability`` is given, "exponents" for a stability result and "sweep" for a sweep.
        stability: The network's stability, to show in its hierarchy.
        width: The most that the figure may take: "single" or "double" column, or a number of points.
        matrices: The numbers of the matrices or layers to show. By default, all.
        standalone: Make a .tex file a whole document.

    Raises:
        InputError: If the result has no such figure, Matplotlib is missing, or the file cannot be written.
    """
    suffix = check_figure_path(path)
    if suffix == "tex":
        text = tikz(
            result, kind=kind, stability=stability, width=width, matrices=matrices, standalone=standalone
        )
        write_whole(path, text)
        return
    from exact_sbut.figures.backends.mpl_scenes import can_print, rendered

    kind = chosen_kind(result, kind, stability, matrices)
    page = Page(page_width(kind, width), can_print)
    write_whole(path, rendered(scene_of(result, kind, page, stability, matrices), suffix))


def tikz(
    result: Drawable,
    *,
    kind: str | None = None,
    stability: Stability | None = None,
    width: str | float | None = None,
    matrices: Sequence[int] | None = None,
    standalone: bool = False,
) -> str:
    """Return a figure as TikZ, which needs no Matplotlib. The arguments are those of ``save_figure``."""
    kind = chosen_kind(result, kind, stability, matrices)
    page = Page(page_width(kind, width), tex_can_print)
    return picture(scene_of(result, kind, page, stability, matrices), standalone)


def plot(
    result: Drawable,
    ax: Axes | Iterable[Axes] | None = None,
    *,
    kind: str | None = None,
    stability: Stability | None = None,
    width: str | float | None = None,
    matrices: Sequence[int] | None = None,
) -> Axes | tuple[Axes, ...]:
    """Draw a figure in Matplotlib axes, or in new ones, and return them.

    The two panels of a simulated sweep take and return a pair of axes. Drawings are laid out for the width
    of the axes, and scale with them. The other arguments are those of ``save_figure``.
    """
    _need_matplotlib()
    from exact_sbut.figures.backends.mpl_axes import given_axes, show_charts, show_scene, width_of
    from exact_sbut.figures.backends.mpl_scenes import can_print

    kind = chosen_kind(result, kind, stability, matrices)
    if kind in CHARTS:
        page = Page(page_width(kind, width), can_print)
        charts = charts_of(result, kind, page)
        axes = show_charts(charts, given_axes(ax, len(charts)), page.width)
        return axes[0] if len(axes) == 1 else tuple(axes)
    axes = given_axes(ax, 1)
    points = page_width(kind, width)
    if axes and width is None:
        points = max(width_of(axes[0]), page_width(kind, "single"))
    return show_scene(scene_of(result, kind, Page(points, can_print), stability, matrices), axes)


def check_figure_path(path: str | os.PathLike[str]) -> str:
    """Return the format that a path asks for, or raise the InputError that ``save_figure`` would for it.

    >>> check_figure_path("figures/blocks.TEX")
    'tex'
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"the path of a figure must be text or a Path, not {type(path).__name__}")
    name = os.fsdecode(path)
    suffix = os.path.splitext(name)[1].lower()[1:]
    if suffix not in ("pdf", "svg", "png", "tex"):
        raise InputError(f"{printable(name)}: the name of a figure must end in .pdf, .svg, .png or .tex")
    if suffix != "tex":
        _need_matplotlib()
    return suffix


def _need_matplotlib() -> None:
    try:
        import_module("matplotlib")
    except ImportError:
        raise InputError(
            "figures other than .tex need Matplotlib: install the plot extra, with pip install '.[plot]' in "
            "the project's folder, or pip install matplotlib"
        ) from None
