"""Matrices that are too large for their entries, as pictures of where they are nonzero."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import accumulate, groupby, pairwise
from math import ceil

import numpy as np

from exact_sbut.figures.layout.legends import keyed
from exact_sbut.figures.layout.palette import DARK, GREY, LINK, PALE, tint
from exact_sbut.figures.layout.scene import Page, Path, Scene, Shape, Text, box
from exact_sbut.figures.views.entries import block_mark, middles, parallel_mark, side_labels, top_labels
from exact_sbut.figures.views.groups import Grouping, groupings
from exact_sbut.figures.views.subject import Subject
from exact_sbut.tex.metrics import plain_width

Cell = tuple[int, int, str]

# No mark is smaller than this, so that it survives printing. It also bounds the size of a TikZ picture.
_LEAST_MARK = 1.5
_LARGEST_MARK = 16.0
MOST_MARKED = 40
_COUNTED_ROW = 6.6
_COUNT_MARGIN = 40.0


@dataclass(frozen=True)
class Axis:
    """The slot that each index falls in, and the edges of the slots."""

    slots: Sequence[int]
    edges: Sequence[float]

    @staticmethod
    def even(n: int, side: float) -> "Axis":
        count = min(n, int(side / _LEAST_MARK))
        step = min(side / count, _LARGEST_MARK)
        return Axis([index * count // n for index in range(n)], [k * step for k in range(count + 1)])

    def start(self, index: int) -> float:
        return self.edges[self.slots[index]]

    def stop(self, end: int) -> float:
        return self.edges[self.slots[end - 1] + 1]

    def square(self, low: int, high: int) -> tuple[float, float, float, float]:
        return self.start(low), self.start(low), self.stop(high), self.stop(high)


@dataclass(frozen=True)
class Pattern:
    scene: Scene
    notes: tuple[str, ...]


def pattern_key(subject: Subject) -> list[Scene]:
    key = [keyed([box(0, 0, 7, 7, fill=PALE), block_mark(0, 0, 7, 7, 0.4)], "block")]
    if subject.parallel_count:
        key.append(keyed([parallel_mark(0, 0, 7, 7)], "parallel part"))
    if subject.links:
        key.append(keyed([box(0, 0, 4, 4, fill=LINK)], "entry of a link"))
    return key


def _marks(cells: Iterable[Cell], axis: Axis, count: int = 0) -> list[Shape]:
    """One rectangle for each run of equal slots in a row, inside a frame of ``count`` columns, or all."""
    filled: dict[tuple[int, int], str] = {}
    for row, column, colour in cells:
        at = axis.slots[row], axis.slots[column]
        filled[at] = min(colour, filled.get(at, colour), key=lambda c: (c == LINK, c))
    shapes: list[Shape] = []
    places = enumerate(sorted(filled))
    for (row, colour, _), run in groupby(places, lambda p: (p[1][0], filled[p[1]], p[1][1] - p[0])):
        columns = [column for _, (_, column) in run]
        left, right = axis.edges[columns[0]], axis.edges[columns[-1] + 1]
        shapes.append(box(left, axis.edges[row], right, axis.edges[row + 1], fill=colour))
    return [*shapes, box(0, 0, axis.stop(count), axis.edges[-1], stroke=GREY, line=0.4)]


def _ticks(axis: Axis, top: range, side: int | None) -> list[Text]:
    """Round numbers among those of the columns, and of the rows, which count from ``side``."""
    n = len(axis.slots)
    gap = 10 if n <= 12 else 26
    step = next(s * 10**k for k in range(9) for s in (1, 2, 5) if s * 10**k * axis.edges[-1] >= gap * n)
    columns, rows = (
        [((axis.start(k) + axis.stop(k + 1)) / 2, str(x)) for k, x in enumerate(numbers) if not x % step]
        for numbers in (top, () if side is None else range(side, side + n))
    )
    return [*top_labels(columns), *side_labels(rows)]


def _notes(axis: Axis) -> tuple[str, ...]:
    note = "A mark can cover several rows and columns, and means that one of its entries is nonzero."
    return (note,) if len(axis.edges) <= len(axis.slots) else ()


def _inner(n: int, width: float) -> float:
    """The side of a pattern, less the room for its row numbers."""
    return width - 4 - 4.5 * len(str(n))


def plain_pattern(
    n: int,
    cells: Iterable[Cell],
    width: float,
    first: int,
    start: int = 0,
    count: int = 0,
    names: Sequence[str] = (),
) -> Pattern:
    """A matrix of n rows: square, or ``count`` columns from column ``start``.

    Rows that have ``names`` show them all or none, since a number there would be taken for a name.
    """
    side = width - 4 - 6 * max(map(plain_width, names), default=0)
    named = bool(names) and side >= n * _COUNTED_ROW
    axis = Axis.even(n, side if named else _inner(n, width))
    labels = _ticks(axis, range(first + start, first + start + (count or n)), None if names else first)
    labels += side_labels(zip(middles(axis.edges), names if named else ()))
    return Pattern(Scene.around([*_marks(cells, axis, count), *labels]), _notes(axis))


def given_pattern(subject: Subject, width: float) -> Pattern:
    cells = ((r, c, DARK) for k in subject.shown for r, c in subject.form.matrix_entries(k))
    return plain_pattern(subject.size, cells, width, subject.style.first)


def basis_pattern(subject: Subject, page: Page, width: float) -> Pattern:
    """Where each entry has a mark of its own, a dense T is shaded, since its pattern would say nothing."""
    form, n, start = subject.form, len(subject.rows), subject.start
    colours = subject.column_colours or [DARK] * subject.size
    support = [(r, c) for c in range(subject.size) for r in form.column_support(start + c)]
    notes = ["The rows of $T$ are sorted by cluster."] * (len(set(colours)) > 1)
    shades = dict.fromkeys(support, 1.0)
    if 4 * len(support) > n * subject.size and n * _LEAST_MARK <= _inner(n, width) and not form.symbols:
        sizes = np.abs(form.to_numpy(unit_columns=True)[0][:, start:])
        sizes = (sizes / sizes.max(axis=0)).round(6)
        shades = {at: max(ceil(5 * sizes[at]), 1) / 5 for at in support}
        notes += ["In each column of $T$, darker entries are larger in modulus."] * (min(shades.values()) < 1)
    cells = ((subject.rows[r], c, tint(colours[c], shade)) for (r, c), shade in shades.items())
    names = [page.name(subject.net.nodes[i], 5) for i in subject.rows] if subject.net else []
    pattern = plain_pattern(n, cells, width, subject.style.first, start, subject.size, names)
    return Pattern(pattern.scene, (*notes, *pattern.notes))


def form_pattern(subject: Subject, width: float) -> Pattern:
    """All the transformed matrices at once, with repeated blocks drawn once where that fits."""
    n, count = subject.size, len(subject.block_sizes)
    side = width - _COUNT_MARGIN
    for grouping in groupings(subject) if n > MOST_MARKED else ():
        repeated = sum(len(blocks) > 1 for blocks in grouping.groups)
        if not repeated:
            break
        if axis := _counted_axis(subject, grouping, side):
            return _grouped_pattern(subject, grouping, axis)
    axis = Axis.even(n, _inner(n, width))
    shapes = _form_shapes(subject, [(block,) for block in range(count)], axis)
    first = subject.start + subject.style.first
    return Pattern(Scene.around([*shapes, *_ticks(axis, range(first, first + n), first)]), _notes(axis))


def _counted_axis(subject: Subject, grouping: Grouping, side: float) -> Axis | None:
    """Rows of repeated blocks are tall enough for a count. The others share the rest, if enough is left."""
    sizes = subject.block_sizes
    least = [
        _COUNTED_ROW / sizes[blocks[0]] if len(blocks) > 1 else 0.0
        for blocks in grouping.groups
        for _ in range(sizes[blocks[0]])
    ]
    tall = [max(height, _LEAST_MARK) for height in least if height]
    others = len(least) - len(tall)
    room = side - sum(tall)
    if room < min(others * _LEAST_MARK, side / 4):
        return None
    share = min(side / len(least), room / max(others, 1), _LARGEST_MARK)
    if side >= len(least) * _COUNTED_ROW:
        share = min(side / len(least), _LARGEST_MARK)
    slots: list[int] = []
    heights: list[float] = []
    together = ceil(_LEAST_MARK / share) if others else 1
    for counted, run in groupby(least, bool):
        rows = list(run)
        step = 1 if counted else together
        slots += [len(heights) + k // step for k in range(len(rows))]
        for k in range(0, len(rows), step):
            heights.append(max(rows[k], _LEAST_MARK, share) if counted else share * len(rows[k : k + step]))
    scale = min(1.0, side / sum(heights))
    return Axis(slots, [scale * y for y in accumulate(heights, initial=0.0)]) if scale > 0.97 else None


def _grouped_pattern(subject: Subject, grouping: Grouping, axis: Axis) -> Pattern:
    shapes = _form_shapes(subject, grouping.groups, axis)
    valued = grouping.rule.startswith("equal") and len(subject.shown) == 1 and not subject.form.symbols
    starts = accumulate((subject.block_sizes[blocks[0]] for blocks in grouping.groups), initial=0)
    for blocks, (low, high) in zip(grouping.groups, pairwise(starts)):
        if len(blocks) > 1:
            middle = (axis.start(low) + axis.stop(high)) / 2
            # Counts stand outside the frame, where none can be taken for that of another block.
            shapes.insert(0, Path(((axis.stop(high), middle), (axis.edges[-1] + 2, middle)), PALE, 0.4))
            shapes.append(Text(axis.edges[-1] + 3, middle, f"×{len(blocks)}", 6, "left"))
            if valued and high - low == 1:
                block = subject.skipped + blocks[0]
                value = complex(subject.form.numeric_block(subject.shown[0], block, block)[0, 0])
                text = f"{value.real:.3g}".replace("-", "−")
                shapes += [Text(axis.edges[-1] + 21, middle, text, 6, "left")] * (
                    not value.imag and len(text) <= 5
                )
    scene = Scene.around(shapes)
    note = f"A block marked ${{\\times}}k$ stands for $k$ {grouping.rule}, and shows the links of them all."
    note += " A number after the count is its eigenvalue, rounded." * valued
    mixed = subject.net and any(isinstance(shape, Path) and shape.fill == DARK for shape in shapes)
    notes = note, *["Dark marks stand for blocks of different clusters."] * bool(mixed), *_notes(axis)
    return Pattern(Scene(scene.width, scene.height + 8, tuple(scene.at(0, 8))), notes)


def _form_shapes(subject: Subject, groups: Sequence[Sequence[int]], axis: Axis) -> list[Shape]:
    """The form with the blocks of each group laid over one another."""
    block_of = subject.block_of
    starts = list(accumulate((subject.block_sizes[blocks[0]] for blocks in groups), initial=0))
    shift = {
        block: start - subject.offsets[block] for blocks, start in zip(groups, starts) for block in blocks
    }
    place = [column + shift[block] for column, block in enumerate(block_of)]
    colours: dict[int, str] = {}
    for column, colour in enumerate(subject.column_colours or [DARK] * subject.size):
        colours[place[column]] = colour if colours.get(place[column], colour) == colour else DARK
    cells = (
        (place[r], place[c], colours[place[c]] if block_of[r] == block_of[c] else LINK)
        for entries in subject.forms.values()
        for r, c in entries
    )
    squares = list(dict.fromkeys(axis.square(*span) for span in pairwise(starts)))
    shapes: list[Shape] = [box(*square, fill=PALE) for square in squares]
    shapes += _marks(cells, axis)
    shapes += [block_mark(*square, 0.4) for square in squares if square[2] - square[0] > 2 * _LEAST_MARK]
    if parallel := sum(blocks[0] < subject.parallel_count for blocks in groups):
        shapes.append(parallel_mark(*axis.square(0, starts[parallel])))
    return shapes
