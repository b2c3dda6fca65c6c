"""Delimited text cut into rows of cells, for edge lists and lists of clusters."""

import csv
import re
from collections import Counter
from dataclasses import dataclass
from decimal import Decimal
from typing import NamedTuple

from exact_sbut.errors import InputError

NUMBER = re.compile(r"[-+−]?(\d+([.,]\d*)?|\.\d+)([eE][-+−]?\d+)?(/\d+)?")
# What NumPy, R, pandas and databases write where a value is absent.
_MISSING = re.compile(r"NaN|nan|NA|<NA>|[nN]/[aA]|None|null|NULL|-?[iI]nf|\?")
_SPREADSHEET_ERROR = re.compile(r'\s*"?(#(?:N/A|NAME\?|(?:DIV/0|VALUE|REF|NUM|NULL|SPILL)!))')

_COMMENT = re.compile(r"""\s*["']?(#|%|//)""")
_WORD = re.compile(r""""([^"]*)"(?!\S)|'([^']*)'(?!\S)|(\S+)""")
_ENCLOSED = re.compile(r'"[^"]*"|\([^()]*\)|\{[^{}]*\}')
_TRAILING_COMMENT = re.compile(r"\s+(#|%|//)(\s.*)?$")
_WHOLE_FLOAT = re.compile(r"(0|[1-9][0-9]{0,17})([.,][0-9]{1,30})?([eE]\+[01][0-9])?")
_QUOTED_CELL = re.compile(r'(?<![^\n,;\t])"(?:[^"]|"")*+"(?![^\n,;\t])')
_TUPLE = re.compile(r"[(\[]([^()\[\]]*)[)\]]")
# Enough lines to outvote any title, and few enough to cost nothing.
_SAMPLE = 2000


class Row(NamedTuple):
    line: int
    cells: list[str]


@dataclass(frozen=True)
class Rows:
    """The rows that hold something, and the comments above them. A delimiter of None is white space."""

    rows: list[Row]
    comments: list[str]
    delimiter: str | None


def numbered_lines(text: str) -> list[tuple[int, str]]:
    """The lines that are not blank, numbered from 1."""
    lines = enumerate(text.split("\n"), 1)
    return [(number, line) for number, line in lines if line.strip(' \t,;"\xa0')]


def whole_number(text: str) -> int | None:
    """The integer that NumPy or a spreadsheet has written as 3.0 or 3.000000000000000000e+00."""
    if not _WHOLE_FLOAT.fullmatch(text):
        return None
    value = Decimal(text.replace(",", "."))
    return int(value) if value == int(value) else None


def one_edge_a_line(text: str, *, may_be_matrix: bool) -> str | None:
    r"""A list of pairs or triples in brackets, as lines. None for other text, and for a possible matrix.

    >>> one_edge_a_line("[(0, 1), (1, 2), (2, 0)]", may_be_matrix=True)
    '0, 1\n1, 2\n2, 0'
    """
    text = text.strip()
    if not re.match(r"\[\s*[(\[]", text) or not re.fullmatch(r"\[[\s,]*\]", _TUPLE.sub("", text)):
        return None
    edges = [" ".join(edge.split()) for edge in _TUPLE.findall(text)]
    widths = {edge.count(",") + 1 for edge in edges}
    return (
        "\n".join(edges) if widths in ({2}, {3}) and not (may_be_matrix and widths == {len(edges)}) else None
    )


