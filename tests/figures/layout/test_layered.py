import random
from itertools import combinations

import networkx as nx
import pytest

from exact_sbut.figures.layout.layered import layered
from exact_sbut.figures.layout.scene import Path, Scene, bounds, box, collide


def random_links(seed):
    rng = random.Random(seed)
    count = rng.randint(1, 25)
    return count, {pair for pair in combinations(range(count), 2) if rng.random() < 2.5 / count}


@pytest.mark.parametrize("seed", range(20))
def test_following_the_arrows_gives_the_links(seed):
    count, links = random_links(seed)
    boxes = [Scene.around([box(0, 0, 25 + k % 4 * 9, 12 + k % 3 * 6, fill=str(k))]) for k in range(count)]
    scene = layered(boxes, links, 240)
    placed = {int(s.fill): s for s in scene.shapes if s.fill and s.fill.isdigit()}
    assert scene.width <= 241
    assert not any(collide(a, b) for a, b in combinations(placed.values(), 2))

    def box_at(point, margin):
        inside = ((k, bounds([shape])) for k, shape in placed.items())
        found = [k for k, (a, b, c, d) in inside if a < point[0] < c and b - margin < point[1] < d + margin]
        return found[0] if found else None

    curves = [shape.points for shape in scene.shapes if isinstance(shape, Path) and shape.curved]
    routes = nx.DiGraph()
    for points in curves:
        assert all(box_at(point, -0.1) is None for point in points) and points[-1][1] > points[0][1]
        source, target = box_at(points[0], 0.1), box_at(points[-1], 4.1)
        start, end = (tuple(round(x, 3) for x in point) for point in (points[0], points[-1]))
        routes.add_edge(
            start if source is None else ("from", source), end if target is None else ("to", target)
        )
    traced = {
        (end[1], start[1])
        for start in routes
        if start[0] == "from"
        for end in nx.descendants(routes, start)
        if end[0] == "to"
    }
    assert traced == links
