"""The clusters and blocks of an analysed network, and how they bear on one another."""

from bisect import bisect_right
from collections.abc import Hashable
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise

from exact_sbut.engine.decomposition import Decomposition
from exact_sbut.engine.transverse import differences, transverse_part
from exact_sbut.engine.work import Work
from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.networks.coupling import membership, quotient
from exact_sbut.networks.hierarchy import Hierarchy
from exact_sbut.networks.network import Node


@dataclass(frozen=True, repr=False)
class NetworkStructure:
    """The data of a `NetworkAnalysis`, and all that can be read off it."""

    nodes: tuple[Node, ...]
    cluster_indices: tuple[tuple[int, ...], ...]
    cluster_names: tuple[str, ...]
    coupling: str
    adjacency: tuple[ExactMatrix, ...]
    couplings: tuple[ExactMatrix, ...] = field(compare=False)
    decomposition: Decomposition
    parallel_count: int
    layer_names: tuple[str, ...]
    reading: tuple[str, ...] = field(compare=False)
    cluster_origin: str = field(compare=False)

    @cached_property
    def clusters(self) -> tuple[tuple[Node, ...], ...]:
        """The nodes of each cluster, by name."""
        return tuple(tuple(self.nodes[i] for i in cluster) for cluster in self.cluster_indices)

    @cached_property
    def quotients(self) -> tuple[ExactMatrix, ...]:
        """Each coupling matrix (so the Laplacian, for Laplacian coupling) acting on synchronized states."""
        return tuple(quotient(matrix, self.cluster_indices) for matrix in self.couplings)

    @cached_property
    def transverse(self) -> Decomposition:
        """The same matrices acting modulo the synchronized states, with claims of their own.

        Its block i is block ``parallel_count + i`` of ``decomposition``. It has size 0 if every cluster is
        a single node.
        """
        return transverse_part(self.decomposition, self.cluster_indices, Work(self.decomposition.field))

    @cached_property
    def transverse_coordinates(self) -> tuple[tuple[Node, Node], ...]:
        """For each row of ``transverse``, the nodes (a, b) of one cluster whose difference a − b it is."""
        pairs = differences(self.decomposition._form, self.cluster_indices)
        return tuple((self.nodes[node], self.nodes[reference]) for node, reference in pairs)

    @property
    def parallel_sizes(self) -> tuple[int, ...]:
        """The sizes of the blocks that move whole clusters."""
        return tuple(self.decomposition.block_sizes[: self.parallel_count])

    @property
    def transverse_sizes(self) -> tuple[int, ...]:
        """The sizes of the blocks that break synchrony."""
        return tuple(self.decomposition.block_sizes[self.parallel_count :])

    @cached_property
    def column_clusters(self) -> tuple[int, ...]:
        """The cluster that each column of T lies in."""
        cluster_of = membership(self.cluster_indices)
        return tuple(cluster_of[self.decomposition.column_support(c)[0]] for c in range(len(self.nodes)))

    @cached_property
    def block_clusters(self) -> tuple[tuple[int, ...], ...]:
        """The clusters of each block, parallel blocks included."""
        spans = pairwise(self.decomposition.offsets)
        return tuple(tuple(sorted(set(self.column_clusters[start:stop]))) for start, stop in spans)

    @cached_property
    def test_order(self) -> tuple[tuple[int, ...], ...]:
        """The transverse blocks in rounds. A block needs testing only if all that drive it are stable."""
        return self._hierarchy.stages()

    @cached_property
    def desynchronizes(self) -> tuple[tuple[int, ...], ...]:
        """For each cluster, the others that lose synchrony whenever it does."""
        must, _ = self._spread
        return tuple(tuple(sorted(must.get(cluster, ()))) for cluster in range(len(self.cluster_indices)))

    @cached_property
    def intertwined(self) -> tuple[tuple[int, int], ...]:
        """The pairs of clusters of which each can desynchronize the other."""
        _, may = self._spread
        return tuple((a, b) for a in may for b in sorted(may[a]) if a < b and a in may[b])

    @cached_property
    def one_way(self) -> tuple[tuple[int, int], ...]:
        """The pairs (a, b) of clusters where a can desynchronize b, but b cannot desynchronize a."""
        _, may = self._spread
        return tuple((a, b) for a in may for b in sorted(may[a]) if a not in may[b])

    @cached_property
    def _hierarchy(self) -> Hierarchy:
        return Hierarchy(self.block_clusters, self.decomposition.links, self.parallel_count)

    @cached_property
    def _spread(self) -> tuple[dict[int, set[int]], dict[int, set[int]]]:
        # Without links, each block reaches only its own clusters, and equal blocks add nothing.
        return self._hierarchy.spread(self._equations() if len(self.test_order) > 1 else {})

    def _equations(self) -> dict[int, Hashable]:
        """A key for each transverse block. Blocks with equal keys have the same equation, taken alone."""
        offsets = self.decomposition.offsets
        entries: dict[int, list[Hashable]] = {block: [] for block in self._hierarchy.blocks}
        for layer in range(len(self.couplings)):
            for (row, column), entry in self.decomposition.form_entries(layer).items():
                block = bisect_right(offsets, row) - 1
                if block in entries and column < offsets[block + 1]:
                    entries[block].append((layer, row - offsets[block], column - offsets[block], entry))
        return {
            block: (self.column_clusters[offsets[block] : offsets[block + 1]], frozenset(found))
            for block, found in entries.items()
        }
