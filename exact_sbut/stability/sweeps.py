"""Stability, and optionally simulation, over a range of one parameter."""

from __future__ import annotations

import csv
import io
import itertools
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from exact_sbut.errors import InputError
from exact_sbut.models.model import Model, real_number
from exact_sbut.phrases import table
from exact_sbut.stability.network import AnalysedNetwork, weight_names
from exact_sbut.stability.settings import Weights, checked_settings, checked_values
from exact_sbut.stability.summaries import MAX_ROWS, joined, legible, saved
from exact_sbut.stability.verdicts import Stability, judge
from exact_sbut.tasks.outcomes import Failure
from exact_sbut.tasks.runner import Place
from exact_sbut.writing import write_whole

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from numpy.typing import ArrayLike
    from sympy import Symbol


@dataclass(frozen=True, repr=False)
class Sweep:
    """Floating-point results at each point of a sweep, in the order that the points were given.

    Attributes:
        results: The `Stability` at each point, or None where it failed.
        synchronization_errors: At each point, each cluster's error in simulation, or NaN where that failed.
            None if nothing was simulated.
        failures: At each point, why it has no result, or None.
        blocks, block_clusters: The transverse blocks, as in `Stability`.
    """

    parameter: str
    points: tuple[float, ...]
    results: tuple[Stability | None, ...]
    synchronization_errors: tuple[tuple[float, ...], ...] | None
    failures: tuple[str | None, ...]
    blocks: tuple[int, ...]
    block_clusters: tuple[tuple[int, ...], ...]
    cluster_names: tuple[str, ...]
    cluster_sizes: tuple[int, ...]
    model: Model
    quasistatic: bool

    @property
    def exponents(self) -> tuple[tuple[float, ...], ...]:
        """Indexed by (point, transverse block), with NaN at a point that failed."""
        return tuple(r.exponents if r else (math.nan,) * len(self.blocks) for r in self.results)

    @property
    def errors(self) -> tuple[tuple[float, ...], ...]:
        """The exponents' estimated errors, likewise."""
        return tuple(r.errors if r else (math.nan,) * len(self.blocks) for r in self.results)

    def to_dict(self) -> dict[str, Any]:
        """Return strict JSON data. A number that is not finite is text, such as "nan"."""
        plan = ("parameter", "points", "quasistatic", "cluster_names", "blocks", "block_clusters")
        return saved(self, "sweep", *plan, "synchronization_errors", "failures", "results")

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str:
        """Return a table with one row for each point, and write it to `path` if that is given."""
        names, simulated = self.cluster_names, self.synchronization_errors
        shared = [k for k, size in enumerate(self.cluster_sizes) if size > 1] if simulated else []
        header = [self.parameter]
        for block, clusters in zip(self.blocks, self.block_clusters):
            label = f"block {block} ({' + '.join(names[k] for k in clusters)})"
            header += [f"exponent {label}", f"error {label}", f"status {label}"]
        header += [f"synchronization error ({names[k]})" for k in shared]
        header += ["unstable clusters", "marginal clusters", "multistable", "failure"]
        text = io.StringIO()
        writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
        writer.writerow(map(_cell, header))
        for p, result in enumerate(self.results):
            cells: list[str | float] = [""] * (3 * len(self.blocks))
            ending = ["", "", ""]
            if result:
                cells = [x for three in zip(result.exponents, result.errors, result.statuses) for x in three]
                lists = (result.unstable_clusters, result.marginal_clusters)
                ending = [" + ".join(names[k] for k in clusters) for clusters in lists]
                ending.append("yes" if any(result.multistable) else "no")
            errors = [simulated[p][k] for k in shared] if simulated else []
            writer.writerow(map(_cell, [self.points[p], *cells, *errors, *ending, self.failures[p] or ""]))
        if path is not None:
            write_whole(path, text.getvalue())
        return text.getvalue()

    def __repr__(self) -> str:
        """One row for each stretch of points with the same outcome."""
        name, count, simulated = legible(self.parameter), len(self.points), self.synchronization_errors
        rows = [[name, "clusters", *(["largest synchronization error"] if simulated else [])]]
        for text, group in itertools.groupby(range(count), lambda p: _outcome(self.results[p])):
            points = list(group)
            ends = dict.fromkeys(f"{self.points[p]:.6g}" for p in (points[0], points[-1]))
            rows.append([" to ".join(ends), text])
            if simulated:
                errors = [error for p in points for error in simulated[p] if not math.isnan(error)]
                rows[-1].append(f"{max(errors):.2g}" if errors else "no result")
        lines = [
            f"Sweep of {name} in {self.model!r}",
            f"Floating-point estimates at {count} point{'s' * (count > 1)}",
            *table(rows[: 2 * MAX_ROWS + 1]),
        ]
        if len(rows) > 2 * MAX_ROWS + 1:
            lines.append(f"  and {len(rows) - 2 * MAX_ROWS - 1} more stretches")
        if failed := [(point, why) for point, why in zip(self.points, self.failures) if why]:
            lines.append(f"{len(failed)} of {count} points failed. At {failed[0][0]:.6g}, {failed[0][1]}.")
        for note in dict.fromkeys(note for found in self.results if found for note in found.notes):
            at = [f"{p:.6g}" for p, found in zip(self.points, self.results) if found and note in found.notes]
            lines.append(f"Note: {note}" if len(at) == count else f"Note (at {joined(at)}): {note}")
        return "\n".join(lines)


