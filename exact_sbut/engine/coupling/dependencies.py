"""The fewest dependencies: summands whose covers are glued, and then the basis among isomorphic blocks."""

from exact_sbut.engine.blocks.series import Series
from exact_sbut.engine.coupling.summands import indecomposables
from exact_sbut.engine.frame import Block


def fewest_dependencies(series: Series, blocks: list[Block]) -> list[list[Block]]:
    """Groups of blocks that no link joins, each in triangular order."""
    return indecomposables(series, blocks)
