"""The lattice of a network's patterns, with the stability of each where that is known."""

import textwrap

from exact_sbut.errors import InputError
from exact_sbut.figures.layout.layered import layered
from exact_sbut.figures.layout.legends import SMALL, annotated, framed, label
from exact_sbut.figures.layout.palette import STATUS, WHITE, tint
from exact_sbut.figures.layout.scene import Page, Scene
from exact_sbut.figures.views.naming import counted_nodes
from exact_sbut.networks.patterns import Patterns, Survey, in_words
from exact_sbut.phrases import counted
from exact_sbut.tex.metrics import words

_MOST_PATTERNS = 60
_LONGEST_LINE, _MOST_LINES = 20, 4


def lattice(result: Patterns | Survey, page: Page) -> Scene:
    """The coarsest pattern is at the top."""
    found, statuses = (result.patterns, result.statuses) if isinstance(result, Survey) else (result, None)
    if (count := len(found[: _MOST_PATTERNS + 1])) > _MOST_PATTERNS:
        raise InputError(
            f"a lattice of more than {_MOST_PATTERNS} patterns cannot be drawn: list them up to symmetry, "
            "or with a limit"
        )
    boxes, nodes = [], found.network.nodes
    name = dict(zip(nodes, counted_nodes(nodes, page.style.first)))
    for i in reversed(range(count)):
        lines = [label(f"{i + page.style.first}: {counted(len(found[i]), 'cluster')}")]
        text = in_words(found[i], name)
        rows = textwrap.wrap(text.replace(", ", ","), _LONGEST_LINE, break_long_words=False)
        if len(rows) <= _MOST_LINES and len(found[i]) < len(nodes) and all(map(page.can_print, text)):
            lines += [label(page.name(row, 16), SMALL) for row in rows]
        status = statuses[i] if statuses else None
        fill = tint(STATUS[status], 0.4) if status and status in STATUS else WHITE
        boxes.append(framed([*lines, label(status)] if status else lines, fill))
    body = layered(boxes, [(count - 1 - j, count - 1 - i) for i, j in found.lattice], page.width - 1)
    notes = ["An arrow points from a pattern to one that splits its clusters."]
    notes += ["A box stands for all the symmetric copies of its pattern."] * found.up_to_symmetry
    notes += ["The limit left some patterns out."] * (not found.complete)
    notes += ["Stability is estimated in floating point."] * bool(statuses)
    return annotated(
        body, "The patterns of synchrony that the network allows.", [], [words(" ".join(notes))], page
    )
