"""From a network to its clusters and the blocks that decide whether they stay synchronized."""

from __future__ import annotations

from bisect import bisect_right
from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise
from typing import TYPE_CHECKING, Any

from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.networks.coupling import coupling_matrices, membership, quotient
from exact_sbut.networks.hierarchy import Hierarchy
from exact_sbut.networks.network import Node

if TYPE_CHECKING:
    from exact_sbut.results.decomposition import Decomposition


@dataclass(frozen=True, repr=False)
class NetworkAnalysis:
    """The clusters of a network, and its coupling split into parallel and transverse blocks.

    Row i of every matrix belongs to ``nodes[i]``. Clusters are numbered by their place in ``clusters``, and
    blocks as in ``decomposition``, where the first ``parallel_count`` are parallel. ``adjacency``,
    ``couplings`` and ``quotients`` hold one matrix for each layer.
    """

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
        entries: dict[int, list[Any]] = {block: [] for block in self._hierarchy.blocks}
        for layer in range(len(self.couplings)):
            for (row, column), entry in self.decomposition.form_entries(layer).items():
                block = bisect_right(offsets, row) - 1
                if block in entries and column < offsets[block + 1]:
                    entries[block].append((layer, row - offsets[block], column - offsets[block], entry))
        return {
            block: (self.column_clusters[offsets[block] : offsets[block + 1]], frozenset(found))
            for block, found in entries.items()
        }

    def stability(self, *args: Any, **kwargs: Any) -> Any:
        """The Lyapunov exponent of each transverse block: see ``exact_sbut.stability.stability``."""
        from exact_sbut.stability import stability

        return stability(self, *args, **kwargs)

    def variational_equations(self, *args: Any, **kwargs: Any) -> Any:
        """The exact equation of each block: see ``exact_sbut.stability.variational_equations``."""
        from exact_sbut.stability import variational_equations

        return variational_equations(self, *args, **kwargs)

    def sweep(self, *args: Any, **kwargs: Any) -> Any:
        """Stability over a range of one parameter: see ``exact_sbut.stability.sweep``."""
        from exact_sbut.stability import sweep

        return sweep(self, *args, **kwargs)

    def simulate(self, *args: Any, **kwargs: Any) -> Any:
        """A direct run of the whole network: see ``exact_sbut.stability.simulate``."""
        from exact_sbut.stability import simulate

        return simulate(self, *args, **kwargs)

    def to_dict(self) -> dict[str, Any]:
        """The result as exact, versioned JSON data."""
        from exact_sbut.networks.serialize import to_dict

        return to_dict(self)

    @classmethod
    def from_dict(cls, data: Mapping[str, Any]) -> NetworkAnalysis:
        """The result that ``to_dict`` saved. Raises InputError if the data is malformed."""
        from exact_sbut.networks.serialize import from_dict

        return from_dict(data)

    def __str__(self) -> str:
        from exact_sbut.networks.summary import summary

        return summary(self)

    __repr__ = __str__

    def _repr_latex_(self) -> str | None:
        from exact_sbut.figures.typeset import notebook_math

        return notebook_math(self)


def analyze_network(
    network: Any,
    clusters: Any = None,
    coupling: str = "laplacian",
    field: str = "complex",
    *,
    node_types: Any = None,
    refine: bool = False,
    weight: str | None = "weight",
    layer: str | None = None,
    seed: int = 0,
    time_limit: float | None = None,
    progress: Callable[[str], None] | None = None,
) -> NetworkAnalysis:
    """Find or check the clusters of a network, and split its coupling into the finest blocks.

    ``network`` is a NetworkX graph (an edge u → v means that u drives v), an adjacency matrix (entry (i, j)
    means that j drives i), a list or dictionary of these as layers, or what ``read_network`` returns.
    ``weight`` and ``layer`` name a graph's edge attributes; ``weight=None`` makes every weight 1.

    ``clusters`` and ``node_types`` are each lists of nodes, a dictionary of such lists by name, a label for
    each node, or the name of a node attribute. The default clusters are the coarsest input-equitable
    partition of the adjacency matrix in which no cluster mixes node types.

    Raises InputError for bad input. Clusters that cannot synchronize raise its subclass PartitionError,
    unless ``refine`` allows them to be split as little as will do.

    >>> import networkx as nx
    >>> net = analyze_network(nx.path_graph("abcde"))
    >>> net.clusters
    (('a', 'e'), ('b', 'd'), ('c',))
    >>> net.parallel_sizes, net.transverse_sizes, net.intertwined
    ((3,), (2,), ((0, 1),))
    """
    from exact_sbut.networks.clusters import choose_clusters
    from exact_sbut.networks.coerce import as_network

    network = as_network(network, weight, layer)
    couplings = coupling_matrices(network.adjacency, coupling)
    if progress:
        progress("finding the clusters")
    partition = choose_clusters(network, couplings, coupling, clusters, node_types, refine)

    from exact_sbut.engine.clustered import decompose_clustered

    decomposition, parallel_count = decompose_clustered(
        list(couplings), partition.cells, field=field, seed=seed, time_limit=time_limit, progress=progress
    )
    return NetworkAnalysis(
        nodes=network.nodes,
        cluster_indices=tuple(map(tuple, partition.cells)),
        cluster_names=tuple(partition.names),
        coupling=coupling,
        adjacency=network.adjacency,
        couplings=couplings,
        decomposition=decomposition,
        parallel_count=parallel_count,
        layer_names=network.layer_names,
        reading=network.reading,
        cluster_origin=partition.origin,
    )
