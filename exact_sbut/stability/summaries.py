"""What the floating-point results print."""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from exact_sbut.models.model import Model
    from exact_sbut.stability.simulation import Simulation
    from exact_sbut.stability.sweeps import Sweep
    from exact_sbut.stability.verdicts import Stability

MAX_ROWS = 20
MAX_NAMES = 8


def stability_summary(result: Stability) -> str:
    settings = result.settings
    lines = [
        f"Stability of {_model(result.model, result.values)}",
        f"Floating-point estimates from {settings.runs} run{'s' * (settings.runs > 1)} of "
        f"{_time(result.model, settings.duration)}, seed {settings.seed}",
    ]
    if not result.blocks:
        return "\n".join([*lines, "Every cluster is a single node, so there is no synchrony to lose."])
    shown = list(range(len(result.blocks)))
    if len(shown) > MAX_ROWS:
        shown = sorted(shown, key=lambda b: -result.exponents[b])[: MAX_ROWS // 2]
        lines.append(f"The {len(shown)} largest exponents of {len(result.blocks)} transverse blocks:")
    rows = [["block", "clusters", "exponent", "verdict"]]
    for b in shown:
        verdict = result.verdicts[b]
        if result.inherited[b] and verdict != "unstable":
            verdict += " alone, but inherits instability"
        if result.multistable[b]:
            verdict += " (runs range from {:+.3g} to {:+.3g})".format(*result.ranges[b])
        clusters = _names(result.cluster_names, result.block_clusters[b], 4)
        rows.append(
            [str(result.blocks[b]), clusters, _measured(result.exponents[b], result.errors[b]), verdict]
        )
    lines += _table(rows)
    for label, clusters_ in (
        ("Unstable", result.unstable_clusters),
        ("Marginal", result.marginal_clusters),
        ("Stable", result.stable_clusters),
    ):
        if clusters_:
            lines.append(f"{label} clusters: {_names(result.cluster_names, clusters_)}")
    return "\n".join(lines + [f"Note: {note}" for note in result.notes])


def simulation_summary(result: Simulation) -> str:
    time = _time(result.model, result.settings.duration)
    lines = [
        f"Simulation of {_model(result.model, result.values)}",
        f"Floating-point average over {time}, seed {result.settings.seed}",
    ]
    shown = [k for k, size in enumerate(result.cluster_sizes) if size > 1]
    if not shown:
        return "\n".join([*lines, "Every cluster is a single node, so there is no synchrony to lose."])
    if len(shown) > MAX_ROWS:
        lines.append(f"The {MAX_ROWS // 2} largest errors of {len(shown)} clusters with two or more nodes:")
        shown = sorted(shown, key=lambda k: -result.errors[k])[: MAX_ROWS // 2]
    rows = [[_names(result.cluster_names, [k]), f"{result.errors[k]:.2g}"] for k in shown]
    return "\n".join(lines + _table([["cluster", "synchronization error"], *rows]))


def sweep_summary(result: Sweep) -> str:
    """One row for each stretch of points with the same outcome."""

    def outcome(point: int) -> str:
        found = result.results[point]
        if found is None:
            return "no result"
        kinds = (("unstable", found.unstable_clusters), ("marginal", found.marginal_clusters))
        parts = [f"{kind}: {_names(result.cluster_names, clusters)}" for kind, clusters in kinds if clusters]
        return "; ".join(parts) or "all stable"

    simulated = result.synchronization_errors
    rows = [
        [_printable(result.parameter), "clusters", *(["largest synchronization error"] if simulated else [])]
    ]
    for text, group in itertools.groupby(range(len(result.points)), outcome):
        points = list(group)
        ends = dict.fromkeys(f"{result.points[p]:.6g}" for p in (points[0], points[-1]))
        rows.append([" to ".join(ends), text])
        if simulated:
            errors = [error for p in points for error in simulated[p] if not math.isnan(error)]
            rows[-1].append(f"{max(errors):.2g}" if errors else "no result")
    count = len(result.points)
    lines = [
        f"Sweep of {_printable(result.parameter)} in {result.model!r}",
        f"Floating-point estimates at {count} point{'s' * (count > 1)}",
        *_table(rows[: 2 * MAX_ROWS + 1]),
    ]
    if len(rows) > 2 * MAX_ROWS + 1:
        lines.append(f"  and {len(rows) - 2 * MAX_ROWS - 1} more stretches")
    if failures := [(point, why) for point, why in zip(result.points, result.failures) if why]:
        lines.append(f"{len(failures)} of {count} points failed. At {failures[0][0]:.6g}, {failures[0][1]}.")
    notes = dict.fromkeys(note for found in result.results if found for note in found.notes)
    for note in notes:
        where = [
            f"{p:.6g}" for p, found in zip(result.points, result.results) if found and note in found.notes
        ]
        at = "" if len(where) == count else f" (at {_names(where, range(len(where)))})"
        lines.append(f"Note{at}: {note}")
    return "\n".join(lines)


def _model(model: Model, values: dict[str, float]) -> str:
    weights = ", ".join(f"{_printable(name)}={value!r}" for name, value in values.items())
    return f"{model!r} with weights {weights}" if weights else repr(model)


def _time(model: Model, duration: float) -> str:
    return f"{duration:.10g} {'steps' if model.discrete else 'time units'}"


def _measured(exponent: float, error: float) -> str:
    """Show two digits of the error, and the exponent to the same place."""
    places = min(6, max(0, 1 - math.floor(math.log10(error)))) if error else 6
    return f"{exponent:+.{places}f} ± {max(error, 1e-6):.{places}f}" if math.isfinite(exponent) else "-inf"


def _names(names: Sequence[str], chosen: Sequence[int], most: int = MAX_NAMES) -> str:
    rest = f" and {len(chosen) - most} more" if len(chosen) > most else ""
    return ", ".join(_printable(names[k]) for k in chosen[:most]) + rest


def _printable(text: str) -> str:
    return text if text.isprintable() else repr(text)


def _table(rows: list[list[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows)]
    return ["  " + "  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in rows]
