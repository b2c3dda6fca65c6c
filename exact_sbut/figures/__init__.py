"""Figures and LaTeX for a manuscript. Only PDF, SVG, PNG and ``plot`` need Matplotlib."""

from exact_sbut.figures.catalogue import KINDS
from exact_sbut.figures.drawing import check_figure_path, plot, save_figure, tikz
from exact_sbut.figures.typeset import latex

__all__ = ["KINDS", "check_figure_path", "latex", "plot", "save_figure", "tikz"]