def split_rows(text: str) -> Rows:
    """Find the delimiter, and drop comments, blank lines and empty cells at the ends of rows.

    >>> split_rows("# roads\\nNew York;Boston;0,5;\\n").rows
    [Row(line=2, cells=['New York', 'Boston', '0,5'])]
    """
    lines = numbered_lines(joined_cells(text) if '"' in text else text)
    for number, line in lines:
        if error := _SPREADSHEET_ERROR.match(line):  # As a comment, the row would be lost in silence.
            raise InputError(f"line {number}: '{error[1]}' is a spreadsheet's error: mend the cell")
    data = [(number, line) for number, line in lines if not _COMMENT.match(line)]
    delimiter = _delimiter([line for _, line in data[-_SAMPLE:]])
    rows = [Row(number, split_cells(line, delimiter, number)) for number, line in data]
    if any(len(cells) > 1 and re.match(r"#\w", cells[1]) for _, cells in rows):
        # The nodes are hashtags, so a line that starts with one is an edge.
        tagged = [(number, line) for number, line in lines if re.match(r'\s*"?#\w', line)]
        rows = sorted(rows + [Row(number, split_cells(line, delimiter, number)) for number, line in tagged])
    rows = [row for row in rows if row.cells]
    while rows and not any(cells[0] for _, cells in rows):
        rows = [Row(number, cells[1:]) for number, cells in rows]
    comments = [line.strip(' \t"#%/') for number, line in lines if not rows or number < rows[0].line]
    return Rows(rows, comments, delimiter)


def marks_missing(cell: str) -> bool:
    return bool(_MISSING.fullmatch(cell) or _SPREADSHEET_ERROR.fullmatch(cell))


def joined_cells(text: str, filler: str = "") -> str:
    """Line breaks in quoted cells moved to the end of their row, so that lines keep their numbers."""
    marked = _QUOTED_CELL.sub(lambda cell: cell[0].replace("\n", "\0"), text)
    pad = "\n" + filler
    return "\n".join(line.replace("\0", " ") + pad * line.count("\0") for line in marked.split("\n"))


def split_cells(line: str, delimiter: str | None, number: int = 0) -> list[str]:
    quoted = '"' in line or "'" in line
    if not quoted and ("#" in line or "%" in line or "//" in line):
        line = _TRAILING_COMMENT.sub("", line)
    if delimiter is None:
        return ["".join(groups) for groups in _WORD.findall(line)] if quoted else line.split()
    if line.count('"') % 2 and re.search(rf'(^|{re.escape(delimiter)})\s*"', line):
        raise InputError(f"line {number}: a quotation mark is not closed")
    try:
        cells = (
            next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
            if quoted
            else line.split(delimiter)
        )
    except csv.Error as error:
        raise InputError(f"line {number}: {error}") from None
    cells = [cell.strip() for cell in cells]
    if quoted:
        cells = [cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == "'" else cell for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def usual_width(rows: list[Row]) -> int:
    """The commonest number of cells, with ties going to the later rows."""
    return Counter(len(row.cells) for row in reversed(rows)).most_common(1)[0][0]


def _delimiter(lines: list[str]) -> str | None:
    bare = [_ENCLOSED.sub("x", line).strip(" ") for line in lines]
    words = [line.split() for line in bare]
    for delimiter in "\t;,|":
        holding = [line for line in bare if delimiter in line]
        if not holding or 2 * len(holding) < len(bare):
            continue
        if delimiter == "\t":
            if not any(line.strip().count("\t") for line in holding):
                continue
            # Tabs that only align columns, or that are mixed with spaces, are white space.
            ragged = len({line.rstrip().count("\t") for line in bare}) > 1 or "\t\t" in bare[-1]
            if (ragged and len(set(map(len, words))) == 1) or all(map(_all_numbers, words[1:] or words)):
                return None
        if delimiter == "," and all(map(_has_only_decimal_commas, words)):
            continue
        if delimiter == ";" and not any(";" in line.rstrip(";") for line in holding):
            continue
        return delimiter
    return None


def _all_numbers(words: list[str]) -> bool:
    return all(NUMBER.fullmatch(word) for word in words)


def _has_only_decimal_commas(words: list[str]) -> bool:
    """Whether any commas stand inside numbers that follow a source and a target."""
    return "," not in "".join(words[:2]) and _all_numbers([word for word in words if "," in word])
