"""Pajek networks and projects. NetworkX reads neither lists of edges, nor projects, nor absent vertices."""

import re
from dataclasses import dataclass, field

from exact_sbut.errors import InputError
from exact_sbut.files.networks.edge_lists import node_names
from exact_sbut.files.text.rows import Row, numbered_lines, split_cells
from exact_sbut.inputs.limits import MAX_SIZE
from exact_sbut.networks.edges import EdgeTable
from exact_sbut.phrases import counted, listed, quoted, shown

_EDGE_SECTIONS = ("arcs", "edges", "arcslist", "edgeslist", "matrix")
_ROW_DRIVES = "in *Matrix the row drives the column, as Pajek defines it"
_DRAWING_KEY = re.compile(r"[wcpsal]|ap|l[prca]|lphi|fos|font|[hka][12]", re.IGNORECASE)
_OBJECTS = ("network", "partition", "vector", "permutation", "cluster", "hierarchy")


@dataclass
class _Section:
    line: int
    kind: str
    title: str
    rows: list[Row] = field(default_factory=list)


def read_pajek(text: str, name: str | None) -> EdgeTable:
    """The one network in the file, or the one with this name. Partitions become node attributes."""
    objects = _objects(text)
    networks = [sections for sections in objects if sections[0].kind == "network"]
    titles = [sections[0].title for sections in networks]
    if name is not None:
        networks = [sections for sections in networks if sections[0].title == name]
    if len(networks) != 1:
        found = f"the networks {listed(titles)}: choose one with --variable NAME" if titles else "no network"
        raise InputError(f"the Pajek file has {found}")
    _, *sections = networks[0]
    if not sections or sections[0].kind != "vertices":
        raise InputError(f"line {networks[0][0].line}: a Pajek network must start with *Vertices")
    table = _vertices(sections[0])
    first_mode = _first_mode(sections[0], table)
    weights: list[str | None] = []
    relations: list[str | None] = []
    names: dict[str, str] = {}
    for section in sections[1:]:
        if section.kind not in _EDGE_SECTIONS:
            raise InputError(
                f"line {section.line}: the section *{shown(section.kind)} is not understood here"
            )
        relation = None
        if match := re.match(r':\s*(\d+)\s*"?([^"]*)', section.title):
            relation = names.setdefault(match[1], match[2].strip() or match[1])
        is_matrix = section.kind == "matrix"
        between_modes = is_matrix and sum(len(row.cells) for row in section.rows) < len(table.nodes) ** 2
        directed = not (section.kind.startswith("edges") or between_modes)
        if is_matrix and directed and _ROW_DRIVES not in table.notes:
            table.notes.append(_ROW_DRIVES)
        for line, cells in _matrix_rows(section, len(table.nodes), first_mode) if is_matrix else section.rows:
            own = cells.pop(0)[:-1] if cells[0].endswith(":") and len(cells) > 1 else None
            is_list = section.kind.endswith("list")
            if not is_list and len(cells) < 2:
                raise InputError(f"line {line}: an edge needs two vertices")
            source, *targets = (_vertex(x, len(table.nodes), line) for x in (cells if is_list else cells[:2]))
            for target in targets:
                table.ends.append((source, target))
                table.directed.append(directed)
                table.lines.append(line)
                weights.append(None if is_list else _weight(cells[2:]))
                relations.append(names.get(own, own) if own else relation)
    if any(weights):
        table.columns["weight"] = weights
    if any(relations):
        table.columns["relation"] = [relation or "0" for relation in relations]
    for head, *rest in objects:
        values = tuple(row.cells[0] for section in rest for row in section.rows)
        if head.kind == "partition" and len(values) == len(table.nodes):
            table.node_attributes[head.title or "partition"] = values
    return table


def _weight(cells: list[str]) -> str | None:
    """What follows the ends is a weight, unless it opens a pair such as "c Blue" that draws the edge."""
    if len(cells) < 2:
        return cells[0] if cells else None
    first, second = (bool(_DRAWING_KEY.fullmatch(cell)) for cell in cells[:2])
    drawn = first if first != second else len(cells) % 2 == 0 and cells[0].isidentifier()
    return None if drawn else cells[0]


