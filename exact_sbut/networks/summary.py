"""A network's analysis in plain words. Its length is bounded, whatever the size of the network."""

import heapq
import textwrap
from collections import Counter
from collections.abc import Iterable, Sequence

from exact_sbut.networks.hierarchy import MOST_RELATED_CLUSTERS, Hierarchy
from exact_sbut.networks.structure import NetworkStructure
from exact_sbut.phrases import braced, counted, listed, shown, table

_WIDTH = 110
# Tables up to this length are shown whole, and longer ones by a few rows.
_WHOLE_TABLE = 24
_FEW = 5
_MOST_NODES_WITH_BASIS = 12


def summary(net: NetworkStructure) -> str:
    """How the network was read, its clusters and blocks, and what follows for synchrony."""
    coupling = "Laplacian" if net.coupling == "laplacian" else "adjacency"
    layers = f" in {len(net.layer_names):,} layers ({listed(net.layer_names)})" * (len(net.layer_names) > 1)
    opening = [f"Network of {counted(len(net.nodes), 'node')}{layers}, with {coupling} coupling"]
    if net.reading:
        opening.append(_wrapped(f"Read as: {'; '.join(net.reading)}."))
    sections = [opening, _clusters(net), _blocks(net), _order(net), _consequences(net), _proved(net)]
    return "\n\n".join("\n".join(section) for section in sections if section)


def _wrapped(text: str, indent: str = "") -> str:
    return textwrap.fill(
        text, _WIDTH, initial_indent=indent, subsequent_indent=indent + "  ", break_on_hyphens=False
    )


def _names(net: NetworkStructure, clusters: Iterable[int], limit: int = 8) -> str:
    return listed([net.cluster_names[cluster] for cluster in sorted(clusters)], limit)


def _largest(net: NetworkStructure, clusters: Iterable[int], count: int) -> list[int]:
    return heapq.nlargest(count, clusters, key=lambda cluster: len(net.cluster_indices[cluster]))


def _clusters(net: NetworkStructure) -> list[str]:
    count = len(net.cluster_indices)
    chosen = list(range(count)) if count <= _WHOLE_TABLE else _largest(net, range(count), _FEW)
    inputs: dict[int, list[str]] = {cluster: [] for cluster in chosen}
    for name, matrix in zip(net.layer_names, net.quotients):
        layer = f" in layer {shown(name)}" if len(net.quotients) > 1 else ""
        for i, j in sorted(at for at in matrix.entries if at[0] in inputs):
            if net.coupling == "adjacency" or i != j:
                weight = matrix.entries[i, j] * (1 if net.coupling == "adjacency" else -1)
                inputs[i].append(f"{shown(weight)} from {shown(net.cluster_names[j])}{layer}")
    source = "the other clusters" if net.coupling == "laplacian" else "the clusters"
    rows = [["cluster", "nodes", f"quotient network: input to each node from {source}"]]
    for cluster in chosen:
        found = inputs[cluster]
        rest = [f"and {len(found) - _FEW:,} more"] if len(found) > _FEW + 1 else found[_FEW:]
        members = braced((net.nodes[i] for i in net.cluster_indices[cluster]), 6)
        rows.append([shown(net.cluster_names[cluster]), members, ", ".join(found[:_FEW] + rest) or "none"])
    heading = f"{counted(count, 'cluster')} ({net.cluster_origin})"
    if len(chosen) < count:
        shared = sum(len(cluster) > 1 for cluster in net.cluster_indices)
        heading += f", {shared:,} with more than one node. The largest"
    return [heading + ":", *table(rows)]


def _sizes(sizes: Sequence[int]) -> str:
    counts = sorted(Counter(sizes).items(), reverse=True)
    return listed([f"{count:,} of size {size:,}" for size, count in counts]) or "none"


def _blocks(net: NetworkStructure) -> list[str]:
    form = net.decomposition
    among = sum(driven >= net.parallel_count for driven, _ in form.links)
    lines = [
        f"Parallel blocks: {_sizes(net.parallel_sizes)}",
        f"Transverse blocks: {_sizes(net.transverse_sizes)}",
        f"Links: {len(form.links):,}"
        + (f", {among:,} of them between transverse blocks" if form.links else ""),
    ]
    blocks: Sequence[int] = range(len(form.block_sizes))
    if len(blocks) > _WHOLE_TABLE:
        blocks = heapq.nlargest(_FEW, blocks[net.parallel_count :], key=form.block_sizes.__getitem__)
        blocks = [block for block in blocks if form.block_sizes[block] > 1]
        if not blocks:
            return lines
        lines.append("The largest transverse blocks:")
    drives: dict[int, list[int]] = {block: [] for block in blocks}
    for driven, driver in sorted(link for link in form.links if link[1] in drives):
        drives[driver].append(driven)
    rows = [["block", "size", "kind", "clusters", "drives"]]
    for block in blocks:
        kind = "parallel" if block < net.parallel_count else "transverse"
        clusters = _names(net, net.block_clusters[block], 6)
        rows.append([str(block), str(form.block_sizes[block]), kind, clusters, listed(drives[block]) or "-"])
    if len(net.nodes) <= _MOST_NODES_WITH_BASIS and net.transverse_sizes:
        rows = _with_basis(net, rows)
    return lines + table(rows)


