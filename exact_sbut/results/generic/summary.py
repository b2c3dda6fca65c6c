"""A generic result as a page of text."""

from textwrap import shorten

from exact_sbut.algebra.function_values import Root
from exact_sbut.algebra.printing import written
from exact_sbut.phrases import counted
from exact_sbut.results.generic.entries import Table, named
from exact_sbut.results.generic.result import GenericResult
from exact_sbut.results.summary import (
    ELSEWHERE,
    MAX_LISTED,
    MAX_MATRICES,
    MAX_SIZE,
    MAX_WIDTH,
    table,
    verdicts,
)

MAX_INLINE = 16


def scope(result: GenericResult) -> list[str]:
    names = shorten(", ".join(symbol.name for symbol in result.symbols), 80)
    if not result.conditions:
        return [f"The claims hold at each value of {names}, among bases that may depend on them."]
    texts = [text for x in result.conditions[:MAX_LISTED] if len(text := written(x)) <= MAX_WIDTH]
    more = len(result.conditions) - len(texts)
    rest = [
        f"{'and ' * bool(texts)}{counted(more, 'condition')} too long to show: use .conditions, or --json"
    ]
    heading = f"T may depend on {names}. The claims hold wherever none of these is zero:"
    return [heading, *(f"  {text}" for text in texts + rest * bool(more))]


def summary(result: GenericResult, first: int) -> str:
    return "\n".join(verdicts(result, first) + scope(result) + _matrices(result, first))


def _matrices(result: GenericResult, first: int) -> list[str]:
    """Whatever is narrow enough. The forms often are when T is not."""
    if result.size > MAX_SIZE:
        return [ELSEWHERE]
    (entries, names), lines = (
        named(result._elements, lambda x: x.has(Root) or len(written(x)) > MAX_INLINE),
        [],
    )
    tables: list[tuple[str, Table, tuple[int, ...]]] = [("T", entries.basis(), (0, result.size))]
    tables += [
        (f"T^-1 B{k + first} T", entries.form(k), result.offsets)
        for k in range(min(result.matrix_count, MAX_MATRICES))
    ]
    for title, values, rows in tables:
        texts = {at: written(x) for at, x in values.items()}
        shown = table(texts, rows, result.offsets)
        if len(shown[0]) > MAX_WIDTH:
            shown = [f"  {i + first, j + first}: {text}" for (i, j), text in texts.items()]
        if len(shown) > MAX_LISTED or max(map(len, shown)) > MAX_WIDTH:
            shown = [f"  too large to show: use {'.T' if title == 'T' else '.transformed'}, or --json"]
        lines += ["", f"{title} =", *shown]
    if result.matrix_count > MAX_MATRICES:
        lines.append(f"and {counted(result.matrix_count - MAX_MATRICES, 'more form')}")
    definitions = [f"{name} = {written(x)}" for name, x in names.items() if not isinstance(x, Root)]
    for f in dict.fromkeys(x.coefficients for x in names.values() if isinstance(x, Root)):
        own = {name.name: x for name, x in names.items() if isinstance(x, Root) and x.coefficients == f}
        definitions.append(f"{', '.join(own)} are the roots of {Root(0, *f).text(written)}")
    return (
        lines
        + [""] * bool(names)
        + [shorten(text, 2 * MAX_WIDTH, placeholder=" ...") for text in definitions]
    )
