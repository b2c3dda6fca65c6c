"""What one call carries through the engine: its randomness, its clock and its progress report."""

from collections.abc import Callable
from numbers import Integral, Real
from random import Random
from time import monotonic
from typing import TypeAlias

from flint import fmpq

from exact_sbut.checker.rules import Word
from exact_sbut.checker.sparse import Columns, add_multiple
from exact_sbut.errors import InputError, TimeLimitError

Progress: TypeAlias = Callable[[str], None]

FIELDS = ("rational", "real", "complex")
PREFERENCES = ("auto", "small", "links")


class Work:
    def __init__(
        self,
        field: str = "complex",
        seed: int = 0,
        time_limit: float | None = None,
        progress: Progress | None = None,
        prefer: str = "auto",
    ) -> None:
        if field not in FIELDS:
            raise InputError(f'field={field!r:.40} must be "rational", "real" or "complex"')
        if not isinstance(seed, int | Integral):
            raise InputError(f"seed={seed!r:.40} must be an integer")
        if time_limit is not None and not (isinstance(time_limit, float | int | Real) and time_limit > 0):
            raise InputError(f"time_limit={time_limit!r:.40} must be a positive number of seconds")
        if prefer not in PREFERENCES:
            raise InputError(f'prefer={prefer!r:.40} must be "auto", "small" or "links"')
        self.field, self.seed, self.prefer = field, int(seed), prefer
        self.random = Random(self.seed)
        self._limit, self._progress = time_limit, progress
        self._start, self._stage = monotonic(), "starting"

    def stage(self, name: str) -> None:
        self.tick()
        self._stage = name
        if self._progress:
            self._progress(name)

    def tick(self) -> None:
        """The clock can end a call. It never changes an answer."""
        if self._limit is not None and monotonic() - self._start > self._limit:
            raise TimeLimitError(f"the time limit of {self._limit:g} s passed while {self._stage}")

    def word(self, keys: list[int], products: int, bound: int = 30) -> Word:
        """A random element of the algebra. With no products it is a linear combination."""
        return [
            [[k, self.random.randint(1, bound) * self.random.choice((-1, 1))] for k in keys]
            for _ in range(2 * products + 1)
        ]

    def combination(self, parts: list[Columns]) -> Columns:
        total: Columns = {}
        for part in parts:
            factor = fmpq(self.random.randint(1, 1000))
            for j, column in part.items():
                add_multiple(total.setdefault(j, {}), column, factor)
        return total
