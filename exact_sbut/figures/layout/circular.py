"""A graph drawn round a circle, where no node can hide another and no edge runs through one."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import accumulate, combinations, pairwise

from exact_sbut.figures.layout import scene
from exact_sbut.figures.layout.palette import WHITE, ink_on
from exact_sbut.figures.layout.scene import Align, Disc, Path, Point, Scene, Shape, Text
from exact_sbut.tex.metrics import plain_width

_STEPS = 48
_FEW = 14


@dataclass(frozen=True)
class Vertex:
    """``apart`` leaves a gap before it."""

    label: str
    colour: str
    apart: bool = False


@dataclass(frozen=True)
class Edge:
    """``heads`` is 0 for a plain line, 1 for an arrow at the target and 2 for one at each end."""

    source: int
    target: int
    heads: int
    colour: str
    dash: tuple[float, ...] = ()
    label: str = ""


def ring(vertices: Sequence[Vertex], edges: Sequence[Edge], width: float) -> tuple[Scene, bool]:
    """The drawing, no wider than asked unless its labels need it, and whether the edges' labels fitted."""
    count = len(vertices)
    inside = count <= 32 and all(plain_width(vertex.label) <= 1.3 for vertex in vertices)
    size = 7.0 if count <= 32 else 6.0
    node = 6.2 if inside else 4.0 if count <= 32 else 2.8
    steps = list(accumulate(1.0 + 0.5 * vertex.apart for vertex in vertices))
    angles = [math.pi * (2 * (step - steps[0]) / steps[-1] - 0.75) for step in steps]
    looped = {edge.source for edge in edges if edge.source == edge.target}
    loops = [1.5 * min(node, 5.0) * (k in looped) for k in range(count)]
    spacing = 2 * node + (16 if count <= _FEW else 2)
    least = max(spacing * steps[-1] / (2 * math.pi), 24.0 if count > 1 else 0.0)
    radius = max(min(width / 2 - node, 30.0 + 8 * count), least)
    while True:
        places = [(radius * math.cos(angle), radius * math.sin(angle)) for angle in angles]
        shapes: list[Shape] = [Disc(*place, node, vertex.colour) for place, vertex in zip(places, vertices)]
        if inside:
            shapes += [Text(*at, v.label, size, colour=ink_on(v.colour)) for at, v in zip(places, vertices)]
        else:
            shapes += _outer_labels(vertices, angles, [radius + node + loop + 2 for loop in loops], size)
        left, _, right, _ = scene.bounds(shapes)
        excess = right - left + 2 * max(loops) * inside - width
        if excess <= 0 or radius <= least:
            break
        radius = max(radius - excess / 2 - 0.5, least)
    lines, fitted = _edges(edges, places, node)
    return Scene.around([*lines, *shapes]), fitted


def _outer_labels(
    vertices: Sequence[Vertex], angles: list[float], radii: list[float], size: float
) -> list[Text]:
    """Level labels if they keep apart, and otherwise labels along the radii."""
    level, radial = [], []
    for vertex, angle, radius in zip(vertices, angles, radii):
        cos, sin = math.cos(angle), math.sin(angle)
        align: Align = "left" if cos >= 0 else "right"
        level.append(Text(radius * cos, (radius + size / 2) * sin, vertex.label, size, align))
        turn = -math.degrees(math.atan2(sin, cos) if cos >= 0 else math.atan2(-sin, -cos))
        radial.append(Text(radius * cos, radius * sin, vertex.label, size, align, angle=turn))
    crowded = len(vertices) > _FEW or any(scene.collide(a, b) for a, b in combinations(level, 2))
    return radial if crowded else level


def _edges(edges: Sequence[Edge], places: list[Point], node: float) -> tuple[list[Shape], bool]:
    line, head = (0.7, 4.6) if len(edges) <= 40 else (0.4, 3.2)
    strands: dict[frozenset[int], list[Edge]] = {}
    for edge in edges:
        strands.setdefault(frozenset((edge.source, edge.target)), []).append(edge)
    shapes: list[Shape] = []
    heads: list[Shape] = []
    routes = []
    for ends, bundle in strands.items():
        for index, edge in enumerate(bundle):
            if len(ends) == 1:
                route = _loop(places[edge.source], node, index / len(bundle))
            else:
                route = _chord(places, min(ends), max(ends), node, index, len(bundle))
                route = route if edge.source < edge.target else route[::-1]
            routes.append((edge, route))
            length = min(head, 0.45 * sum(map(math.dist, route, route[1:])))
            for pointed in (edge.heads == 2, edge.heads > 0):
                route = route[::-1]
                if pointed:
                    shaft = [p for p in route if math.dist(p, route[-1]) > 0.8 * length] or route[:1]
                    heads.append(scene.arrowhead(route[-1], shaft[-1], length, edge.colour))
                    route = [
                        *shaft,
                        _between(route[-1], shaft[-1], 0.6 * length / math.dist(route[-1], shaft[-1])),
                    ]
            shapes.append(Path(_simplified(route), edge.colour, line, dash=edge.dash))
    labels = _edge_labels(routes, [*heads, *(Disc(*place, node, WHITE) for place in places)])
    return [*shapes, *heads, *(labels or [])], labels is not None


