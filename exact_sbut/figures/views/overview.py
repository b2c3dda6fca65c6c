"""The figure of a large result: its classes, with the network or the pattern that they belong to."""

from collections.abc import Iterator, Sequence

from exact_sbut.algebra.graphs import strong_components
from exact_sbut.figures.layout.layered import layered
from exact_sbut.figures.layout.legends import GAP, SMALL, Panel, label
from exact_sbut.figures.layout.palette import GREY, WHITE, tint
from exact_sbut.figures.layout.scene import Page, Scene, stacked
from exact_sbut.figures.layout.tables import tabulated
from exact_sbut.figures.views.classes import MOST_CLASSES, class_table
from exact_sbut.figures.views.hierarchy import framed
from exact_sbut.figures.views.network import MOST_VERTICES, graph
from exact_sbut.figures.views.panels import assembled, pattern_panels
from exact_sbut.figures.views.subject import Subject
from exact_sbut.networks.analysis import NetworkAnalysis
from exact_sbut.networks.coupling import membership
from exact_sbut.phrases import counted
from exact_sbut.tex.metrics import plain_width, words
from exact_sbut.tex.notation import Notation

_NARROWEST_PANEL = 170.0
_MOST_ARROWS = 60


def overview(subject: Subject, page: Page, lead: bool, note: str = "") -> Scene:
    """The fullest figure that fits the page. Without ``lead``, the table stands alone."""
    for most, define in ((MOST_CLASSES, True), (MOST_CLASSES, False), (24, False), (12, False)):
        notation = Notation(subject.form.symbols, define=define, first=page.style.first)
        parts = [_table(subject, page, notation, most)]
        room = page.width - GAP - parts[0].scene.width
        parts[:0] = _lead(subject, page, room if room >= _NARROWEST_PANEL else page.width) if lead else ()
        keyed = any(part.title.startswith(("Network", "Hypergraph", "Adjacency")) for part in parts)
        scene = assembled(subject, page, parts, [], [words(note), *notation.legend()], clusters=keyed)
        if scene.height <= page.height and scene.width <= page.width:
            break
    return scene


def _table(subject: Subject, page: Page, notation: Notation, most: int) -> Panel:
    table = class_table(subject, notation, most)
    heading = [label(title, markup=True) for title in table.heading]
    scenes = []
    for runs in (2, 1) if len(table.rows) > 20 else (1,):
        for ems in (24, 14, 9, 6, 0):
            rows = [[_cell(cell, page, ems) for cell in row] for row in table.rows]
            scenes.append(tabulated(heading, rows, runs))
    scene = min(scenes, key=lambda scene: (max(scene.width, page.width), scene.height))
    what = "transverse blocks" if subject.net else "blocks"
    return Panel(f"Classes of {what}", f"Each class of {what}, once.", scene, notes=tuple(table.notes))


def _cell(cell: str | Sequence[str], page: Page, ems: float) -> Scene:
    """A list goes on as many lines of this width as it needs."""
    if isinstance(cell, str):
        return label(cell, markup=True)
    lines: list[str] = []
    for item in map(page.name, cell):
        if lines and plain_width(lines[-1] + item) <= ems:
            lines[-1] += f" {item},"
        else:
            lines.append(f"{item},")
    return stacked([label(line, SMALL) for line in [*lines[:-1], *(x[:-1] for x in lines[-1:])]], 0.3, 0)


def _lead(subject: Subject, page: Page, width: float) -> Iterator[Panel]:
    net = subject.net
    if net is None:
        yield from pattern_panels(subject, ["form"], 0, min(width, 240))
    elif len(net.nodes) > MOST_VERTICES and (arrows := _influence(net, subject.colours, page)):
        yield arrows
    else:
        beside = graph(subject, net, page, width)
        yield beside if beside.named or len(net.nodes) > 40 else graph(subject, net, page, page.width)


def _influence(net: NetworkAnalysis, colours: Sequence[str], page: Page) -> Panel | None:
    """Which clusters break which, if some do and they can be drawn."""
    breaks: dict[int, set[int]] = {}
    for blocks, broken in zip(net.class_blocks, net.reaches):
        if len(broken) > _MOST_ARROWS:
            return None
        for cluster in broken if len(broken) > 1 else ():
            breaks.setdefault(cluster, set()).update(
                broken if cluster in net.block_clusters[blocks[0]] else ()
            )
    note = "An arrow points from a cluster to one that some class of it breaks."
    return _arrows(net, breaks, colours, page, "break", note)


def large_network(subject: Subject, page: Page) -> Scene | None:
    """Which clusters drive which, if nodes and clusters are too many to name and no layout is asked for."""
    net = subject.net
    if not net or len(net.clusters) <= MOST_VERTICES or net.positions or page.style.layout != "auto":
        return None
    cluster_of = membership(net.cluster_indices)
    edges = {(cluster_of[j], cluster_of[i]) for k in subject.shown for i, j in net.adjacency[k].entries}
    smaller = {(a, b): min(len(net.clusters[a]), len(net.clusters[b])) for a, b in edges if a != b}
    # The least size of cluster that leaves few enough arrows.
    least = 1 + max([1, *sorted(smaller.values(), reverse=True)[_MOST_ARROWS:]])
    drives: dict[int, set[int]] = {}
    for (driver, driven), size in smaller.items():
        if size >= least:
            drives.setdefault(driver, set()).add(driven)
            drives.setdefault(driven, set())
    note = (
        f"The {len(net.nodes):,} nodes are too many to draw. Among the clusters of {least} or more, "
        "an arrow points from each to those that it drives directly."
    )
    panel = _arrows(net, drives, subject.colours, page, "drive", note)
    return assembled(subject, page, [panel], [], [], clusters=False) if panel else None


def _arrows(
    net: NetworkAnalysis,
    targets: dict[int, set[int]],
    colours: Sequence[str],
    page: Page,
    verb: str,
    note: str,
) -> Panel | None:
    """Clusters in layers, with arrows to their targets, unless these are none or too many."""
    circles = strong_components({cluster: sorted(targets[cluster]) for cluster in sorted(targets)})
    place = {cluster: at for at, circle in enumerate(circles) for cluster in circle}
    links = {(place[b], place[a]) for a in targets for b in targets[a] if place[a] != place[b]}
    if not 0 < len(links) <= _MOST_ARROWS:
        return None
    boxes = []
    for circle in map(sorted, circles):
        names = label(page.clusters([net.cluster_names[k] for k in circle]))
        size = label(f"({sum(len(net.clusters[k]) for k in circle):,})", 6)
        colour = colours[circle[0]] if len(circle) == 1 else GREY
        boxes.append(framed([names, size], WHITE if colour == GREY else tint(colour, 0.35)))
    notes = [f"{note} Brackets count nodes."]
    notes += [f"Clusters in one box {verb} each other in a circle."] * (len(circles) < len(place))
    if others := sum(len(nodes) > 1 for nodes in net.clusters) - len(place):
        notes.append(f"Not drawn: {counted(others, 'cluster')} of several nodes, with no such arrow.")
    scene = layered(boxes, links, page.width - 1)
    return Panel(f"Which clusters {verb} which", f"Which clusters {verb} which.", scene, notes=tuple(notes))
