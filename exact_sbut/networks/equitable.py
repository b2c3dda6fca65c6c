"""Input-equitable partitions: every node of a cluster receives the same total from each cluster."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from fractions import Fraction
from math import lcm
from typing import TypeAlias

from exact_sbut.algebra.expressions import coordinates
from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.networks.coupling import membership

Weight: TypeAlias = int | Fraction
# For each node, its edges as (target, channel, weight).
Outputs: TypeAlias = list[list[tuple[int, int, Weight]]]

# Past this common denominator, sums of fractions are cheaper than sums of scaled integers.
_LARGEST_SCALE = 1 << 512


def coarsest_refinement(matrices: Sequence[ExactMatrix], cells: Sequence[Sequence[int]]) -> list[list[int]]:
    """The coarsest partition that refines ``cells`` and is equitable for every matrix, by first node.

    >>> path = ExactMatrix(3, {(0, 1): 1, (1, 0): 1, (1, 2): 1, (2, 1): 1})
    >>> coarsest_refinement([path], [[0, 1, 2]])
    [[0, 2], [1]]
    """
    return refined(rational_edges(matrices)[0], cells)


def refined(outputs: Outputs, cells: Sequence[Sequence[int]]) -> list[list[int]]:
    """Hopcroft's refinement.

    Inputs from the largest part of a cell that has already served as a splitter follow by subtraction, so
    each edge is visited O(log n) times.
    """
    parts = [set(cell) for cell in cells]
    part_of = membership(cells)
    pending = set(range(len(parts)))
    stack = list(pending)
    while stack:
        splitter = stack.pop()
        pending.remove(splitter)
        touched: dict[int, dict[Hashable, list[int]]] = defaultdict(lambda: defaultdict(list))
        totals: dict[int, dict[int, Weight]] = defaultdict(dict)
        for source in parts[splitter]:
            for target, channel, weight in outputs[source]:
                if len(parts[part_of[target]]) > 1:
                    total = totals[target]
                    total[channel] = total.get(channel, 0) + weight
        for target, total in totals.items():
            if signature := frozenset(item for item in total.items() if item[1]):
                touched[part_of[target]][signature].append(target)
        for old, by_input in touched.items():
            groups = list(by_input.values())
            if sum(map(len, groups)) == len(parts[old]):
                groups.pop()  # Some nodes must stay under the old number.
            pieces = [old]
            for group in groups:
                parts[old].difference_update(group)
                for node in group:
                    part_of[node] = len(parts)
                pieces.append(len(parts))
                parts.append(set(group))
            pieces.remove(old if old in pending else max(pieces, key=lambda piece: len(parts[piece])))
            pending.update(pieces)
            stack += pieces
    return sorted(map(sorted, parts))


def unequal_inputs(
    adjacency: Sequence[ExactMatrix], clusters: Sequence[Sequence[int]], *, inside: bool
) -> tuple[int, int, int, int] | None:
    """Two nodes of one cluster, and the cluster and layer from which they receive different totals.

    Edges within a cluster count only if ``inside``. The answer is None for an equitable partition.
    """
    outputs, layers = rational_edges(adjacency)
    cluster_of = membership(clusters)
    totals: dict[int, dict[tuple[int, int], Weight]] = defaultdict(dict)
    for source, edges in enumerate(outputs):
        for target, channel, weight in edges:
            if inside or cluster_of[source] != cluster_of[target]:
                key = cluster_of[source], channel
                totals[target][key] = totals[target].get(key, 0) + weight
    for first, *others in clusters:
        expected = {item for item in totals[first].items() if item[1]}
        for other in others:
            if difference := expected ^ {item for item in totals[other].items() if item[1]}:
                (driver, channel), _ = min(difference)
                return first, other, driver, layers[channel]
    return None


def rational_edges(matrices: Sequence[ExactMatrix]) -> tuple[Outputs, list[int]]:
    """The edges with rational weights, and the layer of each channel.

    A channel is one rational coordinate of one layer, such as the coefficient of ``sqrt(2)*k``. Sums of
    weights are equal exactly when they are equal in every channel.
    """
    outputs: Outputs = [[] for _ in range(matrices[0].size)]
    channels: dict[tuple[int, Hashable], int] = {}
    for layer, matrix in enumerate(matrices):
        values = list(dict.fromkeys(matrix.entries.values()))
        vectors: list[dict[Hashable, Fraction]]
        if all(isinstance(value, int | Fraction) for value in values):
            vectors = [{None: Fraction(value)} for value in values]
        else:
            vectors = coordinates(values)
        scale = 1
        for denominator in {x.denominator for vector in vectors for x in vector.values()}:
            if (scale := lcm(scale, denominator)) > _LARGEST_SCALE:
                scale = 0
                break
        split = {
            value: [
                (
                    channels.setdefault((layer, key), len(channels)),
                    x.numerator * (scale // x.denominator) if scale else x,
                )
                for key, x in vector.items()
            ]
            for value, vector in zip(values, vectors)
        }
        for (target, source), value in matrix.entries.items():
            for channel, weight in split[value]:
                outputs[source].append((target, channel, weight))
    return outputs, [layer for layer, _ in channels]
