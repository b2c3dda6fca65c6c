"""Edge lists and adjacency lists."""

import re
import unicodedata
from dataclasses import replace

from exact_sbut.errors import InputError
from exact_sbut.files.networks.headers import header_of
from exact_sbut.files.networks.options import Options, find_column
from exact_sbut.files.text import rows as delimited
from exact_sbut.files.text.rows import NUMBER, Row, Rows
from exact_sbut.files.text.spreadsheets import check_mangled, may_be_thousands
from exact_sbut.inputs.headings import SOURCE, TARGET, named_ends, plain
from exact_sbut.networks.edges import EdgeTable, columns_of
from exact_sbut.networks.network import Node
from exact_sbut.phrases import counted, quoted

_NETWORKX_LINE = re.compile(r"\s*([^{}]*?)[\s,;]+\{(.*)\}\s*")
_NETWORKX_ITEM = re.compile(r"""(['"])(.*?)\1: ('[^']*'|"[^"]*"|(?:[^,(\[]|\([^()]*\)|\[[^\[\]]*\])+)""")
_ARROWS = {"->": True, "-->": True, "→": True, "--": False, "<->": False}
_UNDIRECTED = re.compile(r"undirected (graph|network)|sym \w+$", re.IGNORECASE)
_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,17}")
_DECIMAL_COMMA = re.compile(r"[-+−]?\d+,\d+([eE][-+−]?\d+)?")


def read_edge_list(table: Rows, rows: list[Row], options: Options) -> tuple[EdgeTable, Options]:
    """The edges in ``rows``, and the options with columns given by number turned into names."""
    header, rows = header_of(table, _unbracketed(rows), options)
    if not rows:
        raise InputError("there is a header but no edge")
    arrows = None
    if all(len(cells) > 2 and cells[1] in _ARROWS for _, cells in rows):
        arrows = [_ARROWS[cells[1]] for _, cells in rows]
        rows = [Row(line, [cells[0], cells[2].rstrip(";"), *cells[3:]]) for line, cells in rows]
    names = _column_names(header, rows)

    def named(choice: str | None) -> str | None:
        by_number = choice and choice not in names and choice in map(str, range(1, len(names) + 1))
        return names[int(choice) - 1] if choice and by_number else choice

    options = replace(options, weight=named(options.weight), layer=named(options.layer))
    source, target = _ends(header, names, named(options.source), named(options.target))
    if header is None:
        options = _without_header(rows, names, (source, target), options)
    for line, cells in rows:
        if len(cells) <= max(source, target) or not cells[source] or not cells[target]:
            raise InputError(
                f"line {line}: an edge needs a source and a target, not {quoted(' '.join(cells))}"
            )
    ends = [(line, cells[source], cells[target]) for line, cells in rows]
    edges = _two_mode_table(ends) if konect_kind(table) == "bip" else _table("an edge list", ends)
    edges.description += f" from {quoted(names[source])} to {quoted(names[target])}"
    for index, name in enumerate(names):
        # A second pair of columns for the same ends holds their numbers, which are not weights.
        second_end = SOURCE.fullmatch(plain(name)) or TARGET.fullmatch(plain(name))
        wanted = name in (options.weight, options.layer)
        if index not in (source, target) and (wanted or not (second_end or (header and not header[index]))):
            edges.columns[name] = [cells[index] or None if index < len(cells) else None for _, cells in rows]
    _declared_direction(edges, table, arrows)
    return edges, options


def mend_weights(edges: EdgeTable, column: str, delimiter: str | None, *, chosen: bool) -> None:
    """Turn decimal commas into points, and refuse gaps unless the user has chosen the column."""
    values = edges.columns[column]
    if not chosen and None in values:
        raise InputError(
            f"{edges.place(values.index(None))}: the weight is missing: give --weight {quoted(column)} to "
            "take it as 1, or --unweighted"
        )
    distinct = list(filter(None, dict.fromkeys(values)))
    for value in distinct:
        try:
            check_mangled(value)
        except InputError as error:
            raise InputError(f"{edges.place(values.index(value))}: bad weight: {error}") from None
    points = [value for value in distinct if "." in value]
    if delimiter == ";" and may_be_thousands(set(points)):
        raise InputError(
            f"{edges.place(values.index(points[0]))}: between semicolons, the point in {quoted(points[0])} "
            "could mark decimals or thousands: save the file with commas between cells"
        )
    commas = [index for index, value in enumerate(values) if value and _DECIMAL_COMMA.fullmatch(value)]
    grouped = all(re.fullmatch(r"[-+−]?[1-9]\d{0,2},\d{3}", values[index]) for index in commas)
    if commas and ((grouped and delimiter != ";") or points):
        raise InputError(
            f"{edges.place(commas[0])}: the comma in {quoted(values[commas[0]])} could mark decimals or "
            "thousands: write the weights with decimal points and no other separator"
        )
    for index in commas:
        values[index] = values[index].replace(",", ".")
    if commas:
        edges.notes.append("decimal commas")


