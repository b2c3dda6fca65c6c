"""The matrices that stand for hyperedges, which depend on the clusters.

A class of inputs is those to one cluster k whose drivers lie in given clusters. On a synchronized state they
share their Jacobian by a driver in cluster l, since the coupling is symmetric in its drivers. So the
variational equation needs, for each class and each l, the weights from the nodes of l to those of k. The
indicators cut a matrix into its pieces between pairs of clusters, so one matrix can carry a class for each
pair, and few are needed.

A node's total from l in a piece is its total in that class, times the number of drivers in l. So the clusters
are equitable for these matrices just when they are for the hyperedges. The Laplacians ignore l = k, which
loses only the class that lies wholly inside k.
"""

from collections import defaultdict
from collections.abc import Container, Iterator, Sequence
from typing import NamedTuple

from exact_sbut.inputs.matrix import Entry, ExactMatrix
from exact_sbut.networks.coupling import laplacian, membership, summed_matrix
from exact_sbut.networks.equitable import coarsest_refinement
from exact_sbut.networks.network import Network
from exact_sbut.stability.layers import Hyperlayer, Part

Cells = Sequence[Sequence[int]]
Summands = list[tuple[tuple[int, int], Entry]]


class Matrices(NamedTuple):
    """The adjacency matrices to analyse, with what each holds and its name."""

    adjacency: tuple[ExactMatrix, ...]
    parts: tuple[Part, ...]
    names: tuple[str, ...]


class HyperedgeClass(NamedTuple):
    """The hyperedges of one layer whose nodes lie in these clusters, ascending and with repeats.

    Entry (i, j) of `matrix` is the total weight of those through which j drives i.
    """

    layer: str
    clusters: tuple[int, ...]
    matrix: ExactMatrix


def matrices(network: Network, cells: Cells) -> Matrices:
    """The layers of edges as they are, and then the matrices of each layer of hyperedges."""
    adjacency, names = list(network.adjacency), list(network.layer_names)
    parts, home = list(map(Part, range(len(adjacency)))), membership(cells)
    for number, layer in enumerate(network.hyperlayers, len(adjacency)):
        packs = _packed(layer, home)
        for place, (drivers, summands) in enumerate(packs, 1):
            adjacency.append(summed_matrix(len(home), summands))
            parts.append(Part(number, drivers))
            names.append(f"{layer.name} #{place}" if len(packs) > 1 else layer.name)
    return Matrices(tuple(adjacency), tuple(parts), tuple(names))


def _packed(
    layer: Hyperlayer, home: Sequence[int]
) -> list[tuple[dict[tuple[int, int], tuple[int, ...]], Summands]]:
    """Matrix p takes class p of each pair of clusters. Undirected hyperedges leave it symmetric."""
    pieces: dict[tuple[int, int], dict[tuple[int, ...], Summands]] = defaultdict(lambda: defaultdict(list))
    for (i, *drivers), weight in layer.inputs.items():
        clusters = tuple(sorted(home[j] for j in drivers))
        for j in drivers:
            pieces[home[i], home[j]][clusters].append(((i, j), weight))
    packs: list[tuple[dict[tuple[int, int], tuple[int, ...]], Summands]]
    packs = [({}, []) for _ in range(max(map(len, pieces.values()), default=1))]
    for pair, classes in pieces.items():
        for (held, summands), clusters in zip(packs, sorted(classes)):
            held[pair] = clusters
            summands += classes[clusters]
    return packs


def refinement(network: Network, cells: Cells, diffusive: Container[int] = ()) -> list[list[int]]:
    """The coarsest equitable partition within ``cells``. ``diffusive`` layers ignore a node's own cell."""
    while True:
        adjacency, parts, _ = matrices(network, cells)
        each = [laplacian(A) if part.layer in diffusive else A for A, part in zip(adjacency, parts)]
        finer = coarsest_refinement(each, cells)
        if len(finer) == len(cells) or not network.hyperlayers:
            return finer
        cells = finer


def diffusive_layers(network: Network, coupling: str) -> range:
    return range(len(network.every_layer) if coupling == "laplacian" else 0)


def hyperedge_classes(network: Network, cells: Cells) -> Iterator[HyperedgeClass]:
    home = membership(cells)
    for layer in network.hyperlayers:
        found: dict[tuple[int, ...], Summands] = defaultdict(list)
        for nodes, weight in layer.inputs.items():
            found[tuple(sorted(home[i] for i in nodes))] += [((nodes[0], j), weight) for j in nodes[1:]]
        for clusters in sorted(found):
            yield HyperedgeClass(layer.name, clusters, summed_matrix(len(home), found[clusters]))


def incidence(
    network: Network, couplings: Sequence[ExactMatrix], types: Cells
) -> tuple[list[ExactMatrix], list[Sequence[int]]]:
    """Matrices and types with the same automorphisms, in which each input of a hyperedge is one more node."""
    size, every = len(network.nodes), list(types)
    entries: dict[tuple[int, int], Entry] = {}
    for layer in network.hyperlayers:
        for at, ((i, *drivers), weight) in enumerate(layer.inputs.items(), size):
            entries |= {(i, at): weight, **{(at, j): 1 for j in drivers}}
        every.append(range(size, size := size + len(layer.inputs)))
    return [ExactMatrix(size, x) for x in (*(m.entries for m in couplings), entries)], every
