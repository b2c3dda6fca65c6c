"""What the charts of a stability result or a sweep show, apart from how they are drawn."""

import math
from collections.abc import Sequence
from dataclasses import replace

from exact_sbut.errors import InputError
from exact_sbut.figures.layout.charts import LINE, Chart, Series
from exact_sbut.figures.layout.palette import DARK, DASHES, STATUS, STATUS_WORDS, cluster_colours
from exact_sbut.figures.layout.scene import Page
from exact_sbut.stability import Stability, Sweep
from exact_sbut.tex.escaping import math_symbol

_MOST_CURVES = 8
_FEWEST_TO_CUT = 20


def block_chart(stability: Stability, page: Page) -> Chart:
    """Each transverse block's exponent, coloured by its status."""
    _need_blocks(stability.blocks)
    series = []
    # The unstable blocks come last, so that in a crowd they lie on top.
    for status, colour in sorted(STATUS.items(), key=lambda item: item[0] == "unstable"):
        places = [k for k, found in enumerate(stability.statuses) if found == status]
        if places:
            xs, ys, errors = (
                [row[k] for k in places] for row in (stability.blocks, stability.exponents, stability.errors)
            )
            series.append(
                Series(STATUS_WORDS[status], colour, None, [x + page.style.first for x in xs], ys, errors)
            )
    notes = ["Bars are estimated errors.", *_gaps(series)]
    return Chart(
        "transverse block",
        r"Lyapunov exponent $\Lambda$",
        series,
        "The largest Lyapunov exponent of each transverse block, taken alone.",
        notes,
        True,
    )


def exponent_chart(sweep: Sweep, page: Page) -> Chart:
    """A curve for each block, or if they are many, for the largest exponent of each set of clusters."""
    _need_blocks(sweep.blocks)
    colours, order = (
        cluster_colours(sweep.cluster_names, sweep.cluster_sizes, page.style.colours),
        _order(sweep),
    )
    exponents, errors = sweep.exponents, sweep.errors
    few = len(sweep.blocks) <= _MOST_CURVES
    groups: dict[object, list[int]] = {}
    for place, clusters in enumerate(sweep.block_clusters):
        groups.setdefault(place if few else clusters, []).append(place)
    series = []
    for places in groups.values():
        clusters = sweep.block_clusters[places[0]]
        name = page.clusters([sweep.cluster_names[k] for k in clusters])
        ys, bars = zip(*(max((exponents[p][k], errors[p][k]) for k in places) for p in order))
        text = f"block {sweep.blocks[places[0]] + page.style.first} ({name})" if few else name
        series.append(Series(text, colours[clusters[0]], (), [sweep.points[p] for p in order], ys, bars))
    notes = [] if few else ["Each curve is the largest exponent among the blocks of its clusters."]
    series = _distinct(series)
    values = [y for s in series for y in s.ys if math.isfinite(y)]
    floor = _floor(values)
    notes += [f"Dips run off the scale, down to ${min(values):.1f}$."] if math.isfinite(floor) else []
    notes += ["Bands are estimated errors.", *_gaps(series)]
    return Chart(
        _parameter(sweep),
        r"Lyapunov exponent $\Lambda$",
        series,
        f"The transverse Lyapunov exponents against {_parameter(sweep)}.",
        notes,
        floor=floor,
    )


def _floor(values: Sequence[float]) -> float:
    """Where to cut off a few deep dips, as at a superstable orbit, which would hide the changes of sign."""
    if len(values) < _FEWEST_TO_CUT:
        return -math.inf
    ranked = sorted(values)
    low, high = min(ranked[len(ranked) // 20], 0.0), max(ranked[-1], 0.0)
    span = high - low
    return low - 0.25 * span if span and ranked[0] < min(low - span, -1.0) else -math.inf


def error_chart(sweep: Sweep, page: Page) -> Chart:
    """The synchronization error of each cluster of several nodes."""
    _need_blocks(sweep.blocks)
    if sweep.synchronization_errors is None:
        raise InputError("the sweep has no synchronization errors: run it with simulate=True")
    colours, order = (
        cluster_colours(sweep.cluster_names, sweep.cluster_sizes, page.style.colours),
        _order(sweep),
    )
    xs = [sweep.points[p] for p in order]
    ys = list(zip(*(sweep.synchronization_errors[p] for p in order)))
    series = [
        Series(page.name(name), colours[k], (), xs, ys[k], [0] * len(xs))
        for k, name in enumerate(sweep.cluster_names)
        if sweep.cluster_sizes[k] > 1
    ]
    series = _distinct(series)
    return Chart(
        _parameter(sweep),
        "synchronization error $e$",
        series,
        f"The synchronization error of each cluster against {_parameter(sweep)}.",
        _gaps(series),
    )


def _need_blocks(blocks: Sequence[int]) -> None:
    if not blocks:
        raise InputError("there is nothing to plot: every node is a cluster of its own")


def _parameter(sweep: Sweep) -> str:
    return f"${math_symbol(sweep.parameter[:24])}$"


def _order(sweep: Sweep) -> list[int]:
    """A quasistatic sweep keeps its order, which shows hysteresis."""
    places = range(len(sweep.points))
    return list(places) if sweep.quasistatic else sorted(places, key=sweep.points.__getitem__)


def _distinct(series: list[Series]) -> list[Series]:
    """The highest curves, and one for the rest. Dashes and widths differ, so that equal curves all show."""
    if len(series) > _MOST_CURVES:
        ranked = sorted(series, key=lambda s: -max(filter(math.isfinite, s.ys), default=-math.inf))
        rest = ranked[_MOST_CURVES - 1 :]
        ys, errors = zip(*(max((s.ys[p], s.errors[p]) for s in rest) for p in range(len(rest[0].xs))))
        others = Series(f"largest of {len(rest):,} others", DARK, (), rest[0].xs, ys, errors)
        series = [*ranked[: _MOST_CURVES - 1], others]
    covered = [
        any(_coincide(s, t) for t in series[k + 1 :] if t.colour != s.colour) for k, s in enumerate(series)
    ]
    return [
        replace(s, dash=DASHES[k % len(DASHES)], line=LINE * (1 + covered[k])) for k, s in enumerate(series)
    ]


def _coincide(first: Series, second: Series) -> bool:
    """Whether one curve would hide nearly all of the other."""
    pairs = [(a, b) for a, b in zip(first.ys, second.ys) if math.isfinite(a + b)]
    close = 0.03 * max((abs(a) for a, _ in pairs), default=0)
    return sum(abs(a - b) <= close for a, b in pairs) > 0.8 * len(pairs)


def _gaps(series: Sequence[Series]) -> list[str]:
    values = [y for s in series for y in s.ys]
    notes = ["Points that failed are left out."] * any(map(math.isnan, values))
    return notes + [r"Exponents of $-\infty$ are left out."] * (-math.inf in values)