def read_networkx_edges(text: str) -> EdgeTable | None:
    """The lines ``u v {'weight': 2}`` that NetworkX writes, or None for any other text."""
    if "{" not in text:
        return None
    lines = [
        (number, line) for number, line in delimited.numbered_lines(text) if not line.lstrip().startswith("#")
    ]
    matches = [_NETWORKX_LINE.fullmatch(line) if len(line) < 2000 else None for _, line in lines]
    if not matches or not matches[0] or not re.match(r"$|['\"]", matches[0][2]):
        return None
    ends, records = [], []
    for (number, _), match in zip(lines, matches):
        cells = re.findall(r"\([^()]*\)|[^\s,;]+", match[1]) if match else []
        if not match or len(cells) != 2:
            raise InputError(f"line {number}: expected a source, a target and attributes in braces")
        ends.append((number, cells[0], cells[1]))
        items = _NETWORKX_ITEM.findall(match[2])
        records.append({key: re.sub(r"^np\.\w+\((.*)\)$", r"\1", x).strip("'\"") for _, key, x in items})
    edges = _table("a NetworkX edge list", ends)
    edges.columns = columns_of(records)
    return edges


def read_adjacency_list(table: Rows) -> EdgeTable:
    """Lines that give a node and then the nodes that it drives."""
    rows = [Row(line, [cells[0].removesuffix(":"), *filter(None, cells[1:])]) for line, cells in table.rows]
    ends = [(line, cells[0], target) for line, cells in rows for target in cells[1:]]
    return _table("an adjacency list", ends, [cells[0] for _, cells in rows])


def node_names(texts: list[str]) -> list[Node]:
    """Names as integers if all of them are written so, and otherwise as they stand."""
    if all(map(_WHOLE.fullmatch, texts)):
        return [int(text) for text in texts]
    return list(texts)


def _table(description: str, ends: list[tuple[int, str, str]], alone: list[str] | None = None) -> EdgeTable:
    texts = list(dict.fromkeys([*(alone or ()), *(name for _, *pair in ends for name in pair)]))
    names = node_names(texts)
    if isinstance(names[0], str) and None not in (wholes := [delimited.whole_number(text) for text in texts]):
        names = list(wholes)
    numbers = sorted({name for name in names if isinstance(name, int)})
    nodes = list(numbers) or names
    position: dict[Node, int] = {node: index for index, node in enumerate(nodes)}
    at = {text: position[name] for text, name in zip(texts, names)}
    edges = EdgeTable(description, list(nodes), [(at[u], at[v]) for _, u, v in ends], [True] * len(ends))
    edges.lines = [line for line, _, _ in ends]
    if numbers and (gaps := numbers[-1] - numbers[0] + 1 - len(numbers)):
        edges.notes.append(f"{counted(gaps, 'unused node number')} left out")
    if not numbers and (alike := alike_names(texts)):
        edges.notes.append(f"{alike} taken as different nodes")
    if not numbers:
        edges.notes += _about_missing_ends(texts, ends)
    return edges


def konect_kind(table: Rows) -> str | None:
    """What the opening comment of a KONECT file declares: "sym", "asym" or "bip"."""
    matches = (
        re.fullmatch(r"(a?sym|bip)(?:[\s,;]+[\w-]+)?[,;]*", line, re.IGNORECASE) for line in table.comments
    )
    return next((match[1].lower() for match in matches if match), None)


def _two_mode_table(ends: list[tuple[int, str, str]]) -> EdgeTable:
    """Undirected edges between two sets of nodes, each of which is numbered by itself."""
    sides = [_table("", [(line, pair[side], pair[side]) for line, *pair in ends]) for side in (0, 1)]
    edges = EdgeTable("an edge list", directed=[False] * len(ends), lines=sides[0].lines)
    edges.nodes = [f"{mark}{node}" for mark, side in zip("LR", sides) for node in side.nodes]
    edges.ends = [(u, len(sides[0].nodes) + v) for (u, _), (v, _) in zip(sides[0].ends, sides[1].ends)]
    edges.node_attributes["mode"] = tuple(str(node)[0] for node in edges.nodes)
    edges.notes.append("bipartite as the opening comment says, with L and R before the names of the two sets")
    return edges


def _about_missing_ends(names: list[str], ends: list[tuple[int, str, str]]) -> list[str]:
    """Among numbers, NaN or NA marks a lost end. Among words it can be a gene or a continent."""
    marks = {name for name in names if delimited.marks_missing(name)}
    if not marks:
        return []
    numbered = all(NUMBER.fullmatch(name) for name in names if name not in marks)
    for line, *pair in ends:
        for name in pair:
            if name in marks and (numbered or name.startswith("#")):
                raise InputError(f"line {line}: '{name}' marks a missing value, where an edge needs a node")
    return [f"'{name}' taken as the name of a node" for name in sorted(marks)]


def alike_names(names: list[str]) -> str | None:
    """Two names that differ only as typing slips do: in case, width, spacing, zeros or a final stop."""
    seen: dict[str, str] = {}
    for name in names:
        key = "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".")
        numbered = key.isdecimal()
        key = key.lstrip("0") if numbered else key
        if (numbered or len(key) > 2) and seen.setdefault(key, name) != name:
            return f"{quoted(seen[key])} and {quoted(name)}"
    return None


