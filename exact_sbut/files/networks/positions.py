"""Files that say where to draw each node."""

import os
from collections.abc import Sequence
from unicodedata import normalize

from exact_sbut.errors import InputError
from exact_sbut.files.text.decoding import FilePath, read_text
from exact_sbut.files.text.rows import split_rows
from exact_sbut.networks.network import Node
from exact_sbut.networks.positions import checked_positions
from exact_sbut.phrases import located, quoted


def read_positions(path: FilePath, nodes: Sequence[Node]) -> dict[Node, tuple[float, float]]:
    """A node, its x and its y on each line, perhaps under a header."""
    by_text = {normalize("NFC", str(node)): node for node in nodes}
    found: dict[Node, list[str]] = {}
    with located(os.fspath(path)):
        for index, (line, (name, *place)) in enumerate(split_rows(read_text(path)).rows):
            if index == 0 and [cell.lower() for cell in place[:2]] == ["x", "y"]:
                continue
            if name not in by_text:
                raise InputError(f"line {line}: {quoted(name)} is not a node of the network")
            if found.setdefault(by_text[name], place) is not place:
                raise InputError(f"line {line}: {quoted(name)} has a position already")
        return dict(zip(nodes, checked_positions(found, nodes)))
