"""Cut a sweep into tasks for a batch, and put their results back in order.

The cuts depend on the sweep alone, never on where it runs, so saved results serve everywhere.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict
from typing import Any, NamedTuple

import numpy as np

from exact_sbut.models.model import Model
from exact_sbut.stability.exponents import Estimate, measure
from exact_sbut.stability.network import AnalysedNetwork
from exact_sbut.stability.settings import Settings
from exact_sbut.stability.simulation import NOISE, PERTURBATION
from exact_sbut.stability.system import Array, Wiring
from exact_sbut.stability.trajectories import Experiment
from exact_sbut.stability.wiring import block_wiring, network_wiring
from exact_sbut.tasks.outcomes import Batch, Failure, Outcome
from exact_sbut.tasks.runner import Place, progress_bar, run_named

# Past this many numbers in a state, NumPy's overhead is small and more lanes only spoil the cache.
_STATE_SIZE = 8192
_MOST_EXPONENTS, _MOST_SIMULATIONS = 16, 128  # points in one task


class Plan(NamedTuple):
    """The model and the weights at each point, and the settings of the exponents and of any simulation."""

    models: list[Model]
    weights: list[dict[str, float]]
    settings: Settings
    simulation: Settings | None
    quasistatic: bool

    def cut(self, rows: int, most: int) -> Iterator[tuple[list[Model], list[dict[str, float]]]]:
        size = rows * len(self.models[0].variables)
        step = 1 if self.quasistatic else max(1, min(most, _STATE_SIZE // size))
        for i in range(0, len(self.models), step):
            yield self.models[i : i + step], self.weights[i : i + step]


class _Exponents(NamedTuple):
    wiring: Wiring
    places: list[int]
    models: list[Model]
    settings: Settings

    def run(self, start: Array | None) -> tuple[list[list[Estimate] | Failure], Array]:
        found, final = measure(self.wiring, self.models, self.settings, start=start)
        return [f if isinstance(f, Failure) else [f[place] for place in self.places] for f in found], final


class _Task(NamedTuple):
    part: _Exponents | Experiment
    start: list[list[list[float]]] | None
    keep_final: bool


def _run(task: _Task) -> dict[str, object]:
    """Return JSON data: each point's result, or a dictionary if it failed, and on request the last state."""
    results, final = task.part.run(None if task.start is None else np.array(task.start))[:2]
    return {
        "results": [asdict(result) if isinstance(result, Failure) else result for result in results],
        "final": final.tolist() if task.keep_final and not isinstance(results[-1], Failure) else None,
    }


def run_sweep(
    net: AnalysedNetwork, plan: Plan, progress: bool | None, place: Place
) -> tuple[list[list[Estimate] | Failure], list[list[float] | Failure]]:
    """Return each point's estimates by block, and any simulated errors by cluster."""
    exponents = list(_exponent_parts(net, plan))
    simulations = list(_simulation_parts(net, plan, plan.simulation)) if plan.simulation else []
    parts: list[_Exponents | Experiment] = [*exponents, *simulations]
    # A quasistatic point needs the states in which the last one ended, so each is a batch of its own.
    rounds: Iterable[Sequence[_Exponents | Experiment]]
    rounds = zip(exponents, simulations) if plan.quasistatic else [parts]
    starts = [None] * len(parts)
    estimates, errors = [], []
    with progress_bar(sum(len(part.models) for part in parts), "point", progress) as bar:
        for current in rounds:
            tasks = [_Task(part, start, plan.quasistatic) for part, start in zip(current, starts)]
            batch = _batch(tasks, bar.update, place)
            starts = [outcome.value["final"] if outcome.ok else None for outcome in batch]
            for part, outcome in zip(current, batch):
                found = _results(outcome, len(part.models))
                if isinstance(part, Experiment):
                    errors += found
                else:
                    estimates += [f if isinstance(f, Failure) else [Estimate(*e) for e in f] for f in found]
    return estimates, errors


def _batch(tasks: list[_Task], tick: Callable[[int], object], place: Place) -> Batch:
    names = ["part of a sweep"] * len(tasks)
    return run_named(_run, tasks, names, lambda done: tick(len(tasks[done.index].part.models)), **place)


def _results(outcome: Outcome, count: int) -> list[list[Any] | Failure]:
    if not outcome.ok:
        return [Failure(str(outcome.error_type), str(outcome.error))] * count
    return [Failure(**item) if isinstance(item, dict) else item for item in outcome.value["results"]]


def _exponent_parts(net: AnalysedNetwork, plan: Plan) -> Iterator[_Exponents]:
    wiring, places = block_wiring(net, plan.weights[:1])
    fixed = _all_equal(plan.weights)
    for models, weights in plan.cut((wiring.nodes + len(wiring.bases)) * plan.settings.runs, _MOST_EXPONENTS):
        if not fixed:
            wiring, places = block_wiring(net, weights)
        yield _Exponents(wiring, places, models, plan.settings)


def _simulation_parts(net: AnalysedNetwork, plan: Plan, settings: Settings) -> Iterator[Experiment]:
    for models, weights in plan.cut(net.decomposition.size, _MOST_SIMULATIONS):
        wired = network_wiring(net, weights[:1] if _all_equal(weights) else weights)
        yield Experiment(*wired, models, settings, PERTURBATION, NOISE)


def _all_equal(weights: list[dict[str, float]]) -> bool:
    return weights.count(weights[0]) == len(weights)
