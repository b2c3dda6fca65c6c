"""A network's sentences and the names of its matrices in TeX, for a manuscript and for a notebook."""

from collections.abc import Iterator

from exact_sbut.networks.structure import NetworkStructure
from exact_sbut.networks.summary import coupling_sentence
from exact_sbut.phrases import listed, shown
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
    sentences += latex.description(net.decomposition, f"{parallel} (parallel); {transverse} (transverse)")
    return [*sentences, *_classes(net), coupling_sentence(net)] if net.transverse_sizes else sentences


def _classes(net: NetworkStructure) -> Iterator[str]:
    reached: list[list[int]] = [[] for _ in net.class_blocks]
    for s, t in sorted(net.class_reach):
        reached[t].append(s)
    for t, (blocks, others) in enumerate(zip(net.class_blocks, reached)):
        reach = f"reaches class{'es' * (len(others) > 1)} {listed(others)}, and " if others else ""
        broken = f"cluster{'s' * (len(net.reaches[t]) > 1)} {listed(net.reaches[t])}"
        members = f"block{'s' * (len(blocks) > 1)} {listed(blocks)}"
        yield f"Transverse class {t} ({members}) {reach}breaks {broken}."


def notebook_math(net: NetworkStructure) -> str | None:
    return latex.notebook_formula(net.decomposition, letters(net), description(net))
