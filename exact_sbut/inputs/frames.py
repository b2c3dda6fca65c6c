"""pandas tables: what their labels say about their rows and columns."""

import re
from collections.abc import Hashable, Sequence
from typing import Any

from exact_sbut.errors import InputError
from exact_sbut.inputs.headings import named_ends, plain
from exact_sbut.phrases import listed, quoted


def is_frame(value: object) -> bool:
    return all(hasattr(value, name) for name in ("index", "columns", "iloc"))


def edge_columns(frame: Any) -> tuple[int, int] | None:
    """The columns of the sources and the targets, if the table lists edges and is no matrix."""
    if sorted(_keys(frame.index)) == sorted(_keys(frame.columns)):
        return None
    names = list(map(str, frame.columns))
    weighted = any(plain(name) in ("weight", "value") for name in names[2:])
    return named_ends(names) or ((0, 1) if weighted else None)


def aligned(frame: Any, like: Any = None) -> Any:
    """The table with its columns in the order of its rows, and both in the order of the table ``like``.

    Labels that the two sides do not share say nothing, unless one of them stands at two places.
    """
    if edge_columns(frame):
        raise InputError(
            f"a table with the columns {listed(list(frame.columns))} lists edges or entries, and is no matrix"
        )
    if order := _order(frame.columns, frame.index, "the rows and the columns"):
        frame = frame.iloc[:, order]
    if like is not None and len(frame) == len(frame.columns):
        order = _order(_labelled_side(frame), _labelled_side(like), "two tables")
        return frame.iloc[order, order] if order else frame
    return frame


def _labelled_side(frame: Any) -> list[Hashable]:
    rows = list(frame.index)
    unlabelled = rows == list(range(len(rows))) and sorted(_keys(rows)) != sorted(_keys(frame.columns))
    return list(frame.columns) if unlabelled else rows


def node_labels(frame: Any) -> list[Hashable]:
    """The nodes of an aligned table. One side may be left unlabelled."""
    rows, columns = list(frame.index), list(frame.columns)
    if _keys(rows) == _keys(columns) or rows == list(range(len(rows))):
        return columns
    if columns == list(range(len(columns))):
        return rows
    raise InputError("the rows and the columns of the table name different nodes")


def _order(labels: Sequence[Hashable], wanted: Sequence[Hashable], sides: str) -> list[int] | None:
    """The place in ``labels`` of each wanted label, or None if they are to stay where they are."""
    have, want = _keys(labels), _keys(wanted)
    counting = [list(map(str, range(first, first + len(have)))) for first in (0, 1)]
    if have == want or len(have) != len(want) or (have in counting and want in counting):
        return None
    position = {label: k for k, label in enumerate(have)}
    if len(position) == len(have) and position.keys() == set(want):
        return [position[label] for label in want]
    if counting[0] not in (have, want):
        for label, beside in zip(want, have):
            if label != beside and label in position:
                raise InputError(
                    f"the order is ambiguous: {sides} have {quoted(label)} at different places, "
                    "and their labels do not match one to one"
                )
    return None


def _keys(labels: Sequence[Hashable]) -> list[str]:
    """Labels as text, since ``read_csv`` makes numbers of those of the rows and text of the others."""
    return [re.sub(r"^(-?)0*([0-9]+)(\.0*)?$", r"\1\2", str(label).strip()) for label in labels]
