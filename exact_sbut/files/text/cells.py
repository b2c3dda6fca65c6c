"""Cutting a line of text into cells, and telling words from mathematics."""

import re

from exact_sbut.inputs.algebraic import is_reserved
from exact_sbut.inputs.notation import GREEK, from_unicode

SPACE = " "
CLOSERS = {"(": ")", "[": "]", "{": "}"}

_NAME = re.compile(r"[^\W\d]\w*")
_WORD = re.compile(r"(?<![\w\\])[^\W\d_]{2,}(?![\w(\[])")
_COMMENT = re.compile(
    r"^[ \t\"]*(?:#(?!N/A|[A-Z/0]+[!?]|##+[,;\t])|%|//).*|(?<=[ \t;])(?!#N/A|#[A-Z/0]+[!?])[#%]+ *[^\W\d].*"
)
# A quote opens a cell only at its start, so that O'Brien and 5" are ordinary text.
_QUOTED = r"""(?<![^\s,;|(\[{=])(?:"(?:[^"\n]|"")*"|'[^'\n,;\t]*'|“[^”\n]*”)"""
_MARKS = re.compile(rf"{_QUOTED}|[][(){{}},;|]|\s")


def uncommented(line: str) -> str:
    """The line without its comment. Neither 50% nor a spreadsheet's #DIV/0! is one."""
    if "#" not in line and "%" not in line and "//" not in line:
        return line
    match = _COMMENT.search(line)
    return line if not match or line.count('"', 0, match.start()) % 2 else line[: match.start()]


def split(text: str, separators: str) -> list[str]:
    """Cut at each separator outside brackets and quotes. A space stands for any white space."""
    if len(separators) == 1 and not re.search(r"""[][(){}"'“]""", text):
        return re.split(r"\s", text) if separators == SPACE else text.split(separators)
    pieces, start, depth = [], 0, 0
    for match in _MARKS.finditer(text):
        mark = match[0]
        if mark in CLOSERS:
            depth += 1
        elif mark in CLOSERS.values():
            depth = max(depth - 1, 0)
        elif not depth and (mark in separators or (mark.isspace() and SPACE in separators)):
            pieces.append(text[start : match.start()])
            start = match.end()
    return [*pieces, text[start:]]


def split_at_spaces(text: str) -> list[str]:
    """Cut as MATLAB does: ``1 -2`` is two cells, and ``1 - 2`` is one.

    >>> split_at_spaces("1 -2  3 + 4i (a + b)")
    ['1', '-2', '3 + 4i', '(a + b)']
    """
    if text.isascii() and not re.search(r"""[][(){}"'*^]|[-+/]\s|\s/""", text):
        return text.split()
    cells: list[list[str]] = []
    for piece in filter(None, split(text, SPACE)):
        plain = from_unicode(piece) if len(piece) == 1 else piece
        if cells and (cells[-1][-1][-1] in "-−–+*/^" or plain in ("-", "+") or piece[0] in "*/^"):
            cells[-1].append(piece)
        else:
            cells.append([piece])
    return [" ".join(cell) for cell in cells]


def unquoted(cell: str) -> str:
    cell = cell.strip()
    if cell.startswith('="'):
        cell = cell[1:]
    if len(cell) > 1 and cell[0] + cell[-1] in ('""', "''", "“”"):
        return cell[1:-1].replace('""', '"').strip()
    return cell


def has_word(text: str, shortest: int = 3) -> bool:
    """Whether the text holds a word that is not the name of a function, a constant or a Greek letter."""
    words = (match[0] for match in _WORD.finditer(text))
    return any(len(word) >= shortest and not is_reserved(word) and word not in GREEK for word in words)


def is_name(text: str) -> bool:
    return bool(_NAME.fullmatch(text))