def _between(a: Point, b: Point, share: float) -> Point:
    return a[0] + share * (b[0] - a[0]), a[1] + share * (b[1] - a[1])


def _simplified(route: list[Point]) -> tuple[Point, ...]:
    """Only the points at which the route has turned visibly."""
    kept = [route[0]]
    for here, after in pairwise(route[1:]):
        (ax, ay), (bx, by) = ((p[0] - kept[-1][0], p[1] - kept[-1][1]) for p in (here, after))
        if abs(ax * by - ay * bx) > 0.04 * math.hypot(bx, by):
            kept.append(here)
    return (*kept, route[-1])


def _loop(place: Point, node: float, shrink: float) -> list[Point]:
    angle = math.atan2(place[1], place[0]) if any(place) else -math.pi / 2
    radius = min(0.8 * node, 4.0) * (1 - shrink / 2)
    reach = node + 0.65 * radius
    x, y = place[0] + reach * math.cos(angle), place[1] + reach * math.sin(angle)
    turns = (angle + math.pi * (2 * k / _STEPS - 1) for k in range(_STEPS + 1))
    circle = [(x + radius * math.cos(turn), y + radius * math.sin(turn)) for turn in turns]
    return [point for point in circle if math.dist(point, place) > node]


def _chord(
    places: list[Point], first: int, second: int, node: float, strand: int, strands: int
) -> list[Point]:
    """A parabola between two nodes' rims, bent towards the centre as far as it takes to clear the others."""
    a, b = places[first], places[second]
    length, middle = math.dist(a, b), _between(a, b, 0.5)
    normal = (a[1] - b[1]) / length, (b[0] - a[0]) / length
    inward = -1 if normal[0] * middle[0] + normal[1] * middle[1] > 0 else 1
    near = [
        p for p in places if p not in (a, b) and math.dist(a, p) + math.dist(p, b) < length + 4 * node + 8
    ]

    def bent(bend: float) -> list[Point]:
        control = middle[0] + inward * bend * normal[0], middle[1] + inward * bend * normal[1]
        shares = [k / _STEPS for k in range(_STEPS + 1)]
        return [_between(_between(a, control, t), _between(control, b, t), t) for t in shares]

    spread = min(max(12.0, length / 5), 48.0 / strands) if len(places) <= _FEW else min(12.0, 36.0 / strands)
    # In a crowd, edges that leave along the radii are easier to follow than those that graze the circle.
    least = min(0.45 * length, 0.7 * math.hypot(*middle)) * (len(places) > _FEW)
    bends = [least - spread * (strands - 1) / 2 * (len(places) <= _FEW) + 5.0 * k for k in range(24)]
    bend = next(
        (d for d in bends if all(math.dist(p, q) > node + 2.5 for q in near for p in bent(d))), bends[-1]
    )
    if length < 2 * node + 11:
        bend = max(bend, 2 * node + 10)
    return _outside(_outside(bent(bend + spread * strand), node + 0.6)[::-1], node + 0.6)[::-1]


def _outside(route: list[Point], radius: float) -> list[Point]:
    """The route from where it has gone this far from its start."""
    k = next(k for k, point in enumerate(route) if math.dist(point, route[0]) > radius)
    before, after = math.dist(route[k - 1], route[0]), math.dist(route[k], route[0])
    return [_between(route[k - 1], route[k], 0.999 * (radius - before) / (after - before)), *route[k:]]


def _edge_labels(routes: list[tuple[Edge, list[Point]]], taken: list[Shape]) -> list[Shape] | None:
    """Each label on its own edge and on no other, or None if there is no such place for one of them."""
    shapes: list[Shape] = []
    for edge, route in routes:
        if not edge.label:
            continue
        others = [point for _, other in routes if other is not route for point in other]
        for share in (0.5, 0.4, 0.6, 0.3, 0.7, 0.22, 0.78):
            text = Text(*route[int(share * len(route))], f"${edge.label}$", 7, markup=True)
            left, top, right, bottom = scene.bounds([text])
            crossed = any(left - 1 < x < right + 1 and top - 1 < y < bottom + 1 for x, y in others)
            if not crossed and not any(scene.collide(text, shape) for shape in [*taken, *shapes]):
                shapes += [scene.box(left - 0.5, top, right + 0.5, bottom, fill=WHITE), text]
                break
        else:
            return None
    return shapes