def _unbracketed(rows: list[Row]) -> list[Row]:
    """Rows without the brackets of lines such as ``(0, 1),``."""
    if not all(cells[0][:1] in ("(", "[") and cells[0][-1:] not in (")", "]") for _, cells in rows):
        return rows
    return [Row(line, [cell.strip("()[],'\"") for cell in cells]) for line, cells in rows]


def _column_names(header: list[str] | None, rows: list[Row]) -> list[str]:
    if header is None:
        return [f"column {index + 1}" for index in range(max(2, *(len(cells) for _, cells in rows)))]
    for line, cells in rows:
        if len(cells) > len(header):
            raise InputError(
                f"line {line}: {len(cells)} values under a header of {counted(len(header), 'name')}; "
                "quote any name that holds the delimiter"
            )
    return [name if name and header.count(name) == 1 else f"column {i + 1}" for i, name in enumerate(header)]


def _ends(
    header: list[str] | None, names: list[str], source: str | None, target: str | None
) -> tuple[int, int]:
    start = (
        1 if header and (not header[0] or (plain(header[0]) in ("id", "index") and len(header) > 2)) else 0
    )
    ends = list((header and named_ends(header)) or (start, start + 1))
    for side, (choice, flag) in enumerate([(source, "--source"), (target, "--target")]):
        if choice is not None:
            ends[side] = names.index(find_column(names, choice, flag))
    if ends[0] == ends[1] or max(ends) >= len(names):
        raise InputError("the source and the target need a column each: give --source and --target")
    backwards = TARGET.fullmatch(plain(names[ends[0]])) or SOURCE.fullmatch(plain(names[ends[1]]))
    if backwards and source is None and target is None:
        raise InputError(
            f"the header has {quoted(names[ends[0]])} before {quoted(names[ends[1]])}, so the direction is "
            "unclear: give --source and --target"
        )
    return ends[0], ends[1]


def _without_header(rows: list[Row], names: list[str], ends: tuple[int, int], options: Options) -> Options:
    """With no header, only a lone extra column of numbers is taken for the weights unasked."""
    width = delimited.usual_width(rows)
    odd = next((row for row in rows if 1 < len(row.cells) != width), None)
    if odd and options.weight is None and not options.unweighted:
        raise InputError(
            f"line {odd.line}: {len(odd.cells)} values where most lines have {width}: mend the line, or "
            "give --weight 3 (a missing weight is then 1), --unweighted, --format adjacency-list or "
            "--format hyperedges"
        )
    if options.format is None and _like_a_matrix(rows, ends):
        raise InputError(
            f"the {counted(len(rows), 'row')} of {width} values look like a matrix, but are not square: "
            "give --format edges if they are edges, or --format matrix if they are several matrices"
        )
    extra = [i for i, name in enumerate(names) if i not in ends and name != options.layer]
    if options.weight is not None or options.unweighted or not extra:
        return options
    if len(extra) > 1:
        raise InputError(
            f"the {width} columns have no header, so any of them could hold the weights: give --weight 3 "
            "(the number of the column) or --unweighted; for a matrix, which must be square, "
            "give --format matrix; for hyperedges, --format hyperedges"
        )
    column = extra[0]
    for line, cells in rows:
        if (len(cells) > column and not re.search(r"^[-+−.\d]|\(", cells[column])) or cells[-1] in ("+", "-"):
            raise InputError(
                f"line {line}: {quoted(cells[-1])} in column {column + 1} could be a symbolic weight or a "
                f"type of edge: give --weight {column + 1}, --layer {column + 1} or --unweighted; "
                "if it is a third node, give --format hyperedges"
            )
    return replace(options, weight=names[column])


def _like_a_matrix(rows: list[Row], ends: tuple[int, int]) -> bool:
    """Whether the supposed nodes are fractions, or only 0 and 1 beside columns with zeros."""
    nodes = {cells[side] for _, cells in rows for side in ends if side < len(cells)}
    if not all(map(NUMBER.fullmatch, nodes)):
        return False
    if any(re.search(r"/|^-?0[.,]\d*[1-9]|[eE]-", node) for node in nodes):
        return True
    return nodes <= {"0", "1"} and any("0" in cells[2:] for _, cells in rows)


def _declared_direction(edges: EdgeTable, table: Rows, arrows: list[bool] | None) -> None:
    """Edges are directed unless arrows, Gephi's Type column or a SNAP or KONECT comment say otherwise."""
    if arrows is not None:
        edges.directed = arrows
    elif konect_kind(table) == "sym" or any(re.match(_UNDIRECTED, line) for line in table.comments):
        edges.directed = [False] * len(edges.ends)
        edges.notes.append("direction as the opening comment says")
    for name, values in list(edges.columns.items()):
        if plain(name) == "type" and {str(x).lower() for x in values} <= {"directed", "undirected"}:
            edges.directed = [value.lower() == "directed" for value in values]
            del edges.columns[name]
