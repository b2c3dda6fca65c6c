"""A result as a page of text."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise
from textwrap import shorten

from exact_sbut.checker.form import Pair
from exact_sbut.phrases import counted
from exact_sbut.results.checked import CheckedForm
from exact_sbut.results.text import Writer

MAX_LISTED = 24
MAX_SIZE = 12
MAX_MATRICES = 8
MAX_WIDTH = 160
MAX_DEGREE = 6

ELSEWHERE = "T and the forms are too large to show: use .T and .transformed, or --json."
FIELD_NAMES = {"rational": "the rationals", "real": "the reals", "complex": "the complex numbers"}


def listed_sizes(sizes: Sequence[int]) -> str:
    if len(sizes) <= MAX_LISTED:
        return ", ".join(map(str, sizes))
    return ", ".join(
        f"{count:,} of size {size}" for size, count in sorted(Counter(sizes).items(), reverse=True)
    )


def verdicts(result: CheckedForm, first: int = 0) -> list[str]:
    count, sizes, links = result.matrix_count, result.block_sizes, result.links
    lines = [
        f"{counted(count, 'matrix', 'matrices')} of size {result.size} over {FIELD_NAMES[result.field]}",
        f"Block sizes: {listed_sizes(sizes)}",
        f"{counted(len(links), 'link')} in {counted(len(result.summands), 'summand')}",
    ]
    if len(sizes) <= MAX_LISTED:
        lines[-1] = f"{counted(len(result.dependencies), 'dependency', 'dependencies')}, {lines[-1]}"
        for j in sorted({j for _, j in links}):
            driven = (str(i + first) for i, driver in sorted(links) if driver == j)
            lines.append(f"  block {j + first} drives {', '.join(driven)}")
    if (classes := result._proved.block_classes) and len(set(classes)) < len(classes):
        lines += _classes(result, classes, first)
    claims = {
        "Finest": result.finest,
        "Fewest dependencies": result.minimal_dependencies,
        "Fewest links": result.minimal_links,
    }
    lines += [f"{claim}: {'proved' if holds else 'undecided'}" for claim, holds in claims.items()]
    lines += remarks(result)
    return [*lines, *result.notes[:MAX_LISTED]]


def summary(result: CheckedForm, first: int = 0) -> str:
    lines = verdicts(result, first)
    if result.symbols:
        names = shorten(", ".join(symbol.name for symbol in result.symbols), 80)
        lines.append(f"T serves for all values of {names}. Finest means finest for the whole family.")
    if result.combinations:
        one, other = (
            shorten(" + ".join(f"{c} B{k}" for k, c in enumerate(x, first)), 200) for x in result.combinations
        )
        lines.append(f"Jordan basis of {one}, which is {'' if result.derogatory else 'not '}derogatory")
        lines.append(f"Pattern of {other}, confirmed on the matrices")
    return "\n".join(lines + _matrices(result, first))


def remarks(result: CheckedForm) -> list[str]:
    """What a reader of the claims must also know, in plain sentences."""
    lines, classes = [], result._proved.block_classes or ()
    if result.unitary:
        along = ", each a rational vector over its length" * (result.field == "rational")
        lines.append(f"The columns of T are exactly orthonormal{along}.")
        if len(set(classes)) < len(classes) and result.equal_copies:
            lines.append("Isomorphic blocks are equal matrices.")
        elif len(set(classes)) < len(classes) and not result.links:
            lines.append("Some isomorphic blocks differ: the algebra is not closed under the adjoint.")
    return lines


def _classes(result: CheckedForm, classes: tuple[int, ...], first: int) -> list[str]:
    heading = f"{counted(max(classes) + 1, 'class', 'classes')} of isomorphic blocks"
    if len(classes) > MAX_LISTED:
        copies = Counter(classes).most_common(MAX_LISTED // 2)
        sizes = dict(zip(classes, result.block_sizes))
        rows = [
            f"  class {t + first}: {counted(count, 'copy', 'copies')} of size {sizes[t]}"
            for t, count in copies
        ]
        return [heading + ". The most repeated" * (len(copies) <= max(classes)) + ":", *rows]
    lines = [f"{heading}. By block: {', '.join(str(t + first) for t in classes)}"]
    reached = sorted(result.class_dependencies or ())
    for t in sorted({t for _, t in reached}):
        lines.append(
            f"  class {t + first} reaches {', '.join(str(s + first) for s, driver in reached if driver == t)}"
        )
    return lines


def _matrices(result: CheckedForm, first: int) -> list[str]:
    if result.size > MAX_SIZE or any(orbit.ring.degree > MAX_DEGREE for orbit in result._form.orbits):
        return [ELSEWHERE]
    writer, lines = Writer(result, 0), []
    tables: list[tuple[str, dict[tuple[int, int], str], tuple[int, ...]]]
    tables = [("T", writer.basis(), (0, result.size))]
    for k in range(min(result.matrix_count, MAX_MATRICES)):
        tables.append((f"T^-1 B{k + first} T", writer.form(k), result.offsets))
    for title, entries, rows in tables:
        lines += ["", f"{title} =", *table(entries, rows, result.offsets)]
    if result.matrix_count > MAX_MATRICES:
        lines.append(f"and {counted(result.matrix_count - MAX_MATRICES, 'more form')}")
    if writer.roots:
        lines += ["", *(f"{name} = {definition}" for name, definition in writer.roots.items())]
    return lines if max(map(len, lines)) <= MAX_WIDTH else [ELSEWHERE]


def table(entries: dict[Pair, str], rows: Sequence[int], columns: Sequence[int]) -> list[str]:
    """A matrix with rules at these offsets. A dot is a zero."""
    size = columns[-1]
    widths = [max(len(entries.get((i, j), ".")) for i in range(size)) for j in range(size)]
    lines: list[str] = []
    for i in range(size):
        cells = [entries.get((i, j), ".").rjust(width) for j, width in enumerate(widths)]
        parts = ["  ".join(cells[start:stop]) for start, stop in pairwise(columns)]
        if i and i in rows:
            lines.append("  " + "-+-".join("-" * len(part) for part in parts))
        lines.append("  " + " | ".join(parts))
    return lines
