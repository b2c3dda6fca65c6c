"""The figures made of a network and matrices: exact entries where they fit the page, and patterns beyond."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial

from exact_sbut.figures.layout.legends import GAP, cluster_key, footer, lettered
from exact_sbut.figures.layout.scene import Page, Scene, stacked
from exact_sbut.figures.views.entries import Grid, basis_matrix, form_key, form_matrix, line_up, plain_matrix
from exact_sbut.figures.views.network import Graph, graph
from exact_sbut.figures.views.sparsity import Pattern, basis_pattern, form_pattern, given_pattern, pattern_key
from exact_sbut.figures.views.subject import Subject
from exact_sbut.results.latex import transformed
from exact_sbut.tex.metrics import Paragraph, plain_width, words
from exact_sbut.tex.notation import Entries, Notation

_MOST_EXACT_ROWS = 48
_MOST_EXACT_MATRICES = 24
_LARGEST_PANEL = 300.0


def panels(subject: Subject, page: Page, parts: Sequence[str], exact: bool = True) -> Scene:
    """The figure with these parts: some of "network", "given", "basis" and "form"."""
    if exact and subject.form.size <= _MOST_EXACT_ROWS and len(subject.shown) <= _MOST_EXACT_MATRICES:
        for scene in _exact_figures(subject, page, parts):
            if scene.width <= page.width and scene.height <= page.height:
                return scene
    return _pattern_figure(subject, page, parts)


def _exact_figures(subject: Subject, page: Page, parts: Sequence[str]) -> Iterator[Scene]:
    """Ever more compact figures: smaller type, and then stars for the entries that need a definition."""
    form, net = subject.form, subject.net
    matrices = list(_matrices(subject, page, parts))
    network = cache(lambda width: graph(subject, net, page, width)) if net and "network" in parts else None
    for define in (True, False):
        notation = Notation(form.symbols, define=define)
        for size in (8.0, 7.0, 6.0):
            grids = [Grid(form.size, entries, linked, notation, size) for _, entries, linked, _ in matrices]
            line_up(grids)
            found = [(f"${title}$", draw(grid)) for (title, *_, draw), grid in zip(matrices, grids)]
            if all(grid.legible for grid in grids) and all(scene.width <= page.width for _, scene in found):
                drawn = network(_network_width(subject, page, found)) if network else None
                key = form_key(subject) if "form" in parts else []
                pairs = "given" in parts and "form" in parts
                notes = [words("Blank entries are zero.")] * any(not grid.zeros for grid in grids)
                yield _assembled(subject, page, drawn, found, key, notes + notation.legend(), pairs)


def _matrices(
    subject: Subject, page: Page, parts: Sequence[str]
) -> Iterator[tuple[str, Entries, set[tuple[int, int]], Callable[[Grid], Scene]]]:
    """Each matrix's title, its entries, those of them that lie in links, and how to draw it."""
    if "basis" in parts:
        yield "T", subject.form.basis_entries(), set(), partial(basis_matrix, subject, page)
    for k in subject.shown:
        if "given" in parts:
            yield subject.letters[k], subject.form.matrix_entries(k), set(), plain_matrix
        if "form" in parts:
            linked = {(r, c) for r, c in subject.forms[k] if subject.block_of[r] != subject.block_of[c]}
            yield transformed(subject.letters[k]), subject.forms[k], linked, partial(form_matrix, subject)


def _network_width(subject: Subject, page: Page, matrices: Sequence[tuple[str, Scene]]) -> float:
    """What the matrices leave of the first row, if that is enough."""
    nodes = subject.net.nodes if subject.net else ()
    names = max((plain_width(page.name(node, 9)) for node in nodes), default=0)
    least = min(70.0 + 5 * subject.form.size + 12 * names * (names > 1.3), 200.0)
    for count in (2, 1):
        room = page.width - sum(scene.width + GAP for _, scene in matrices[:count])
        if matrices and room >= least:
            tallest = max(scene.height for _, scene in matrices[:count])
            return min(room, max(least, tallest))
    return min(page.width, _LARGEST_PANEL)


def _pattern_figure(subject: Subject, page: Page, parts: Sequence[str]) -> Scene:
    across = min(
        len(parts), 1 if page.width < 340 else 2 if page.width < 450 or subject.form.size > 100 else 3
    )
    down = -(-len(parts) // across)
    width = min((page.width - GAP * (across - 1)) / across, (page.height - 90) / down - 22, _LARGEST_PANEL)
    # In two rows the form is alone in the second, and gets the more room for its counts.
    alone = across == 2 and len(parts) == 3
    width, form_width = (0.92 * width, 1.33 * width) if alone else (width, width)
    several = len(subject.shown) > 1
    letter = subject.letters[subject.shown[0]]
    letter = letter.split("_")[0] + "_k" if several else letter
    found: list[tuple[str, Pattern]] = []
    if "given" in parts:
        found.append((f"${letter}$", given_pattern(subject, width)))
    if "basis" in parts:
        found.append(("$T$", basis_pattern(subject, width)))
    if "form" in parts:
        found.append((f"${transformed(letter)}$", form_pattern(subject, form_width)))
    notes = [note for _, pattern in found for note in pattern.notes]
    if found:
        notes.insert(0, "Marks are nonzero entries" + (f", of any of the ${letter}$." if several else "."))
    drawn = graph(subject, subject.net, page, width) if subject.net and "network" in parts else None
    key = pattern_key(subject) if "form" in parts else []
    scenes = [(title, pattern.scene) for title, pattern in found]
    return _assembled(subject, page, drawn, scenes, key, map(words, dict.fromkeys(notes)), False)


def _assembled(
    subject: Subject,
    page: Page,
    network: Graph | None,
    matrices: list[tuple[str, Scene]],
    key: list[Scene],
    notes: Iterable[Paragraph],
    pairs: bool,
) -> Scene:
    paragraphs = list(notes)
    if network:
        matrices, key = [(network.title, network.scene), *matrices], [*network.key, *key]
        paragraphs = [words(note) for note in network.notes if words(note) not in paragraphs] + paragraphs
    if subject.net:
        key = [*cluster_key(subject.net.cluster_names, subject.colours, page), *key]
    body = lettered(matrices, page.width, pairs)
    return stacked([body, footer(key, paragraphs, min(page.width, max(body.width, 240)))], 8)
