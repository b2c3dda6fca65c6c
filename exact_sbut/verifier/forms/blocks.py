"""Reading blocks, links and dependencies off the nonzero places of forms."""

from collections.abc import Collection, Iterable, Sequence
from itertools import accumulate, pairwise

from exact_sbut.algebra.graphs import strong_components
from exact_sbut.checker.dependencies import Order
from exact_sbut.verifier.numbers.columns import Pair


def ranges(sizes: Sequence[int]) -> list[range]:
    return [range(start, stop) for start, stop in pairwise([0, *accumulate(sizes)])]


def owners(sizes: Sequence[int]) -> list[int]:
    return [block for block, size in enumerate(sizes) for _ in range(size)]


def finest_cut(size: int, places: Iterable[Pair]) -> tuple[int, ...]:
    """The smallest blocks that leave none of these places below them.

    >>> finest_cut(4, [(0, 3), (2, 1)])
    (1, 2, 1)
    """
    lowest = list(range(size))
    for i, j in places:
        lowest[j] = max(lowest[j], i)
    stops = [j + 1 for j, reach in enumerate(accumulate(lowest, max)) if reach == j]
    return tuple(stop - start for start, stop in pairwise([0, *stops]))


def below(sizes: Sequence[int], places: Iterable[Pair]) -> list[Pair]:
    """The places that lie below the blocks, column by column."""
    owner = owners(sizes)
    return sorted(((i, j) for i, j in places if owner[i] > owner[j]), key=lambda place: place[::-1])


def links_of(sizes: Sequence[int], places: Iterable[Pair]) -> frozenset[Pair]:
    owner = owners(sizes)
    return frozenset((owner[i], owner[j]) for i, j in places if owner[i] != owner[j])


def closure(links: Iterable[Pair]) -> frozenset[Pair]:
    return frozenset(Order(links).pairs())


def components(members: range, places: Collection[Pair]) -> list[list[int]]:
    """Strong components, each after those that it drives."""
    graph: dict[int, list[int]] = {j: [] for j in members}
    for i, j in sorted(places):
        if i in members and j in members:
            graph[j].append(i)
    return [sorted(group) for group in strong_components(graph)]
