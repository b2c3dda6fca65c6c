"""Runs of the whole network, and the synchronization error along them."""

from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from exact_sbut.errors import InputError
from exact_sbut.models.model import Model
from exact_sbut.stability.settings import Settings, Start
from exact_sbut.stability.stepping import DIVERGED, RUNNING, Orbit, failure, runs_away
from exact_sbut.stability.system import Array, System, Wiring
from exact_sbut.stability.terms import periods
from exact_sbut.tasks.outcomes import Failure

_FLOW_SAMPLES = 1000
_FLOW_PUSHES = 500  # of noise, during the transient
_AT_ONCE = 1 << 18  # numbers sampled in one call of the stepper


def sample_count(model: Model, settings: Settings) -> int:
    return int(settings.duration) if model.discrete else _FLOW_SAMPLES


class Run(NamedTuple):
    errors: list[float]  # by cluster
    final: Start
    recorded: tuple[Array, ...]  # the times, states and errors, if asked for


class Experiment:
    """Simulates one wiring, for models that differ only in the values of their parameters."""

    def __init__(
        self,
        whole: Wiring,
        quotient: Wiring,
        cluster_of: list[int],
        model: Model,
        settings: Settings,
        perturbation: float,
        noise: float,
    ) -> None:
        if settings.duration < whole.period:
            raise InputError(
                f"a simulation must last a period of the network: give a duration of {whole.period:g}"
            )
        self.whole, self.quotient = System(whole, model, model.period), System(quotient, model, model.period)
        self.settings, self.perturbation, self.noise = settings, perturbation, noise
        self.cluster_of, self.counts = cluster_of, np.bincount(cluster_of)
        self.order = np.argsort(cluster_of, kind="stable")
        self.starts = self.counts.cumsum() - self.counts
        self.phases = [] if model.discrete else [(k, p) for k, p in enumerate(periods(model)) if p]

    def run(
        self,
        model: Model,
        start: Start | None,
        record: bool = False,
        tick: Callable[[int], object] = lambda _: None,
    ) -> Run | Failure:
        settings, random = self.settings, np.random.default_rng([self.settings.seed, 2])
        orbit = Orbit(np.array(start.states[0]), start.time) if start else self._synchronized(model)
        if start is None:
            orbit.state += self.perturbation * random.normal(size=len(orbit.state))

        def sampled(time: float, count: int) -> Iterator[Array]:
            """The states at `count` even stops, by (stop, node, variable), a stretch at a time."""
            stretch = max(1, _AT_ONCE // self.whole.size)
            for done in range(0, count, stretch):
                stops = np.arange(1, min(stretch, count - done) + 1) * (time / count)
                pushes = self.noise * random.normal(size=(len(stops), self.whole.size))
                path = orbit.advance(self.whole, model, stops, settings.tolerance, pushes)
                if orbit.status != RUNNING:
                    return
                yield path.states.reshape(len(stops), len(self.cluster_of), -1)

        pushed = settings.transient if model.discrete or not settings.transient else _FLOW_PUSHES
        for _ in sampled(settings.transient, int(pushed)):
            pass
        samples, total, done = sample_count(model, settings), np.zeros(len(self.counts)), 0
        kept, history, sizes = [], [], []
        for states in sampled(settings.duration, samples):
            near = self._unwrapped(states)
            deviations = near - self._means(near)[:, self.cluster_of]
            errors = np.sqrt(self._means((deviations**2).sum(axis=2, keepdims=True)))[:, :, 0]
            total += errors.sum(axis=0)
            sizes += np.abs(states[-done % (samples // 8) :: samples // 8]).max(axis=(1, 2)).tolist()
            if record:
                kept.append(states)
                history.append(errors)
            done += len(states)
            tick(len(states))
        if orbit.status == RUNNING and runs_away(np.array(sizes[1:])):
            orbit.status = DIVERGED
        if orbit.status != RUNNING:
            return failure([orbit])
        times = np.arange(1.0, samples + 1 if record else 0) * (settings.duration / samples)
        recorded = (times, np.concatenate(kept), np.concatenate(history)) if record else ()
        return Run((total / samples).tolist(), Start([orbit.state.tolist()], orbit.time), recorded)

    def _unwrapped(self, states: Array) -> Array:
        """Each phase of a flow within half a turn of its cluster's first."""
        near, firsts = states.copy(), self.order[self.starts][self.cluster_of]
        for k, period in self.phases:
            near[:, :, k] -= period * np.round((states[:, :, k] - states[:, firsts, k]) / period)
        return near

    def _means(self, values: Array) -> Array:
        """Over each cluster, along the second axis."""
        sums = np.add.reduceat(values[:, self.order], self.starts, axis=1)
        return np.asarray(sums / self.counts[:, None])

    def _synchronized(self, model: Model) -> Orbit:
        """Each node on the quotient's attractor."""
        orbit = Orbit(self.settings.first_states(model, len(self.counts))[0])
        if self.settings.initial is None:
            stops = np.array([self.settings.transient // 3], float)
            orbit.advance(self.quotient, model, stops, max(self.settings.tolerance, 1e-5))
        orbit.state = orbit.state.reshape(len(self.counts), -1)[self.cluster_of].ravel()
        return orbit
