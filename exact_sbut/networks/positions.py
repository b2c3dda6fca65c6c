"""Where a file or an author puts the nodes in a drawing."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

from exact_sbut.errors import InputError
from exact_sbut.networks.network import Network, Node
from exact_sbut.phrases import shown

Positions: TypeAlias = tuple[tuple[float, float], ...]


def positions_of(network: Network) -> Positions | None:
    """The attribute "pos", or else "x" and "y", if that gives every node a place of its own."""
    attributes = network.node_attributes
    pairs = attributes.get("pos") or zip(attributes.get("x", ()), attributes.get("y", ()))
    try:
        return checked_positions(dict(zip(network.nodes, pairs)), network.nodes)
    except InputError:
        return None


def checked_positions(given: Mapping[Node, Any], nodes: Sequence[Node]) -> Positions:
    """Each node's pair of numbers, which may be text, as in Graphviz's "1.5,2". A third is ignored."""
    found: dict[tuple[float, float], Node] = {}
    for node in nodes:
        if node not in given:
            raise InputError(f"node {shown(node)} has no position")
        value = given[node]
        parts: Iterable[Any] = value.strip("()[]!").split(",") if isinstance(value, str) else value
        try:
            x, y, *_ = map(float, parts)
        except (TypeError, ValueError, OverflowError):
            x = y = math.nan
        if not abs(x) + abs(y) < 1e100:
            raise InputError(f"the position of node {shown(node)} must be two numbers, not {shown(value)}")
        if found.setdefault((x, y), node) != node:
            raise InputError(f"nodes {shown(found[x, y])} and {shown(node)} have the same position")
    return tuple(found)
