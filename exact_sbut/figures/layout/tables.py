"""A table with rules above, under its heading and below, as journals set them."""

from collections.abc import Sequence
from itertools import accumulate, groupby, pairwise

from exact_sbut.figures.layout.scene import Path, Scene, Shape, beside

_GUTTER, _LEADING = 9.0, 1.6


def tabulated(heading: Sequence[Scene], rows: Sequence[Sequence[Scene]], runs: int = 1) -> Scene:
    """The rows in this many runs of about equal height side by side, each under the heading."""
    tops = list(accumulate((max(cell.height for cell in row) + _LEADING for row in rows), initial=0.0))
    middles = ((high + low) / 2 for high, low in pairwise(tops))
    parts = groupby(zip(middles, rows), lambda pair: int(runs * pair[0] / tops[-1]))
    return beside([_run([heading, *(row for _, row in part)]) for _, part in parts], 14, 0)


def _run(rows: Sequence[Sequence[Scene]]) -> Scene:
    xs = list(accumulate((max(cell.width for cell in cells) + _GUTTER for cells in zip(*rows)), initial=0.0))
    right, y = xs[-1] - _GUTTER, 3.0
    shapes: list[Shape] = [Path(((0, 0), (right, 0)), line=0.7)]
    for index, row in enumerate(rows):
        shapes += [shape for x, cell in zip(xs, row) for shape in cell.at(x, y)]
        y += max(cell.height for cell in row) + _LEADING
        if index in (0, len(rows) - 1):
            shapes.append(Path(((0, y), (right, y)), line=0.7 if index else 0.35))
            y += 3
    return Scene.around(shapes)