def _with_basis(net: NetworkStructure, rows: list[list[str]]) -> list[list[str]]:
    """The table of all the blocks, with the transverse columns of T if they fit."""
    entries, offsets = net.decomposition.basis_entries(), net.decomposition.offsets
    wider = [[*rows[0], "perturbation"]]
    for block, row in enumerate(rows[1:]):
        columns = range(offsets[block], offsets[block + 1]) if block >= net.parallel_count else ()
        vectors = [f"({', '.join(str(entries.get((r, c), 0)) for r in range(offsets[-1]))})" for c in columns]
        if any(len(vector) > _WIDTH // 2 for vector in vectors):
            return rows
        wider.append([*row, vectors[0] if vectors else ""])
        wider += [[""] * len(row) + [vector] for vector in vectors[1:]]
    return wider


def _order(net: NetworkStructure) -> list[str]:
    stages = net.test_order
    if not stages:
        return ["Every node is a cluster of its own, so there is no synchrony to lose."]
    if len(stages) == 1:
        return ["No transverse block drives another: test them in any order."]
    lines = [
        "Order in which to test the transverse blocks (each inherits instability from those that drive it):"
    ]
    for index, stage in enumerate(stages[: 2 * _FEW], 1):
        labels = [f"{block} ({_names(net, net.block_clusters[block], 2)})" for block in stage[:_FEW]]
        rest = f" and {len(stage) - _FEW:,} more" if len(stage) > _FEW else ""
        lines.append(f"  {index}. block{'s' * (len(stage) > 1)} {', '.join(labels)}{rest}")
    if later := stages[2 * _FEW :]:
        lines.append(
            f"  then {counted(sum(map(len, later)), 'block')} in {counted(len(later), 'more round')}"
        )
    return lines


def _follows(net: NetworkStructure, cluster: int, must: Iterable[int], may: Iterable[int] = ()) -> str:
    must = list(must)
    perhaps = set(may).difference(must)
    clauses = [f"so {'does' if len(must) == 1 else 'do'} {_names(net, must)}"] if must else []
    if perhaps:
        clauses.append(f"{_names(net, perhaps)} may follow, depending on which block is unstable")
    return f"If the {shown(net.cluster_names[cluster])} cluster loses synchrony, {'; '.join(clauses)}."


def _consequences(net: NetworkStructure) -> list[str]:
    shared = [index for index, cluster in enumerate(net.cluster_indices) if len(cluster) > 1]
    if len(shared) < 2:
        return []
    sentences = _related(net, shared) if len(shared) <= MOST_RELATED_CLUSTERS else _sampled(net)
    if not sentences:
        return ["The clusters are independent: none can desynchronize another."]
    if len(net.test_order) > 1 and not net.decomposition.minimal_dependencies:
        sentences.append("These follow from the links of this basis. Another basis might avoid some of them.")
    return [_wrapped(sentence) for sentence in sentences]


def _related(net: NetworkStructure, shared: list[int]) -> list[str]:
    may: dict[int, set[int]] = {cluster: set() for cluster in shared}
    for a, b in [*net.one_way, *net.intertwined, *((b, a) for a, b in net.intertwined)]:
        may[a].add(b)
    leaders = [cluster for cluster in shared if may[cluster]]
    chosen = leaders if len(leaders) <= 2 * _FEW else _largest(net, leaders, _FEW)
    sentences = [_follows(net, cluster, net.desynchronizes[cluster], may[cluster]) for cluster in chosen]
    if len(chosen) < len(leaders):
        sentences.append(f"{len(leaders) - len(chosen):,} more clusters can desynchronize others.")
    for title, arrow, pairs in (("Intertwined", "<->", net.intertwined), ("One way", "->", net.one_way)):
        if pairs:
            words = [f" {arrow} ".join(shown(net.cluster_names[c]) for c in pair) for pair in pairs[:8]]
            rest = f" and {counted(len(pairs) - 8, 'more pair')}" if len(pairs) > 8 else ""
            sentences.append(f"{title}: {', '.join(words)}{rest}.")
    return sentences


def _sampled(net: NetworkStructure) -> list[str]:
    """Counts and a few examples, since the pairs of related clusters can be quadratically many."""
    hierarchy = Hierarchy(net.block_clusters, net.decomposition.links, net.parallel_count)
    joint = sum(len(net.block_clusters[block]) > 1 for block in hierarchy.blocks)
    leaders = [
        cluster
        for cluster, blocks in hierarchy.cluster_blocks.items()
        if any(
            net.block_clusters[x] != (cluster,) for block in blocks for x in (block, *hierarchy.drives[block])
        )
    ]
    if not leaders:
        return []
    # The last blocks drive the earlier ones, so their clusters make the most telling examples.
    simple = [cluster for cluster in reversed(leaders) if len(hierarchy.cluster_blocks[cluster]) == 1][:3]
    sentences = [_follows(net, c, hierarchy.reached(hierarchy.cluster_blocks[c][0]) - {c}) for c in simple]
    return [
        f"{counted(len(leaders), 'cluster')} can desynchronize others. Transverse blocks that intertwine "
        f"several clusters: {joint:,}.",
        *sentences,
    ]


def _proved(net: NetworkStructure) -> list[str]:
    """The decomposition's claims are about all bases, and not only those that keep to the clusters."""
    form = net.decomposition
    text = f"Proved over the {form.field} numbers: the form is block triangular"
    text += " and finest." if form.finest else ". It is not proved finest."
    if form.minimal_dependencies:
        links = ", and then the fewest links" if form.minimal_links else ""
        text += f" Among the finest forms in all bases, it has the fewest dependencies{links}."
    sentences = [text, *form.notes[:_FEW]]
    if len(form.notes) > _FEW:
        sentences.append(f"There are {len(form.notes) - _FEW:,} more such notes.")
    if form.minimal_dependencies and not form.minimal_links:
        sentences.append(
            "That bound is for all bases. Here each vector lies in one cluster, which can cost more links."
        )
    if form.symbols:
        names = listed(sorted(map(str, form.symbols)))
        sentences.append(
            f"The clusters and the basis hold for all values of {names}. Finest means finest for the whole "
            "family: particular values can split further."
        )
    return list(map(_wrapped, sentences))
