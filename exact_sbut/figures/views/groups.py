"""Blocks that repeat, gathered into groups so that a large form can be drawn."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass

from exact_sbut.algebra.graphs import sorted_order
from exact_sbut.figures.views.subject import Subject

Links = frozenset[tuple[int, int]]


@dataclass(frozen=True)
class Grouping:
    """Groups of blocks, in an order in which every link (i, j) between groups has i < j.

    ``rule`` says what the blocks of a group have in common.
    """

    groups: tuple[tuple[int, ...], ...]
    links: Links
    rule: str


def levels(count: int, links: Links) -> list[int]:
    """For each block, the longest chain of links that leads to it."""
    level = [0] * count
    for driven, driver in sorted(links, reverse=True):
        level[driven] = max(level[driven], level[driver] + 1)
    return level


def groupings(subject: Subject) -> Iterator[Grouping]:
    """Ever coarser groupings. None mixes levels, or parallel with transverse blocks."""
    sizes, links = subject.block_sizes, subject.links
    level = levels(len(sizes), links)
    base = [(b < subject.parallel_count, level[b], size) for b, size in enumerate(sizes)]
    contents = _contents(subject)
    if subject.net:
        keys = list(zip(base, contents, subject.net.block_clusters[subject.skipped :]))
        yield grouped(links, keys, "equal blocks of the same clusters and depth")
    yield grouped(links, list(zip(base, contents)), "equal blocks of the same depth")
    yield grouped(links, base, "blocks of the same size and depth")


def _contents(subject: Subject) -> list[Hashable]:
    block_of, offsets = subject.block_of, subject.offsets
    found: list[list[Hashable]] = [[] for _ in subject.block_sizes]
    for k, entries in subject.forms.items():
        for (row, column), value in entries.items():
            if (block := block_of[row]) == block_of[column]:
                found[block].append((k, row - offsets[block], column - offsets[block], value))
    return list(map(frozenset, found))


def grouped(links: Links, keys: Sequence[Hashable], rule: str) -> Grouping:
    """Gather blocks with equal keys, which must not make a cycle of links. A key of None leaves one out."""
    members: dict[Hashable, list[int]] = defaultdict(list)
    for block, key in enumerate(keys):
        if key is not None:
            members[key].append(block)
    first = {block: blocks[0] for blocks in members.values() for block in blocks}
    pairs = {(first[i], first[j]) for i, j in links if i in first and j in first}
    pairs = {(i, j) for i, j in pairs if i != j}
    driven: dict[int, list[int]] = {block: [] for block in first.values()}
    for i, j in pairs:
        driven[j].append(i)
    place = {block: index for index, block in enumerate(sorted_order(driven, int))}
    groups = sorted(map(tuple, members.values()), key=lambda blocks: place[blocks[0]])
    return Grouping(tuple(groups), frozenset((place[i], place[j]) for i, j in pairs), rule)