def _first_mode(section: _Section, table: EdgeTable) -> int:
    """How many vertices are in the first set of a two-mode network, which is noted in the table; else 0."""
    match = re.match(r"[0-9]+\s+([0-9]{1,8})(?!\S)", section.title)
    first, size = int(match[1]) if match else 0, len(table.nodes)
    if first > size:
        raise InputError(f"line {section.line}: the first mode cannot have {first:,} of {size:,} vertices")
    if not 0 < first < size:
        return 0
    table.node_attributes["mode"] = ("1",) * first + ("2",) * (size - first)
    table.notes.append(f"two modes, of {first:,} and {size - first:,} nodes")
    return first


def _objects(text: str) -> list[list[_Section]]:
    """The sections, grouped under the heading of the network, partition or vector that they belong to."""
    objects: list[list[_Section]] = []
    for number, line in numbered_lines(text):
        if match := re.match(r"\s*\*\s*([A-Za-z]+)(.*)", line):
            section = _Section(number, match[1].lower(), match[2].strip())
            if section.kind in _OBJECTS:
                section.title = section.title.strip('"')
                objects.append([])
            elif not objects:
                objects.append([_Section(number, "network", "")])
            objects[-1].append(section)
        elif objects and not line.lstrip().startswith(("%", "#")) and (cells := split_cells(line, None)):
            objects[-1][-1].rows.append(Row(number, cells))
    return objects


def _vertices(section: _Section) -> EdgeTable:
    match = re.match(r"[0-9]{1,8}(?!\S)", section.title)
    if not match or int(match[0]) > MAX_SIZE:
        raise InputError(f"line {section.line}: *Vertices needs a count of at most {MAX_SIZE:,}")
    numbers = [str(index + 1) for index in range(int(match[0]))]
    labels = list(numbers)
    places: list[object] = [None] * len(numbers)
    for line, cells in section.rows:
        index = _vertex(cells[0], len(numbers), line)
        labels[index] = cells[1] if len(cells) > 1 and cells[1] else labels[index]
        places[index] = drawn_at(*cells[2:4]) if len(cells) > 3 else None
    table = labelled_table("a Pajek network", numbers, labels)
    table.node_attributes |= {"pos": tuple(places)} if any(places) else {}
    return table


def drawn_at(x: object, down: object) -> str:
    """The attribute "pos", whose y runs upwards, for coordinates on a screen."""
    return f"{x},-{down}".replace(",--", ",")


def labelled_table(description: str, ids: list[str], labels: list[str]) -> EdgeTable:
    """A table with no edges yet, whose nodes go by their labels if these tell them apart."""
    if len(set(labels)) == len(ids):
        return EdgeTable(description, node_names(labels))
    return EdgeTable(description, node_names(ids), notes=["nodes named by id, since their labels repeat"])


def _vertex(text: str, count: int, line: int) -> int:
    if not re.fullmatch(r"[0-9]{1,9}", text) or not 1 <= int(text) <= count:
        raise InputError(f"line {line}: {quoted(text)} is not a vertex number from 1 to {count}")
    return int(text) - 1


def _matrix_rows(section: _Section, size: int, first_mode: int) -> list[Row]:
    """With two modes, the rows are the first and the columns are the second."""
    height, width = first_mode or size, size - first_mode
    values = [(line, cell) for line, cells in section.rows for cell in cells]
    if len(values) == size * size:
        height, width = size, size
    if len(values) != height * width:
        raise InputError(
            f"line {section.line}: *Matrix has {counted(len(values), 'value')}, not {height}×{width}"
        )
    return [
        Row(line, [str(index // width + 1), str(size - width + index % width + 1), cell])
        for index, (line, cell) in enumerate(values)
        if not re.fullmatch(r"[-+]?0*\.?0*", cell)
    ]
