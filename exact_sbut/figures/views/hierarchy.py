"""The hierarchy of blocks, with each block's stability where that is known."""

import math
from collections.abc import Iterator, Sequence

from exact_sbut.checker.dependencies import Order
from exact_sbut.figures.layout.layered import layered
from exact_sbut.figures.layout.legends import SMALL, footer, label
from exact_sbut.figures.layout.palette import DARK, STATUS, STATUS_WORDS, WHITE, tint
from exact_sbut.figures.layout.scene import Disc, Page, Scene, beside, box, stacked
from exact_sbut.figures.views.groups import Grouping, grouped, groupings, levels
from exact_sbut.figures.views.subject import Subject
from exact_sbut.stability import Stability
from exact_sbut.tex.metrics import words

_MOST_UNGROUPED = 16
_MOST_BOXES = 80
_MOST_LINKS = 24


def hierarchy(subject: Subject, page: Page, stability: Stability | None) -> Scene:
    """The most detailed diagram that fits the page."""
    scene = Scene(0, 0, ())
    for grouping in _candidates(subject, stability):
        if len(grouping.groups) <= _MOST_BOXES:
            scene = _diagram(subject, grouping, page, stability)
            if scene.width <= page.width and scene.height <= page.height:
                break
    return scene


def _candidates(subject: Subject, stability: Stability | None) -> Iterator[Grouping]:
    count, parallel = len(subject.form.block_sizes), subject.parallel_count
    marks = [None] * parallel + list(stability.statuses) if stability else None
    if count <= _MOST_UNGROUPED:
        yield grouped(subject, range(count), "")
    # Parallel blocks cannot break synchrony, so a large diagram leaves them out.
    first = parallel if parallel < count else 0
    if count - first <= _MOST_UNGROUPED:
        yield grouped(subject, [block if block >= first else None for block in range(count)], "")
    for grouping in groupings(subject, marks):
        group_of = {
            block: g for g, blocks in enumerate(grouping.groups) for block in blocks if block >= first
        }
        yield grouped(subject, [group_of.get(block) for block in range(count)], grouping.rule)
    level = levels(subject)
    for span in (2**power for power in range(max(level).bit_length() + 1)):
        bands = [level[block] // span if block >= first else None for block in range(count)]
        rule = "blocks of the same depth" if span == 1 else f"the blocks of {span:,} consecutive depths"
        yield grouped(subject, bands, rule)


def _diagram(subject: Subject, grouping: Grouping, page: Page, stability: Stability | None) -> Scene:
    boxes = [_box(subject, blocks, page, stability) for blocks in grouping.groups]
    links = grouping.links if len(grouping.links) <= _MOST_LINKS else Order(grouping.links).covers
    body = layered(boxes, links, page.width - 1)
    notes = ["An arrow points from a block to one that it drives." if links else "No box drives another."]
    if len(links) < len(grouping.links):
        notes.append("Arrows that a chain of others implies are left out.")
    if any(len(blocks) > 1 for blocks in grouping.groups):
        notes.append(f"A box holds {grouping.rule}" + (", and has the arrows of them all." if links else "."))
    if sum(map(len, grouping.groups)) < len(subject.form.block_sizes):
        notes.append("The parallel part is left out.")
    if subject.form.links and subject.form.minimal_dependencies is not True:
        notes.append("The dependencies are not proved least.")
    if stability:
        notes.append(r"$\Lambda$ is the largest Lyapunov exponent of a block taken alone, in floating point.")
    width = min(page.width, max(body.width, 200))
    return stacked([body, footer([], [words(" ".join(notes))], width)], 8)


def _box(subject: Subject, blocks: Sequence[int], page: Page, stability: Stability | None) -> Scene:
    sizes = sorted({subject.form.block_sizes[block] for block in blocks})
    size = f"{sizes[0]}×{sizes[0]}" if len(sizes) == 1 else f"sizes {sizes[0]}–{sizes[-1]}"
    lines = [label(f"{_numbers(blocks)}: {size}")]
    parallel = blocks[0] < subject.parallel_count
    if subject.net:
        clusters = sorted({cluster for block in blocks for cluster in subject.net.block_clusters[block]})
        dots = [
            Scene.around([Disc(0, 0, 2.4, c)]) for c in dict.fromkeys(subject.colours[k] for k in clusters)
        ]
        text = label(page.clusters([subject.net.cluster_names[k] for k in clusters]))
        lines.append(beside([*dots, text] if len(dots) <= 4 else [text], 1.5))
    fill = WHITE
    if parallel:
        lines.append(label("parallel"))
    elif stability:
        places = [block - subject.parallel_count for block in blocks]
        every = stability.statuses
        statuses = sorted({every[place] for place in places})
        lines += [label(STATUS_WORDS[status]) for status in statuses]
        # Without its error, a large exponent would seem to contradict the word "marginal".
        errors = [stability.errors[place] for place in places if every[place] == "marginal"]
        lines.append(label(_exponent([stability.exponents[p] for p in places], errors), SMALL, markup=True))
        fill = tint(STATUS[statuses[0]], 0.4) if len(statuses) == 1 else WHITE
    inside = stacked(lines, 0.8)
    frame = box(
        0, 0, inside.width + 6, inside.height + 5, fill=fill, stroke=DARK, line=1.4 if parallel else 0.6
    )
    return Scene.around([frame, *inside.at(3, 2.5)])


def _numbers(blocks: Sequence[int]) -> str:
    if len(blocks) == 1:
        return f"block {blocks[0]}"
    if blocks[-1] - blocks[0] == len(blocks) - 1:
        return f"blocks {blocks[0]}–{blocks[-1]}"
    return f"blocks {blocks[0]}, {blocks[1]}" if len(blocks) == 2 else f"{len(blocks):,} blocks"


def _exponent(values: Sequence[float], errors: Sequence[float]) -> str:
    def written(value: float) -> str:
        mantissa, _, power = f"{value:#.2g}".partition("e")
        if math.isinf(value):
            return mantissa.replace("inf", r"\infty")
        return mantissa.rstrip(".") + (rf"{{\times}}10^{{{int(power)}}}" if power else "")

    relation = r"\approx" if len(set(map(written, values))) == 1 else r"\leq"
    error = rf"\pm{{{written(max(errors))}}}" if errors else ""
    return rf"$\Lambda{relation}{{{written(max(values))}}}{error}$"
