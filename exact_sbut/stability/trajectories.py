"""Runs of the whole network, one lane for each model, and the synchronization error along them."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy import sparse

from exact_sbut.models.model import Model
from exact_sbut.stability.settings import Settings
from exact_sbut.stability.stepping import Orbit
from exact_sbut.stability.system import Array, Indices, System, Wiring
from exact_sbut.tasks.outcomes import Failure

_FLOW_SAMPLES = 1000
_FLOW_PUSHES = 50  # of noise, during the transient


def sample_count(model: Model, settings: Settings) -> int:
    return int(settings.duration) if model.discrete else _FLOW_SAMPLES


class Run(NamedTuple):
    errors: list[list[float] | Failure]  # for each model, by cluster
    final: Array
    recorded: tuple[Array, ...]  # the first lane's times, states and errors, if asked for


@dataclass(frozen=True)
class Experiment:
    """All that a simulation needs, small enough to send to a worker."""

    whole: Wiring
    quotient: Wiring
    cluster_of: Indices
    models: list[Model]
    settings: Settings
    perturbation: float
    noise: float

    def run(
        self, start: Array | None, record: bool = False, tick: Callable[[], object] = lambda: None
    ) -> Run:
        settings, system = self.settings, System(self.whole, self.models, 1)
        random = np.random.default_rng([settings.seed, 2])
        # Every lane gets the same pushes, so that a point of a sweep equals a simulation on its own.
        one_lane = (*system.shape[:2], 1)
        if start is None:
            start = self._synchronized() + self.perturbation * random.normal(size=one_lane)
        orbit = Orbit(system, start.copy(), settings.tolerance)

        def advance(time: float) -> None:
            orbit.state += self.noise * random.normal(size=one_lane)
            orbit.advance(time)

        pushes = int(settings.transient) if system.discrete else _FLOW_PUSHES
        for _ in range(pushes):
            advance(settings.transient / pushes)
        samples, cluster_of = sample_count(self.models[0], settings), self.cluster_of
        shares = 1 / np.bincount(cluster_of)[cluster_of]
        average = sparse.csr_array((shares, (cluster_of, np.arange(len(cluster_of)))))
        total = np.zeros((self.quotient.nodes, system.lanes))
        states, history, sizes = [], [], []
        for sample in range(samples):
            advance(settings.duration / samples)
            with np.errstate(all="ignore"):
                squares = sum((x - (average @ x).take(cluster_of, axis=0)) ** 2 for x in orbit.state)
                total += (now := np.sqrt(average @ squares))  # the error, by (cluster, lane)
            if record:
                states.append(orbit.state[:, :, 0].T.copy())
                history.append(now[:, 0])
            if sample % (samples // 8) == 0:
                sizes.append(orbit.sizes())
            tick()
            if orbit.failed:
                break
        orbit.flag_runaways(sizes)
        means = (total / samples).T.tolist()
        errors = [orbit.failure(slice(lane, lane + 1)) or mean for lane, mean in enumerate(means)]
        times = np.arange(1, samples + 1, dtype=np.float64) * (settings.duration / samples)
        return Run(errors, orbit.state, (times, np.array(states), np.array(history)) if record else ())

    def _synchronized(self) -> Array:
        """Each node's state on the quotient's attractor. One that diverges there is caught again later."""
        first = np.tile(self.settings.first_states(self.models[0], self.quotient.nodes), len(self.models))
        orbit = Orbit(System(self.quotient, self.models, 1), first, max(self.settings.tolerance, 1e-5))
        if self.settings.initial is None:
            orbit.advance(self.settings.transient // 3)
        return np.where(orbit.diverged, np.nan, orbit.state.take(self.cluster_of, axis=1))
