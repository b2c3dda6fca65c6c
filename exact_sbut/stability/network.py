"""What stability needs of a network. `NetworkAnalysis` has it all, and documents each member."""

from typing import Protocol

from exact_sbut.engine.decomposition import Decomposition
from exact_sbut.inputs.matrix import ExactMatrix


class AnalysedNetwork(Protocol):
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


def coupling_sign(net: AnalysedNetwork) -> int:
    return -1 if net.coupling == "laplacian" else 1


def weight_names(net: AnalysedNetwork) -> set[str]:
    """The adjacency is searched, since a Laplacian drops the symbol on a self-loop."""
    entries = (entry for matrix in net.adjacency for entry in matrix.entries.values())
    return {str(symbol) for entry in entries for symbol in getattr(entry, "free_symbols", ())}
