"""Advance every lane of a system in time, and record how much each block's perturbation grows.

Flows use the Dormand–Prince 5(4) pair with a separate step size in each lane. SciPy's integrators take one
step size for the whole state, so one diverging run would stall the others and change their results.
"""

import numpy as np

from exact_sbut.stability.system import Array, System
from exact_sbut.tasks.outcomes import Failure

BOUND = 1e12  # a variable past this has diverged
# A flow that needs more steps than FIRST_STEPS + STEPS_PER_TIME * time is given up as stiff.
FIRST_STEPS = 50_000.0
STEPS_PER_TIME = 500
_CHECK_EVERY = 16

_STAGES = (
    (1 / 5,),
    (3 / 40, 9 / 40),
    (44 / 45, -56 / 15, 32 / 9),
    (19372 / 6561, -25360 / 2187, 64448 / 6561, -212 / 729),
    (9017 / 3168, -355 / 33, 46732 / 5247, 49 / 176, -5103 / 18656),
    (35 / 384, 0, 500 / 1113, 125 / 192, -2187 / 6784, 11 / 84),
)
_ERROR = (71 / 57600, 0, -71 / 16695, 71 / 1920, -17253 / 339200, 22 / 525, -1 / 40)


class Orbit:
    """A state in motion. A lane that fails is flagged, and its later values mean nothing."""

    def __init__(self, system: System, state: Array, tolerance: float) -> None:
        self.system, self.state, self.tolerance = system, state, tolerance
        self.diverged = np.zeros(system.lanes, bool)
        self.stiff = np.zeros(system.lanes, bool)
        self.steps = np.zeros(system.lanes)
        self._step = np.full(system.lanes, 1e-3)
        self._allowance = FIRST_STEPS
        self._seed = state[:, system.nodes :].copy()
        if system.blocks:
            self._normalize(self.state)

    @property
    def failed(self) -> bool:
        """Whether no lane is left."""
        return bool((self.diverged | self.stiff).all())

    def failure(self, lanes: slice) -> Failure | None:
        """Say why the runs in `lanes` gave no answer, if one of them did not."""
        diverged, runs = int(self.diverged[lanes].sum()), len(self.diverged[lanes])
        if diverged:
            which = f" in {diverged} of {runs} runs" if runs > 1 else ""
            return Failure(
                "DivergenceError",
                f"the trajectory diverged{which}: it grew without bound or left the domain of F and H; "
                "change the parameters, or start nearer the attractor with initial or initial_range",
            )
        if self.stiff[lanes].any():
            return Failure(
                "UndecidedError",
                f"the flow needs over {STEPS_PER_TIME} steps per unit of time: it is stiff, discontinuous "
                "or fast; lower sigma, rescale time, or shorten duration and transient",
            )
        return None

    def sizes(self) -> Array:
        sizes: Array = np.abs(self.state[:, : self.system.nodes]).max(axis=(0, 1))
        return sizes

    def flag_runaways(self, sizes: list[Array]) -> None:
        """Catch exponential growth too slow to reach the bound. A drifting phase grows far less than this."""
        with np.errstate(all="ignore"):
            self.diverged |= (np.diff(sizes, axis=0) > 0).all(axis=0) & (sizes[-1] > 20 * (1 + sizes[0]))

    def advance(self, time: float) -> Array:
        """Move on by `time`, and return the logarithm of each block's growth, by lane."""
        with np.errstate(all="ignore"):
            return self._iterate(int(time)) if self.system.discrete else self._integrate(time)

    def _iterate(self, steps: int) -> Array:
        system = self.system
        growth = np.zeros((system.blocks, system.lanes))
        for step in range(1, steps + 1):
            self.state = system.rate(self.state)
            system.wrap(self.state)
            if system.blocks:
                growth += np.log(self._normalize(self.state))
            if step % _CHECK_EVERY == 0 or step == steps:
                self._check()
                if self.failed:
                    break
        return growth

    def _integrate(self, time: float) -> Array:
        system = self.system
        growth = np.zeros((system.blocks, system.lanes))
        left = np.where(self.diverged | self.stiff, 0.0, time)
        self._allowance += STEPS_PER_TIME * time
        slope = system.rate(self.state)
        while (active := left > 0).any():
            step = np.minimum(self._step, left)
            slopes = [slope]
            for weights in _STAGES:
                trial = self.state + step * _combine(weights, slopes)
                slopes.append(system.rate(trial))
            scale = 1 + np.abs(self.state)
            error = step * (np.abs(_combine(_ERROR, slopes)) / scale).max(axis=(0, 1)) / self.tolerance
            error[np.isnan(error)] = np.inf
            accepted = active & (error <= 1)
            system.wrap(trial)
            if system.blocks:
                norms = self._normalize(trial)
                slopes[-1][:, system.nodes :] /= system.by_row(norms)
                growth += np.where(accepted, np.log(norms), 0.0)
            self.state = np.where(accepted, trial, self.state)
            slope = np.where(accepted, slopes[-1], slope)
            # A step cut short by the end of the interval says little about the next one.
            proposed = step * np.clip(0.8 * error**-0.2, 0.2, 4.0)
            self._step = np.where(active & ~(accepted & (step < self._step)), proposed, self._step)
            left = np.where(accepted, left - step, left)
            self.steps += active
            self._check()
            self.diverged |= active & (self._step < 1e-14 * time)
            self.stiff |= ~self.diverged & (self.steps > self._allowance)
            left[self.diverged | self.stiff] = 0
        return growth

    def _normalize(self, state: Array) -> Array:
        system = self.system
        norms = system.norms(state)
        tangent = state[:, system.nodes :]
        if norms.all():
            tangent /= system.by_row(norms)
        else:
            # A singular Jacobian wiped the perturbation out. Start it afresh, in case that was a transient.
            by_row = system.by_row(norms)
            tangent[...] = np.where(by_row == 0, self._seed, tangent / np.where(by_row == 0, 1, by_row))
        return norms

    def _check(self) -> None:
        self.diverged |= ~(np.abs(self.state).max(axis=(0, 1)) < BOUND)


def _combine(weights: tuple[float, ...], slopes: list[Array]) -> Array:
    total = weights[0] * slopes[0]
    for weight, slope in zip(weights[1:], slopes[1:]):
        if weight:
            total += weight * slope
    return total
