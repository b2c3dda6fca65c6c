"""The top of a table: its title and header, and whether it is an edge list or a matrix."""

import re

from exact_sbut.errors import InputError
from exact_sbut.files.networks.options import Options
from exact_sbut.files.text.rows import NUMBER, Row, Rows, split_cells, usual_width
from exact_sbut.inputs.headings import named_ends, plain
from exact_sbut.networks.edges import EdgeTable
from exact_sbut.phrases import quoted

_PAIR = re.compile(r"(\D+)(1 \1[2]|a \1b|i \1j|x \1y)|u v|i j|x y")
_PAIRED_WORDS = re.compile(r"(node|vertex|gene|protein|neuron|id|name|item|user|v)(id)?[1aix]")
_MOST_TITLE_LINES = 10


def without_title(table: Rows) -> tuple[list[Row], list[Row]]:
    """The title lines, and the rows below them."""
    rows = table.rows
    width = usual_width(rows)
    top = rows[:_MOST_TITLE_LINES]
    for index, (_, cells) in enumerate(top):
        titles_only = all(len(row.cells) != len(cells) or table.delimiter is None for row in top[:index])
        fits = len(cells) >= width - 1 and (table.delimiter is not None or len(cells) <= width)
        if named_ends(cells) and fits and titles_only and _are_prose(rows, index):
            return rows[:index], rows[index:]
    count = 0
    for _, cells in top[:-1]:
        short = len(cells) == 1 < width
        sentence = table.delimiter is None and len(cells) != width and not NUMBER.fullmatch(cells[-1])
        if not (short or (sentence and _are_prose(rows, count + 1))):
            break
        count += 1
    return rows[:count], rows[count:]


def check_titles(titles: list[Row], edges: EdgeTable) -> None:
    """A node alone on a line is an edge that has lost an end, unless it counts the nodes or the edges."""
    counts = {str(len(edges.nodes)), str(len(edges.ends))}
    for line, cells in titles:
        if len(cells) == 1 and cells[0] not in counts and cells[0] in map(str, edges.nodes):
            raise InputError(
                f"line {line}: an edge needs a source and a target, not {quoted(cells[0])}; "
                "if the line is a title, start it with #"
            )


def _are_prose(rows: list[Row], count: int) -> bool:
    """Whether the first rows start with words that are not nodes of the others."""
    if not count:
        return True
    words = {cell for row in rows[:count] for cell in row.cells[:2]}
    if all(NUMBER.fullmatch(word) for word in words):
        return False
    return not any(
        cell in words and not cell.isdigit() for row in rows[count + 1 :] for cell in row.cells[:2]
    )


def is_matrix(rows: list[Row]) -> bool:
    """Whether rows are an adjacency matrix, with or without labels. Raises InputError if both would do."""
    first, body = rows[0].cells, [row.cells for row in rows[1:]]
    labels = [cells[0] for cells in body]
    square = all(len(cells) == len(rows) for cells in body) and len(first) in (len(rows), len(body))
    if square and len(body) > 1 and sorted(first[-len(body) :]) == sorted(labels) and not first[0].isdigit():
        return True
    if named_ends(first):
        return False
    if not first[0] and not all(label.isdigit() for label in labels):
        return True  # An empty corner, and no row numbers below it.
    if body and not any(map(NUMBER.fullmatch, first)) and all(len(cells) == len(body) > 1 for cells in body):
        grid = body  # Only the columns are labelled.
    else:
        grid = [first, *body]
    if len(grid) > 2 and all(len(cells) == len(grid) + 1 and NUMBER.fullmatch(cells[1]) for cells in grid):
        return not any(NUMBER.fullmatch(cells[0]) for cells in grid)  # Only the rows are labelled.
    if any(len(cells) != len(grid) for cells in grid):
        return False
    if len(grid) == 1:
        return True
    ends = [cell for cells in grid for cell in cells[:2]]
    if not any(map(NUMBER.fullmatch, ends)) or (len(grid) < 5 and not any(map(NUMBER.fullmatch, grid[0]))):
        return False
    zero_diagonal = all(re.fullmatch(r"0\.?0*([eE].\d+)?", cells[i]) for i, cells in enumerate(grid))
    if len(grid) == 2 and zero_diagonal and set(ends) == {"0", "1"} and grid[0][1] == grid[1][0]:
        return True  # Both readings give the same network.
    if len(grid) > 2 and (zero_diagonal or len(grid) > 4 or all(c in ("0", "1") for r in grid for c in r)):
        return True
    if all(NUMBER.fullmatch(cell) for cell in ends) and not all(cell.isdigit() for cell in ends):
        return True
    if len(grid) == 4 and len({tuple(cells[:2]) for cells in grid}) < 4:
        return True
    raise InputError(
        f"the {len(grid)} rows of {len(grid)} values could be an adjacency matrix or a list of edges: "
        "give --format matrix or --format edges" + ", or --format hyperedges" * (len(grid) > 2)
    )


