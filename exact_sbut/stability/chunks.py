"""Cut a sweep into tasks for a batch, and put their results back in order.

The cuts depend on the sweep alone, never on where it runs, so saved results serve everywhere.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from exact_sbut.models.model import Model
from exact_sbut.stability.exponents import measure
from exact_sbut.stability.settings import Settings
from exact_sbut.stability.simulation import NOISE, PERTURBATION
from exact_sbut.stability.system import Array, Wiring
from exact_sbut.stability.trajectories import Experiment
from exact_sbut.stability.wiring import block_wiring
from exact_sbut.tasks.outcomes import Batch, Failure, Outcome
from exact_sbut.tasks.runner import progress_bar, run_named

if TYPE_CHECKING:
    from exact_sbut.networks.analysis import NetworkAnalysis

# Past this many numbers in a state, NumPy's overhead is small and more lanes only spoil the cache.
_STATE_SIZE = 8192
_MOST_EXPONENTS, _MOST_SIMULATIONS = 16, 128  # points in one task


@dataclass(frozen=True)
class Points:
    models: list[Model]
    weights: list[dict[str, float]]

    @property
    def fixed_weights(self) -> bool:
        return all(weights == self.weights[0] for weights in self.weights)

    def cut(self, size: int, most: int) -> list[Points]:
        step = max(1, min(most, _STATE_SIZE // size))
        starts = range(0, len(self.models), step)
        return [Points(self.models[i : i + step], self.weights[i : i + step]) for i in starts]


@dataclass(frozen=True)
class _Exponents:
    wiring: Wiring
    places: list[int]
    models: list[Model]
    settings: Settings

    def run(self, start: Array | None) -> tuple[list[Any], Array]:
        found, final = measure(self.wiring, self.models, self.settings, start=start)
        return [f if isinstance(f, Failure) else [f[place] for place in self.places] for f in found], final


@dataclass(frozen=True)
class _Simulations:
    experiment: Experiment

    @property
    def models(self) -> tuple[Model, ...]:
        return self.experiment.models

    def run(self, start: Array | None) -> tuple[list[Any], Array]:
        run = self.experiment.run(start)
        return run.errors, run.final


Part: TypeAlias = _Exponents | _Simulations


def _run(task: tuple[Part, list[Any] | None, bool]) -> dict[str, Any]:
    """Return JSON data: each point's result, or a dictionary if it failed, and on request the last state."""
    part, start, keep = task
    results, final = part.run(None if start is None else np.array(start))
    return {
        "results": [asdict(result) if isinstance(result, Failure) else result for result in results],
        "final": final.tolist() if keep and not isinstance(results[-1], Failure) else None,
    }


def run_sweep(
    net: NetworkAnalysis,
    points: Points,
    settings: Settings,
    simulation: Settings | None,
    quasistatic: bool,
    progress: bool | None,
    place: dict[str, Any],
) -> tuple[list[Any], list[Any]]:
    """Return each point's estimates by block, and any simulated errors by cluster. Each may be a Failure."""
    exponents = list(_exponent_parts(net, points, settings, quasistatic))
    simulations = list(_simulation_parts(net, points, simulation, quasistatic)) if simulation else []
    parts: list[Part] = [*exponents, *simulations]
    # A quasistatic point needs the states in which the last one ended, so each is a batch of its own.
    rounds: Iterable[Sequence[Part]] = zip(exponents, simulations) if quasistatic else [parts]
    starts: list[Any] = [None] * len(parts)
    found: dict[type, list[Any]] = {_Exponents: [], _Simulations: []}
    with progress_bar(sum(len(part.models) for part in parts), "point", progress) as bar:
        for current in rounds:
            tasks = [(part, start, quasistatic) for part, start in zip(current, starts)]
            batch = _batch(tasks, bar.update, place)
            starts = [outcome.value["final"] if outcome.ok else None for outcome in batch]
            for part, outcome in zip(current, batch):
                found[type(part)] += _results(outcome, len(part.models))
    return found[_Exponents], found[_Simulations]


def _batch(tasks: list[Any], tick: Callable[[int], object], place: dict[str, Any]) -> Batch:
    names = ["part of a sweep"] * len(tasks)
    return run_named(_run, tasks, names, lambda done: tick(len(tasks[done.index][0].models)), **place)


def _results(outcome: Outcome, count: int) -> list[Any]:
    if not outcome.ok:
        return [Failure(str(outcome.error_type), str(outcome.error))] * count
    return [Failure(**item) if isinstance(item, dict) else item for item in outcome.value["results"]]


def _exponent_parts(
    net: NetworkAnalysis, points: Points, settings: Settings, singly: bool
) -> Iterator[_Exponents]:
    wiring, places = block_wiring(net, points.weights[:1])
    size = len(points.models[0].variables) * (wiring.nodes + len(wiring.bases)) * settings.runs
    fixed = points.fixed_weights
    for part in points.cut(size, 1 if singly else _MOST_EXPONENTS):
        if not fixed:
            wiring, places = block_wiring(net, part.weights)
        yield _Exponents(wiring, places, part.models, settings)


def _simulation_parts(
    net: NetworkAnalysis, points: Points, settings: Settings, singly: bool
) -> Iterator[_Simulations]:
    size = len(points.models[0].variables) * len(net.nodes)
    for part in points.cut(size, 1 if singly else _MOST_SIMULATIONS):
        weights = part.weights[:1] if part.fixed_weights else part.weights
        yield _Simulations(Experiment.of(net, part.models, weights, settings, PERTURBATION, NOISE))
