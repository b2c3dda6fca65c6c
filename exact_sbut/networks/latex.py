"""A network's sentences and the names of its matrices in TeX, for a manuscript and for a notebook."""

from exact_sbut.networks.structure import NetworkStructure
from exact_sbut.phrases import shown
from exact_sbut.results import latex


def letters(net: NetworkStructure) -> dict[int, str]:
    """The name of each coupling matrix. The cluster indicators have none, and are not shown."""
    return latex.letters(len(net.couplings), "L" if net.coupling == "laplacian" else "A")


def description(net: NetworkStructure) -> list[str]:
    """Plain sentences on the clusters, the blocks and what is proved."""
    sentences = []
    for k, (name, nodes) in enumerate(zip(net.cluster_names, net.clusters)):
        title = f"Cluster {k}" + f" ({shown(name)})" * (name != f"C{k}")
        sentences.append(f"{title}: {', '.join(map(shown, nodes))}.")
    if net.nodes != tuple(range(len(net.nodes))):
        sentences.append(f"In the order of the rows, the nodes are {', '.join(map(shown, net.nodes))}.")
    if len(net.layer_names) > 1:
        sentences.append(f"The layers are, from 0: {', '.join(map(shown, net.layer_names))}.")
    parallel, transverse = map(latex.size_runs, (net.parallel_sizes, net.transverse_sizes))
    return sentences + latex.description(
        net.decomposition, f"{parallel} (parallel); {transverse} (transverse)"
    )


def notebook_math(net: NetworkStructure) -> str | None:
    return latex.notebook_formula(net.decomposition, letters(net), description(net))
