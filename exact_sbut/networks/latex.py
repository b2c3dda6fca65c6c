"""A network's sentences and the names of its matrices in TeX, for a manuscript and for a notebook."""

from collections.abc import Iterator

from exact_sbut.networks.structure import NetworkStructure
from exact_sbut.networks.summary import coupling_sentence
from exact_sbut.phrases import counted, listed, shown
from exact_sbut.results import latex

_MOST_CLUSTERS = 12


def letters(net: NetworkStructure, first: int = 0) -> dict[int, str]:
    """The name of each coupling matrix. The cluster indicators have none, and are not shown."""
    return latex.letters(len(net.couplings), "L" if net.coupling == "laplacian" else "A", first)


def description(net: NetworkStructure, first: int = 0, brief: bool = False) -> list[str]:
    """Plain sentences on the clusters, the blocks and what is proved.

    The ``brief`` ones go with a table of the classes, and name a few nodes of the largest clusters.
    """
    sentences, chosen = [], list(range(len(net.clusters)))
    if brief:
        shared = [k for k in chosen if len(net.clusters[k]) > 1]
        chosen = sorted(sorted(shared, key=lambda k: -len(net.clusters[k]))[:_MOST_CLUSTERS])
        sentences.append(
            f"{counted(len(net.nodes), 'node')} in {counted(len(net.clusters), 'cluster')}"
            + f", {len(shared):,} of them with several nodes" * (len(shared) < len(net.clusters))
            + ". The largest follow" * (len(chosen) < len(shared))
            + "."
        )
    for k in chosen:
        name, nodes = net.cluster_names[k], net.clusters[k]
        title = f"Cluster {k + first}" + f" ({shown(name)})" * (name != f"C{k + first}")
        sentences.append(f"{title}: {listed(nodes, 6) if brief else ', '.join(map(shown, nodes))}.")
    if not brief and net.nodes != tuple(range(first, first + len(net.nodes))):
        sentences.append(f"In the order of the rows, the nodes are {', '.join(map(shown, net.nodes))}.")
    if len(net.layer_names) > 1:
        sentences.append(f"The layers are, from {first}: {', '.join(map(shown, net.layer_names))}.")
    parallel, transverse = map(latex.size_runs, (net.parallel_sizes, net.transverse_sizes))
    sentences += latex.description(net.decomposition, f"{parallel} (parallel); {transverse} (transverse)")
    classes = () if brief else _classes(net, first)
    return [*sentences, *classes, coupling_sentence(net)] if net.transverse_sizes else sentences


def _classes(net: NetworkStructure, first: int) -> Iterator[str]:
    reached: list[list[int]] = [[] for _ in net.class_blocks]
    for s, t in sorted(net.class_reach):
        reached[t].append(s + first)
    for t, (blocks, others) in enumerate(zip(net.class_blocks, reached)):
        reach = f"reaches class{'es' * (len(others) > 1)} {listed(others)}, and " if others else ""
        broken = f"cluster{'s' * (len(net.reaches[t]) > 1)} {listed([k + first for k in net.reaches[t]])}"
        members = f"block{'s' * (len(blocks) > 1)} {listed([b + first for b in blocks])}"
        yield f"Transverse class {t + first} ({members}) {reach}breaks {broken}."


def notebook_math(net: NetworkStructure) -> str | None:
    return latex.notebook_formula(net.decomposition, letters(net), description(net))
