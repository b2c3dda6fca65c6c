"""The names that people give to the columns of a table of edges."""

import re

_SUFFIX = r"(node|vertex|neuron|gene|cell)?(id|name|label|index)?"
SOURCE = re.compile(
    rf"(node|id)?(source|src|from|origin|sender|pre|presynaptic|regulator|tf|start|driver|parent){_SUFFIX}"
)
TARGET = re.compile(
    r"(node|id)?(target|tgt|trg|dst|dest|destination|to|sink|receiver|recipient|post|postsynaptic|regulated"
    rf"|end|driven|child){_SUFFIX}"
)


def plain(name: str) -> str:
    """A column's name without case, spaces or punctuation."""
    return re.sub(r"[\W_]+", "", name.casefold())


def named_ends(cells: list[str]) -> tuple[int, int] | None:
    """The columns that a header calls the source and the target."""
    names = [plain(cell) for cell in cells]
    sources = [index for index, name in enumerate(names) if SOURCE.fullmatch(name)]
    targets = [index for index, name in enumerate(names) if TARGET.fullmatch(name)]
    return (sources[0], targets[0]) if sources and targets else None
