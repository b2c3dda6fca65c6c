"""Sugiyama's layered drawing of an acyclic graph, within a given width.

The arrows from one box travel down as one trunk, which passes between the boxes of each row.
"""

from collections.abc import Iterable, Sequence
from itertools import accumulate, pairwise
from statistics import fmean

from exact_sbut.checker.dependencies import summands
from exact_sbut.figures.layout.palette import DARK
from exact_sbut.figures.layout.scene import Path, Scene, Shape, arrowhead, beside, rows_of, stacked

# A box and the row that it stands in, or that its trunk passes.
Slot = tuple[int, int]

_BETWEEN, _APART = 7.0, 14.0
_HEAD = 4.0


def layered(boxes: Sequence[Scene], links: Iterable[tuple[int, int]], width: float) -> Scene:
    """Boxes with an arrow down from j to i for each link (i, j), where i < j.

    Parts that no arrow joins stand apart, the largest first.
    """
    links, parts = sorted(links), []
    for members in sorted(summands(len(boxes), links), key=lambda members: (-len(members), min(members))):
        place = {k: at for at, k in enumerate(sorted(members))}
        parts.append(
            _joined([boxes[k] for k in place], [(place[i], place[j]) for i, j in links if i in place], width)
        )
    if not links:
        return _shelved(parts, width)
    # The others go beside the largest, if they make the drawing no taller.
    aside = beside([parts[0], _shelved(parts[1:], width - parts[0].width - _APART)], _APART, 0)
    fits = parts[1:] and aside.width <= width and aside.height <= parts[0].height + _BETWEEN
    return aside if fits else stacked([parts[0], _shelved(parts[1:], width)], _APART)


def _shelved(parts: Sequence[Scene], width: float) -> Scene:
    return stacked([beside(row, _BETWEEN, 0) for row in rows_of(parts, width, _BETWEEN)], _BETWEEN)


def _joined(boxes: Sequence[Scene], links: list[tuple[int, int]], width: float) -> Scene:
    row_of = _rows(boxes, links, width)
    steps = sorted(
        {
            ((j, r), (i if r + 1 == row_of[i] else j, r + 1))
            for i, j in links
            for r in range(row_of[j], row_of[i])
        }
    )
    slots = sorted({*row_of.items(), *(end for _, end in steps)})
    rows = [[slot for slot in slots if slot[1] == row] for row in range(max(row_of.values()) + 1)]
    widths = {(k, row): boxes[k].width if row_of[k] == row else 0.0 for k, row in slots}
    x = _places(rows, steps, widths, width)
    heights = [max(boxes[k].height for k, row in slots if row_of[k] == row) for slots in rows]
    gaps = [
        min(max([0.16 * abs(x[a] - x[b]) + 15 for a, b in steps if a[1] == row], default=_BETWEEN), 42)
        for row in range(len(rows))
    ]
    tops = list(accumulate(map(sum, zip(heights, gaps)), initial=0.0))
    shapes: list[Shape] = []
    for start, end in steps:
        (source, row), (target, _) = start, end
        entering = sorted((x[a], a) for a, b in steps if b == end)
        spacing = min(7.0, widths[end] / len(entering))
        x0, x1 = x[start], x[end] + spacing * (entering.index((x[start], start)) - (len(entering) - 1) / 2)
        y0 = tops[row] + (boxes[source].height if row_of[source] == row else 0)
        y1, y2 = tops[row] + heights[row], tops[row + 1] - _HEAD * (target != source)
        middle = (y1 + y2) / 2
        points = (x0, y0), (x0, y0), (x0, y1), (x0, y1), (x0, middle), (x1, middle), (x1, y2)
        shapes.append(Path(points, DARK, 0.6, curved=True))
        if target != source:
            shapes.append(arrowhead((x1, tops[row + 1]), (x1, y2), _HEAD + 0.3, DARK))
    for k, row in sorted(row_of.items()):
        shapes += boxes[k].at(x[k, row] - boxes[k].width / 2, tops[row])
    return Scene.around(shapes)


def _rows(boxes: Sequence[Scene], links: list[tuple[int, int]], width: float) -> dict[int, int]:
    """Each box in the first row below its drivers that has room, beside the trunks that pass it."""
    drivers: dict[int, set[int]] = {k: set() for k in range(len(boxes))}
    depth = [0] * len(boxes)
    for i, j in links:
        drivers[i].add(j)
        depth[j] = max(depth[j], depth[i] + 1)
    row_of: dict[int, int] = {}
    for row in range(len(boxes)):
        waiting = [k for k in drivers if k not in row_of]
        ready = [k for k in waiting if drivers[k] <= row_of.keys()]
        chosen: list[int] = []
        for k in sorted(ready, key=lambda k: (-depth[k], not drivers[k], k)):
            trunks = {j for i in waiting if i != k and i not in chosen for j in drivers[i] if j in row_of}
            needed = sum(boxes[c].width + _BETWEEN for c in [*chosen, k]) + _BETWEEN * (len(trunks) - 1)
            if needed <= width or not chosen:
                chosen.append(k)
        row_of |= dict.fromkeys(chosen, row)
    return row_of


def _places(
    rows: list[list[Slot]], steps: list[tuple[Slot, Slot]], widths: dict[Slot, float], width: float
) -> dict[Slot, float]:
    """igraph orders each row and straightens the arrows, and the boxes are then given their room."""
    import igraph

    slots = [slot for row in rows for slot in row]
    number = {slot: k for k, slot in enumerate(slots)}
    graph = igraph.Graph(len(slots), [(number[a], number[b]) for a, b in steps], directed=True)
    xs = [x for x, _ in graph.layout_sugiyama(layers=[row for _, row in slots])]
    scale = min(max(widths.values()) + _BETWEEN, width / (max(xs) - min(xs) + 1))
    wishes = {slot: width / 2 + scale * (x - (max(xs) + min(xs)) / 2) for slot, x in zip(slots, xs)}
    x: dict[Slot, float] = {}
    for row in rows:
        x |= _spaced({slot: wishes[slot] for slot in sorted(row, key=wishes.__getitem__)}, widths, width)
    return x


def _spaced(wishes: dict[Slot, float], widths: dict[Slot, float], width: float) -> dict[Slot, float]:
    """The nearest places, in this order, that keep the slots apart: isotonic regression by pooling."""
    row = list(wishes)
    gaps = ((widths[a] + widths[b]) / 2 + _BETWEEN for a, b in pairwise(row))
    offsets = list(accumulate(gaps, initial=widths[row[0]] / 2))
    slack = max(width - offsets[-1] - widths[row[-1]] / 2, 0)
    pools: list[list[float]] = []
    for slot, offset in zip(row, offsets):
        pools.append([wishes[slot] - offset])
        while len(pools) > 1 and fmean(pools[-2]) > fmean(pools[-1]):
            pools[-2:] = [pools[-2] + pools[-1]]
    shifts = [min(max(fmean(pool), 0), slack) for pool in pools for _ in pool]
    return {slot: offset + shift for slot, offset, shift in zip(row, offsets, shifts)}
