"""Counts, names, lists and places as they read in messages and summaries."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager

from exact_sbut.errors import InputError


@contextmanager
def located(place: object) -> Iterator[None]:
    """Put the place, if there is one, in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        if not place:
            raise
        raise InputError(f"{printable(str(place))}: {error}") from None


def printable(text: str) -> str:
    """The text with line breaks and terminal controls escaped."""
    return "".join(c if c.isprintable() else repr(c)[1:-1] for c in text)


def quoted(text: str) -> str:
    """A user's text, cut short enough to quote."""
    return f"'{printable(text if len(text) <= 48 else text[:45] + '...')}'"


def counted(number: int, noun: str, plural: str = "") -> str:
    """A count with its noun.

    >>> counted(1, "node"), counted(4941, "node")
    ('1 node', '4,941 nodes')
    """
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def shown(value: object, width: int = 40) -> str:
    """A user's name or value on one short line."""
    text = "".join(c if c.isprintable() else " " for c in str(value)[: width + 1])
    return text if len(text) <= width else text[: width - 3] + "..."


def listed(values: Sequence[object], limit: int = 8) -> str:
    """A list in prose.

    >>> listed(["blue", "pink", "green"]), listed(range(100), 2)
    ('blue, pink and green', '0, 1 and 98 more')
    """
    words = [shown(value) for value in values[:limit]]
    if len(values) > limit:
        words.append(f"{len(values) - limit:,} more")
    return " and ".join(filter(None, [", ".join(words[:-1]), *words[-1:]]))


def abridged(values: Sequence[object], limit: int) -> str:
    return ", ".join(map(str, values[:limit])) + ", ..." * (len(values) > limit)


def braced(values: Iterable[object], limit: int = 12) -> str:
    """A set of nodes, cut short when it is long."""
    values = list(values)
    rest = [f"... {len(values):,} in all"] if len(values) > limit else []
    return "{" + ", ".join([*map(shown, values[:limit]), *rest]) + "}"


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    """Indented lines, with the columns aligned on the left."""
    widths = [max(map(len, column)) for column in zip(*rows)]
    return [("  " + "  ".join(map(str.ljust, row, widths))).rstrip() for row in rows]
