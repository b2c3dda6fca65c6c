"""How instability passes between transverse blocks, and so between clusters."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Mapping, Sequence
from functools import reduce
from operator import or_

# Past this many clusters of several nodes, their related pairs are worked out only on request.
MOST_RELATED_CLUSTERS = 1000


class Hierarchy:
    """The transverse blocks, numbered as in the decomposition, with the links among them.

    Parallel blocks are left out: a perturbation that reaches one does not break synchrony.
    """

    def __init__(
        self, block_clusters: Sequence[Sequence[int]], links: Iterable[tuple[int, int]], parallel_count: int
    ) -> None:
        self.block_clusters = block_clusters
        self.blocks = range(parallel_count, len(block_clusters))
        self.drives: dict[int, list[int]] = {block: [] for block in self.blocks}
        for driven, driver in sorted(link for link in links if link[0] >= parallel_count):
            self.drives[driver].append(driven)
        self.cluster_blocks: dict[int, list[int]] = defaultdict(list)
        for block in self.blocks:
            for cluster in block_clusters[block]:
                self.cluster_blocks[cluster].append(block)

    def stages(self) -> tuple[tuple[int, ...], ...]:
        """The blocks in rounds, each block after all that drive it."""
        depth = dict.fromkeys(self.blocks, 0)
        for block in reversed(self.blocks):
            for driven in self.drives[block]:
                depth[driven] = max(depth[driven], depth[block] + 1)
        stages: list[list[int]] = [[] for _ in range(max(depth.values(), default=-1) + 1)]
        for block in self.blocks:
            stages[depth[block]].append(block)
        return tuple(map(tuple, stages))

    def reached(self, block: int) -> set[int]:
        """The clusters that lose synchrony when one block is unstable."""
        seen, stack = {block}, [block]
        while stack:
            fresh = [driven for driven in self.drives[stack.pop()] if driven not in seen]
            seen.update(fresh)
            stack += fresh
        return {cluster for member in seen for cluster in self.block_clusters[member]}

    def spread(self, equations: Mapping[int, Hashable]) -> tuple[dict[int, set[int]], dict[int, set[int]]]:
        """For each cluster, the others that must and that may lose synchrony with it.

        Blocks with equal ``equations`` are unstable together, and take along every block downstream. A
        cluster must follow another if every equation that reaches the other reaches it too. It may follow if
        one of the other's own blocks reaches it.
        """
        clusters = sorted(self.cluster_blocks)
        bit = {cluster: index for index, cluster in enumerate(clusters)}
        reach: dict[int, int] = {}
        together: dict[Hashable, int] = defaultdict(int)
        for block in self.blocks:
            reach[block] = sum(1 << bit[cluster] for cluster in self.block_clusters[block])
            for driven in self.drives[block]:
                reach[block] |= reach[driven]
            together[equations.get(block, block)] |= reach[block]
        every = [-1] * len(clusters)
        for mask in set(together.values()):
            for index in _bits(mask):
                every[index] &= mask
        must, may = {}, {}
        for cluster in clusters:
            some = reduce(or_, (reach[block] for block in self.cluster_blocks[cluster]))
            must[cluster] = {clusters[index] for index in _bits(every[bit[cluster]])} - {cluster}
            may[cluster] = {clusters[index] for index in _bits(some)} - {cluster}
        return must, may


def _bits(mask: int) -> Iterator[int]:
    while mask:
        index = mask.bit_length() - 1
        yield index
        mask ^= 1 << index
