"""Error messages that say where the fault is, on one line."""

from collections.abc import Iterator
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


def counted(count: int, one: str, many: str = "") -> str:
    return f"{count:,} {one if count == 1 else many or one + 's'}"
