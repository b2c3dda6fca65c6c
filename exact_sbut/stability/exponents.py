"""The largest Lyapunov exponent of each block, from the growth of one perturbation along several runs."""

import math
from collections.abc import Callable, Sequence
from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from scipy.special import stdtrit

from exact_sbut.models.model import Model
from exact_sbut.stability.settings import SEGMENTS, Settings
from exact_sbut.stability.stepping import Orbit
from exact_sbut.stability.system import Array, System, Wiring
from exact_sbut.tasks.outcomes import Failure

# A sign is clear at this many errors from zero. _CONFIDENCE is the normal probability of the same event.
CLEAR = 3
_CONFIDENCE = 0.99865

Verdict: TypeAlias = Literal["stable", "unstable", "marginal"]


class Estimate(NamedTuple):
    """One block taken alone. `low` and `high` are the extremes of single runs."""

    exponent: float
    error: float
    verdict: Verdict
    low: float
    high: float
    multistable: bool


def measure(
    wiring: Wiring,
    models: Sequence[Model],
    settings: Settings,
    tick: Callable[[], object] = lambda: None,
    start: Array | None = None,
) -> tuple[list[list[Estimate] | Failure], Array]:
    """Return, for each model, an estimate for each block of the wiring; and the quotient's last states.

    `tick` counts the segments. `start` holds the last states of an earlier call with one model.
    """
    runs = settings.runs
    system = System(wiring, models, runs)
    shape = (system.shape[0], len(wiring.bases), runs)
    tangents = np.random.default_rng([settings.seed, 1]).normal(size=shape)
    first = np.concatenate([settings.first_states(models[0], wiring.nodes, start), tangents], axis=1)
    orbit = Orbit(system, np.tile(first, len(models)), settings.tolerance)
    orbit.advance(settings.transient)
    earlier_steps = orbit.steps.copy()
    ends = np.linspace(0, settings.duration, SEGMENTS + 1)
    lengths = np.diff(ends.round() if system.discrete else ends)
    rates, sizes = [], []
    for length in lengths:
        rates.append(orbit.advance(length) / length)
        sizes.append(orbit.sizes())
        tick()
    orbit.flag_runaways(sizes)
    # Each step of a flow may misjudge the growth by about the tolerance, and always in the same direction.
    floors = 1e-12 + settings.tolerance * (orbit.steps - earlier_steps) / settings.duration
    by_block = np.array(rates).transpose(1, 2, 0)
    lead = settings.transient / settings.duration
    results: list[list[Estimate] | Failure] = []
    for lane in range(0, system.lanes, runs):
        lanes = slice(lane, lane + runs)
        floor = float(floors[lanes].max())
        failure = orbit.failure(lanes)
        results.append(failure or [estimate(block[lanes].copy(), floor, lead) for block in by_block])
    return results, orbit.state[:, : wiring.nodes]


def estimate(rates: Array, floor: float, lead: float) -> Estimate:
    """Judge growth rates indexed by (run, segment).

    `floor` is the error that averaging cannot remove, and `lead` the transient over the duration.
    """
    runs, segments = rates.shape
    by_run = rates.mean(axis=1)
    low, high, middle = float(by_run.min()), float(by_run.max()), float(np.sort(by_run)[runs // 2])
    if high == -math.inf:
        return Estimate(high, 0.0, "stable", low, high, False)
    alive = np.isfinite(by_run)
    within = rates[alive].std(axis=1, ddof=1) / math.sqrt(segments)
    spread = float(by_run[alive].std(ddof=1)) if alive.sum() > 1 else 0.0
    if (
        not alive.all()
        or max(high - middle, middle - low) > 8 * np.median(within) + 0.02 * abs(middle) + 1e-3
    ):
        # The runs are on different attractors. Their mean would belong to none, and more runs would not help.
        margins = CLEAR * np.maximum(within, floor)
        stable, unstable = (by_run[alive] < -margins).all(), alive.all() and (by_run > margins).all()
        verdict: Verdict = "stable" if stable else "unstable" if unstable else "marginal"
        return Estimate(middle, max(spread, float(within.max()), floor), verdict, low, high, True)
    scatter = _widened(math.sqrt((within**2).mean() / runs), runs * (segments - 1))
    if runs > 1:
        scatter = max(scatter, _widened(spread / math.sqrt(runs), runs - 1))
    # A rate that is still changing is biased in every run alike. Under polynomial growth it falls as 1/t,
    # and the bias is then about 1 + 2 lead times the drift from one half of the run to the other.
    drift = abs(float(rates[:, : segments // 2].mean() - rates[:, segments // 2 :].mean()))
    changes = np.diff(rates.mean(axis=0))
    drifting = drift > 3 * scatter or (changes < 0).all() or (changes > 0).all()
    exponent = float(by_run.mean())
    error = max(scatter, drift * (1 + lead) if drifting else 0.0, floor)
    verdict = "marginal" if abs(exponent) <= CLEAR * error else "stable" if exponent < 0 else "unstable"
    return Estimate(exponent, error, verdict, low, high, False)


def _widened(standard_error: float, freedom: int) -> float:
    """Allow, by Student's t, for an error that was itself estimated from few samples."""
    return standard_error * float(stdtrit(freedom, _CONFIDENCE)) / CLEAR
