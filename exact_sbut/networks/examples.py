"""The networks of Brady, Zhang and Motter (arXiv:2106.13220) and of Pecora et al. (2014)."""

from exact_sbut.errors import InputError
from exact_sbut.inputs.matrix import ExactMatrix
from exact_sbut.networks.coupling import laplacian
from exact_sbut.networks.network import Network
from exact_sbut.phrases import listed, shown

EXAMPLES = ("master-slave", "circular-flow", "intertwined", "pecora")

# The figure, the nodes that drive each node, and the clusters under the colours that the figure gives them.
_FIGURES: dict[str, tuple[int, list[list[int]], dict[str, tuple[int, ...]]]] = {
    "master-slave": (
        3,
        [[], [0], [1], [0, 4, 5], [0, 3, 6], [1, 3, 6], [2, 4, 5]],
        {"blue": (0, 1, 2), "pink": (3, 4, 5, 6)},
    ),
    "circular-flow": (
        4,
        [[1, 7], [0, 2, 6], [0, 7], [0, 1, 4], [1, 2, 3], [3], [5, 7], [5, 6]],
        {"blue": (0, 1, 2), "pink": (3, 4), "orange": (5,), "green": (6, 7)},
    ),
    "intertwined": (
        5,
        [[1, 3, 5], [0, 2, 5], [1, 3, 4], [0, 2, 4], [0, 3], [1, 2]],
        {"pink": (0, 1, 2, 3), "blue": (4, 5)},
    ),
}
_PECORA_GAPS = [{1, 5}, {2, 7}, {3, 9}, {5, 11}, {8, 10}, {10, 11}]
_PECORA_CLUSTERS = [(1, 8), (2, 3, 7, 9), (4, 6), (5, 10), (11,)]


def example(name: str) -> Network:
    """A bundled network with its published clusters, ready for ``analyze_network``.

    >>> example("master-slave").clusters
    {'blue': (0, 1, 2), 'pink': (3, 4, 5, 6)}
    """
    if name not in EXAMPLES:
        raise InputError(f"there is no example '{shown(name)}': the examples are {listed(EXAMPLES)}")
    if name == "pecora":
        nodes = range(1, 12)
        edges = [(u - 1, v - 1) for u in nodes for v in nodes if u != v and {u, v} not in _PECORA_GAPS]
        clusters = {f"C{index}": cluster for index, cluster in enumerate(_PECORA_CLUSTERS)}
        source = "Pecora et al. 2014"
    else:
        figure, inputs, clusters = _FIGURES[name]
        nodes = range(len(inputs))
        edges = [(i, j) for i in nodes for j in inputs[i]]
        source = f"Fig. {figure} of Brady, Zhang and Motter"
    return Network(
        tuple(nodes),
        (ExactMatrix(len(nodes), dict.fromkeys(edges, 1)),),
        reading=(f"the example {name} ({source})", "unweighted"),
        clusters=dict(clusters),
    )


def example_matrices(name: str) -> list[ExactMatrix]:
    """The Laplacian of a bundled network, then the diagonal indicator matrix of each of its clusters.

    >>> len(example_matrices("circular-flow"))
    5
    """
    network = example(name)
    clusters = [map(network.nodes.index, cluster) for cluster in (network.clusters or {}).values()]
    indicators = [ExactMatrix(len(network.nodes), {(i, i): 1 for i in cluster}) for cluster in clusters]
    return [laplacian(network.adjacency[0]), *indicators]
