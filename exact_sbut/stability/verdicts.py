"""From the blocks' exponents, down the hierarchy, to the clusters that lose synchrony."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from exact_sbut.models.model import Model
from exact_sbut.phrases import table
from exact_sbut.stability.network import AnalysedNetwork
from exact_sbut.stability.settings import SEGMENTS, Settings, Weights, checked_settings, checked_values
from exact_sbut.stability.summaries import MAX_ROWS, NO_SYNCHRONY, described, joined, length, saved
from exact_sbut.tasks.outcomes import Failure
from exact_sbut.tasks.runner import progress_bar

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from exact_sbut.stability.exponents import Estimate, Verdict


@dataclass(frozen=True, repr=False)
class Stability:
    """Floating-point estimates, not proofs. The first eight attributes have one item per transverse block.

    Attributes:
        blocks: The block's number in `net.decomposition`.
        block_clusters: Its clusters, as indices into `net.clusters`.
        exponents: Its largest Lyapunov exponent, taken alone, per step or per unit of time.
        errors: The exponent's estimated error.
        verdicts: "stable", "unstable" or "marginal", for the block taken alone.
        inherited: Whether an unstable block drives it, directly or through others.
        ranges: The least and the greatest exponent found in a single run.
        multistable: Whether the runs disagree, as on different attractors. The exponent is then their median.
        unstable_clusters: Those that lose synchrony, including by inheritance.
        marginal_clusters: The others that lie in a marginal block, or in a block that one drives.
        stable_clusters: The remaining clusters of two or more nodes.
        notes: What else a reader should know before relying on the result.
    """

    blocks: tuple[int, ...]
    block_clusters: tuple[tuple[int, ...], ...]
    exponents: tuple[float, ...]
    errors: tuple[float, ...]
    verdicts: tuple[Verdict, ...]
    inherited: tuple[bool, ...]
    ranges: tuple[tuple[float, float], ...]
    multistable: tuple[bool, ...]
    unstable_clusters: tuple[int, ...]
    marginal_clusters: tuple[int, ...]
    stable_clusters: tuple[int, ...]
    cluster_names: tuple[str, ...]
    notes: tuple[str, ...]
    model: Model
    values: dict[str, float]
    settings: Settings

    @property
    def stable(self) -> bool | None:
        """Whether every cluster stays synchronized; None if that hangs on a marginal block."""
        return False if self.unstable_clusters else None if self.marginal_clusters else True

    @property
    def statuses(self) -> tuple[str, ...]:
        """Each block's verdict, or "inherited" where only the blocks that drive it make it unstable."""
        pairs = zip(self.verdicts, self.inherited)
        return tuple("inherited" if driven and own != "unstable" else own for own, driven in pairs)

    def to_dict(self) -> dict[str, Any]:
        """Return strict JSON data. An exponent of minus infinity is the text "-inf"."""
        blocks = ("blocks", "block_clusters", "exponents", "errors", "verdicts", "inherited", "ranges")
        outcome = ("multistable", "stable", "unstable_clusters", "marginal_clusters", "stable_clusters")
        return saved(self, "stability", "values", "settings", "cluster_names", *blocks, *outcome, "notes")

    def __repr__(self) -> str:
        runs, time = self.settings.runs, length(self.model, self.settings)
        names, shown = self.cluster_names, list(range(len(self.blocks)))
        lines = [
            f"Stability of {described(self.model, self.values)}",
            f"Floating-point estimates from {runs} run{'s' * (runs > 1)} of {time}",
        ]
        if not shown:
            return "\n".join([*lines, NO_SYNCHRONY])
        if len(shown) > MAX_ROWS:
            shown = sorted(shown, key=lambda b: -self.exponents[b])[: MAX_ROWS // 2]
            lines.append(f"The {len(shown)} largest exponents of {len(self.blocks)} transverse blocks:")
        lines += table([["block", "clusters", "exponent", "verdict"], *map(self._row, shown)])
        groups = (self.unstable_clusters, self.marginal_clusters, self.stable_clusters)
        for label, clusters in zip(("Unstable", "Marginal", "Stable"), groups):
            if clusters:
                lines.append(f"{label} clusters: {joined(names[k] for k in clusters)}")
        return "\n".join(lines + [f"Note: {note}" for note in self.notes])

    def _row(self, b: int) -> list[str]:
        verdict: str = self.verdicts[b]
        if self.statuses[b] == "inherited":
            verdict += " alone, but inherits instability"
        if self.multistable[b]:
            verdict += " (runs range from {:+.3g} to {:+.3g})".format(*self.ranges[b])
        clusters = joined((self.cluster_names[k] for k in self.block_clusters[b]), 4)
        return [str(self.blocks[b]), clusters, _measured(self.exponents[b], self.errors[b]), verdict]


def _measured(exponent: float, error: float) -> str:
    """Show two digits of the error, and the exponent to the same place."""
    places = min(6, max(0, 1 - math.floor(math.log10(error)))) if error else 6
    return f"{exponent:+.{places}f} ± {max(error, 1e-6):.{places}f}" if math.isfinite(exponent) else "-inf"


def stability(
    net: AnalysedNetwork,
    model: Model,
    *,
    values: Weights | None = None,
    duration: float | None = None,
    transient: float | None = None,
    runs: int | None = None,
    initial: ArrayLike | None = None,
    tolerance: float | None = None,
    seed: int = 0,
    progress: bool | None = None,
) -> Stability:
    """Estimate the largest Lyapunov exponent of each transverse block along the quotient trajectory.

    Args:
        net: What `analyze_network` returned.
        model: A map or a flow from `exact_sbut.models`.
        values: A number for each symbol in the network's weights.
        duration: The length of each run: 4000 steps of a map or 200 time units of a flow by default, and
            four times that for a single run.
        transient: The part discarded before that: 1000 steps or 100 time units by default.
        runs: The number of runs, each from its own random state: 16 by default, or 1 with `initial`.
        initial: One state for each cluster. The first run starts exactly there, any others within 1e-6.
        tolerance: The error allowed in one step of a flow: 1e-5 by default.
        seed: The same seed gives the same result.
        progress: Show a progress bar. By default, only on a terminal.

    Raises:
        DivergenceError: If the quotient trajectory diverges in any run.
        UndecidedError: If a flow is too stiff to integrate.
        InputError: If an argument is wrong, or a weight is complex or has no value.
    """
    from exact_sbut.stability.exponents import measure
    from exact_sbut.stability.wiring import block_wiring

    settings = checked_settings(net, model, duration, transient, runs, initial, tolerance, seed)
    weights = checked_values(net, values)
    wiring, places = block_wiring(net, [weights])
    with progress_bar(SEGMENTS, "segment", progress) as bar:
        (estimates,), _ = measure(wiring, [model], settings, bar.update)
    if isinstance(estimates, Failure):
        raise estimates.as_error()
    return judge(net, model, weights, settings, [estimates[place] for place in places])


def judge(
    net: AnalysedNetwork,
    model: Model,
    values: dict[str, float],
    settings: Settings,
    found: Sequence[Estimate],
) -> Stability:
    """Pass the verdict on each transverse block down the hierarchy."""
    from exact_sbut.stability.wiring import live_links

    blocks = range(net.parallel_count, net.parallel_count + len(found))
    links = sorted(live_links(net, model, values), reverse=True)

    def spread(verdict: Verdict) -> tuple[set[int], set[int]]:
        """The blocks driven by one with this verdict, and the clusters of both kinds of block."""
        own = {block for block, estimate in zip(blocks, found) if estimate.verdict == verdict}
        driven: set[int] = set()
        for i, j in links:  # i < j, so in this order all that drives j has been seen
            if j in own or j in driven:
                driven.add(i)
        return driven, {cluster for block in own | driven for cluster in net.block_clusters[block]}

    inherited, unstable = spread("unstable")
    marginal = spread("marginal")[1] - unstable
    tested = {cluster for block in blocks for cluster in net.block_clusters[block]}
    return Stability(
        blocks=tuple(blocks),
        block_clusters=net.block_clusters[net.parallel_count :],
        exponents=tuple(estimate.exponent for estimate in found),
        errors=tuple(estimate.error for estimate in found),
        verdicts=tuple(estimate.verdict for estimate in found),
        inherited=tuple(block in inherited for block in blocks),
        ranges=tuple((estimate.low, estimate.high) for estimate in found),
        multistable=tuple(estimate.multistable for estimate in found),
        unstable_clusters=tuple(sorted(unstable)),
        marginal_clusters=tuple(sorted(marginal)),
        stable_clusters=tuple(sorted(tested - unstable - marginal)),
        cluster_names=net.cluster_names,
        notes=tuple(_notes(net, model, values, found, bool(inherited))),
        model=model,
        values=values,
        settings=settings,
    )


def _notes(
    net: AnalysedNetwork, model: Model, values: dict[str, float], found: Sequence[Estimate], inherited: bool
) -> list[str]:
    from exact_sbut.models.expressions import may_jump
    from exact_sbut.stability.wiring import live_layers

    notes, unstable = [], any(estimate.verdict == "unstable" for estimate in found)
    if any(estimate.multistable for estimate in found):
        notes.append(
            "The runs disagree: the quotient has several attractors or a long transient. "
            "Choose one with initial, or lengthen transient."
        )
    if not model.discrete and any(may_jump(formula) for vector in (model.F, *model.H) for formula in vector):
        notes.append("F or H may jump. The exponents of a flow leave out the effect of crossing a jump.")
    if unstable and (values or len(live_layers(net, model)) < len(net.couplings)):
        notes.append(
            "The blocks hold for all weights and layers. Where a coupling vanishes or weights coincide they "
            "can split further, and fewer clusters may be unstable: analyse that network itself to see."
        )
    if inherited and not net.decomposition.minimal_dependencies:
        notes.append("The hierarchy is not proved least, so inherited instability may be overstated.")
    return notes
