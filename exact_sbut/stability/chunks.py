"""Cut a sweep into tasks for a batch, and put their results back in order.

The cuts depend on the sweep alone, never on where it runs, so saved results serve everywhere.
"""

from __future__ import annotations

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING, Any

from exact_sbut.batches.outcomes import Failure
from exact_sbut.batches.runner import progress_bar, run_named
from exact_sbut.models.model import Model
from exact_sbut.stability.exponents import measure
from exact_sbut.stability.settings import Settings
from exact_sbut.stability.simulation import NOISE, PERTURBATION
from exact_sbut.stability.system import Wiring
from exact_sbut.stability.trajectories import Experiment
from exact_sbut.stability.wiring import block_wiring

if TYPE_CHECKING:
    from exact_sbut.networks.analysis import NetworkAnalysis

# Past this many numbers in a state, NumPy's overhead is small and more lanes only spoil the cache.
_STATE_SIZE = 8192
_MOST_POINTS = {"exponents": 16, "simulation": 128}


@dataclass(frozen=True)
class Points:
    models: list[Model]
    weights: list[dict[str, float]]

    @property
    def fixed_weights(self) -> bool:
        return all(weights == self.weights[0] for weights in self.weights)

    def cut(self, size: int, kind: str) -> list[Points]:
        step = max(1, min(_MOST_POINTS[kind], _STATE_SIZE // size))
        starts = range(0, len(self.models), step)
        return [Points(self.models[i : i + step], self.weights[i : i + step]) for i in starts]


@dataclass(frozen=True)
class _Exponents:
    wiring: Wiring
    places: list[int]
    models: list[Model]
    settings: Settings

    def results(self) -> list[Any]:
        found = measure(self.wiring, self.models, self.settings)
        return [f if isinstance(f, Failure) else [f[place] for place in self.places] for f in found]


@dataclass(frozen=True)
class _Simulations:
    """Experiments in a row, each starting where the last one ended."""

    experiments: list[Experiment]

    @property
    def models(self) -> list[Model]:
        return [model for experiment in self.experiments for model in experiment.models]

    def results(self) -> list[Any]:
        start, errors = None, []
        for experiment in self.experiments:
            run = experiment.run(start)
            errors += run.errors
            start = None if isinstance(errors[-1], Failure) else run.final
        return errors


def _run(task: _Exponents | _Simulations) -> list[Any]:
    """Return JSON data, with a dictionary for a point that failed."""
    return [asdict(result) if isinstance(result, Failure) else result for result in task.results()]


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
    dimension = len(points.models[0].variables)
    wiring, places = block_wiring(net, points.weights[:1])
    tasks: list[_Exponents | _Simulations] = []
    for part in points.cut(dimension * (wiring.nodes + len(wiring.bases)) * settings.runs, "exponents"):
        if not points.fixed_weights:
            wiring, places = block_wiring(net, part.weights)
        tasks.append(_Exponents(wiring, places, part.models, settings))
    if simulation:
        parts = points.cut(_STATE_SIZE if quasistatic else dimension * len(net.nodes), "simulation")
        experiments = [
            Experiment.of(
                net,
                p.models,
                p.weights[:1] if p.fixed_weights else p.weights,
                simulation,
                PERTURBATION,
                NOISE,
            )
            for p in parts
        ]
        tasks += [_Simulations(experiments)] if quasistatic else [_Simulations([e]) for e in experiments]
    counts = [len(task.models) for task in tasks]
    names = [f"part {index} of a sweep" for index in range(len(tasks))]
    with progress_bar(sum(counts), "point", progress) as bar:
        batch = run_named(_run, tasks, names, lambda outcome: bar.update(counts[outcome.index]), **place)
    results: list[Any] = []
    for outcome, count in zip(batch, counts):
        if outcome.ok:
            results += [Failure(**item) if isinstance(item, dict) else item for item in outcome.value]
        else:
            results += [Failure(str(outcome.error_type), str(outcome.error))] * count
    return results[: len(points.models)], results[len(points.models) :]
