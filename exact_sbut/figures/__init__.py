"""Figures and LaTeX for a manuscript. Only PDF, SVG, PNG and ``plot`` need Matplotlib."""

from exact_sbut.figures.catalogue import KINDS
from exact_sbut.figures.manuscript import latex
from exact_sbut.figures.output import check_figure_path, plot, save_figure, tikz

__all__ = ["KINDS", "check_figure_path", "latex", "plot", "save_figure", "tikz"]
