"""What the floating-point results share in their text and their JSON."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import asdict
from typing import Any

from exact_sbut.models.model import Model
from exact_sbut.stability.settings import Settings

MAX_ROWS = 20
NO_SYNCHRONY = "Every cluster is a single node, so there is no synchrony to lose."


def described(model: Model, values: Mapping[str, float]) -> str:
    weights = ", ".join(f"{legible(name)}={value!r}" for name, value in values.items())
    return f"{model!r} with weights {weights}" if weights else repr(model)


def length(model: Model, settings: Settings) -> str:
    return f"{settings.duration:.10g} {'steps' if model.discrete else 'time units'}, seed {settings.seed}"


def joined(names: Iterable[str], most: int = 8) -> str:
    words = list(map(legible, names))
    return ", ".join(words[:most]) + (f" and {len(words) - most} more" if len(words) > most else "")


def legible(name: str) -> str:
    return name if name.isprintable() else repr(name)


def saved(result: object, kind: str, *attributes: str) -> dict[str, Any]:
    """Return the result's model and these other attributes as strict JSON data."""
    data = {name: _plain(getattr(result, name)) for name in ("model", *attributes)}
    return {"format": f"exact-sbut-{kind}", "version": 1, "floating_point": True, **data}


def _plain(value: object) -> object:
    if hasattr(value, "to_dict"):
        return value.to_dict()
    if isinstance(value, Settings):
        value = asdict(value)
    if isinstance(value, dict):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, tuple):
        return list(map(_plain, value))
    return str(value) if isinstance(value, float) and not math.isfinite(value) else value
