"""The network that every graph, matrix and file becomes."""

from collections.abc import Hashable
from dataclasses import dataclass, field
from typing import TypeAlias

from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.stability.layers import Hyperlayer, Phase

Node: TypeAlias = Hashable


@dataclass(frozen=True, repr=False)
class Network:
    """Named nodes, and one adjacency matrix for each layer: entry (i, j) is nonzero when j drives i.

    ``reading`` says in words how the source was understood. ``node_attributes`` holds the values that can
    serve as node types, one for each node. ``clusters``, by name, replace the default partition.
    ``hyperlayers`` couple three or more nodes at once, and a ``schedule`` makes the layers act in turn.
    """

    nodes: tuple[Node, ...]
    adjacency: tuple[ExactMatrix, ...]
    layer_names: tuple[str, ...] = ("0",)
    reading: tuple[str, ...] = field(default=(), compare=False)
    node_attributes: dict[str, tuple[object, ...]] = field(default_factory=dict, compare=False)
    clusters: dict[str, tuple[Node, ...]] | None = None
    hyperlayers: tuple[Hyperlayer, ...] = ()
    schedule: tuple[Phase, ...] = ()

    @property
    def every_layer(self) -> tuple[str, ...]:
        """The names of the layers of edges, and then of those of hyperedges."""
        return (*self.layer_names, *(layer.name for layer in self.hyperlayers))

    def __repr__(self) -> str:
        return f"<Network: {'; '.join(self.reading) or f'{len(self.nodes)} nodes'}>"
