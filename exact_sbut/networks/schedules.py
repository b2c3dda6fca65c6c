"""The periodic sequence in which the layers of a temporal network act."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import Any, TypeAlias

from exact_sbut.errors import InputError
from exact_sbut.models.model import Real, real_number
from exact_sbut.networks.network import Network
from exact_sbut.phrases import counted, listed, shown
from exact_sbut.stability.layers import Phase

# One for each layer, or the sequence of layers by name with the duration of each.
Durations: TypeAlias = Iterable[Real] | Iterable[tuple[Any, Real]] | Mapping[Any, Real]


def scheduled(network: Network, durations: Any) -> Network:
    """The network whose layers act in turn. The name ``a`` stands for the layers ``a/...`` too."""
    if network.schedule:
        raise InputError("the network already has its durations")
    if isinstance(durations, str | bytes) or not isinstance(durations, Iterable):
        raise InputError(f"durations must be a list of numbers, not {shown(repr(durations))}")
    steps = list(durations.items() if isinstance(durations, Mapping) else durations)
    names = network.every_layer
    if not steps or not all(isinstance(step, list | tuple) and len(step) == 2 for step in steps):
        stems = _in_order(network)
        if len(steps) != len(stems):
            raise InputError(
                f"there are {counted(len(steps), 'duration')} for {counted(len(stems), 'layer')} "
                f"({listed(stems)}): give one for each, or name the layers"
            )
        steps = list(zip(stems, steps))
    phases = []
    for name, duration in ((str(name), real_number(x, "a duration")) for name, x in steps):
        layers = tuple(k for k, layer in enumerate(names) if f"{layer}/".startswith(f"{name}/"))
        if not layers:
            raise InputError(f"the durations name the layer '{shown(name)}', but there are {listed(names)}")
        if duration <= 0:
            raise InputError(f"the duration of layer '{shown(name)}' must be positive, not {duration:g}")
        phases.append(Phase(name, duration, layers))
    sequence = listed([f"{shown(phase.name)} for {phase.duration:g}" for phase in phases], 12)
    reading = [f"the layers act in turn, and then again: {sequence}"]
    timed = {layer for phase in phases for layer in phase.layers}
    if always := [name for k, name in enumerate(names) if k not in timed]:
        reading.append(f"always acting: {listed(always)}")
    return replace(network, schedule=tuple(phases), reading=(*network.reading, *reading))


def _in_order(network: Network) -> list[str]:
    """Layers that are named by times follow those, and not the alphabet."""
    stems = list(dict.fromkeys(name.partition("/")[0] for name in network.every_layer))
    try:
        return sorted(stems, key=float)
    except ValueError:
        if network.hyperlayers and network.adjacency:  # Their layers are listed by size.
            raise InputError("name the layers of a hypergraph with their durations, as NAME=TIME") from None
        return stems
