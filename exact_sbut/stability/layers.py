"""What a network has beyond its adjacency matrices: layers of hyperedges, and times at which layers act.

Layers are numbered with those of edges first, and then those of hyperedges.
"""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from exact_sbut.inputs.matrix import Entry


class Hyperlayer(NamedTuple):
    """Hyperedges of one type that each couple `size` nodes, which is three or more.

    A key of `inputs` is the position of a driven node, and then those of its drivers, ascending.
    """

    name: str
    size: int
    inputs: dict[tuple[int, ...], Entry]


class Part(NamedTuple):
    """What one analysed matrix holds of its layer. For a layer of edges that is all, and `drivers` is None.

    For hyperedges, its entries from cluster l to cluster k belong to one class: the inputs to k whose drivers
    lie in the clusters `drivers[k, l]`, ascending.
    """

    layer: int
    drivers: Mapping[tuple[int, int], tuple[int, ...]] | None = None


class Phase(NamedTuple):
    """One stretch of a temporal network's period. A layer that is in no phase always acts."""

    name: str
    duration: float
    layers: tuple[int, ...]


def quotient_inputs(layer: Hyperlayer, clusters: Sequence[Sequence[int]]) -> dict[tuple[int, ...], Entry]:
    """The layer's `inputs` among the clusters: what the first node of each receives."""
    home = {node: k for k, cluster in enumerate(clusters) for node in cluster}
    totals: dict[tuple[int, ...], Entry] = {}
    for (i, *drivers), weight in layer.inputs.items():
        if i == clusters[home[i]][0]:
            site = home[i], *sorted(home[j] for j in drivers)
            totals[site] = totals.get(site, 0) + weight
    return {site: totals[site] for site in sorted(totals) if totals[site] != 0}
