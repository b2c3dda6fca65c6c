"""The figures made of a network and matrices: exact entries where they fit the page, and patterns beyond."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cache, partial
from typing import NamedTuple

from exact_sbut.figures.layout.legends import GAP, Panel, annotated, captioned, cluster_key, lettered
from exact_sbut.figures.layout.scene import Page, Scene
from exact_sbut.figures.views.entries import Grid, basis_matrix, form_key, form_matrix, line_up, plain_matrix
from exact_sbut.figures.views.network import graph
from exact_sbut.figures.views.sparsity import Pattern, basis_pattern, form_pattern, given_pattern, pattern_key
from exact_sbut.figures.views.subject import Subject
from exact_sbut.tex.metrics import Paragraph, plain_width, words
from exact_sbut.tex.notation import Entries, Notation

_MOST_EXACT_ROWS = 48
_MOST_EXACT_MATRICES = 24
_LARGEST_PANEL = 300.0


def panels(subject: Subject, page: Page, parts: Sequence[str], exact: bool = True) -> Scene:
    """The figure with these parts: some of "network", "given", "basis" and "form"."""
    return (exact_panels(subject, page, parts) if exact else None) or _pattern_figure(subject, page, parts)


def exact_panels(subject: Subject, page: Page, parts: Sequence[str]) -> Scene | None:
    """The figure with its entries, if they fit the page."""
    if len(subject.rows) <= _MOST_EXACT_ROWS and len(subject.shown) <= _MOST_EXACT_MATRICES:
        for scene in _exact_figures(subject, page, parts):
            if scene.width <= page.width and scene.height <= page.height:
                return scene
    return None


def _exact_figures(subject: Subject, page: Page, parts: Sequence[str]) -> Iterator[Scene]:
    """Ever more compact figures: smaller type, and then stars for the entries that need a definition."""
    form, net = subject.form, subject.net
    matrices = list(_matrices(subject, page, parts))
    network = cache(lambda width: graph(subject, net, page, width)) if net and "network" in parts else None
    for define in (True, False):
        notation = Notation(form.symbols, define=define, first=subject.style.first)
        for size in (8.0, 7.0, 6.0):
            grids = [Grid((x.rows, subject.size), x.entries, x.linked, notation, size) for x in matrices]
            line_up(grids)
            found = [Panel(f"${x.title}$", x.about, x.draw(grid)) for x, grid in zip(matrices, grids)]
            if all(grid.legible for grid in grids) and all(x.scene.width <= page.width for x in found):
                drawn = network(_network_width(subject, page, found)) if network else None
                key = form_key(subject) if "form" in parts else []
                pairs = "given" in parts and "form" in parts
                notes = [words("Blank entries are zero.")] * any(not grid.zeros for grid in grids)
                yield assembled(
                    subject, page, [*filter(None, [drawn]), *found], key, notes + notation.legend(), pairs
                )


class _Matrix(NamedTuple):
    """``linked`` are the entries that lie in links."""

    title: str
    about: str
    rows: int
    entries: Entries
    linked: set[tuple[int, int]]
    draw: Callable[[Grid], Scene]


def _matrices(subject: Subject, page: Page, parts: Sequence[str]) -> Iterator[_Matrix]:
    if "basis" in parts:
        draw = partial(basis_matrix, subject, page)
        yield _Matrix(
            subject.basis_name, _about_basis(subject), len(subject.rows), subject.basis, set(), draw
        )
    for k, letter in subject.letters.items():
        if "given" in parts:
            entries = subject.form.matrix_entries(k)
            yield _Matrix(letter, f"The matrix ${letter}$.", subject.size, entries, set(), plain_matrix)
        if "form" in parts:
            linked = {(r, c) for r, c in subject.forms[k] if subject.block_of[r] != subject.block_of[c]}
            name, about = subject.form_name(letter), _about_form(subject, letter, k == subject.shown[0])
            yield _Matrix(name, about, subject.size, subject.forms[k], linked, partial(form_matrix, subject))


def _about_basis(subject: Subject) -> str:
    what = "The transverse columns of the basis $T$" if subject.skipped else "The basis $T$"
    return what + ", with a row for each node and the colours of the clusters" * bool(subject.net) + "."


def _about_form(subject: Subject, letter: str, explained: bool) -> str:
    what = "The transverse part of the" if subject.skipped else "The"
    marks = ["Blocks are outlined.", *["The parallel part has a heavy frame."] * bool(subject.parallel_count)]
    marks += ["Links between blocks are marked in orange."] * bool(subject.links)
    return " ".join([f"{what} block triangular form of ${letter}$.", *marks * explained])


def _network_width(subject: Subject, page: Page, matrices: Sequence[Panel]) -> float:
    """What the matrices leave of the first row, if that is enough."""
    nodes = subject.net.nodes if subject.net else ()
    names = max((plain_width(page.name(node, 9)) for node in nodes), default=0)
    least = min(70.0 + 5 * subject.form.size + 12 * names * (names > 1.3), 200.0)
    for count in (2, 1):
        room = page.width - sum(x.scene.width + GAP for x in matrices[:count])
        if matrices and room >= least:
            tallest = max(x.scene.height for x in matrices[:count])
            return min(room, max(least, tallest))
    return page.width


def _pattern_figure(subject: Subject, page: Page, parts: Sequence[str]) -> Scene:
    across = min(
        len(parts), 1 if page.width < 340 else 2 if page.width < 450 or subject.form.size > 100 else 3
    )
    down = -(-len(parts) // across)
    width = min((page.width - GAP * (across - 1)) / across, (page.height - 90) / down - 22, _LARGEST_PANEL)
    # In two rows the form is alone in the second, and gets the more room for its counts.
    alone = across == 2 and len(parts) == 3
    width, form_width = (0.92 * width, 1.33 * width) if alone else (width, width)
    drawn = pattern_panels(subject, parts, width, form_width)
    if subject.net and "network" in parts:
        drawn.insert(0, graph(subject, subject.net, page, width if drawn else page.width))
    return assembled(subject, page, drawn, [], [])


def pattern_panels(subject: Subject, parts: Sequence[str], width: float, form_width: float) -> list[Panel]:
    """Several matrices are laid over one another."""
    letter, note = subject.letters[subject.shown[0]], "Marks are nonzero entries."
    if len(subject.shown) > 1:
        stems = {name.split("_")[0] for name in subject.letters.values()}
        letter = stems.pop() + "_k" if len(stems) == 1 else "M"
        note = f"Marks are nonzero entries, of any of the matrices ${letter}$."

    def panel(title: str, about: str, pattern: Pattern, key: Sequence[Scene] = ()) -> Panel:
        return Panel(f"${title}$", about, pattern.scene, tuple(key), (note, *pattern.notes))

    found = []
    if "given" in parts:
        found.append(panel(letter, f"The pattern of ${letter}$.", given_pattern(subject, width)))
    if "basis" in parts:
        found.append(panel(subject.basis_name, _about_basis(subject), basis_pattern(subject, width)))
    if "form" in parts:
        about, pattern = _about_form(subject, letter, True), form_pattern(subject, form_width)
        found.append(panel(subject.form_name(letter), about, pattern, pattern_key(subject)))
    return found


def assembled(
    subject: Subject,
    page: Page,
    parts: Sequence[Panel],
    key: Sequence[Scene],
    notes: Iterable[Paragraph],
    pairs: bool = False,
    clusters: bool = True,
) -> Scene:
    """Panels under their letters, with one key and all their notes."""
    colours: list[Scene] = []
    if (net := subject.net) and clusters:
        used = sorted(set(net.column_clusters[subject.start :]))
        colours = cluster_key([net.cluster_names[k] for k in used], [subject.colours[k] for k in used], page)
    own = dict.fromkeys(note for part in parts for note in part.notes)
    body = lettered(parts, page.width, pairs)
    key = [*colours, *(item for part in parts for item in part.key), *key]
    return annotated(body, captioned([part.about for part in parts]), key, [*map(words, own), *notes], page)
