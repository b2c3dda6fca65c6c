"""What the drawings need to know of a decomposition, whether or not it came from a network."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

from exact_sbut.engine.decomposition import Decomposition
from exact_sbut.errors import InputError
from exact_sbut.figures.layout.palette import cluster_colours
from exact_sbut.networks import latex as network_latex
from exact_sbut.networks.analysis import NetworkAnalysis
from exact_sbut.results import latex
from exact_sbut.tex.notation import Entries


@dataclass(frozen=True)
class Subject:
    """A decomposition, with the numbers of the matrices to show."""

    form: Decomposition
    net: NetworkAnalysis | None
    shown: tuple[int, ...]

    @staticmethod
    def of(result: object, matrices: Sequence[int] | None = None) -> Subject:
        """The cluster indicators of a network are left out: the colours show them."""
        net = result if isinstance(result, NetworkAnalysis) else None
        form = net.decomposition if net else result
        if not isinstance(form, Decomposition):
            raise InputError(
                f"expected the result of decompose or analyze_network, not {type(result).__name__}"
            )
        every = range(len(net.couplings) if net else form.matrix_count)
        if matrices is None:
            return Subject(form, net, tuple(every))
        if not (isinstance(matrices, Sequence) and matrices and all(k in every for k in matrices)):
            raise InputError(
                f"matrices must list some of the numbers from 0 to {every[-1]}, not {matrices!r:.60}"
            )
        return Subject(form, net, tuple(dict.fromkeys(every.index(k) for k in matrices)))

    @property
    def parallel_count(self) -> int:
        return self.net.parallel_count if self.net else 0

    @cached_property
    def block_of(self) -> list[int]:
        """The block of each column of T."""
        return [block for block, size in enumerate(self.form.block_sizes) for _ in range(size)]

    @cached_property
    def colours(self) -> list[str]:
        """The colour of each cluster."""
        if not self.net:
            return []
        return cluster_colours(self.net.cluster_names, [len(nodes) for nodes in self.net.cluster_indices])

    @cached_property
    def column_colours(self) -> list[str] | None:
        return [self.colours[cluster] for cluster in self.net.column_clusters] if self.net else None

    @cached_property
    def forms(self) -> dict[int, Entries]:
        return {k: self.form.form_entries(k) for k in self.shown}

    @cached_property
    def letters(self) -> dict[int, str]:
        """The TeX name of each matrix that is shown."""
        every = network_latex.letters(self.net) if self.net else latex.letters(self.form.matrix_count)
        return {k: every[k] for k in self.shown}

    @property
    def description(self) -> list[str]:
        return network_latex.description(self.net) if self.net else latex.description(self.form)
