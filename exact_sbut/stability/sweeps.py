"""Stability, and optionally simulation, over a range of one parameter."""

from __future__ import annotations

import csv
import io
import math
import os
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from exact_sbut.errors import InputError
from exact_sbut.models.model import real_number
from exact_sbut.stability.settings import checked_settings, checked_values, weight_names
from exact_sbut.stability.verdicts import Stability, json_data, judge
from exact_sbut.tasks.outcomes import Failure

if TYPE_CHECKING:
    from concurrent.futures import Executor

    from exact_sbut.models.model import Model
    from exact_sbut.networks.analysis import NetworkAnalysis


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
        saved = ("parameter", "points", "quasistatic", "cluster_names", "blocks", "block_clusters")
        return {
            "format": "exact-sbut-sweep",
            "version": 1,
            "floating_point": True,
            "model": self.model.to_dict(),
            **{
                name: json_data(getattr(self, name))
                for name in (*saved, "synchronization_errors", "failures")
            },
            "results": [result and result.to_dict() for result in self.results],
        }

    def to_csv(self, path: str | os.PathLike[str] | None = None) -> str:
        """Return a table with one row for each point, and write it to `path` if that is given."""
        names, simulated = self.cluster_names, self.synchronization_errors
        shared = [k for k, size in enumerate(self.cluster_sizes) if size > 1] if simulated else []
        header = [self.parameter]
        for block, clusters in zip(self.blocks, self.block_clusters):
            label = f"block {block} ({' + '.join(names[k] for k in clusters)})"
            header += [f"exponent {label}", f"error {label}", f"status {label}"]
        header += [f"synchronization error ({names[k]})" for k in shared]
        rows: list[list[Any]] = [
            [*header, "unstable clusters", "marginal clusters", "multistable", "failure"]
        ]
        for p, result in enumerate(self.results):
            cells: list[Any] = [""] * (3 * len(self.blocks))
            ending = ["", "", ""]
            if result:
                cells = [
                    cell for three in zip(result.exponents, result.errors, result.statuses) for cell in three
                ]
                lists = (result.unstable_clusters, result.marginal_clusters)
                ending = [" + ".join(names[k] for k in clusters) for clusters in lists]
                ending.append("yes" if any(result.multistable) else "no")
            errors = [simulated[p][k] for k in shared] if simulated else []
            rows.append([self.points[p], *cells, *errors, *ending, self.failures[p] or ""])
        text = io.StringIO()
        writer = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, lineterminator="\n")
        writer.writerows([_cell(cell) for cell in row] for row in rows)
        if path is not None:
            from exact_sbut.writing import write_whole

            write_whole(path, text.getvalue())
        return text.getvalue()

    def __str__(self) -> str:
        from exact_sbut.stability.summaries import sweep_summary

        return sweep_summary(self)

    __repr__ = __str__


def _cell(value: str | float) -> str | float:
    """A spreadsheet would run text that starts like a formula, but not after an apostrophe."""
    if not isinstance(value, str):
        return "" if math.isnan(value) else value
    return "'" + value if value.lstrip().startswith(("=", "+", "-", "@")) or value[:1].isspace() else value


def sweep(
    net: NetworkAnalysis,
    model: Model,
    parameter: Any,
    points: Iterable[float],
    *,
    simulate: bool = False,
    quasistatic: bool = False,
    values: Mapping[Any, float] | None = None,
    duration: float | None = None,
    transient: float | None = None,
    runs: int | None = None,
    initial: Any = None,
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
    from exact_sbut.stability.chunks import Points, run_sweep
    from exact_sbut.stability.stepping import as_error

    options: dict[str, Any] = {
        "seed": seed,
        "transient": transient,
        "duration": duration,
        "tolerance": tolerance,
    }
    settings = checked_settings(net, model, runs=runs, initial=initial, **options)
    simulation = checked_settings(net, model, runs=1, initial=initial, simulation=True, **options)
    name = str(parameter)
    if isinstance(points, str | bytes) or not isinstance(points, Iterable):
        raise InputError(
            f"points must be a list of numbers, such as numpy.linspace(7, 11, 41), not {points!r:.60}"
        )
    numbers = tuple(real_number(point, f"each value of {name!r}") for point in points)
    if not numbers:
        raise InputError(f"the sweep needs at least one value of {name!r}")
    plan = Points(*_vary(net, model, name, numbers, values))
    estimates, errors = run_sweep(
        net,
        plan,
        settings,
        simulation if simulate or quasistatic else None,
        bool(quasistatic),
        progress,
        {"jobs": jobs, "scheduler": scheduler, "executor": executor, "folder": folder},
    )
    failed = [estimate for estimate in estimates if isinstance(estimate, Failure)]
    if len(failed) == len(numbers):
        raise as_error(Failure(failed[0].kind, f"at every value of {name!r}, {failed[0].message}"))
    blank = (math.nan,) * len(net.clusters)
    return Sweep(
        parameter=name,
        points=numbers,
        results=tuple(
            None
            if isinstance(found, Failure)
            else judge(net, plan.models[p], plan.weights[p], settings, found)
            for p, found in enumerate(estimates)
        ),
        synchronization_errors=tuple(blank if isinstance(e, Failure) else tuple(e) for e in errors) or None,
        failures=tuple(_why(found, errors[p] if errors else None) for p, found in enumerate(estimates)),
        blocks=tuple(range(net.parallel_count, len(net.block_clusters))),
        block_clusters=net.block_clusters[net.parallel_count :],
        cluster_names=net.cluster_names,
        cluster_sizes=tuple(map(len, net.cluster_indices)),
        model=model,
        quasistatic=bool(quasistatic),
    )


def _vary(
    net: NetworkAnalysis, model: Model, name: str, numbers: tuple[float, ...], values: Any
) -> tuple[list[Model], list[dict[str, float]]]:
    """Return the model and the weights at each point."""
    symbols = weight_names(net)
    if name in model.parameters and name in symbols:
        raise InputError(f"{name!r} is both a parameter of the model and a weight: rename one of them")
    if name in model.parameters:
        return [model.with_parameters(**{name: x}) for x in numbers], [checked_values(net, values)] * len(
            numbers
        )
    if name not in symbols:
        choices = ", ".join(map(repr, [*model.parameters, *sorted(symbols)]))
        raise InputError(f"cannot sweep {name!r}: the parameters are {choices}")
    given = {**(values or {}), name: numbers[0]} if isinstance(values or {}, Mapping) else values
    others = checked_values(net, given)
    return [model] * len(numbers), [others | {name: x} for x in numbers]


def _why(estimates: Any, errors: Any) -> str | None:
    if isinstance(estimates, Failure):
        return estimates.message
    return f"in simulation, {errors.message}" if isinstance(errors, Failure) else None