def _outcome(found: Stability | None) -> str:
    if found is None:
        return "no result"
    kinds = (("unstable", found.unstable_clusters), ("marginal", found.marginal_clusters))
    parts = [f"{kind}: {joined(found.cluster_names[k] for k in some)}" for kind, some in kinds if some]
    return "; ".join(parts) or "all stable"


def _cell(value: str | float) -> str | float:
    """A spreadsheet would run text that starts like a formula, but not after an apostrophe."""
    if not isinstance(value, str):
        return "" if math.isnan(value) else value
    return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) or value[:1].isspace() else value


def sweep(
    net: AnalysedNetwork,
    model: Model,
    parameter: str | Symbol,
    points: Iterable[float],
    *,
    simulate: bool = False,
    quasistatic: bool = False,
    values: Weights | None = None,
    duration: float | None = None,
    transient: float | None = None,
    runs: int | None = None,
    initial: ArrayLike | None = None,
    tolerance: float | None = None,
    seed: int = 0,
    jobs: int = 1,
    scheduler: str | None = None,
    executor: Executor | None = None,
    folder: str | os.PathLike[str] | None = None,
    progress: bool | None = None,
) -> Sweep:
    """Compute `stability` with `parameter` set to each of `points`. Many points advance together.

    Args:
        parameter: "sigma", another parameter of the model, or a symbol in the network's weights.
        simulate: Also simulate the whole network at each point, for the synchronization errors.
        quasistatic: Simulate, and start every run from where it ended at the point before. The exponents and
            the errors then follow one attractor for as long as it lasts. The points cannot advance together.
        jobs, scheduler, executor, folder: Where to run and how to resume, as in `run_batch`.

    The other arguments are those of `stability`. A point that diverges is listed in `failures`.

    Raises:
        DivergenceError: If every point diverges.
    """
    from exact_sbut.stability.chunks import Plan, run_sweep

    settings = checked_settings(net, model, duration, transient, runs, initial, tolerance, seed)
    direct = checked_settings(net, model, duration, transient, 1, initial, tolerance, seed, simulation=True)
    name = str(parameter)
    if isinstance(points, str | bytes) or not isinstance(points, Iterable):
        raise InputError(
            f"points must be a list of numbers, such as numpy.linspace(7, 11, 41), not {points!r:.60}"
        )
    numbers = tuple(real_number(point, f"each value of {name!r}") for point in points)
    if not numbers:
        raise InputError(f"the sweep needs at least one value of {name!r}")
    models, weights = _vary(net, model, name, numbers, values)
    plan = Plan(models, weights, settings, direct if simulate or quasistatic else None, bool(quasistatic))
    place = Place(jobs=jobs, scheduler=scheduler, executor=executor, folder=folder)
    estimates, errors = run_sweep(net, plan, progress, place)
    failed = [estimate for estimate in estimates if isinstance(estimate, Failure)]
    if len(failed) == len(numbers):
        raise Failure(failed[0].kind, f"at every value of {name!r}, {failed[0].message}").as_error()
    blank = (math.nan,) * len(net.cluster_indices)
    return Sweep(
        parameter=name,
        points=numbers,
        results=tuple(
            None if isinstance(found, Failure) else judge(net, models[p], weights[p], settings, found)
            for p, found in enumerate(estimates)
        ),
        synchronization_errors=tuple(blank if isinstance(e, Failure) else tuple(e) for e in errors) or None,
        failures=tuple(itertools.starmap(_why, itertools.zip_longest(estimates, errors))),
        blocks=tuple(range(net.parallel_count, len(net.block_clusters))),
        block_clusters=net.block_clusters[net.parallel_count :],
        cluster_names=net.cluster_names,
        cluster_sizes=tuple(map(len, net.cluster_indices)),
        model=model,
        quasistatic=bool(quasistatic),
    )


def _vary(
    net: AnalysedNetwork, model: Model, name: str, numbers: tuple[float, ...], values: Weights | None
) -> tuple[list[Model], list[dict[str, float]]]:
    """Return the model and the weights at each point."""
    symbols = weight_names(net)
    if name in model.parameters and name in symbols:
        raise InputError(f"{name!r} is both a parameter of the model and a weight: rename one of them")
    if name in model.parameters:
        fixed = checked_values(net, values)
        return [model.with_parameters(**{name: x}) for x in numbers], [fixed] * len(numbers)
    if name not in symbols:
        choices = ", ".join(map(repr, [*model.parameters, *sorted(symbols)]))
        raise InputError(f"cannot sweep {name!r}: the parameters are {choices}")
    given = {**(values or {}), name: numbers[0]} if isinstance(values or {}, Mapping) else values
    others = checked_values(net, given)
    return [model] * len(numbers), [others | {name: x} for x in numbers]


def _why(estimates: object, errors: object) -> str | None:
    if isinstance(estimates, Failure):
        return estimates.message
    return f"in simulation, {errors.message}" if isinstance(errors, Failure) else None
