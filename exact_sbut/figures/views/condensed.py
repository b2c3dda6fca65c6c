"""The form of a large network, with one row and one column for each class."""

from itertools import accumulate

from exact_sbut.algebra.graphs import strong_components
from exact_sbut.figures.layout.legends import Panel, keyed, label
from exact_sbut.figures.layout.palette import DARK, GREY, LINK, PALE, tint
from exact_sbut.figures.layout.scene import Page, Path, Scene, Shape, box
from exact_sbut.figures.views.classes import cell_scene, class_table
from exact_sbut.figures.views.entries import block_mark, parallel_mark, side_labels, top_labels
from exact_sbut.figures.views.subject import Subject
from exact_sbut.networks.analysis import NetworkAnalysis
from exact_sbut.phrases import counted
from exact_sbut.tex.notation import Notation

_LEAST_STEP, _LARGEST_STEP, _NARROWEST_CELL = 7.8, 11.0, 2.6
_GUTTER = 6.0
_MOST_STRIPES = 4


def condensed(subject: Subject, net: NetworkAnalysis, page: Page, notation: Notation, most: int) -> Panel:
    """The parallel part comes first, as one cell. Classes follow, in triangular order if there is one."""
    table = class_table(subject, notation, most, brief=True)
    parallel = -1
    class_of = dict.fromkeys(range(net.parallel_count), parallel)
    class_of |= {block: t for t in table.classes for block in net.class_blocks[t]}
    links = {(class_of[i], class_of[j]) for i, j in subject.links if i in class_of and j in class_of}
    links.discard((parallel, parallel))
    driven = {t: sorted(s for s, driver in links if driver == t) for t in [parallel, *table.classes]}
    order = [t for circle in strong_components(driven) for t in sorted(circle)]
    place = {t: at for at, t in enumerate(order)}
    clusters = {t: net.block_clusters[block] for t, block in zip(table.classes, table.blocks)}
    heading = [label(title, markup=True) for title in table.heading[1:]]
    facts = {t: [cell_scene(x, page, 0) for x in row[1:]] for t, row in zip(table.classes, table.rows)}
    if len(net.clusters) > 1:
        heading.append(label("clusters"))
        for t, row in facts.items():
            row.append(label(page.clusters([net.cluster_names[k] for k in clusters[t]])))
    widths = (max(cell.width for cell in cells) + _GUTTER for cells in zip(heading, *facts.values()))
    xs = list(accumulate(widths, initial=_GUTTER))
    tallest = max(cell.height for row in facts.values() for cell in row)
    down = max(_LEAST_STEP, tallest, min(_LARGEST_STEP, 200 / len(order)))
    across = max(min(down, (page.width - xs[-1] - 12) / len(order)), _NARROWEST_CELL)
    right, bottom = across * len(order), down * len(order)

    def cell(
        s: int, t: int, left: float = 0, end: float = 1, low: float = 1
    ) -> tuple[float, float, float, float]:
        return across * (place[t] + left), down * place[s], across * (place[t] + end), down * (place[s] + low)

    faint, drivers = tint(PALE, 0.55), sorted({t for _, t in links}, key=place.__getitem__)
    shapes: list[Shape] = [
        box(0, down * at, right + xs[-1] - _GUTTER, down * (at + 1), fill=faint)
        for at in range(1, len(order), 2)
    ]
    shapes += [
        Path(((x, 0), (x, down * place[t])), GREY, 0.25) for t in drivers for x in [across * (place[t] + 0.5)]
    ]
    for t in table.classes:
        stripes = list(dict.fromkeys(subject.colours[k] for k in clusters[t]))
        stripes = stripes if len(stripes) <= _MOST_STRIPES else [DARK]
        shapes += [
            box(*cell(t, t, k / len(stripes), (k + 1) / len(stripes)), fill=x) for k, x in enumerate(stripes)
        ]
        shapes.append(block_mark(*cell(t, t), 0.4))
        for x, fact in zip(xs, facts[t]):
            shapes += fact.at(right + x, down * (place[t] + 0.5) - fact.height / 2)
    shapes += [
        box(*(cell(s, t) if s != t else cell(t, t, 0.5, 1, 0.5)), fill=LINK, stroke="#FFFFFF", line=0.3)
        for s, t in sorted(links)
    ]
    shapes += [box(0, 0, right, bottom, stroke=GREY, line=0.4), parallel_mark(*cell(parallel, parallel))]
    for x, title in zip(xs, heading):
        shapes += title.at(right + x, -2 - title.height)
    first = page.style.first
    shapes += side_labels((down * (place[t] + 0.5), str(t + first)) for t in order[1:])
    shapes += top_labels((across * (place[t] + 0.5), str(t + first)) for t in drivers)
    sizes = f"{counted(subject.offsets[net.parallel_count], 'row')} in {counted(net.parallel_count, 'block')}"
    key = [keyed([block_mark(0, 0, 7, 7, 0.4)], "class, numbered at the left")]
    key.append(keyed([parallel_mark(0, 0, 7, 7)], f"parallel part: {sizes}"))
    key += [keyed([box(0, 0, 7, 7, fill=LINK)], "link")] * bool(links)
    notes = ["Each row and column stands for all the copies of a class."]
    notes += ["A link means that some copy of the column's class drives a block of the row's."] * bool(links)
    notes += ["One in a corner joins copies of one class."] * any(s == t for s, t in links)
    if any(place[s] > place[t] for s, t in links):
        notes.append("Some lie below the diagonal, since copies of different classes alternate in the form.")
    letter = subject.common_letter
    about = f"The block triangular form of ${letter}$, with each class of transverse blocks once."
    name = f"${subject.form_name(letter)}$, by class"
    return Panel(name, about, Scene.around(shapes), tuple(key), (*notes, *table.notes), coloured=False)
