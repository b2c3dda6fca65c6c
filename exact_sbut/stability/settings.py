"""The checked options of a floating-point run, and the states that it starts from."""

from __future__ import annotations

import numbers
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple, TypeAlias

from exact_sbut.errors import InputError
from exact_sbut.models.model import Model, real_number
from exact_sbut.stability.network import AnalysedNetwork, weight_names

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from sympy import Symbol

    from exact_sbut.stability.system import Array

Weights: TypeAlias = "Mapping[str, float] | Mapping[Symbol, float]"

SEGMENTS = 8  # a run is cut into this many parts, whose scatter shows its error
RUNS = 16
MAX_RUNS = 10_000
BUDGET = 8  # the default max_duration, in default durations
# The default (transient, duration) of a map in steps, and of a flow in units of time.
_EXPONENT_TIMES = {True: (1000, 4000), False: (500.0, 1000.0)}
_SIMULATION_TIMES = {True: (3000, 3000), False: (2000.0, 1000.0)}


class Start(NamedTuple):
    """Where runs ended, for others to go on from: the variables of each run's nodes, and the time."""

    states: list[list[float]]
    time: float


@dataclass(frozen=True)
class Settings:
    """Everything but the network and the model that a result depends on."""

    seed: int
    runs: int
    transient: float
    duration: float
    tolerance: float
    initial: tuple[tuple[float, ...], ...] | None
    max_duration: float | None = None

    def first_states(self, model: Model, clusters: int, earlier: Start | None = None) -> Array:
        """Return each run's initial state, cluster after cluster, near any `earlier` one."""
        import numpy as np

        draws = np.random.default_rng([self.seed, 0]).random((self.runs, clusters * len(model.variables)))
        offsets = 1e-6 * (2 * draws - 1)
        if earlier is not None:
            # The push separates runs that have merged, and leaves an orbit that has become unstable.
            return np.asarray(np.array(earlier.states) + offsets)
        if self.initial is None:
            low, high = np.array(model.initial_range * clusters).T
            return np.asarray(low + (high - low) * draws)
        offsets[0] = 0
        return np.asarray(np.ravel(self.initial) + offsets)


def checked_settings(
    clusters: int,
    model: Model,
    duration: float | None,
    transient: float | None,
    runs: int | None,
    initial: ArrayLike | None,
    tolerance: float | None,
    seed: int,
    max_duration: float | None = None,
    simulation: bool = False,
) -> Settings:
    check_model(model)
    if runs is None:
        runs = RUNS if initial is None else 1
    first, length = (_SIMULATION_TIMES if simulation else _EXPONENT_TIMES)[model.discrete]
    if runs == 1 and not simulation:
        length *= 4
    first, length = first if transient is None else transient, length if duration is None else duration
    if model.discrete:
        first, length = _whole(first, "transient", 0), _whole(length, "duration", SEGMENTS)
    else:
        first, length = real_number(first, "transient"), real_number(length, "duration")
        if first < 0 or length <= 0:
            raise InputError(
                f"duration must be positive and transient not negative, not {length} and {first}"
            )
    if max_duration is None:
        max_duration = BUDGET * length if duration is None and not simulation else None
    elif (max_duration := real_number(max_duration, "max_duration")) < length:
        raise InputError(f"max_duration must be at least the duration, {length:g}, not {max_duration:g}")
    if tolerance is None:
        tolerance = 1e-7 if simulation else 1e-5
    if not 1e-13 <= (tolerance := real_number(tolerance, "tolerance")) <= 1e-2:
        raise InputError(f"tolerance must lie between 1e-13 and 0.01, not {tolerance}")
    if (runs := _whole(runs, "runs", 1)) > MAX_RUNS:
        raise InputError(f"runs must be at most {MAX_RUNS}, not {runs}; raise duration instead")
    array = None if initial is None else states(initial, clusters, model, "initial", "cluster")
    rows = None if array is None else tuple(map(tuple, array.tolist()))
    return Settings(_whole(seed, "seed", 0), runs, first, length, tolerance, rows, max_duration)


def check_model(model: Model) -> None:
    if not isinstance(model, Model):
        raise InputError(f"the model must be a Map or a Flow, such as Rossler(), not {model!r:.60}")


def checked_values(net: AnalysedNetwork, values: Weights | None) -> dict[str, float]:
    """Return a number for each symbol in the network's weights, by name."""
    if values is not None and not isinstance(values, Mapping):
        raise InputError(f"values must be a dictionary from symbols to numbers, not {values!r:.60}")
    given = {str(name): real_number(v, f"the weight {str(name)!r}") for name, v in (values or {}).items()}
    needed = weight_names(net)
    if missing := sorted(needed - given.keys()):
        raise InputError(f"the weights hold symbols with no value: {', '.join(map(repr, missing))}")
    if unknown := sorted(given.keys() - needed):
        raise InputError(f"values names {unknown[0]!r}, which is not a symbol in the network's weights")
    return dict(sorted(given.items()))


def _whole(value: float, name: str, least: int) -> int:
    whole = isinstance(value, numbers.Integral) or (isinstance(value, float) and value.is_integer())
    if isinstance(value, bool) or not whole or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r:.60}")
    return int(value)


def states(given: ArrayLike, count: int, model: Model, name: str, each: str) -> Array:
    """Read one state for each of `count` nodes or clusters, as rows."""
    import numpy as np

    shape = (count, len(model.variables))
    try:
        array = np.array(np.nan if np.iscomplexobj(given) else given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        array = np.array(np.nan)
    flat = array.ndim < 2 and 1 in shape and array.size == shape[0] * shape[1]
    if not (array.shape == shape or flat) or not np.isfinite(array).all():
        raise InputError(f"{name} needs a row of {shape[1]} finite number(s) for each {each} ({count} rows)")
    return array.reshape(shape)
