"""What stability needs of a network. `NetworkAnalysis` has it all, and documents each member."""

from collections.abc import Collection, Hashable
from typing import Protocol

from exact_sbut.engine.decomposition import Decomposition
from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.models.model import Model


class AnalysedNetwork(Protocol):
    @property
    def nodes(self) -> tuple[Hashable, ...]: ...
    @property
    def cluster_indices(self) -> tuple[tuple[int, ...], ...]: ...
    @property
    def cluster_names(self) -> tuple[str, ...]: ...
    @property
    def coupling(self) -> str: ...
    @property
    def adjacency(self) -> tuple[ExactMatrix, ...]: ...
    @property
    def couplings(self) -> tuple[ExactMatrix, ...]: ...
    @property
    def quotients(self) -> tuple[ExactMatrix, ...]: ...
    @property
    def decomposition(self) -> Decomposition: ...
    @property
    def parallel_count(self) -> int: ...
    @property
    def column_clusters(self) -> tuple[int, ...]: ...
    @property
    def block_clusters(self) -> tuple[tuple[int, ...], ...]: ...
    @property
    def class_blocks(self) -> tuple[tuple[int, ...], ...]: ...
    @property
    def class_reach(self) -> frozenset[tuple[int, int]]: ...
    @property
    def reaches(self) -> tuple[tuple[int, ...], ...]: ...
    def forced_apart(self, broken: Collection[int], model: Model | None = None) -> tuple[int, ...]: ...


def block_classes(net: AnalysedNetwork) -> tuple[int, ...]:
    """The class of each transverse block."""
    class_of = {block: t for t, blocks in enumerate(net.class_blocks) for block in blocks}
    return tuple(class_of[block] for block in sorted(class_of))


def weight_names(net: AnalysedNetwork) -> set[str]:
    """The adjacency is searched, since a Laplacian drops the symbol on a self-loop."""
    entries = (entry for matrix in net.adjacency for entry in matrix.entries.values())
    return {str(symbol) for entry in entries for symbol in getattr(entry, "free_symbols", ())}
