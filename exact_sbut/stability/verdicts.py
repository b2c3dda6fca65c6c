"""From the exponents of the classes to the clusters that lose synchrony, may lose it, or keep it."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from exact_sbut.models.model import Model
from exact_sbut.phrases import table
from exact_sbut.stability.network import AnalysedNetwork, block_classes
from exact_sbut.stability.settings import Settings, Weights, checked_settings, checked_values
from exact_sbut.stability.summaries import (
    MAX_ROWS,
    NO_SYNCHRONY,
    described,
    effort,
    joined,
    measured,
    saved,
)
from exact_sbut.stability.terms import checked_terms, live_layers, needs_equal_totals
from exact_sbut.tasks.outcomes import Failure
from exact_sbut.tasks.runner import progress_bar

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from exact_sbut.stability.estimates import Estimate, Verdict
    from exact_sbut.stability.influence import Influence


class Flags(tuple[bool, ...]):
    """One flag for each block. It is true only if one of them is."""

    def __bool__(self) -> bool:
        return any(self)


@dataclass(frozen=True, repr=False)
class Stability:
    """Floating-point estimates, not proofs. The first ten attributes have one item per transverse block.

    Attributes:
        blocks: The block's number in `net.decomposition`.
        block_clusters: Its clusters, as indices into `net.clusters`.
        exponents: Its largest Lyapunov exponent, taken alone, per step or per unit of time.
        errors: The exponent's estimated error.
        verdicts: "stable", "unstable" or "marginal", for the block taken alone: marginal unless the exponent
            is over three errors from zero.
        inherited: Whether another class that is unstable reaches its class.
        ranges: The least and the greatest exponent found in a single run.
        multistable: Whether the runs disagree, as on different attractors. The exponent is then their median.
        classes: Its class in `net.transverse`. The blocks of a class have the same equation.
        durations: How long each run measured it, after any extension.
        unstable_clusters: Those that lose synchrony, including by inheritance.
        marginal_clusters: The others that a marginal class reaches.
        at_risk_clusters: The others that lie downstream of an unstable or marginal cluster. They are stable
            in this state, but their input changes when it breaks, so they only may stay together.
        exposed_clusters: Those at risk whose nodes get unequal inputs if those clusters break up wholly.
        stable_clusters: The remaining clusters of two or more nodes, which are sure to stay together.
        cluster_exponents: For each cluster, the largest exponent that reaches it; -inf for a single node.
        lost_runs: How many runs diverged or were too stiff, and were left out.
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
    classes: tuple[int, ...] = ()
    durations: tuple[float, ...] = ()
    at_risk_clusters: tuple[int, ...] = ()
    exposed_clusters: tuple[int, ...] = ()
    cluster_exponents: tuple[float, ...] = ()
    lost_runs: int = 0

    @property
    def is_multistable(self) -> bool:
        """Whether the runs disagree on any block."""
        return any(self.multistable)

    @property
    def stable(self) -> bool | None:
        """Whether every cluster stays synchronized; None if that hangs on a marginal block."""
        return False if self.unstable_clusters else None if self.marginal_clusters else True

    @property
    def statuses(self) -> tuple[str, ...]:
        """Each block's verdict, or "inherited" where only the classes that reach it make it unstable."""
        pairs = zip(self.verdicts, self.inherited)
        return tuple("inherited" if driven and own != "unstable" else own for own, driven in pairs)

    def to_dict(self) -> dict[str, Any]:
        """Return strict JSON data. An exponent of minus infinity is the text "-inf"."""
        blocks = ("blocks", "block_clusters", "exponents", "errors", "verdicts", "inherited", "ranges")
        outcome = ("multistable", "stable", "unstable_clusters", "marginal_clusters", "stable_clusters")
        more = (
            "at_risk_clusters",
            "exposed_clusters",
            "cluster_exponents",
            "classes",
            "durations",
            "is_multistable",
            "lost_runs",
        )
        setup = ("values", "settings", "cluster_names")
        return saved(self, "stability", *setup, *blocks, *outcome, *more, "notes")

    def __repr__(self) -> str:
        lines = [f"Stability of {described(self.model, self.values)}", *self._outcome()]
        lines.append(effort(self.model, self.settings, self.durations))
        classes: dict[int, list[int]] = defaultdict(list)
        for b, kind in enumerate(self.classes or self.blocks):
            classes[kind].append(b)
        shown = list(classes.values())
        if len(shown) > MAX_ROWS:
            shown = sorted(shown, key=lambda copies: -self.exponents[copies[0]])[: MAX_ROWS // 2]
            lines.append(
                f"The {len(shown)} largest exponents of {len(classes)} classes of transverse blocks:"
            )
        if shown:
            lines += table([["block", "copies", "clusters", "exponent", "verdict"], *map(self._row, shown)])
        return "\n".join(lines + [f"Note: {note}" for note in self.notes])

    def _outcome(self) -> list[str]:
        if not self.blocks:
            return [NO_SYNCHRONY]
        headline = {
            True: "The synchronized state is stable.",
            False: "The synchronized state is UNSTABLE: the network leaves it.",
            None: "The stability of the synchronized state is not settled.",
        }[self.stable]
        groups = {
            "Unstable clusters": self.unstable_clusters,
            "Marginal clusters": self.marginal_clusters,
            "May break in turn, as their nodes can get unequal inputs": self.exposed_clusters,
            "May break in turn, if unstable on the new trajectory": sorted(
                set(self.at_risk_clusters) - set(self.exposed_clusters)
            ),
            "Stable clusters" if self.stable else "Sure to stay together": self.stable_clusters,
        }
        names = self.cluster_names
        lines = [f"  {label}: {joined(names[k] for k in some)}" for label, some in groups.items() if some]
        if self.stable is False:
            lines.append("  follow_breakup (--follow) finds the pattern that the network falls into.")
        return [headline, *lines]

    def _row(self, copies: list[int]) -> list[str]:
        b = copies[0]
        verdict: str = self.verdicts[b]
        if self.statuses[b] == "inherited":
            verdict += " alone, but inherits instability"
        if self.multistable[b]:
            verdict += " (runs range from {:+.3g} to {:+.3g})".format(*self.ranges[b])
        clusters = joined((self.cluster_names[k] for k in self.block_clusters[b]), 4)
        exponent = measured(self.exponents[b], self.errors[b])
        return [str(self.blocks[b]), str(len(copies)), clusters, exponent, verdict]


def stability(
    net: AnalysedNetwork,
    model: Model,
    *,
    values: Weights | None = None,
    duration: float | None = None,
    max_duration: float | None = None,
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
        duration: The length of each run: 4000 steps of a map or 1000 time units of a flow by default, and
            four times that for a single run.
        max_duration: The budget. While a sign is unclear or the states drift, the runs go on for twice as
            long as before, up to this: 8 times the default duration, or a `duration` that is given.
        transient: The part discarded before that: 1000 steps or 500 time units by default.
        runs: The number of runs, each from its own random state: 16 by default, or 1 with `initial`.
        initial: One state for each cluster. The first run starts exactly there, any others within 1e-6.
        tolerance: The error allowed in one step of a flow: 1e-5 by default.
        seed: The same seed gives the same result.
        progress: Show a progress bar. By default, only on a terminal.

    Raises:
        DivergenceError: If the quotient trajectory diverges in every run.
        UndecidedError: If a flow is too stiff to integrate.
        InputError: If an argument is wrong, a weight is complex or has no value, or the model does not
            let these clusters synchronize.
    """
    from exact_sbut.stability.exponents import Meter
    from exact_sbut.stability.wiring import block_wiring

    clusters = len(net.cluster_indices)
    settings = checked_settings(
        clusters, model, duration, transient, runs, initial, tolerance, seed, max_duration
    )
    weights = checked_values(net, values)
    wiring, places = block_wiring(net, model, weights)
    with progress_bar(settings.runs, "run", progress) as bar:
        estimates = Meter(wiring, model, settings).measure(model, tick=bar.update).estimates
    if isinstance(estimates, Failure):
        raise estimates.as_error()
    return Judge(net, model, settings).result(model, weights, [estimates[place] for place in places])


class Judge:
    """Passes verdicts on to the clusters, for models that differ only in the values of their parameters."""

    def __init__(self, net: AnalysedNetwork, model: Model, settings: Settings) -> None:
        from exact_sbut.models.expressions import may_jump

        self.net, self.settings, self.terms = net, settings, checked_terms(net, model)
        vectors = (*model.own_dynamics, *model.H, *model.pair, *model.group)
        self.jumps = not model.discrete and any(may_jump(formula) for vector in vectors for formula in vector)
        self.classes = block_classes(net)
        self.forced: dict[object, tuple[int, ...]] = {}
        self.influences: dict[object, Influence] = {}

    def result(self, model: Model, values: dict[str, float], by_class: Sequence[Estimate]) -> Stability:
        from exact_sbut.stability.influence import Influence

        net, layers = self.net, live_layers(self.terms, model)
        if (key := (layers, *values.values())) not in self.influences:
            self.influences[key] = Influence(net, layers, values)
        influence, classes = self.influences[key], self.classes
        found = [by_class[t] for t in classes]

        def broken(verdict: Verdict) -> set[int]:
            return {k for t, x in enumerate(by_class) if x.verdict == verdict for k in influence.clusters[t]}

        unstable = broken("unstable")
        marginal = broken("marginal") - unstable
        others = {k for k, nodes in enumerate(net.cluster_indices) if len(nodes) > 1} - unstable - marginal
        at_risk = others & influence.downstream(unstable | marginal)
        exposed = at_risk and at_risk.intersection(self._forced_apart(unstable | marginal, model))
        inheriting = {
            s for t, x in enumerate(by_class) if x.verdict == "unstable" for s in influence.classes[t]
        }
        largest = [-math.inf] * len(net.cluster_indices)
        for t, x in enumerate(by_class):
            for k in influence.clusters[t]:
                largest[k] = max(largest[k], x.exponent)
        notes = run_notes(by_class)
        if self.jumps:
            notes.append("F or H may jump. The exponents of a flow leave out the effect of crossing a jump.")
        if unstable and influence.special:
            notes.append(
                "The blocks hold for all weights and layers. Where a coupling vanishes or weights coincide "
                "they can split further, and fewer clusters may be unstable: analyse that network itself."
            )
        return Stability(
            blocks=tuple(range(net.parallel_count, net.parallel_count + len(found))),
            block_clusters=net.block_clusters[net.parallel_count :],
            exponents=tuple(x.exponent for x in found),
            errors=tuple(x.error for x in found),
            verdicts=tuple(x.verdict for x in found),
            inherited=Flags(kind in inheriting for kind in classes),
            ranges=tuple((x.low, x.high) for x in found),
            multistable=Flags(x.multistable for x in found),
            unstable_clusters=tuple(sorted(unstable)),
            marginal_clusters=tuple(sorted(marginal)),
            stable_clusters=tuple(sorted(others - at_risk)),
            cluster_names=net.cluster_names,
            notes=tuple(notes),
            model=model,
            values=values,
            settings=self.settings,
            classes=classes,
            durations=tuple(x.duration for x in found),
            at_risk_clusters=tuple(sorted(at_risk)),
            exposed_clusters=tuple(sorted(exposed)),
            cluster_exponents=tuple(largest),
            lost_runs=max((x.lost for x in found), default=0),
        )

    def _forced_apart(self, broken: set[int], model: Model) -> tuple[int, ...]:
        key = frozenset(broken), *(needs_equal_totals(term, model.parameters) for term in self.terms)
        if key not in self.forced:
            self.forced[key] = self.net.forced_apart(broken, model)
        return self.forced[key]


def run_notes(found: Sequence[Estimate]) -> list[str]:
    """What the runs themselves give a reader to know."""
    notes = []
    if any(x.multistable for x in found):
        notes.append(
            "The runs disagree: the quotient has several attractors or a long transient. "
            "Choose one with initial, or lengthen transient."
        )
    if any(x.verdict == "marginal" and not x.multistable for x in found):
        longest = max(x.duration for x in found)
        notes.append(
            f"A sign was still unclear after runs of {longest:.10g}. A larger max_duration may settle it."
        )
    if any(x.drifting for x in found):
        notes.append("The states were still drifting, so the exponents may change: lengthen transient.")
    if any(x.lost for x in found):
        notes.append("Some runs diverged or were too stiff. The exponents are those of the others.")
    return notes