def header_of(table: Rows, rows: list[Row], options: Options) -> tuple[list[str] | None, list[Row]]:
    """The names of the columns, if there are any, and the rows of edges."""
    first = rows[0].cells
    if options.header or (options.header is None and _starts_with_header(rows, options)):
        body = [row for row in rows[1:] if row.cells != first]
        # R leaves the column of row numbers out of the header.
        numbered = all(len(cells) == len(first) + 1 and cells[0].isdigit() for _, cells in body)
        shifted = numbered and [int(cells[0]) for _, cells in body] == list(range(1, len(body) + 1))
        return ["", *first] if body and shifted and table.delimiter is None else first, body
    if options.header is None and table.comments:
        for delimiter in (table.delimiter, None):
            names = split_cells(table.comments[-1].replace('"', ""), delimiter)
            if named_ends(names) and len(names) == usual_width(rows):
                return names, rows
    return None, rows


def _starts_with_header(rows: list[Row], options: Options) -> bool:
    first, body = rows[0].cells, [row.cells for row in rows[1:]]
    chosen = (options.weight, options.layer, options.source, options.target)
    doubt = InputError(
        f"line {rows[0].line}: {quoted(' '.join(first))} could be a header or an edge: "
        "give --header or --no-header"
    )
    if named_ends(first) and not any(map(NUMBER.fullmatch, first)):
        if len(first) == 2 and any(cells != first and set(first) & set(cells) for cells in body):
            raise doubt
        return True
    if any(name and not name.isdigit() and plain(name) in map(plain, first) for name in chosen):
        return True
    if not body or len(first) < 2:
        return False
    nodes = {cell for cells in body for cell in cells[:2]}
    if first[:2] == [str(len(nodes)), str(len(body))] and len(body) > 3 and len(first) == 2:
        raise doubt  # The numbers of nodes and of edges.
    if not first[0]:
        # pandas numbers unnamed columns from 0. Any other row with a node in it may have lost its source.
        if first[1] in nodes and first[1:] != [str(index) for index in range(len(first) - 1)]:
            raise doubt
        return True
    if any(map(NUMBER.fullmatch, first)) or first[0] in nodes or first[1] in nodes:
        return False
    for index, cell in enumerate(first):
        if all(NUMBER.fullmatch(cells[index]) for cells in body if len(cells) > index and cells[index]) and (
            cell.replace(" ", "_")[:1].isalpha() and "(" not in cell[:5] and len(body[0]) > index
        ):
            return True
    paired = _PAIR.fullmatch(f"{plain(first[0])} {plain(first[1])}")
    like_nodes = {_shape(first[0]), _shape(first[1])} <= set(map(_shape, nodes))
    if paired and _PAIRED_WORDS.fullmatch(plain(first[0])) and not like_nodes:
        return True
    if len(first) > 2 and plain(first[2]) in ("weight", "type", "layer"):
        return True
    if like_nodes and all(len(cell) < 3 or not cell.isalpha() for cell in first[:2]):
        return False
    raise doubt


def _shape(name: str) -> str:
    """What names of one series share: ``n12`` and ``n7`` have one shape, and so have ``a`` and ``b``."""
    return re.sub(r"\d+", "0", name) if len(name) > 2 or not name.isalpha() else "a"
