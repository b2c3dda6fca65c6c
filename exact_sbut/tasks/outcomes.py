"""What a batch returns."""

from __future__ import annotations

import os
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from exact_sbut.errors import DivergenceError, SbutError, UndecidedError

SHOWN_FAILURES = 10


@dataclass(frozen=True)
class Outcome:
    """The result of the job on one input.

    Attributes:
        index: The input's position in the batch.
        name: The input's file name or a short description of it.
        value: What the job returned, or None if it failed.
        error: Why it failed, in one line, or None.
        error_type: The name of the exception's class, such as "InputError", or None.
        resumed: Whether the value came from the results folder. Comparisons ignore this.
    """

    index: int
    name: str
    value: Any = None
    error: str | None = None
    error_type: str | None = None
    resumed: bool = field(default=False, compare=False)

    @property
    def ok(self) -> bool:
        return self.error is None

    def to_dict(self) -> dict[str, Any]:
        return {"input": self.name, "value": self.value, "error": self.error, "error_type": self.error_type}


@dataclass(frozen=True)
class Batch:
    """One `Outcome` for each input, in the order of the inputs. It can be indexed and iterated."""

    outcomes: tuple[Outcome, ...]

    @property
    def values(self) -> list[Any]:
        """Each input's value, with None for a failure."""
        return [outcome.value for outcome in self.outcomes]

    @property
    def failures(self) -> tuple[Outcome, ...]:
        return tuple(outcome for outcome in self.outcomes if not outcome.ok)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": "exact-sbut-batch",
            "version": 1,
            "outcomes": [outcome.to_dict() for outcome in self.outcomes],
        }

    def __len__(self) -> int:
        return len(self.outcomes)

    def __iter__(self) -> Iterator[Outcome]:
        return iter(self.outcomes)

    def __getitem__(self, index: int) -> Outcome:
        return self.outcomes[index]

    def __str__(self) -> str:
        failures, resumed = self.failures, sum(outcome.resumed for outcome in self.outcomes)
        earlier = f" ({resumed} from the results folder)" if resumed else ""
        lines = [f"{len(self) - len(failures)} of {len(self)} done{earlier}, {len(failures)} failed"]
        for outcome in failures[:SHOWN_FAILURES]:
            named = str(outcome.error).startswith((f"{outcome.name}:", f"{outcome.name},"))
            lines.append(f"  {outcome.error}" if named else f"  {outcome.name}: {outcome.error}")
        if len(failures) > SHOWN_FAILURES:
            lines.append(f"  and {len(failures) - SHOWN_FAILURES} more")
        return "\n".join(lines)


@dataclass(frozen=True)
class Failure:
    """An exception as plain text, since not every exception survives the trip from a worker."""

    kind: str
    message: str

    @classmethod
    def of(cls, error: BaseException) -> Failure:
        kind, text = type(error).__name__, " ".join(str(error).split())
        return cls(kind, text if isinstance(error, SbutError) else f"{kind}: {text}".removesuffix(": "))

    def as_error(self) -> SbutError:
        kinds = {"DivergenceError": DivergenceError, "UndecidedError": UndecidedError}
        return kinds.get(self.kind, SbutError)(self.message)


def input_name(item: object, index: int) -> str:
    if isinstance(item, str | os.PathLike):
        return os.fsdecode(item)
    if isinstance(item, list | tuple) and item and all(isinstance(part, str | os.PathLike) for part in item):
        return ", ".join(map(os.fsdecode, item))
    return f"input {index}"
